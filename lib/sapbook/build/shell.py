"""IPython, as Jupyter's kernel has it, but giving each cell's outputs straight to its notebook."""

import asyncio
import json
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from IPython.core.displayhook import DisplayHook
from IPython.core.displaypub import DisplayPublisher
from IPython.core.interactiveshell import InteractiveShell
from jupyter_client.jsonutil import json_default
from traitlets.config import Config


class Printed:
    """Sends a standard stream to the file of its name, whether Python or a program writes to it."""

    def __init__(self, path: Path) -> None:
        self.name, self._stream = path.name, getattr(sys, path.name)
        with path.open("ab") as file:
            os.dup2(file.fileno(), self._stream.fileno())
        self._stream.reconfigure(errors="backslashreplace", line_buffering=True)
        self._file = path.open(encoding="utf-8", errors="replace")
        self.news()  # what was said as the process started is no cell's

    def news(self) -> str:
        with suppress(ValueError):  # a notebook may have closed it
            self._stream.flush()
        return self._file.read()


class _Displays(DisplayPublisher):
    shell: Any

    def publish(self, data: Any, metadata: Any = None, *_: Any, **options: Any) -> None:
        if not options.get("update"):
            self.shell.keep("display_data", data=data, metadata=metadata or {})

    def clear_output(self, wait: bool = False) -> None:
        self.shell.clear(wait)


class _LastValue(DisplayHook):
    shell: Any

    def write_output_prompt(self) -> None:
        """A notebook numbers its cells itself."""

    def write_format_data(self, format_dict: Any, md_dict: Any = None) -> None:
        content = {"data": format_dict, "metadata": md_dict or {}}
        self.shell.keep("execute_result", execution_count=self.shell.number, **content)


class Shell(InteractiveShell):
    """`number` is that of the cell that is running, or ran last, and `outputs` are its own."""

    streams: Sequence[Printed] = ()
    number = 0
    outputs: list[dict[str, Any]]
    _to_clear = False

    def run(self, source: str) -> bool:
        """Whether the cell ran to its end."""
        self.number, self.outputs, self._to_clear = self.execution_count, [], False
        result = self.run_cell(source, store_history=True)
        error = result.error_before_exec or result.error_in_exec
        # IPython only prints an unknown magic's error.
        if error and not any(output["output_type"] == "error" for output in self.outputs):
            self._showtraceback(type(error), error, [])
        self._add_printed()
        return result.success

    def should_run_async(self, *cell: Any, **options: Any) -> bool:
        """Every cell runs in the event loop, as in Jupyter. One that a magic runs is there now."""
        try:
            asyncio.get_running_loop()
        except RuntimeError:
            return True
        return super().should_run_async(*cell, **options)

    def keep(self, kind: str, **content: Any) -> None:
        """Through JSON, as a notebook's file can hold neither bytes nor half a character."""
        text = json.dumps(content, default=json_default, ensure_ascii=False)
        self._add_printed()
        self._add({"output_type": kind, **json.loads(text.encode("utf-8", "replace"))})

    def clear(self, wait: bool) -> None:
        """With `wait`, only once there is something to show in their place."""
        self._add_printed()
        self._to_clear = wait
        if not wait:
            self.outputs = []

    def _add_printed(self) -> None:
        for stream in self.streams:
            if text := stream.news():
                self._add({"output_type": "stream", "name": stream.name, "text": text})

    def _add(self, output: dict[str, Any]) -> None:
        if self._to_clear:
            self.outputs, self._to_clear = [], False
        self.outputs.append(output)

    def _showtraceback(self, etype: Any, evalue: Any, stb: Any) -> None:
        self.keep("error", ename=etype.__name__, evalue=str(evalue), traceback=stb)

    def ask_exit(self) -> None:
        raise SystemExit

    def enable_gui(self, gui: object = None) -> None:
        """There is no screen, though matplotlib asks for one."""

    def init_virtualenv(self) -> None:
        """IPython would add the packages of whichever environment is active."""


def the_shell() -> Shell:
    """It keeps no history, which could hold data, and reads none of the user's IPython profile."""
    config = Config(HistoryManager={"enabled": False})
    looks = {"display_pub_class": _Displays, "displayhook_class": _LastValue}
    shell: Any = Shell.instance(config=config, colors="nocolor", display_page=True, **looks)
    shell.extension_manager.load_extension("storemagic")  # as every Jupyter kernel does
    return shell
