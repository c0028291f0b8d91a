"""Running sections through papermill, in parallel, in the order that their needs allow."""

import json
import os
import pickle
import shutil
import signal
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import suppress
from itertools import chain
from pathlib import Path
from textwrap import indent
from typing import Any

import nbformat

from sapbook.build.failure import describe_error, place_of_cell
from sapbook.build.jobs import Job
from sapbook.build.kernels import Kernels, open_kernels
from sapbook.build.publish import rename
from sapbook.build.snapshot import data_files
from sapbook.build.workspace import (
    CELLS_BEGUN,
    EXECUTED,
    LATE,
    NOTEBOOK_METADATA,
    ORDER,
    STDERR,
    TASK_VARIABLE,
    Order,
    read_executed,
    write_task,
)
from sapbook.errors import BuildError
from sapbook.formats import file_digest
from sapbook.progress import PROGRESS_VARIABLE, read_progress
from sapbook.study.book_code import use_folders

# Windows takes no Ctrl-C during a wait, so each is short.
_LONGEST_WAIT = 0.5


class SectionFailed(BuildError):
    """`executed` is the notebook as far as it ran."""

    def __init__(self, job: Job, executed: Path, cause: str) -> None:
        super().__init__(f"{job.title} ({job.name}.py) failed:\n{indent(cause, '  ')}")
        self.job, self.executed = job, executed


def default_workers() -> int:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, 8)


def run_sections(
    jobs: Sequence[Job],
    workers: int = 1,
    on_change: Callable[[Sequence[str]], None] = lambda running: None,
    timeout: float | None = None,
    kernels: Kernels | None = None,
    later: Iterable[Sequence[Job]] = (),
) -> None:
    """Runs the jobs that are not done. After a failure, those under way are let finish.

    `on_change` is told what is running. `timeout` is the seconds that one section may take.
    `later` gives more jobs, and may be slow to: each lot is asked for while the earlier ones run.
    """
    lots = _undone(chain([jobs], later))
    if not (lot := next(lots, [])):
        return
    waiting: list[Job] = []
    source = kernels or open_kernels()
    running: dict[Future[int], _Run] = {}
    failures: list[BuildError] = []
    try:
        while running or ((lot or waiting) and not failures):
            for id, book in {job.study.plan.id: job.study.book for job in lot}.items():
                source.prepare(book, [job.name for job in lot if job.study.plan.id == id])
            waiting = _needed_first([*waiting, *lot]) if lot else waiting
            ready = [job for job in waiting if all(f.is_dir() for f in job.needs.values())]
            for job in [] if failures else ready[: workers - len(running)]:
                waiting = [other for other in waiting if other is not job]
                run = _Run(job, timeout)
                running[source.start(run.scratch)] = run
            on_change([run.status for run in running.values()])
            lot = [] if failures else next(lots, [])
            for ended in wait(running, 0 if lot else _LONGEST_WAIT, FIRST_COMPLETED).done:
                try:
                    running.pop(ended).finish(ended.result())
                except BuildError as failure:
                    failures.append(failure)
    finally:
        for run in running.values():
            source.stop(run.scratch)
        if kernels is None:
            source.close()
        wait(running, _LONGEST_WAIT)
    if failures:
        raise failures[0]
    on_change([])


def _undone(lots: Iterable[Sequence[Job]]) -> Iterator[list[Job]]:
    return filter(None, ([job for job in lot if not job.done] for lot in lots))


def _needed_first(jobs: Sequence[Job]) -> list[Job]:
    needed = Counter(folder for job in jobs for folder in job.needs.values())
    return sorted(jobs, key=lambda job: -needed[job.folder])


def _rerun_cell(job: Job) -> Any:
    """Lets plain papermill run the executed notebook again, from any folder."""
    book = job.study.book
    places = {"build": job.published, "home": None if book.is_shipped else book.home}
    given = "".join(f", {name}={str(path)!r}" for name, path in places.items() if path)
    given += f", masking={job.study.masking!r}" * bool(job.study.masking)
    source = (
        "from sapbook.notebook.opening import use_build\n\n"
        f"use_build({book.plan.id!r}, {job.folder.name!r}{given})"
    )
    return nbformat.v4.new_code_cell(source, id="build", metadata={"tags": ["remove-cell"]})


