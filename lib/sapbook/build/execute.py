"""Running sections through papermill, in parallel, in the order that their needs allow."""

import logging
import os
import shutil
import tempfile
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from copy import deepcopy
from pathlib import Path

import nbformat

from sapbook.build.jobs import Job
from sapbook.build.kernels import Kernels
from sapbook.build.workspace import EXECUTED, TASK_VARIABLE, write_task
from sapbook.errors import BuildError

KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}


class SectionFailed(BuildError):
    """`executed` is the notebook as far as it ran."""

    def __init__(self, job: Job, executed: Path, cause: str) -> None:
        super().__init__(f"{job.title} ({job.name}.py) failed: {cause}")
        self.job, self.executed = job, executed


def default_workers() -> int:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, 8)


def run_sections(
    jobs: Sequence[Job], workers: int = 1, on_done: Callable[[Job], None] = lambda job: None
) -> None:
    """Runs the jobs that are not done. After a failure, those under way are let finish."""
    waiting = [job for job in jobs if not job.done]
    if not waiting:
        return
    # Sections that others wait for go first.
    needed = [folder for job in waiting for folder in job.needs.values()]
    waiting.sort(key=lambda job: -needed.count(job.folder))
    kernels = Kernels(name for job in waiting for name in job.imports)
    running: dict[Future, Job] = {}
    with ThreadPoolExecutor(workers) as pool:
        try:
            while waiting or running:
                ready = [job for job in waiting if all(f.is_dir() for f in job.needs.values())]
                for job in ready[: workers - len(running)]:
                    waiting = [other for other in waiting if other is not job]
                    running[pool.submit(_run, job, kernels)] = job
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    if future.exception():
                        wait(running)
                    future.result()
                    on_done(running.pop(future))
        finally:
            kernels.close()


def _run(job: Job, kernels: Kernels) -> None:
    import papermill

    logging.getLogger("papermill").setLevel(logging.CRITICAL)
    unfinished = job.folder.with_suffix(".unfinished")
    shutil.rmtree(unfinished, ignore_errors=True)
    unfinished.mkdir(parents=True)
    notebook = deepcopy(job.notebook)
    notebook.metadata = nbformat.from_dict({"kernelspec": KERNEL})
    for position, cell in enumerate(notebook.cells):
        cell.id = f"cell-{position}"
    study = job.study
    lock = str(study.lock_path) if study.lock_path else None
    with tempfile.TemporaryDirectory(prefix="sap") as scratch:
        task = Path(scratch, "task")
        write_task(job.task(unfinished), task)
        manager = kernels.manager(study.book.folder, Path(scratch), {TASK_VARIABLE: str(task)})
        try:
            papermill.execute_notebook(
                notebook,
                str(unfinished / EXECUTED),
                parameters={"lock": lock, **study.derivation_parameters, **job.parameters},
                progress_bar=False,
                request_save_on_cell_execute=False,
                autosave_cell_every=0,
                start_timeout=300,
                kernel_manager_class=manager,
                shutdown_kernel="immediate",
            )
        except papermill.PapermillExecutionError as error:
            cause = f"{error.ename}: {error.evalue}"
            raise SectionFailed(job, unfinished / EXECUTED, cause) from error
        except RuntimeError as error:
            raise SectionFailed(job, unfinished / EXECUTED, str(error)) from error
    # papermill takes a call of sys.exit for success, and leaves the later cells unrun.
    executed = nbformat.read(unfinished / EXECUTED, as_version=4)
    if any(o.output_type == "error" for cell in executed.cells for o in cell.get("outputs", [])):
        raise SectionFailed(job, unfinished / EXECUTED, "it exited before its last cell")
    unfinished.rename(job.folder)
