"""From documents to what people read: the HTML book and the PDFs, or one page alone."""

import shutil
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import Any, Self

from sapbook.build.chapters import assemble_section
from sapbook.build.document import Document, printable
from sapbook.build.html import write_book, write_page
from sapbook.build.loose_output import located_cells, loose_output
from sapbook.build.markup import unset_maths
from sapbook.build.pages import PDFS
from sapbook.build.pdf import build_pdfs
from sapbook.build.press import Press
from sapbook.build.publish import own_files
from sapbook.build.stage import RESULTS_FILE, Chore
from sapbook.report.outputs import recorded_entries
from sapbook.report.recording import entries_to_csv
from sapbook.study.study import Study


class Typesetter:
    """Sets trials' PDFs in the background, each in its trial's folder."""

    def __init__(self, workers: int, strict: bool) -> None:
        self._pool, self._strict = ThreadPoolExecutor(max(workers - 1, 1)), strict
        self._tasks: dict[Path, Future] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._pool.shutdown(cancel_futures=True)

    @property
    def busy(self) -> bool:
        return not all(task.done() for task in self._tasks.values())

    def begin(self, documents: Mapping[Path, Document], most: int | None = None) -> None:
        """Those that are not yet begun, or at `most` so many of them."""
        for folder in [folder for folder in documents if folder not in self._tasks][:most]:
            task = self._pool.submit(build_pdfs, documents[folder], folder, self._strict)
            self._tasks[folder] = task

    def finish(self, on_done: Callable[[], None]) -> None:
        for task in self._tasks.values():
            task.result()
            on_done()


def render_book(
    press: Press,
    typesetter: Typesetter | None,
    fresh: Mapping[Path, Document],
    kept: Mapping[Path, Document],
    target: Path,
    *,
    strict: bool = False,
    chores: Sequence[Chore] = (),
    on_done: Callable[[], None] = lambda: None,
) -> None:
    """Documents go by their trials' folders. `fresh` ones get PDFs there; `kept` ones have theirs.

    The HTML, in `target`, has its own copy of each PDF, as it is the folder that people pass on.
    `chores` are done while Sphinx works. `on_done` is called for each trial's PDFs, and the HTML.
    """
    pdfs = {document.id: PDFS.keys() & own_files(folder) for folder, document in kept.items()}
    pdfs |= {document.id: set(PDFS) if typesetter else set() for document in fresh.values()}
    if typesetter:
        typesetter.begin(fresh)
    whole = dict(sorted({**kept, **fresh}.items(), key=lambda item: item[1].id))
    results = {d.id: (at / RESULTS_FILE).read_bytes().decode() for at, d in whole.items()}
    write_book(press, list(whole.values()), results, pdfs, target, strict, chores)
    on_done()
    if typesetter:
        typesetter.finish(on_done)
    for folder, document in whole.items():
        for name in pdfs[document.id]:
            shutil.copyfile(folder / name, target / document.id / name)


def render_section(press: Press, study: Study, notebooks: Mapping[str, Any], name: str) -> Path:
    """One section's page, as the book would show it, in the press's folder.

    `notebooks` are as executed: that section's, and those that it needs.
    """
    entries = [entry for notebook in notebooks.values() for entry in recorded_entries(notebook)]
    document = assemble_section(study, name, notebooks[name])
    return write_page(press, document, entries_to_csv(entries), press.folder / "html")


def page_warnings(study: Study, notebooks: Mapping[str, Any]) -> list[str]:
    """What the pages leave out or cannot set, each with its file and line."""
    found, texts = [], [("sap.md", 1, study.lock.signed_plan or "")]
    for name, notebook in notebooks.items():
        path = study.book.notebook(name)
        found += loose_output(notebook, path)
        texts += [
            (path.name, start, "".join(cell["source"]))
            for start, cell in located_cells(notebook, path)
            if cell["cell_type"] == "markdown"
        ]
    for at, line, typed in unset_maths([text for _, _, text in texts]):
        file, start, _ = texts[at]
        found.append(f"{file}, line {start + line}: maths that cannot be set is shown as {typed}")
    return [f"{study.plan.id}: {printable(warning)}" for warning in found]
