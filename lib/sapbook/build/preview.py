"""One section's page, made again and again by processes that stay loaded."""

import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from html import escape
from pathlib import Path
from typing import Any, NamedTuple, Self
from uuid import uuid4

from filelock import FileLock, Timeout
from rich.console import Console

from sapbook.build.bars import progress_bars, section_bar
from sapbook.build.execute import default_workers, run_sections
from sapbook.build.hidden_counts import protect_counts
from sapbook.build.jobs import Job, plan_jobs
from sapbook.build.kernels import open_kernels
from sapbook.build.press import Press
from sapbook.build.publish import IN_USE, WORK, section_cache
from sapbook.build.render import page_warnings, render_section
from sapbook.build.scratch import scratch_folder
from sapbook.build.snapshot import take_snapshot
from sapbook.build.versions import helpers_digest, source_files, tree_digest
from sapbook.build.workspace import read_executed
from sapbook.errors import BuildError, InputError
from sapbook.report.plain_page import plain_page
from sapbook.study.catalog import PACKAGE, Book, read_book
from sapbook.study.study import Masking, Study, open_study

# A page on disk may not fetch another, but it may load a script.
_RELOAD = """<script>setInterval(() => {
  const script = Object.assign(document.createElement("script"), { src: "%s?" + Date.now() });
  script.onload = script.onerror = () => {
    script.remove();
    if (window.sapbookEdition && window.sapbookEdition !== "%s") location.reload();
  };
  document.head.append(script);
}, 250);</script>"""
_EDITION = "edition.js"


def file_states(paths: Iterable[Path]) -> dict[Path, tuple[int, ...]]:
    """Quick to take, and different after any save."""
    states: dict[Path, tuple[int, ...]] = {}
    for path in paths:
        with suppress(OSError):
            found = path.stat()
            states[path] = (found.st_mtime_ns, found.st_ctime_ns, found.st_size, found.st_ino)
    return states


def one_section(book: Book, wanted: str) -> str:
    notebooks, found = book.plan.notebooks, book.plan.select(wanted)
    exact = [name for name in found if wanted in (name, notebooks[name].number)]
    if len(exact or found) > 1:
        choices = ", ".join(f"{notebooks[name].number} ({name})" for name in found)
        raise InputError(f"A preview is of one section, and '{wanted}' takes {choices}.")
    return (exact or found)[0]


class Source(NamedTuple):
    """What a study is opened with."""

    lock: Path | None
    parameters: Mapping[str, Any]
    masking: Masking = ""


class Preview:
    """It shares its sections' results with the build in `out`, and publishes nothing there."""

    def __init__(
        self, book: Book, section: str, source: Source, out: Path, console: Console
    ) -> None:
        self.book, self.name = book, one_section(book, section)
        self.source, self.lock, self.console = source, source.lock, console
        self.out, self.work = out.resolve(), out.resolve() / WORK
        # A blinded author's browser must never find a page with the true arms.
        self.folder = self.work / "preview" / book.plan.id / self.name / (source.masking or "open")
        self.page = self.folder / "html" / book.plan.id / f"{self.name}.html"
        self._library = file_states(source_files(PACKAGE))
        self._opened: tuple[object, Study] | None = None
        self._made: set[Path] = set()

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            self._scratch = stack.enter_context(scratch_folder(self.work))
            self._press = stack.enter_context(Press(self.folder))
            self._kernels = open_kernels()
            stack.callback(self._kernels.close)
            self._stack = stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    def _lock_files(self) -> list[Path]:
        return list(filter(Path.is_file, [self.lock, *self.lock.rglob("*")])) if self.lock else []

    def inputs(self) -> list[Path]:
        """The files from which the page is made, and the book's other notebooks."""
        return [*self.book.files().values(), *self._lock_files()]

    def write(self, reloading: bool = False) -> None:
        """A failure takes the page's place. If `reloading`, a browser follows each new page."""
        with self._turn():
            try:
                self._write()
            except (InputError, BuildError, OSError) as error:
                self._replace(f"<pre>{escape(str(error))}</pre>")
                raise
            except BaseException:
                self._replace("<p>It was cut short.</p>")
                raise
            finally:
                self._mark_edition(reloading)

    @contextmanager
    def _turn(self) -> Iterator[None]:
        """Held only while a page is made, so that a build may run between two saves."""
        turn = FileLock(self.work / IN_USE)
        try:
            turn.acquire(blocking=False)
        except Timeout:
            self.console.print(f"Waiting for the build in {self.out} to end.", markup=False)
            turn.acquire()
        try:
            yield
        finally:
            turn.release()

    def _write(self) -> None:
        if file_states(source_files(PACKAGE)) != self._library:
            raise InputError("sapbook itself has changed. Start the preview again.")
        study = self._study()
        plan, name = study.plan, one_section(study.book, self.name)
        if lacking := study.lacking(name):
            raise InputError(
                f"This section needs tables that the lock lacks: {', '.join(lacking)}."
            )
        jobs = plan_jobs(study, section_cache(self.out, plan.id), self.out / plan.id)
        wanted = [jobs[needed] for needed in plan.with_needs([name])]
        self._forget_earlier(wanted, jobs.values())
        with progress_bars(self.console, transient=True) as bars:
            show = section_bar(bars, wanted)
            run_sections(wanted, default_workers(), show, kernels=self._kernels)
        jobs = protect_counts(jobs)
        notebooks = {job.name: read_executed(jobs[job.name].folder) for job in wanted}
        self.page = render_section(self._press, study, notebooks, name)
        for line in page_warnings(study, {name: notebooks[name]}):
            self.console.print(f"Warning from {line}", markup=False)

    def _study(self) -> Study:
        """The lock is read, and the data derived, again only if they could come out otherwise."""
        self.book = read_book(self.book.home)
        shutil.rmtree(self._scratch / "book", ignore_errors=True)
        book = take_snapshot(self.book, self._scratch / "book")
        lock = self.lock and tree_digest(self.lock, self._lock_files())
        made_from = (book.plan, helpers_digest(book), lock)
        if self._opened is None or self._opened[0] != made_from:
            self._opened = made_from, open_study(book, *self.source)
        return replace(self._opened[1], book=book)

    def _forget_earlier(self, wanted: Iterable[Job], current: Iterable[Job]) -> None:
        """Or a day of saves would fill the disk. What a build left is the build's to remove."""
        for folder in self._made - {job.folder for job in current}:
            for path in (folder, folder.with_suffix(".unfinished")):
                shutil.rmtree(path, ignore_errors=True)
            self._made.remove(folder)
        self._made |= {job.folder for job in wanted if not job.done}

    def _replace(self, why: str) -> None:
        shutil.rmtree(self.folder / "html", ignore_errors=True)
        self.page.parent.mkdir(parents=True, exist_ok=True)
        self.page.write_text(plain_page("This page could not be made", [why]), "utf-8", "replace")

    def _mark_edition(self, reloading: bool) -> None:
        edition = uuid4().hex
        if reloading:
            with self.page.open("a", encoding="utf-8") as page:
                page.write(_RELOAD % (_EDITION, edition))
        self.page.with_name(_EDITION).write_text(f'sapbookEdition = "{edition}";', "utf-8")
