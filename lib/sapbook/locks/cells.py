"""One column of text to its declared type."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from sapbook.locks.problems import Problem
from sapbook.locks.variables import Variable, describe_range

NUMBER = r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?"


def parse_column(
    cells: pd.Series, variable: Variable, file: str, missing_codes: Collection[str]
) -> tuple[dict[str, pd.Series], list[Problem]]:
    """The typed column (and its marks, if it has any), with a problem for each cell refused."""
    declared = {*map(str, variable.levels), *variable.marks}
    codes = [] if variable.kind == "id" else [c for c in missing_codes if c not in declared]
    blank = cells.isin(["", *codes])
    marked = cells.isin(list(variable.marks))
    values = _convert(cells.mask(blank | marked), variable)
    faults = [
        (blank & variable.required, "must have a value", False),
        (values.isna() & ~blank & ~marked, f"must be {_expected(variable)}", False),
    ]
    if variable.kind in ("integer", "number"):
        unusual = values.notna() & ~values.between(*variable.plausible)
        faults.append((unusual, f"is usually a value{describe_range(*variable.plausible)}", True))
    problems = [
        Problem(file, rule, row, variable.name, found, warning)
        for broken, rule, warning in faults
        for row, found in cells[broken].items()
    ]
    marks = {f"{variable.name}_mark": cells.where(marked)} if variable.marks else {}
    return {variable.name: values, **marks}, problems


def _expected(variable: Variable) -> str:
    return f"one of ({variable.allowed})" if variable.kind == "category" else variable.allowed


def _convert(cells: pd.Series, variable: Variable) -> pd.Series:
    """Missing wherever a cell is not an allowed value."""
    if variable.kind in ("id", "text"):
        return cells
    if variable.kind == "date":
        return pd.to_datetime(cells, format="%Y-%m-%d", errors="coerce").astype("datetime64[s]")
    if variable.kind == "category":
        labels = {str(code): label for code, label in variable.levels.items()}
        whole = {f"{code}.0": label for code, label in labels.items()}
        return cells.astype(object).map(whole | labels).astype(variable.dtype)
    numbers = cells.where(cells.str.fullmatch(NUMBER)).astype(float)
    allowed = np.isfinite(numbers) & numbers.between(*variable.bounds)
    if variable.kind == "integer":
        allowed &= numbers == numbers.round()
    if variable.values:
        allowed &= numbers.isin(variable.values)
    return numbers.where(allowed)
