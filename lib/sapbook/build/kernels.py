"""Starting kernels: always this Python, over local sockets, and forked where that is safe."""

import json
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager

# One thread each: sums then run in one order, so results do not depend on the number of cores.
ENVIRONMENT = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1") | {
    "PYTHONHASHSEED": "0",
    "MPLBACKEND": "agg",
}
ARGUMENTS = ["--HistoryManager.enabled=False", "--InteractiveShell.colors=nocolor"]
_ALWAYS = [
    "sapbook.notebook",
    "great_tables",
    "matplotlib.backends.backend_svg",
    "ipykernel.ipkernel",
]
_SAFE_TO_PRELOAD = {"sapbook", "scipy", "seaborn", "statsmodels", "matplotlib"}


class _Forked:
    """As much of `subprocess.Popen` as jupyter_client asks of a kernel's process."""

    stdin = stdout = stderr = None

    def __init__(self, pid: int) -> None:
        self.pid = pid

    def poll(self) -> int | None:
        try:
            os.kill(self.pid, 0)
        except ProcessLookupError:
            return 0
        return None

    def wait(self) -> int:
        return 0

    def send_signal(self, number: int) -> None:
        with suppress(ProcessLookupError):
            os.kill(self.pid, number)

    def kill(self) -> None:
        self.send_signal(signal.SIGKILL)

    terminate = kill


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
