"""An estimator's result to the long rows of results.csv, and those rows to and from text."""

import csv
import io
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import fields, is_dataclass
from math import isnan, nan
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from sapbook.errors import InputError
from sapbook.formats import number_text, refuse_newer
from sapbook.locks.writer import as_inert, from_inert
from sapbook.report.results import KEYS, Entry

_SCALARS = (Real, str, np.bool_)


def to_entries(result: Any, base: Entry) -> list[Entry]:
    """Rows for a result, under the keys of `base` wherever it has none of its own.

    A result is a dataclass (its scalar fields), a mapping of statistics, an object with a
    `statistics()` method, or a data frame: long (`statistic`, `value`) or a column a statistic.
    """
    if hasattr(result, "statistics"):
        result = result.statistics()
    if isinstance(result, pd.DataFrame):
        return [entry for row in result.to_dict("records") for entry in _from_row(row, base)]
    if is_dataclass(result):
        values = {field.name: getattr(result, field.name) for field in fields(result)}
        result = {name: value for name, value in values.items() if isinstance(value, _SCALARS)}
    if not isinstance(result, Mapping | pd.Series):
        raise TypeError(f"A {type(result).__name__} cannot be recorded as a result.")
    return list(_from_row(dict(result), base))


def _from_row(row: dict[str, Any], base: Entry) -> Iterator[Entry]:
    keys = {key: _as_key(row.pop(key)) for key in KEYS if key in row}
    keyed = base._replace(**{key: value for key, value in keys.items() if value})  # type: ignore[arg-type]
    if "statistic" in row and "value" in row:
        entry = _entry(keyed, row["statistic"], row["value"])
        yield entry._replace(text=_as_key(row.get("text")) or entry.text)
    else:
        yield from (_entry(keyed, statistic, value) for statistic, value in row.items())


def _as_key(value: Any) -> str:
    if pd.isna(value):
        return ""
    return number_text(value) if isinstance(value, float) else str(value)


def _entry(keyed: Entry, statistic: str, value: Any) -> Entry:
    if isinstance(value, str):
        return keyed._replace(statistic=statistic, text=value)
    if isinstance(value, bool | np.bool_):
        return keyed._replace(
            statistic=statistic, value=float(value), text="Yes" if value else "No"
        )
    return keyed._replace(statistic=statistic, value=nan if pd.isna(value) else float(value) + 0.0)


def entries_to_csv(entries: Iterable[Entry], **constants: str) -> str:
    """Values keep full precision. Each constant is one more column."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow([*Entry._fields, *constants])
    for entry in entries:
        value = "" if isnan(entry.value) else number_text(entry.value)
        writer.writerow(
            [*map(as_inert, entry[:7]), value, as_inert(entry.text), *constants.values()]
        )
    return text.getvalue()


def entries_from_csv(text: str, source: str = "results.csv") -> list[Entry]:
    entries = []
    for line, row in enumerate(csv.DictReader(io.StringIO(text, newline="")), 2):
        refuse_newer(row.get("format"), source)
        try:
            cells: dict[str, Any] = {name: from_inert(row[name]) for name in Entry._fields}
            cells["value"] = float(cells["value"] or nan)
            entries.append(Entry(**cells))
        except (AttributeError, KeyError, ValueError) as error:
            raise InputError(f"{source}, row {line}, is not a row of results: {error}") from error
    return entries
