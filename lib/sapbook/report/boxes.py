"""The one box plot. Its quartiles are the descriptive table's."""

from collections.abc import Mapping
from math import ceil
from textwrap import fill
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from sapbook.report.canvas import INK, MUTED, new_figure, title_panel
from sapbook.report.generated_notes import size_span
from sapbook.stats.describe.summaries import summarize
from sapbook.stats.design.columns import numeric_column

BOX_NOTE = (
    "Boxes span the quartiles; the dark line is the median, and the diamond the mean. Whiskers "
    "reach the last value within 1.5 interquartile ranges of the box; circles lie beyond."
)


def box_plot(
    data: pd.DataFrame,
    panels: Mapping[str, str],
    by: str,
    colours: Mapping[str, str],
    *,
    across: str | None = None,
    columns: int = 3,
    panel_height: float = 1.9,
    sharey: bool | str = False,
    ylabel: str = "",
) -> Figure:
    """A panel for each outcome, and a box for each group.

    panels:  each outcome's column, with its title
    colours: the levels of `by` to show, in order, with their colours
    across:  a category, such as the visit, to lay along each panel's horizontal axis
    sharey:  true, or "row", to put panels on one scale

    On a page, its notes give the boxes' N and say what they show.

    >>> import sapbook as sb
    >>> page = sb.example_page()
    >>> plot = sb.box_plot(page.population().people, {"age": "Age"}, "arm", page.colours)
    >>> page.figure(plot, "Age, by arm", alt="Two box plots.", about=page.population())
    """
    columns = min(columns, len(panels))
    rows = ceil(len(panels) / columns)
    figure = new_figure(rows * panel_height + 0.35)
    shared: Any = sharey
    grid = figure.subplots(rows, columns, squeeze=False, sharey=shared).ravel()
    places = list(data[across].astype("category").cat.categories) if across else [""]
    width = 0.8 / len(colours)
    drawn: dict[str, list[float]] = {group: [] for group in colours}
    for axes, (outcome, title) in zip(grid, panels.items(), strict=False):
        values = numeric_column(data, outcome)
        for at, place in enumerate(places):
            here = data[across] == place if across else True
            for slot, (group, colour) in enumerate(colours.items()):
                centre = at - 0.4 + (slot + 0.5) * width
                own = values[here & (data[by] == group)]
                drawn[group].append(float(np.count_nonzero(~np.isnan(own))))
                _draw_box(axes, own, centre, 0.75 * width, colour)
        names = [fill(str(place), max(96 // (columns * len(places)), 8)) for place in places]
        axes.set_xticks(range(len(places)) if across else [], names if across else [])
        axes.set_xlim(-0.55, len(places) - 0.45)
        title_panel(axes, fill(title, 90 // columns))
        if np.isnan(values).all():
            axes.text(0.5, 0.5, "No values", ha="center", color=MUTED, transform=axes.transAxes)
    for unused in grid[len(panels) :]:
        unused.remove()
    if ylabel:
        figure.supylabel(ylabel, fontsize="medium")
    keys = [Patch(label=group, **_paint(colour)) for group, colour in colours.items()]
    figure.legend(handles=keys, loc="outside upper center", ncols=len(keys))
    sizes = [f"{group} {size_span(drawn[group])}" for group in colours]
    vars(figure)["notes"] = [f"N in a box: {'; '.join(sizes)}. {BOX_NOTE}"]
    return figure


def box_statistics(values: np.ndarray) -> dict[str, Any]:
    """What `Axes.bxp` draws, of one or more values."""
    summary = summarize(values)
    q1, q3 = summary["q1"], summary["q3"]
    seen = values[~np.isnan(values)]
    within = (seen >= q1 - 1.5 * (q3 - q1)) & (seen <= q3 + 1.5 * (q3 - q1))
    return {
        "med": summary["median"],
        "mean": summary["mean"],
        "q1": q1,
        "q3": q3,
        "whislo": min(seen[within].min(), q1),
        "whishi": max(seen[within].max(), q3),
        "fliers": np.unique(seen[~within]),
    }


def _paint(colour: str) -> dict[str, Any]:
    return {"facecolor": to_rgba(colour, 0.35), "edgecolor": colour}


def _draw_box(axes: Axes, values: np.ndarray, centre: float, width: float, colour: str) -> None:
    if np.isnan(values).all():
        return
    axes.bxp(
        [box_statistics(values)],
        [centre],
        widths=width,
        manage_ticks=False,
        patch_artist=True,
        showmeans=True,
        boxprops=_paint(colour),
        whiskerprops={"color": colour},
        capprops={"color": colour},
        medianprops={"color": INK, "linewidth": 1.4, "solid_capstyle": "butt"},
        meanprops={"marker": "D", "markersize": 3, "mfc": INK, "mec": INK},
        flierprops={"markersize": 2.5, "mec": colour, "mew": 0.6},
    )
