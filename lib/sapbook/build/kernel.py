"""A section's kernel. Run as `python -m sapbook.build.kernel -f CONNECTION_FILE`."""

import gc
import json
import os
import sys
from pathlib import Path

from ipykernel.kernelapp import IPKernelApp

from sapbook.build.children import CODE_VARIABLE
from sapbook.study.book_code import use_folders


class _App(IPKernelApp):
    def parse_command_line(self, argv: object = None) -> None:
        """The options are set here, as a parser for them is slow to build."""
        self.config.HistoryManager.enabled = False
        self.config.InteractiveShell.colors = "nocolor"


def launch(connection_file: str) -> None:
    """The book's own modules can be imported from the first cell, as they can in Jupyter."""
    from sapbook.study.study import store_text_plainly

    store_text_plainly()
    # Drawing makes many small objects, and Python would search them for garbage after every 700.
    gc.set_threshold(100_000)
    use_folders(*map(Path, json.loads(os.environ[CODE_VARIABLE])))
    _App.launch_instance(connection_file=connection_file)


if __name__ == "__main__":
    launch(sys.argv[sys.argv.index("-f") + 1])
