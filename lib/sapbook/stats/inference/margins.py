"""Predicted means and differences, as weights on a model's coefficients."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import lru_cache
from itertools import product
from math import prod
from typing import Any, Literal, Self, TypeAlias

import numpy as np
import pandas as pd

from sapbook.errors import InputError, NotEstimable
from sapbook.stats.design.matrix import Design
from sapbook.stats.inference.estimate import label_of

Weights: TypeAlias = pd.Series | Mapping[str, float] | str
"""Weights by coefficient name, or the name of one coefficient."""

Average = Literal["levels", "participants"]
Cell: TypeAlias = Mapping[str, Hashable]


class Combination(pd.Series):
    """Weights that remember the `pairs` that they compare, and the data that they go `beyond`.

    Sums and multiples keep what is beyond the data, and forget the pairs.
    """

    _metadata = [*pd.Series._metadata, "beyond", "_pairs", "_as_made"]
    beyond: tuple[str, ...] = ()
    _pairs: Sequence[Any] = ()
    _as_made: np.ndarray | None = None

    @classmethod
    def of(cls, weights: pd.Series, beyond: Sequence[str], pairs: Sequence[Any] = ()) -> Self:
        made = cls(weights)
        made.beyond, made._pairs = tuple(dict.fromkeys(beyond)), pairs
        made._as_made = weights.to_numpy(copy=True)
        return made

    @property
    def pairs(self) -> Sequence[Any]:
        unchanged = self._as_made is not None and np.array_equal(self._as_made, self.to_numpy())
        return self._pairs if unchanged else ()


def _keeping_beyond(name: str) -> Callable[..., Any]:
    def operate(weights: Combination, *others: Any) -> Any:
        result = getattr(pd.Series, name)(weights, *others)
        if not isinstance(result, pd.Series):
            return result
        parts = [part for part in (weights, *others) if isinstance(part, Combination)]
        return Combination.of(result, [note for part in parts for note in part.beyond])

    return operate


for _name in ("add", "radd", "sub", "rsub", "mul", "rmul", "truediv", "neg"):
    setattr(Combination, f"__{_name}__", _keeping_beyond(f"__{_name}__"))


def is_pair(value: object) -> bool:
    return isinstance(value, tuple | list)


def corners(values: Mapping[str, Any]) -> tuple[list[Cell], np.ndarray]:
    """The cells that a mean or a comparison is made of, and the sign of each."""
    for name, pair in values.items():
        if is_pair(pair) and (len(pair) != 2 or pair[0] == pair[1]):
            raise InputError(f"A pair is two values, (reference, other); found {name}={pair}.")
    signed = [
        list(zip(value, (-1, 1), strict=True)) if is_pair(value) else [(value, 1)]
        for value in values.values()
    ]
    found = list(product(*signed))
    cells: list[Cell] = [dict(zip(values, (v for v, _ in each), strict=True)) for each in found]
    return cells, np.array([prod(sign for _, sign in each) for each in found])


def combine(
    design: Design, values: Mapping[str, Any], average: Average, subject: str | None
) -> Combination:
    """Weights for a mean or, over each variable given as (reference, other), a difference."""
    pairs = {name: value for name, value in values.items() if is_pair(value)}
    cells, signs = corners(values)
    means = predict(design, cells, average, subject)
    total = pd.Series(signs @ np.array(means), design.columns)
    named = [[design.checked(name, value) for value in pair] for name, pair in pairs.items()]
    return Combination.of(total, [note for mean in means for note in mean.beyond], named)


def predict(
    design: Design, cells: Sequence[Cell], average: Average, subject: str | None
) -> list[Combination]:
    """The weights of the mean in each cell. The cells set the same variables."""
    if average not in ("levels", "participants"):
        raise InputError(f"average must be levels or participants; found {average!r}.")
    cells = checked_cells(design, cells)
    others = [name for name in design.parsed.predictors if name not in cells[0]]
    if not others:
        rest, shares = pd.DataFrame(index=range(1)), np.ones(1)
    elif average == "levels":
        rest, shares = _reference_grid(design, others)
    else:
        rest, shares = _own_covariates(design, tuple(others), subject)
    grid = rest.iloc[np.tile(np.arange(len(rest)), len(cells))].assign(
        **{
            name: pd.Series([cell[name] for cell in cells]).repeat(len(rest)).array
            for name in cells[0]
        }
    )
    matrix = design.matrix_for(grid).reshape(len(cells), len(rest), -1)
    return [
        Combination.of(pd.Series(shares @ rows, design.columns), _beyond(design, cell))
        for rows, cell in zip(matrix, cells, strict=True)
    ]


def reach(design: Design, variable: str, within: Cell) -> tuple[float, float]:
    """The least and greatest value of a number, in the observed rows that have these values."""
    design.require_variable(variable)
    if variable in design.categories:
        raise InputError(f"Only a number has a range; '{variable}' is a category.")
    values = design.frame[variable].to_numpy(float)[_observed_rows(design, within)]
    return float(values.min()), float(values.max())


def _observed_rows(design: Design, within: Cell) -> np.ndarray:
    chosen = np.ones(len(design.frame), dtype=bool) if design.imputed is None else ~design.imputed
    for name, value in within.items():
        value = design.checked(name, value)
        chosen &= np.asarray(design.frame[name].array == value)
    if not chosen.any():
        raise NotEstimable(f"nobody has an observed outcome for {_group(within) or 'this model'}")
    return chosen


def checked_cells(design: Design, cells: Sequence[Cell]) -> list[Cell]:
    """A mistake in any cell comes before a lack of data in another."""
    checked, lacking = [], None
    for cell in cells:
        values = {}
        for name, value in cell.items():
            try:
                values[name] = design.checked(name, value)
            except NotEstimable as reason:
                lacking = lacking or reason
        checked.append(values)
    if lacking:
        raise lacking
    return [*checked]


def _reference_grid(design: Design, names: Sequence[str]) -> tuple[pd.DataFrame, np.ndarray]:
    """SAS's: each number at its mean over the fitted rows, and every combination of levels."""
    levels = design.categories | design.bins
    values = (levels.get(name) or [design.frame[name].mean()] for name in names)
    grid = pd.DataFrame(list(product(*values)), columns=names)
    return grid, np.full(len(grid), 1 / len(grid))


