"""The two processes that serve a build: the source of its kernels, and Jupyter Book.

Each takes seconds to load, as the command itself does, so the command starts them before it
imports anything heavy. Each reads a line for each request, and ends when its input does.
"""

import gc
import os
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

PYTHON = [sys.executable, "-P", "-m"]
FORK_SERVER, PRESS = "sapbook.build.fork_server", "sapbook.build.press"
KERNEL_ENVIRONMENT = {
    # One thread each: sums then run in one order, so results do not depend on the number of cores.
    **dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1"),
    "VECLIB_MAXIMUM_THREADS": "1",
    # pyarrow would start a thread as it loads, and a process with threads is not safe to fork.
    "JE_ARROW_MALLOC_CONF": "background_thread:false",
    "PYTHONHASHSEED": "0",
    # A cell may print what a code page cannot hold.
    "PYTHONIOENCODING": "utf-8",
    "MPLBACKEND": "module://sapbook.build.no_screen",
    # glibc would otherwise hand each temporary array back to the system, and fault it in again.
    "MALLOC_TOP_PAD_": str(64 << 20),
    "MALLOC_MMAP_THRESHOLD_": str(32 << 20),
}
_waiting: dict[str, subprocess.Popen] = {}


def kernels_fork() -> bool:
    return sys.platform == "linux"


def start(module: str) -> subprocess.Popen:
    """The one that had a head start, if any did. It is the caller's to end."""
    if module in _waiting:
        return _waiting.pop(module)
    own: dict[str, Any] = (
        {"env": os.environ | KERNEL_ENVIRONMENT, "start_new_session": True}
        if module == FORK_SERVER
        else {"env": os.environ | {"PYTHONUTF8": "1"}, "stderr": subprocess.DEVNULL}
    )
    pipe = subprocess.PIPE
    return subprocess.Popen([*PYTHON, module], stdin=pipe, stdout=pipe, encoding="utf-8", **own)


def end(child: subprocess.Popen) -> None:
    child.kill()
    with suppress(OSError):
        child.communicate()


def kill_group(leader: int) -> None:
    """A process that has a session of its own, and all that it started. Windows has no groups."""
    if hasattr(os, "killpg"):
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(leader, signal.SIGKILL)


@contextmanager
def head_start() -> Iterator[None]:
    for module in [FORK_SERVER] * kernels_fork() + [PRESS]:
        _waiting[module] = start(module)
    try:
        with seldom_collecting():
            yield
    finally:
        while _waiting:
            end(_waiting.popitem()[1])


@contextmanager
def seldom_collecting() -> Iterator[None]:
    """Python would spend a fifth of its time searching libraries and documents for garbage."""
    usual = gc.get_threshold()
    gc.set_threshold(2_000_000)
    try:
        yield
    finally:
        gc.freeze()
        gc.set_threshold(*usual)
