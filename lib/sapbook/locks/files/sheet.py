"""What every format is read into: columns of cells, not yet typed or checked."""

import datetime
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from sapbook.locks.problems import Findings, Problem, refusal
from sapbook.locks.spelling import Cell, as_text, fold, tidy

Recognizer = Callable[[str], bool]
ROWS_ABOVE_HEADER = 30


@dataclass(frozen=True, eq=False)
class Column:
    """A cell is text, or a number or date where the format stores one. A blank is ''.

    `header` is as the file has it; `name` is what lock.yml and the dictionary call it.
    `labels` (by folded code), `missing` and `decimal` are what the file says of its own values.
    """

    header: str
    name: str
    cells: np.ndarray
    labels: Mapping[str, str] = field(default_factory=dict)
    missing: Callable[[Cell], bool] | None = None
    decimal: str | None = None
    description: str = ""

    @cached_property
    def distinct(self) -> tuple[np.ndarray, list[Cell]]:
        """Each cell's place in a list of the distinct cells, which are then read once each."""
        places, cells = pd.factorize(self.cells)
        return places.astype(np.min_scalar_type(len(cells))), cells.tolist()

    def where(self, test: Callable[[str], bool]) -> np.ndarray:
        """The rows whose folded text passes the test."""
        places, cells = self.distinct
        return np.array([test(fold(as_text(cell))) for cell in cells], dtype=bool)[places]

    @cached_property
    def texts(self) -> np.ndarray:
        places, cells = self.distinct
        return np.array([tidy(as_text(cell)) for cell in cells], dtype=object)[places]


@dataclass(frozen=True, eq=False)
class Sheet:
    """`rows` numbers the rows as the user's own program shows them."""

    file: str
    columns: Sequence[Column]
    rows: np.ndarray
    date_origin: str | None = None
    semicolons: bool = False

    def column(self, name: str) -> Column | None:
        return next((column for column in self.columns if fold(column.name) == fold(name)), None)


def to_cell(value: Any) -> Cell:
    """A value from a format's library, as a cell."""
    if isinstance(value, float):
        return "" if math.isnan(value) else float(value)
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int):
        return float(value) if abs(value) < 2**53 else str(value)
    if isinstance(value, datetime.datetime):
        return value.date() if value.time() == datetime.time() else value
    if isinstance(value, datetime.date):
        return value
    if isinstance(value, bytes):
        return value.decode("utf-8", "replace")
    return "" if value is None else str(value)


def to_cells(values: Iterable[Any]) -> np.ndarray:
    return np.array([to_cell(value) for value in values], dtype=object)


def to_labels(labels: Mapping[Any, Any]) -> dict[str, str]:
    return {fold(as_text(to_cell(code))): tidy(str(label)) for code, label in labels.items()}


def shortest_singles(values: Iterable[Any]) -> list[Any]:
    """Single precision holds 0.1 as 0.100000001. The shortest decimal is what was entered."""
    return [float(str(np.float32(v))) if isinstance(v, float) else v for v in values]


def observations(file: str, columns: Sequence[Column], date_origin: str | None = None) -> Sheet:
    """A sheet from a format that keeps its names apart from its rows."""
    if not columns:
        raise refusal(file, "has no columns")
    return Sheet(file, columns, np.arange(len(columns[0].cells)) + 1, date_origin)


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and not tidy(cell)


def header_score(line: Sequence[Cell], known: Recognizer) -> int:
    return sum(known(cell) for cell in line if isinstance(cell, str) and cell)


def find_header(lines: Sequence[Sequence[Cell]], known: Recognizer) -> int:
    """The line with the most known names or, with none, the first that is no mere title."""
    top = lines[: ROWS_ABOVE_HEADER + 1]
    scores = [header_score(line, known) for line in top]
    widths = [sum(not is_blank(cell) for cell in line) for line in top]
    if max(scores) > 1:
        return scores.index(max(scores))
    return next(at for at, width in enumerate(widths) if width > max(widths) / 2)


def from_lines(
    file: str,
    lines: list[list[Any]],
    known: Recognizer,
    header_row: int | None,
    findings: Findings,
) -> Sheet:
    """The table under the header, without blank rows. `lines[0]` is row 1."""
    filled = [at for at, line in enumerate(lines) if not all(map(is_blank, line))]
    if not filled:
        raise refusal(file, "must have a header row, and is empty")
    if header_row is None:
        top = find_header([lines[at] for at in filled[: ROWS_ABOVE_HEADER + 1]], known)
    elif header_row - 1 in filled:
        top = filled.index(header_row - 1)
    else:
        raise refusal(file, "has nothing in the `header_row` that lock.yml gives", header_row)
    header = lines[filled[top]]
    width = max(at for at, cell in enumerate(header) if not is_blank(cell)) + 1
    for at in filled[:top] if header_row is None else []:
        if sum(not is_blank(cell) for cell in lines[at]) > max(2, width / 2):
            rule = "lies above the header, and was not read: confirm it with `header_row`"
            findings.problems.append(Problem(file, rule, at + 1, warning=True))
    body = [at for at in filled[top + 1 :] if lines[at] != header]
    findings.convert(file, "Rows above the header skipped", top)
    findings.convert(file, "Repeats of the header skipped", len(filled) - top - 1 - len(body))
    findings.convert(file, "Blank rows skipped", filled[-1] + 1 - len(filled))
    grid = np.full((len(body), len(header)), "", dtype=object)
    kept: list[int] = []
    for at in body:
        line = lines[at]
        if len(line) < width or not all(map(is_blank, line[len(header) :])):
            rule = f"must have the header's {width} cells"
            findings.problems.append(Problem(file, rule, at + 1, found=str(len(line))))
        else:
            grid[len(kept), : len(line)] = line[: len(header)]
            kept.append(at + 1)
        lines[at] = []  # so that a large file is not held twice
    names = [tidy(as_text(cell)) for cell in header]
    columns = [Column(name, name, grid[: len(kept), at]) for at, name in enumerate(names)]
    return Sheet(file, columns, np.array(kept, dtype=int))
