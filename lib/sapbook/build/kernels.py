"""Starting kernels: always this Python, and forked where that is safe, which is on Linux.

Elsewhere jupyter_client starts each in its usual way, and the kernel ends when the build does.
"""

import json
import os
import signal
import sys
import tempfile
import threading
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from queue import Empty
from typing import Any

import zmq
from jupyter_client.asynchronous import AsyncKernelClient
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from jupyter_client.provisioning import LocalProvisioner

from sapbook.build import children
from sapbook.build.children import CODE_VARIABLE, FORK_SERVER, KERNEL_ENVIRONMENT, PYTHON
from sapbook.build.preload import names_used
from sapbook.study.catalog import Book

# macOS allows a socket's path 103 bytes, of which this leaves 20 for our part.
_LONGEST_SOCKET_FOLDER = 83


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
        if not self._killed:
            self._killed = number == signal.SIGKILL
            with suppress(ProcessLookupError):
                os.kill(self.pid, number)

    def kill(self) -> None:
        self.send_signal(signal.SIGKILL)

    terminate = kill


class _PromptClient(AsyncKernelClient):
    """Without the standard client's fixed waits, which cost more than many sections do."""

    def start_channels(self, *channels: Any, **named: Any) -> None:
        self.context.setsockopt(zmq.RECONNECT_IVL, 5)
        super().start_channels(*channels, **named)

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


@dataclass
class Kernel:
    """One section's. It runs in `folder`, imports from `code`, and has its files in `scratch`."""

    folder: Path
    code: Sequence[Path]
    scratch: Path
    variables: Mapping[str, str]
    process: Any = None
    stopped: bool = False

    @property
    def log(self) -> Path:
        """What it writes past the notebook: its own warnings, and the cause of a crash."""
        return self.scratch / "kernel.log"

    @property
    def environment(self) -> dict[str, str]:
        return {**self.variables, CODE_VARIABLE: json.dumps(list(map(str, self.code)))}

    def stop(self) -> None:
        self.stopped = True
        if self.process is not None:
            with suppress(OSError):
                self.process.kill()


class Kernels:
    """A source of kernels for papermill."""

    def __init__(self) -> None:
        self._turn = threading.Lock()
        self._server: Any = children.start(FORK_SERVER) if children.kernels_fork() else None

    def prepare(self, book: Book, notebooks: Iterable[str]) -> None:
        """Where kernels fork, those to come will have these notebooks' libraries imported."""
        if self._server is not None:
            code = [str(path) for path in book.helpers().values() if path.suffix == ".py"]
            request = {"load": sorted(names_used(book, notebooks)), "code": code}
            with self._turn, suppress(OSError, ValueError):
                print(json.dumps(request), file=self._server.stdin, flush=True)

    def _fork(self, kernel: Kernel, connection: str) -> _Forked:
        paths = {"connection": connection, "folder": str(kernel.folder), "log": str(kernel.log)}
        with self._turn, suppress(OSError, ValueError):
            request = json.dumps(paths | {"environment": kernel.environment})
            print(request, file=self._server.stdin, flush=True)
            return _Forked(int(self._server.stdout.readline()))
        raise RuntimeError("its kernel did not start")

    @contextmanager
    def manager(self, kernel: Kernel) -> Iterator[type]:
        """The class of kernel manager that starts this kernel."""
        fork, forks = self._fork, self._server is not None
        spec = KernelSpec(
            argv=[*PYTHON, "sapbook.build.kernel", "-f", "{connection_file}"],
            language="python",
            metadata={"supported_encryption": "curve"},
        )

        class Provisioner(LocalProvisioner):
            async def launch_kernel(self, cmd: list[str], **options: Any) -> Any:
                provisioner: Any = self
                if forks:
                    provisioner.process = fork(kernel, provisioner.parent.connection_file)
                else:
                    options["env"] = os.environ | KERNEL_ENVIRONMENT | kernel.environment
                    with kernel.log.open("wb") as log:
                        options |= {"cwd": str(kernel.folder), "stdout": log, "stderr": log}
                        await super().launch_kernel(cmd, **options)
                kernel.process = provisioner.process
                if kernel.stopped:
                    kernel.stop()
                return self.connection_info

        class Manager(AsyncKernelManager):
            def __init__(self, **options: Any) -> None:
                super().__init__(**options, connection_file=str(kernel.scratch / "kernel.json"))
                self.client_factory = _PromptClient
                self.provisioner = Provisioner(kernel_spec=spec, parent=self)
                if sockets:
                    self.transport, self.ip, self.cache_ports = "ipc", f"{sockets}/k", False
                elif self.has_trait("transport_encryption") and zmq.has("curve"):
                    self.transport_encryption = "auto"

            @property
            def kernel_spec(self) -> KernelSpec:
                return spec

        with _socket_folder() as sockets:
            try:
                yield Manager
            finally:
                kernel.stop()

    def close(self) -> None:
        if self._server is not None:
            with suppress(ProcessLookupError):
                os.killpg(self._server.pid, signal.SIGKILL)
            with self._turn:
                children.end(self._server)


@contextmanager
def _socket_folder() -> Iterator[str]:
    """It holds no data. With none, as on Windows, the kernel listens on 127.0.0.1."""
    for place in () if sys.platform == "win32" else (tempfile.gettempdir(), "/tmp"):
        if len(place) <= _LONGEST_SOCKET_FOLDER and place.isascii() and os.access(place, os.W_OK):
            with tempfile.TemporaryDirectory(prefix="sap", dir=place) as folder:
                yield folder
            return
    yield ""
