// A phone shows no scroll bar, so a table cut at a column's edge would pass for the whole table.
addEventListener("DOMContentLoaded", () => {
  const watcher = new ResizeObserver((changes) => {
    for (const { target } of changes) {
      const scrolls = target.scrollWidth > target.clientWidth + 1;
      target.classList.toggle("sap-scrolls", scrolls);
      target.tabIndex = scrolls ? 0 : -1;
    }
  });
  const wide = "figure.sap-exhibit > div, .pst-scrollable-table-container";
  document.querySelectorAll(wide).forEach((each) => watcher.observe(each));
});