@lru_cache(maxsize=1)
def _own_covariates(
    design: Design, names: tuple[str, ...], subject: str | None
) -> tuple[pd.DataFrame, np.ndarray]:
    """Each distinct row with its share. A participant's share is spread over their own rows."""
    person = pd.factorize(design.rows[subject])[0] if subject else np.arange(len(design.rows))
    kind = design.frame.groupby(list(names), observed=True, sort=False).ngroup().to_numpy()
    shares = np.bincount(kind, 1 / np.bincount(person)[person])
    first = np.unique(kind, return_index=True)[1]
    return design.frame[list(names)].iloc[first], shares / shares.sum()


def _beyond(design: Design, cell: Cell) -> list[str]:
    """A note for each number that is set outside the data of the cell's own groups."""
    groups = {
        name: value
        for name, value in cell.items()
        if name in design.categories or _is_flag(design.frame[name].to_numpy(), value)
    }
    try:
        rows = _observed_rows(design, groups)
    except NotEstimable as reason:
        return [f"this is an extrapolation: {reason}"]
    notes = []
    for name, value in cell.items():
        if name in groups:
            continue
        values = design.frame[name].to_numpy(float)[rows]
        low, high = values.min(), values.max()
        slack = 1e-9 * max(abs(low), abs(high))
        if not low - slack <= value <= high + slack:
            whose = f" for {_group(groups)}" if groups else ""
            notes.append(
                f"this is an extrapolation: {name} is set to {value:.4g}, but the data{whose} "
                f"run from {low:.4g} to {high:.4g}"
            )
    return notes


def _is_flag(column: np.ndarray, value: Hashable) -> bool:
    """Whether this is one of a number's only two values, as with an arm coded 0 and 1."""
    ends = column.min(), column.max()
    return value in ends and bool(np.isin(column, ends).all())


def _group(cell: Cell) -> str:
    return ", ".join(v if isinstance(v, str) else f"{n} = {label_of(v)}" for n, v in cell.items())
