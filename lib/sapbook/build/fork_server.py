"""Imports the libraries once, then forks a new kernel for each section.

No section's code ever runs in this process, so each kernel starts clean, without paying again
for its imports. Each line on standard input asks for one thing: to `load` more, or to `start` or
`stop` the kernel of a scratch folder. Each line of output gives a kernel's folder and exit status.
"""

import json
import os
import signal
import sys
from contextlib import suppress
from pathlib import Path

from sapbook.build import kernel, preload
from sapbook.build.children import seldom_collecting

_running: dict[str, int] = {}


def _report_ends(*_: object) -> None:
    for scratch, pid in list(_running.items()):
        # This handler may interrupt itself, and the inner call have reported the kernel.
        with suppress(ChildProcessError, BrokenPipeError):
            ended, status = os.waitpid(pid, os.WNOHANG)
            if ended:
                del _running[scratch]
                os.write(1, json.dumps([scratch, status]).encode() + b"\n")


def _start(scratch: str) -> None:
    if pid := os.fork():
        _running[scratch] = pid
        _report_ends()  # it may have ended before it was listed
    else:
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        kernel.run(Path(scratch))


def serve() -> None:
    with seldom_collecting():
        preload.load(preload.ALWAYS)
        kernel.get_ready()
    signal.signal(signal.SIGCHLD, _report_ends)
    for request in map(json.loads, sys.stdin):
        match request:
            case {"load": names, "code": code}:
                with seldom_collecting():
                    preload.load(names)
                    preload.compile_code(code)
            case {"start": scratch}:
                _start(scratch)
            case {"stop": scratch}:
                with suppress(KeyError, ProcessLookupError):
                    os.kill(_running[scratch], signal.SIGKILL)
    # Standard input closes when the build ends, however it ends. No kernel may outlive it.
    os.killpg(0, signal.SIGKILL)


if __name__ == "__main__":
    serve()
