"""Where a section failed, in the files that its author edits."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from sapbook.build.jobs import Job

_COLOUR = re.compile(r"\x1b\[[\d;]*m")
# A frame of IPython's traceback. Those of a SyntaxError are indented.
_FRAME = re.compile(r" *(?:Cell In ?\[(\d+)\], line (\d+)|File (.+?\.py):(\d+))")


def cell_lines(text: str, cells: Sequence[Any]) -> Iterator[int]:
    """The line of the .py file at which each cell's text starts. 0 for a cell that it lacks."""

    def bare(lines: str) -> list[str]:
        return [line.lstrip("# ").rstrip() for line in lines.split("\n")]

    lines, cursor = bare(text), 0
    for cell in cells:
        own = bare(cell["source"].strip())
        injected = "injected-parameters" in cell["metadata"].get("tags", [])
        starts = () if injected else range(cursor, len(lines))
        start = next((at for at in starts if lines[at : at + len(own)] == own), -1)
        cursor = max(cursor, start + len(own)) if start >= 0 else cursor
        yield start + 1


def place_of_cell(job: Job, cells: Sequence[Any], cell: Any, line: int = 1) -> str:
    path = job.study.book.notebook(job.name)
    starts = cell_lines(path.read_text("utf-8-sig"), cells)
    start = next((at for at, each in zip(starts, cells, strict=True) if each is cell), 0)
    return f"{job.study.book.origin(path)}" + (f", line {start + line - 1}" if start else "")


def describe_error(job: Job, cells: Sequence[Any], cell: Any, error: Any) -> str:
    """The notebook's line, each line of the book's own code that it led to, and the message."""
    book, places = job.study.book, []
    counted = {str(each.get("execution_count")): each for each in cells}
    frames = [_COLOUR.sub("", frame) for frame in error["traceback"]]
    # An earlier exception, from which this one was raised, is left out.
    last = max((at for at, text in enumerate(frames) if "Traceback (most" in text), default=0)
    for found in filter(None, map(_FRAME.match, frames[last:])):
        count, line, file, file_line = found.groups()
        if count in counted:
            places.append(place_of_cell(job, cells, counted[count], int(line)))
        elif file and any(map(Path(file).expanduser().is_relative_to, book.code_folders)):
            places.append(f"{book.origin(Path(file).expanduser())}, line {file_line}")
    message = f"{error['ename']}: {error['evalue']}"
    if error["ename"] == "SystemExit":
        message = "It exited before its last cell."
    elif error["ename"] in ("SyntaxError", "IndentationError"):
        message = re.sub(r" \((\w+\.py|<[\w-]+>), line \d+\)$", "", message)
    return "\n".join([*dict.fromkeys(places or [place_of_cell(job, cells, cell)]), message])
