"""A section's process, its kernel: `python -m sapbook.build.kernel SCRATCH`, or a fork.

papermill runs the notebook here. SCRATCH holds its `Order`.
"""

import gc
import logging
import os
import pickle
import sys
import threading
import traceback
from contextlib import suppress
from pathlib import Path
from typing import NoReturn

import nbformat
import papermill

from sapbook.build.children import kill_group
from sapbook.build.engine import ENGINE
from sapbook.build.shell import the_shell
from sapbook.build.workspace import ORDER, STDERR, Order
from sapbook.study.book_code import use_folders
from sapbook.study.study import store_text_plainly


def get_ready() -> None:
    """What forks can share: a shell that has run no cell, and the compiled schema of notebooks."""
    the_shell()
    nbformat.validate(nbformat.v4.new_notebook())


def _obey(order: Order, scratch: Path) -> None:
    os.environ.update(order.environment)
    os.chdir(order.folder)
    # The book's own modules can be imported from the first cell, as they can in Jupyter.
    use_folders(*order.code)
    store_text_plainly()
    # Drawing makes many small objects, and Python would search them for garbage after every 700.
    gc.set_threshold(100_000)
    logging.getLogger("papermill").setLevel(logging.CRITICAL)
    # papermill fills in whatever a path has in braces.
    paths = [str(p).replace("{", "{{").replace("}", "}}") for p in (order.source, order.executed)]
    # The executed notebook shows the error.
    with suppress(papermill.PapermillExecutionError):
        papermill.execute_notebook(
            *paths,
            parameters=order.parameters,
            engine_name=ENGINE,
            progress_bar=False,
            request_save_on_cell_execute=False,
            scratch=scratch,
            seconds=order.timeout,
        )


def run(scratch: Path) -> NoReturn:
    """Exits with 0 once the executed notebook is written, and waits for no thread that it left."""
    status = 1
    try:
        silence = os.open(os.devnull, os.O_RDWR)
        for stream in (0, 1):
            os.dup2(silence, stream)
        with (scratch / STDERR).open("ab") as log:
            os.dup2(log.fileno(), 2)
        _obey(pickle.loads((scratch / ORDER).read_bytes()), scratch)
        status = 0
    except Exception:
        traceback.print_exc(file=sys.__stderr__)
    finally:
        os._exit(status)


def _end_with_the_build(pipe: int) -> None:
    """The pipe closes when the build ends, however it ends."""
    os.read(pipe, 1)
    kill_group(os.getpid())
    os._exit(1)


if __name__ == "__main__":
    threading.Thread(target=_end_with_the_build, args=[os.dup(0)], daemon=True).start()
    run(Path(sys.argv[1]))
