"""The sizes past which a lock is refused, before the work that they would cost."""

from sapbook.locks.problems import refusal

PARTICIPANTS = 100_000
COLUMNS = 20_000
CELLS = 250_000_000
UNPACKED_BYTES = 2_000_000_000
ROWS = 20_000_000
FILES = 10_000
SETTINGS_BYTES = 2_000_000
SETTINGS_VALUES = 200_000


def within(limit: int, found: int, unit: str, file: str) -> None:
    if found > limit:
        raise refusal(file, f"is past the limit of {limit:,} {unit}, with {found:,}")


def check_shape(rows: int, columns: int, file: str) -> None:
    within(COLUMNS, columns, "columns", file)
    within(ROWS, rows, "rows", file)
    within(CELLS, rows * columns, "cells in one file", file)
