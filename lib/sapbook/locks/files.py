"""A file to a table of text, exactly as typed."""

import csv
import io
from collections import Counter
from pathlib import Path

import pandas as pd

from sapbook.locks.problems import LockRefused, Problem


def read_text_table(path: Path) -> pd.DataFrame:
    """Cells are trimmed text, '' where blank. The index is the row's number in the file."""
    try:
        text = path.read_bytes().decode("utf-8-sig")
        lines = list(csv.reader(io.StringIO(text, newline=""), strict=True))
    except (UnicodeDecodeError, csv.Error) as error:
        raise LockRefused([Problem(path.name, f"must be a UTF-8 CSV file ({error})")]) from error
    trimmed = ((row, [cell.strip() for cell in line]) for row, line in enumerate(lines, 1))
    rows = {row: cells for row, cells in trimmed if any(cells)}
    if not rows:
        raise LockRefused([Problem(path.name, "must have a header row")])
    header = rows.pop(min(rows))
    problems = [
        Problem(path.name, "a column name may appear only once", column=name)
        for name, count in Counter(header).items()
        if count > 1 and name
    ] + [
        Problem(path.name, f"must have the header's {len(header)} cells", row, found=str(len(c)))
        for row, c in rows.items()
        if len(c) != len(header)
    ]
    if problems:
        raise LockRefused(problems)
    return pd.DataFrame(list(rows.values()), index=list(rows), columns=header, dtype=str)
