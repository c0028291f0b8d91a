"""Starting kernels: always this Python, over local sockets, and forked where that is safe."""

import json
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from queue import Empty
from typing import Any

import zmq
from jupyter_client.asynchronous import AsyncKernelClient
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager

ENVIRONMENT = {
    # One thread each: sums then run in one order, so results do not depend on the number of cores.
    **dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1"),
    "PYTHONHASHSEED": "0",
    "MPLBACKEND": "agg",
    "PYDEVD_DISABLE_FILE_VALIDATION": "1",
    # glibc would otherwise hand each temporary array back to the system, and fault it in again.
    "MALLOC_TOP_PAD_": str(64 << 20),
    "MALLOC_MMAP_THRESHOLD_": str(32 << 20),
}
ARGUMENTS = ["--HistoryManager.enabled=False", "--InteractiveShell.colors=nocolor"]
_ALWAYS = [
    "sapbook.notebook",
    "great_tables",
    "matplotlib.backends.backend_svg",
    "ipykernel.ipkernel",
    "ipykernel.debugger",
]
_SAFE_TO_PRELOAD = {"sapbook", "scipy", "seaborn", "statsmodels", "matplotlib"}


class _Forked:
    """As much of `subprocess.Popen` as jupyter_client asks of a kernel's process."""

    stdin = stdout = stderr = None

    def __init__(self, pid: int) -> None:
        self.pid, self._killed = pid, False

    def poll(self) -> int | None:
        try:
            os.kill(self.pid, 0)
        except ProcessLookupError:
            return 0
        return 0 if self._killed else None

    def wait(self) -> int:
        return 0

    def send_signal(self, number: int) -> None:
        with suppress(ProcessLookupError):
            os.kill(self.pid, number)

    def kill(self) -> None:
        self.send_signal(signal.SIGKILL)
        self._killed = True

    terminate = kill


class _PromptClient(AsyncKernelClient):
    """Without the standard client's fixed waits, which cost more than many sections do."""

    def _context_default(self) -> Any:
        context = super()._context_default()
        context.setsockopt(zmq.RECONNECT_IVL, 5)
        return context

    async def wait_for_ready(self, timeout: float | None = None) -> None:
        deadline = time.monotonic() + (timeout or 60)
        while time.monotonic() < deadline and await self.is_alive():
            self.kernel_info()
            # A message on each channel shows that both are connected.
            with suppress(Empty):
                await self.shell_channel.get_msg(timeout=1)
                await self.iopub_channel.get_msg(timeout=0.05)
                return
        raise RuntimeError("its kernel did not start")


class Kernels:
    """A source of kernels for papermill. Closing it ends any that still run."""

    def __init__(self, imports: Iterable[str]) -> None:
        self._turn = threading.Lock()
        self._started: list[Any] = []
        self._server = None
        if sys.platform == "linux":
            wanted = {name for name in imports if name.split(".")[0] in _SAFE_TO_PRELOAD}
            self._server = subprocess.Popen(
                [
                    sys.executable,
                    "-P",
                    "-m",
                    "sapbook.build.fork_server",
                    *_ALWAYS,
                    *sorted(wanted),
                ],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                text=True,
                env=os.environ | ENVIRONMENT,
                start_new_session=True,
            )

    def _start(self, connection: str, folder: Path, environment: Mapping[str, str]) -> Any:
        arguments = ["-f", connection, *ARGUMENTS]
        if self._server is None:
            command = [sys.executable, "-P", "-m", "ipykernel_launcher", *arguments]
            merged = os.environ | ENVIRONMENT | dict(environment)
            self._started.append(subprocess.Popen(command, cwd=folder, env=merged))
            return self._started[-1]
        request = {"arguments": arguments, "folder": str(folder), "environment": environment}
        assert self._server.stdin and self._server.stdout
        with self._turn:
            print(json.dumps(request), file=self._server.stdin, flush=True)
            return _Forked(int(self._server.stdout.readline()))

    def manager(self, folder: Path, sockets: Path, environment: Mapping[str, str]) -> type:
        """The class of kernel manager for one section, run in `folder`."""
        start = self._start

        class Manager(AsyncKernelManager):
            def __init__(self, **options: Any) -> None:
                super().__init__(**options, connection_file=str(sockets / "kernel.json"))
                self.client_factory = _PromptClient
                if sys.platform != "win32":
                    self.transport, self.ip = "ipc", str(sockets / "k")

            @property
            def kernel_spec(self) -> KernelSpec:
                return KernelSpec(argv=[sys.executable], language="python")

            async def _async_launch_kernel(self, kernel_cmd: list[str], **options: Any) -> None:
                process = start(self.connection_file, folder, environment)
                provisioner: Any = self.provisioner
                provisioner.process, provisioner.pid = process, process.pid

        return Manager

    def close(self) -> None:
        for process in self._started:
            process.kill()
        if self._server is not None:
            with suppress(ProcessLookupError):
                os.killpg(self._server.pid, signal.SIGKILL)
            self._server.communicate()
