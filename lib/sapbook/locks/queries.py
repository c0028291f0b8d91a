"""A lock's problems as a query list, for the sites to answer."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from sapbook.locks.problems import Problem
from sapbook.locks.writer import write_csv

COLUMNS = ["site", "participant_id", "severity", "file", "row", "column", "found", "rule"]


def write_queries(problems: Sequence[Problem], path: Path) -> None:
    """By site and participant, with a column for the answer."""
    rows = [
        (
            p.site,
            p.participant,
            "warning" if p.warning else "error",
            p.file,
            p.row,
            p.column,
            p.found,
            p.rule,
        )
        for p in sorted(problems, key=lambda problem: (problem.site, problem.participant))
    ]
    table = pd.DataFrame(rows, columns=COLUMNS, dtype=object).assign(answer="")
    table.insert(0, "query", range(1, len(table) + 1))
    # Without a byte-order mark, Excel reads UTF-8 as a Windows code page.
    write_csv(table, path, "utf-8-sig")
