"""Descriptive statistics by group, as long results."""

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from sapbook.errors import InputError
from sapbook.stats.design.columns import numeric_column, require_columns, typed

TOTAL = "Total"
MISSING = "Missing"


def summarize(values: np.ndarray) -> dict[str, float]:
    """Quartiles follow SAS's default definition, which is Hyndman and Fan's type 2."""
    seen = values[~np.isnan(values)]
    counts = {"n": len(seen), "missing": len(values) - len(seen)}
    names = ("mean", "sd", "min", "q1", "median", "q3", "max")
    if not len(seen):
        return counts | dict.fromkeys(names, np.nan)
    quantiles = np.quantile(seen, [0, 0.25, 0.5, 0.75, 1], method="averaged_inverted_cdf")
    sd = seen.std(ddof=1) if len(seen) > 1 else np.nan
    return counts | dict(zip(names, map(float, (seen.mean(), sd, *quantiles)), strict=True))


def describe(
    data: pd.DataFrame,
    variables: Sequence[str],
    by: str | None = None,
    *,
    visit: str | None = None,
    total: bool = True,
    missing_as_level: bool = False,
    outside_percent: Mapping[str, Sequence[str]] | None = None,
) -> pd.DataFrame:
    """Each group's `size`, and each variable's summary or its `count` and `percent` by level.

    Percentages are of those with a value. `missing_as_level` makes them of everyone instead.
    `outside_percent` names levels of a variable that are counted but stay out of its `n` and
    its percentages.
    With `visit`, data are long: each visit is described apart, and `size` is the largest of them.
    Rows with no group count in the total alone.

    >>> import sapbook as sb
    >>> import pandas as pd
    >>> data = pd.DataFrame({"arm": list("AABB"), "age": [60, 70, 62, None]})
    >>> sb.describe(data, ["age"], by="arm").query("statistic == 'mean'")["value"].tolist()
    [65.0, 62.0, 64.0]
    """
    if isinstance(variables, str):
        raise InputError(f"Variables come as a list; found the text '{variables}'.")
    used = [*variables, *filter(None, [by, visit])]
    require_columns(data, used)
    data = data.loc[:, data.columns.isin([*used, "participant_id"])]
    for name in used:
        data[name] = typed(data[name])
    groups = _split(data, by) if by else {}
    if total or not by:
        groups[TOTAL] = data
    parts = {name: _split(rows, visit) if visit else {"": rows} for name, rows in groups.items()}
    visits = list(_split(data, visit)) if visit else [""]
    found: list[tuple[Any, ...]] = [
        ("", "", group, "", "size", max(map(len, by_visit.values()), default=0))
        for group, by_visit in parts.items()
    ]
    for name in variables:
        levels = _levels(data[name])
        outside = (outside_percent or {}).get(name, ())
        for when in visits:
            for group, by_visit in parts.items():
                rows = by_visit.get(when, data.iloc[:0])
                if levels is None:
                    summary = [("", *row) for row in summarize(numeric_column(rows, name)).items()]
                else:
                    summary = list(_tally(rows[name], levels, missing_as_level, outside))
                found += [(name, when, group, *row) for row in summary]
    table = pd.DataFrame(found, columns=["outcome", "visit", "group", "term", "statistic", "value"])
    # Hiding small counts needs to know who is in each column. As text, pandas copies it cheaply.
    table.attrs["members"] = json.dumps(
        [
            [group, list(map(str, rows.get("participant_id", rows.index)))]
            for group, by_visit in parts.items()
            for rows in by_visit.values()
        ]
    )
    return table


def _split(data: pd.DataFrame, by: str) -> dict[str, pd.DataFrame]:
    levels = data[by].astype("category").cat.categories
    return {str(level): data[data[by].isin([level])] for level in levels}


def _levels(column: pd.Series) -> dict[Any, str] | None:
    """Each level with its label; None for a continuous variable."""
    if pd.api.types.is_bool_dtype(column):
        return {False: "No", True: "Yes"}
    if pd.api.types.is_numeric_dtype(column):
        return None
    return {level: str(level) for level in column.astype("category").cat.categories}


def _tally(
    column: pd.Series, levels: Mapping[Any, str], missing_as_level: bool, outside: Sequence[str]
) -> Iterator[tuple[str, str, float]]:
    found = column.value_counts().to_dict()
    counts = {label: found.get(level, 0) for level, label in levels.items()}
    yield "", "n", sum(count for label, count in counts.items() if label not in outside)
    yield "", "missing", column.isna().sum()
    if missing_as_level:
        counts[MISSING] = column.isna().sum()
    denominator = sum(count for label, count in counts.items() if label not in outside)
    for label, count in counts.items():
        yield label, "count", count
        if label not in outside:
            yield label, "percent", 100 * count / denominator if denominator else np.nan