def _errors(cell: Any) -> list[Any]:
    return [output for output in cell.get("outputs", []) if output["output_type"] == "error"]


def _failed(cell: Any) -> bool:
    return bool(_errors(cell) or cell["metadata"].get("papermill", {}).get("exception"))


def _cause(job: Job, cells: Sequence[Any]) -> str:
    cell = next(filter(_failed, cells))
    if errors := _errors(cell):
        return describe_error(job, cells, cell, errors[0])
    return place_of_cell(job, cells, cell)


class _Run:
    """One section, from its task being written until its folder is complete."""

    def __init__(self, job: Job, timeout: float | None) -> None:
        self.job, self.timeout = job, timeout
        self.folder = job.folder.with_suffix(".unfinished")
        self.scratch = self.folder / "kernel"
        shutil.rmtree(self.folder, ignore_errors=True)
        self.scratch.mkdir(parents=True)
        # The task may hold objects of the book's own classes.
        use_folders(*job.study.book.code_folders)
        write_task(job.task(self.folder), self.scratch / "task")
        self._write_order()

    def _write_order(self) -> None:
        job, study, source = self.job, self.job.study, self.scratch / f"{self.job.name}.ipynb"
        cells = [{**cell, "id": f"cell-{at}"} for at, cell in enumerate(job.notebook.cells)]
        notebook = {**job.notebook, "cells": cells, "metadata": NOTEBOOK_METADATA}
        source.write_bytes(json.dumps(notebook).encode())
        lock = str(study.lock_path) if study.lock_path else None
        files = {TASK_VARIABLE: "task", PROGRESS_VARIABLE: "progress"}
        order = Order(
            source,
            self.folder / EXECUTED,
            {"lock": lock, **study.derivation_parameters, **job.parameters},
            study.book.home,
            study.book.code_folders,
            {variable: str(self.scratch / name) for variable, name in files.items()},
            self.timeout,
        )
        (self.scratch / ORDER).write_bytes(pickle.dumps(order))

    def _read(self, name: str) -> str:
        with suppress(OSError):
            return (self.scratch / name).read_text("utf-8", "replace")
        return ""

    @property
    def status(self) -> str:
        name = f"{self.job.study.plan.id}/{self.job.name}"
        progress = read_progress(self.scratch / "progress")
        return f"{name} ({progress})" if progress else name

    def finish(self, exit_status: int) -> None:
        job, executed = self.job, self.folder / EXECUTED
        if exit_status or not executed.is_file():
            executed.unlink(missing_ok=True)
            raise SectionFailed(job, executed, self._why_ended(exit_status))
        # Read here, since papermill takes a call of sys.exit for success.
        notebook = read_executed(self.folder)
        if any(map(_failed, notebook["cells"])):
            raise SectionFailed(job, executed, _cause(job, nbformat.read(executed, 4).cells))
        for path, sha in data_files(job.study.book).items():
            if not path.is_file() or file_digest(path) != sha:
                raise BuildError(f"{path} changed during the build. Build again.")
        notebook["cells"].insert(0, _rerun_cell(job))
        # nbformat would take as long to write it as many a section takes to run.
        executed.write_bytes(json.dumps(notebook).encode())
        shutil.rmtree(self.scratch, ignore_errors=True)
        rename(self.folder, job.folder)

    def _why_ended(self, exit_status: int) -> str:
        cells, lines = self.job.notebook.cells, []
        if begun := self._read(CELLS_BEGUN).split():
            same = (cell for at, cell in enumerate(cells) if f"cell-{at}" == begun[-1])
            lines.append(place_of_cell(self.job, cells, next(same, None)))
        if self._read(LATE):
            lines.append(f"It was still in this cell after {self.timeout:g} s, the --timeout.")
        elif begun:
            how = f" ({signal.strsignal(-exit_status)})" if exit_status < 0 else ""
            lines.append(f"Its kernel died{how}.")
            # Never shown, as a cell may have logged participants' rows.
            lines += [f"What it said is in {self.scratch / STDERR}."] * bool(self._read(STDERR))
        else:
            lines += ["Its kernel did not start.", *self._read(STDERR).splitlines()[-6:]]
        return "\n".join(lines)
