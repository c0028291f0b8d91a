"""Imports the libraries once, then forks a new kernel for each line on standard input.

No section's code ever runs in this process, so each kernel starts clean, without paying again
for its imports. A line with the key "load" names more to import, and files to compile.
"""

import json
import os
import signal
import sys
import traceback
from contextlib import suppress

from sapbook.build import kernel, preload
from sapbook.build.children import seldom_collecting


def become_kernel(request: dict) -> None:
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    silence = os.open(os.devnull, os.O_RDWR)
    log = os.open(request["log"], os.O_WRONLY | os.O_CREAT, 0o600)
    for stream, target in enumerate((silence, silence, log)):
        os.dup2(target, stream)
    os.environ.update(request["environment"])
    os.chdir(request["folder"])
    kernel.launch(request["connection"])


def load(names: list[str], code: list[str]) -> None:
    with seldom_collecting():
        preload.load(names)
        preload.compile_code(code)


def serve() -> None:
    load(preload.ALWAYS, [])
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    with suppress(BrokenPipeError):
        for request in map(json.loads, sys.stdin):
            if "load" in request:
                load(request["load"], request["code"])
            elif pid := os.fork():
                print(pid, flush=True)
            else:
                try:
                    become_kernel(request)
                except Exception:
                    traceback.print_exc(file=sys.__stderr__)
                finally:
                    os._exit(0)
    # Standard input closes when the build ends, however it ends. No kernel may outlive it.
    os.killpg(0, signal.SIGKILL)


if __name__ == "__main__":
    serve()
