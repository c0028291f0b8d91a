"""Starting kernels: always this Python, and forked where that is safe, which is on Linux.

A kernel goes by its scratch folder. The future that `start` gives ends with its exit status.
"""

import json
import os
import subprocess
from collections.abc import Iterable
from concurrent.futures import Future
from contextlib import suppress
from pathlib import Path
from threading import Lock, Thread
from typing import Any

from sapbook.build import children
from sapbook.build.preload import names_used
from sapbook.build.workspace import STDERR
from sapbook.study.catalog import Book

_LOST = 1


class _Forked:
    def __init__(self) -> None:
        self._server: Any = children.start(children.FORK_SERVER)
        self._running: dict[str, Future[int]] = {}
        self._turn, self._over = Lock(), False
        self._listener = Thread(target=self._listen, daemon=True)
        self._listener.start()

    def _ask(self, **request: object) -> None:
        with suppress(OSError, ValueError):
            print(json.dumps(request), file=self._server.stdin, flush=True)

    def _listen(self) -> None:
        try:
            for scratch, status in map(json.loads, self._server.stdout):
                self._running.pop(scratch).set_result(status)
        finally:
            children.kill_group(self._server.pid)
            with self._turn:
                self._over = True
                while self._running:
                    self._running.popitem()[1].set_result(_LOST)

    def prepare(self, book: Book, notebooks: Iterable[str]) -> None:
        """The kernels to come will have these notebooks' libraries imported."""
        code = [str(path) for path in book.helpers().values() if path.suffix == ".py"]
        self._ask(load=sorted(names_used(book, notebooks)), code=code)

    def start(self, scratch: Path) -> Future[int]:
        ended: Future[int] = Future()
        with self._turn:
            if self._over:
                ended.set_result(_LOST)
            else:
                self._running[str(scratch)] = ended
        self._ask(start=str(scratch))
        return ended

    def stop(self, scratch: Path) -> None:
        self._ask(stop=str(scratch))

    def close(self) -> None:
        children.kill_group(self._server.pid)
        self._listener.join()
        children.end(self._server)


class _Afresh:
    def __init__(self) -> None:
        self._running: dict[Path, subprocess.Popen] = {}

    def prepare(self, book: Book, notebooks: Iterable[str]) -> None:
        """Each kernel imports for itself."""

    def start(self, scratch: Path) -> Future[int]:
        ended: Future[int] = Future()
        with (scratch / STDERR).open("ab") as log:
            kernel = self._running[scratch] = subprocess.Popen(
                [*children.PYTHON, "sapbook.build.kernel", scratch],
                env=os.environ | children.KERNEL_ENVIRONMENT,
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=log,
                # Ctrl-C is for the build, which then stops its kernels.
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )

        def watch() -> None:
            status = kernel.wait()
            children.kill_group(kernel.pid)
            children.end(self._running.pop(scratch))
            ended.set_result(status)

        Thread(target=watch, daemon=True).start()
        return ended

    def stop(self, scratch: Path) -> None:
        with suppress(KeyError, OSError):
            self._running[scratch].kill()

    def close(self) -> None:
        for scratch in list(self._running):
            self.stop(scratch)


Kernels = _Forked | _Afresh


def open_kernels() -> Kernels:
    """The caller's to close."""
    return _Forked() if children.kernels_fork() else _Afresh()
