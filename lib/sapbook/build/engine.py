"""The papermill engine that runs a notebook in the process that it is called in.

That process is new and is the section's alone, so Jupyter's sockets and threads would keep nothing
apart. They took a tenth of a build's time, and on Windows need a port.
"""

import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import nbformat
from papermill.engines import Engine, papermill_engines

from sapbook.build.shell import the_shell
from sapbook.build.workspace import CELLS_BEGUN, STDERR, STDOUT

ENGINE = "sapbook"


class _Printed:
    """What is written to a stream, by Python or by any program that it calls."""

    def __init__(self, name: str, scratch: Path) -> None:
        self._name, self._stream = name, getattr(sys, name)
        with (scratch / name).open("ab") as file:
            os.dup2(file.fileno(), self._stream.fileno())
        self._stream.reconfigure(errors="backslashreplace", line_buffering=name == STDERR)
        self._file = (scratch / name).open(encoding="utf-8", errors="replace")

    def news(self) -> Iterator[dict[str, str]]:
        with suppress(ValueError):  # a notebook may have closed it
            self._stream.flush()
        if text := self._file.read():
            yield {"output_type": "stream", "name": self._name, "text": text}


class _InProcess(Engine):
    @classmethod
    def execute_managed_notebook(cls, nb_man: Any, kernel_name: str, **options: Any) -> None:
        shell, scratch = the_shell(), options["scratch"]
        streams = [_Printed(name, scratch) for name in (STDOUT, STDERR)]
        with (scratch / CELLS_BEGUN).open("w", encoding="utf-8") as begun:
            for at, cell in enumerate(nb_man.nb.cells):
                nb_man.cell_start(cell, at)
                whole = True
                if _is_to_run(cell):
                    print(cell.id, file=begun, flush=True)
                    whole = shell.run(cell.source)
                    printed = [output for stream in streams for output in stream.news()]
                    cell.execution_count = shell.number
                    cell.outputs = nbformat.from_dict(printed + shell.outputs)
                if not whole:
                    nb_man.cell_exception(cell, at)
                nb_man.cell_complete(cell, at)
                if not whole:
                    return


def _is_to_run(cell: Any) -> bool:
    skipped = "skip-execution" in cell.metadata.tags
    return cell.cell_type == "code" and bool(cell.source.strip()) and not skipped


papermill_engines.register(ENGINE, _InProcess)
