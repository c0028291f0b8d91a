"""Imports the libraries once, then forks a new kernel for each section.

No section's code ever runs in this process, so each kernel starts clean, without paying again
for its imports. Each line on standard input asks for one thing: to `load` more, or to `start` or
`stop` the kernel of a scratch folder. Each line of output gives a kernel's folder and exit status.
"""

import json
import os
import select
import signal
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from sapbook.build import kernel, preload
from sapbook.build.children import kill_group, seldom_collecting


def _requests() -> Iterator[Any]:
    """Until the input closes. None stands for the end of a child."""
    woken, waker = os.pipe2(os.O_NONBLOCK | os.O_CLOEXEC)
    # A handler alone would miss a signal that came just before the wait began.
    signal.set_wakeup_fd(waker, warn_on_full_buffer=False)
    signal.signal(signal.SIGCHLD, lambda *_: None)
    unread = b""
    while True:
        if woken in select.select([0, woken], [], [])[0]:
            os.read(woken, 4096)
            yield None
        elif more := os.read(0, 65536):
            *lines, unread = (unread + more).split(b"\n")
            yield from map(json.loads, lines)
        else:
            return


def _fork(scratch: str) -> int:
    if pid := os.fork():
        return pid
    signal.set_wakeup_fd(-1)
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    kernel.run(Path(scratch))


def _report_ends(running: dict[str, int]) -> None:
    for scratch, pid in list(running.items()):
        ended, status = os.waitpid(pid, os.WNOHANG)
        if ended:
            del running[scratch]
            os.write(1, f"{json.dumps([scratch, os.waitstatus_to_exitcode(status)])}\n".encode())


def serve() -> None:
    with seldom_collecting():
        preload.load(preload.ALWAYS)
        kernel.get_ready()
    running: dict[str, int] = {}
    with suppress(BrokenPipeError):
        for request in _requests():
            match request:
                case {"load": names, "code": code}:
                    with seldom_collecting():
                        preload.load(names)
                        preload.compile_code(code)
                case {"start": scratch}:
                    running[scratch] = _fork(scratch)
                case {"stop": scratch} if scratch in running:
                    os.kill(running[scratch], signal.SIGKILL)
                case None:
                    _report_ends(running)
    # Standard input closes when the build ends, however it ends. No kernel may outlive it.
    kill_group(os.getpid())


if __name__ == "__main__":
    serve()
