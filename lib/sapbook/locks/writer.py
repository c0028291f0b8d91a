"""Writing tables as CSV files."""

import csv
import re
from datetime import datetime
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

from sapbook.formats import number_text
from sapbook.locks.dictionary import Tables
from sapbook.locks.settings import SETTINGS_FILE, LockSettings

_DAY = "%Y-%m-%d"
# What a spreadsheet would evaluate: all that starts with = or @, or with a sign and is no number.
_FORMULA = re.compile(r"'*\s*(?:[=@]|[+-](?![0-9.]*(?:e[+-]?[0-9]+)?\Z))")


def write_lock(folder: Path, tables: Tables, settings: LockSettings) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, table in tables.items():
        _write(table, folder / f"{name}.csv")
    (folder / SETTINGS_FILE).write_text(settings_text(settings), encoding="utf-8", newline="\n")


def settings_text(settings: LockSettings) -> str:
    content = settings.model_dump(exclude_defaults=True)
    first = {name: content[name] for name in ("name", "date", "simulated") if name in content}
    content = {"format": None} | first | content | {"format": settings.needed_format}
    return yaml.safe_dump(content, sort_keys=False, allow_unicode=True)


def as_inert(text: str) -> str:
    """With the apostrophe that tells a spreadsheet that this is text, where it needs one."""
    return f"'{text}" if _FORMULA.match(text) else text


def from_inert(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def write_csv(table: pd.DataFrame, path: Path, encoding: str = "utf-8") -> None:
    """A table for people to open: no text in it is a formula to a spreadsheet."""
    columns = {as_inert(str(name)): _inert_column(column) for name, column in table.items()}
    _write(pd.DataFrame(columns), path, encoding)


def _inert_column(column: pd.Series) -> pd.Series:
    if column.dtype.kind != "O":
        return column
    texts = (value for value in column.unique() if isinstance(value, str))
    guarded = {text: as_inert(text) for text in texts if _FORMULA.match(text)}
    return column.astype(object).map(lambda value: guarded.get(value, value)) if guarded else column


def _write(table: pd.DataFrame, path: Path, encoding: str = "utf-8") -> None:
    """Full precision, whole numbers without a decimal point, and the same bytes on any system."""
    with path.open("w", encoding=encoding, newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(table.columns)
        writer.writerows(zip(*(_as_texts(column) for _, column in table.items()), strict=True))


def _as_texts(column: pd.Series) -> list[str]:
    """Most columns have few different values, and each is formatted once."""
    if column.dtype.kind == "m":
        column = column.astype(str)
    if column.dtype == object or isinstance(column.dtype, pd.StringDtype):
        # Not by value: 1 would pass for True, and a text for another that differs after a NUL.
        given = column.to_numpy(object, na_value="")
        return [value if type(value) is str else _as_text(value) for value in given]
    codes, values = pd.factorize(column.array)
    if isinstance(values, pd.arrays.DatetimeArray):
        texts = list(values.strftime(_DAY))
    elif column.dtype.kind == "f":
        texts = list(map(number_text, values.tolist()))
    else:
        texts = list(map(str if isinstance(values.dtype, pd.ArrowDtype) else _as_text, values))
    return np.array([*texts, ""], dtype=object)[codes].tolist()


def _as_text(value: object) -> str:
    return value.strftime(_DAY) if isinstance(value, datetime | pd.Period) else str(value)
