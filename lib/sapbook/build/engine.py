"""The papermill engine that runs a notebook in the process that it is called in.

That process is new and is the section's alone, so Jupyter's sockets and threads would keep nothing
apart. They cost a build nearly a tenth of its time.
"""

import faulthandler
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from pathlib import Path
from typing import Any

import nbformat
from papermill.engines import Engine, papermill_engines

from sapbook.build.shell import Printed, the_shell
from sapbook.build.workspace import CELLS_BEGUN, LATE, STDERR, STDOUT

ENGINE = "sapbook"
_LONGEST_TIMER = 4e6  # seconds, which is about all that Windows can count


class _InProcess(Engine):
    """Its options are the kernel's `scratch` folder, and the `seconds` that the cells may take."""

    @classmethod
    def execute_managed_notebook(cls, nb_man: Any, kernel_name: str, **options: Any) -> None:
        shell, scratch = the_shell(), options["scratch"]
        shell.streams = [Printed(scratch / name) for name in (STDOUT, STDERR)]
        with (
            (scratch / CELLS_BEGUN).open("w", encoding="utf-8") as begun,
            _time_limit(options["seconds"], scratch / LATE),
            chdir("."),  # papermill needs a working folder, and a cell may delete its own
        ):
            for at, cell in enumerate(nb_man.nb.cells):
                nb_man.cell_start(cell, at)
                if _is_to_run(cell):
                    print(cell.id, file=begun, flush=True)
                    if not shell.run(cell.source):
                        nb_man.cell_exception(cell, at)
                    cell.execution_count = shell.number
                    cell.outputs = nbformat.from_dict(shell.outputs)
                nb_man.cell_complete(cell, at)
                if cell.metadata.papermill.exception:
                    return


def _is_to_run(cell: Any) -> bool:
    skipped = "skip-execution" in cell.metadata.tags
    return cell.cell_type == "code" and bool(cell.source.strip()) and not skipped


@contextmanager
def _time_limit(seconds: float | None, trace: Path) -> Iterator[None]:
    """At the limit the process writes `trace` and ends, even if it is deep in compiled code."""
    with trace.open("w") as file:
        if seconds:
            faulthandler.dump_traceback_later(min(seconds, _LONGEST_TIMER), file=file, exit=True)
        try:
            yield
        finally:
            faulthandler.cancel_dump_traceback_later()


papermill_engines.register(ENGINE, _InProcess)
