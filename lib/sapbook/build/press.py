"""Jupyter Book in a child process, which keeps its work from one build to the next.

The child loads while the sections run. It reads a line for each build, and ends with its input.
"""

import gc
import io
import json
import re
import shutil
import sys
from collections.abc import Callable, Mapping
from contextlib import redirect_stderr, redirect_stdout, suppress
from importlib import import_module
from pathlib import Path
from typing import Any, Self

from sapbook.build import children
from sapbook.errors import BuildError

Files = Mapping[str, bytes]
"""The content of each file, by its path in the book."""

_SLOW_TO_LOAD = (
    "jupyter_book.cli.main",
    "jupyter_book.sphinx",
    "myst_nb.sphinx_ext",
    "sphinx.builders.html",
    "sphinx_book_theme",
)


class Press:
    """`folder` is its own, and may be deleted between builds."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder.resolve()
        self._child: Any = children.start(children.PRESS)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        children.end(self._child)

    def _shelf(self, key: str) -> Path:
        return self.folder / "kept" / key[:16]

    def kept(self, key: str, name: str, make: Callable[[], str]) -> str:
        """Text that is slow to make, and that stays the same as long as `key` does."""
        path = self._shelf(key) / name
        if not path.is_file():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.with_name("unfinished").write_bytes(make().encode())
            path.with_name("unfinished").replace(path)
        return path.read_bytes().decode()

    def run(
        self,
        key: str,
        fixed: Callable[[], Files],
        pages: Files,
        strict: bool,
        meanwhile: Callable[[], None] = lambda: None,
    ) -> Path:
        """Builds the book, and returns its folder of HTML.

        `fixed` gives the files that stay the same as long as `key` does. Of `pages`, only those
        that changed are read again. `meanwhile` is called while the child works.
        """
        source, stamp = self.folder / "source", self.folder / "stamp"
        state = json.dumps([key, strict, sorted(pages)])
        if stamp.is_file() and stamp.read_text("utf-8") == state:
            # Work that fails or is cut short is never built on.
            stamp.unlink()
        else:
            stamp.unlink(missing_ok=True)
            for old in {source, *self.folder.glob("kept/*")} - {self._shelf(key)}:
                if old.exists():
                    shutil.rmtree(old)
            pages = {**fixed(), **pages}
        for name, content in pages.items():
            path = source / name
            if not path.is_file() or path.read_bytes() != content:
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(content)
        flags = ["--warningiserror", "--keep-going"] if strict else []
        with suppress(OSError):
            print(json.dumps([str(source), "--quiet", *flags]), file=self._child.stdin, flush=True)
        try:
            meanwhile()
        except Exception:
            # Or the next build would take this one's answer for its own.
            self._child.stdout.readline()
            raise
        if failure := json.loads(self._child.stdout.readline() or '"Its process ended."'):
            raise BuildError(f"Jupyter Book failed:\n{failure[-4000:]}")
        stamp.write_text(state, "utf-8")
        return source / "_build" / "html"


def _build(arguments: list[str]) -> str:
    """What went wrong, if anything did."""
    said = io.StringIO()
    with redirect_stdout(io.StringIO()), redirect_stderr(said):
        try:
            from jupyter_book.cli.main import main

            main(["build", *arguments], standalone_mode=False)
        except (Exception, SystemExit) as error:
            return re.sub(r"\x1b\[[\d;]*m", "", said.getvalue()) or repr(error)
    return ""


def _serve() -> None:
    for module in _SLOW_TO_LOAD:
        # A build reports the failure.
        with suppress(ImportError):
            import_module(module)
    for line in sys.stdin:
        print(json.dumps(_build(json.loads(line))), flush=True)
        gc.collect()  # while nobody waits


if __name__ == "__main__":
    with children.seldom_collecting():
        _serve()
