"""Running sections through papermill, in parallel, in the order that their needs allow."""

import json
import logging
import os
import shutil
import time
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from copy import deepcopy
from pathlib import Path
from textwrap import indent
from typing import Any

import nbformat

from sapbook.build.failure import describe_error, place_of_cell
from sapbook.build.jobs import Job
from sapbook.build.kernels import Kernel, Kernels
from sapbook.build.publish import rename
from sapbook.build.snapshot import data_files
from sapbook.build.workspace import EXECUTED, TASK_VARIABLE, read_executed, write_task
from sapbook.errors import BuildError
from sapbook.formats import file_digest
from sapbook.progress import PROGRESS_VARIABLE, read_progress
from sapbook.study.book_code import use_folders

KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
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
) -> None:
    """Runs the jobs that are not done. After a failure, those under way are let finish.

    `on_change` is told what is running. `timeout` is the seconds that one section may take.
    """
    waiting = [job for job in jobs if not job.done]
    if not waiting:
        return
    # Sections that others wait for go first.
    needed = [folder for job in waiting for folder in job.needs.values()]
    waiting.sort(key=lambda job: -needed.count(job.folder))
    source = kernels or Kernels()
    for id, book in {job.study.plan.id: job.study.book for job in waiting}.items():
        source.prepare(book, [job.name for job in waiting if job.study.plan.id == id])
    running: dict[Future, _Run] = {}
    failures: list[BaseException] = []
    with ThreadPoolExecutor(workers) as pool:
        try:
            while running or (waiting and not failures):
                ready = [job for job in waiting if all(f.is_dir() for f in job.needs.values())]
                for job in [] if failures else ready[: workers - len(running)]:
                    waiting = [other for other in waiting if other is not job]
                    run = _Run(job, timeout)
                    running[pool.submit(run.execute, source)] = run
                on_change([run.status for run in running.values()])
                for future in wait(running, _LONGEST_WAIT, FIRST_COMPLETED).done:
                    del running[future]
                    failures += filter(None, [future.exception()])
                for run in running.values():
                    run.stop_if_late()
        finally:
            for run in running.values():
                run.kernel.stop()
            if kernels is None:
                source.close()
    if failures:
        raise failures[0]
    on_change([])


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
        self.started: float | None = None
        self.cell: Any = None
        self.late = False
        book, scratch = job.study.book, self.folder / "kernel"
        shutil.rmtree(self.folder, ignore_errors=True)
        scratch.mkdir(parents=True)
        # The task may hold objects of the book's own classes.
        use_folders(*book.code_folders)
        write_task(job.task(self.folder), scratch / "task")
        self.progress = scratch / "progress"
        variables = {TASK_VARIABLE: str(scratch / "task"), PROGRESS_VARIABLE: str(self.progress)}
        self.kernel = Kernel(book.home, book.code_folders, scratch, variables)

    @property
    def status(self) -> str:
        name, progress = f"{self.job.study.plan.id}/{self.job.name}", read_progress(self.progress)
        return f"{name} ({progress})" if progress else name

    def stop_if_late(self) -> None:
        if self.timeout and self.started and time.monotonic() - self.started > self.timeout:
            self.late = True
            self.kernel.stop()

    def _note_cell(self, cell: Any, **others: Any) -> None:
        self.started, self.cell = self.started or time.monotonic(), cell

    def execute(self, kernels: Kernels) -> None:
        job, executed = self.job, self.folder / EXECUTED
        try:
            self._papermill(kernels)
        except RuntimeError as error:
            raise SectionFailed(job, executed, self._why_ended(error)) from error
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
        shutil.rmtree(self.kernel.scratch, ignore_errors=True)
        rename(self.folder, job.folder)

    def _papermill(self, kernels: Kernels) -> None:
        import papermill

        logging.getLogger("papermill").setLevel(logging.CRITICAL)
        notebook, study = deepcopy(self.job.notebook), self.job.study
        notebook.metadata = nbformat.from_dict({"kernelspec": KERNEL})
        for position, cell in enumerate(notebook.cells):
            cell.id = f"cell-{position}"
        lock = str(study.lock_path) if study.lock_path else None
        with kernels.manager(self.kernel) as manager, suppress(papermill.PapermillExecutionError):
            papermill.execute_notebook(
                notebook,
                # papermill fills in whatever a path has in braces.
                str(self.folder / EXECUTED).replace("{", "{{").replace("}", "}}"),
                parameters={"lock": lock, **study.derivation_parameters, **self.job.parameters},
                progress_bar=False,
                request_save_on_cell_execute=False,
                autosave_cell_every=0,
                start_timeout=300,
                kernel_manager_class=manager,
                shutdown_kernel="immediate",
                on_cell_execute=self._note_cell,
            )

    def _why_ended(self, error: RuntimeError) -> str:
        cells, lines = self.job.notebook.cells, []
        if self.cell is not None:
            same = (cell for at, cell in enumerate(cells) if f"cell-{at}" == self.cell.id)
            lines.append(place_of_cell(self.job, cells, next(same, None)))
        if self.late:
            lines.append(f"It was still in this cell after {self.timeout:g} s, the --timeout.")
        else:
            log = self.kernel.log.read_text("utf-8", "replace") if self.kernel.log.exists() else ""
            lines += [f"{str(error).capitalize()}.", *log.splitlines()[-6:]]
        return "\n".join(lines)
