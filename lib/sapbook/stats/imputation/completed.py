"""The completed data sets, kept as arrays with one row per imputation."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from sapbook.errors import InputError
from sapbook.stats.design.columns import numeric_column, require_columns, typed
from sapbook.stats.inference.printing import Printed

TRACE_COLUMNS = ["variable", "iteration", "imputation", "mean", "sd"]


@dataclass(frozen=True, eq=False)
class Imputations(Printed):
    """`data` (n, any) as observed, and for each imputed column its `draws` (m, n).

    Draws hold observed and imputed values alike, a category as the position of its level, and
    NaN in rows that were left unimputed. `trace` has the mean and SD of the imputed values at each
    iteration. `left_out` lists the (variable, predictor) pairs of which a model could learn
    nothing, because the predictor was constant or redundant where the variable is observed.
    `unseen` lists each (variable, predictor, level) that was filled with nothing to learn from.

    >>> import sapbook as sb
    >>> import pandas as pd
    >>> data = pd.DataFrame({"arm": list("AB") * 5, "y": [1, 5, 2, 7, 3, 6, None, 8, 2, None]})
    >>> completed = sb.impute(data, [sb.Equation("y", ["arm"], requires=["arm"])], m=20)
    >>> doubled = completed.with_column("twice", 2 * completed.values("y"))
    >>> doubled.values("twice").shape
    (20, 10)
    """

    data: pd.DataFrame
    m: int
    draws: Mapping[str, np.ndarray] = field(default_factory=dict)
    trace: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=TRACE_COLUMNS))
    left_out: tuple[tuple[str, str], ...] = ()
    unseen: tuple[tuple[str, str, Hashable], ...] = ()

    def __len__(self) -> int:
        return self.m

    def __iter__(self) -> Iterator[pd.DataFrame]:
        return map(self.completed, range(self.m))

    def _shown(self) -> tuple[str, pd.DataFrame, Sequence[str]]:
        filled = [
            (name, int((self.data[name].isna().to_numpy() & ~np.isnan(draws[0])).sum()))
            for name, draws in self.draws.items()
        ]
        notes = [
            f"the model of {name} could learn nothing of {term}" for name, term in self.left_out
        ]
        table = pd.DataFrame(filled, columns=["variable", "filled"])
        return f"{self.m} imputations of {len(self.data)} rows.", table, notes

    def completed(self, imputation: int) -> pd.DataFrame:
        """One completed data set, counting from 0."""
        filled = {
            name: _decode(draws[imputation], self.data[name]) for name, draws in self.draws.items()
        }
        return self.data.assign(**filled)

    def values(self, name: str) -> np.ndarray:
        """Any column in all imputations at once, (m, n), read-only."""
        values = self.draws[name] if name in self.draws else encode(self.data, name)
        return np.broadcast_to(values, (self.m, len(self.data)))

    def with_column(self, name: str, values: ArrayLike) -> "Imputations":
        """Add a number derived from imputed ones, (m, n), such as a change from baseline."""
        draws = np.array(values, dtype=float)
        if draws.shape != (self.m, len(self.data)):
            raise InputError(
                f"'{name}' needs a value per imputation and row, {(self.m, len(self.data))}; "
                f"found {draws.shape}."
            )
        if np.isinf(draws).any() or (np.isnan(draws) != np.isnan(draws[0])).any():
            raise InputError(f"'{name}' must be finite, and missing in all imputations or in none.")
        known = np.where((draws == draws[0]).all(axis=0), draws[0], np.nan)
        return replace(
            self, data=self.data.assign(**{name: known}), draws={**self.draws, name: draws}
        )


def levels_of(column: pd.Series) -> pd.Index | None:
    """The levels of a category, of text or of true and false; None for a number."""
    column = typed(column)
    return None if column.dtype.kind in "iuf" else pd.Categorical(column).categories


def encode(data: pd.DataFrame, name: str) -> np.ndarray:
    """The column as floats (n,): numbers as they are, a category as the position of its level."""
    require_columns(data, [name])
    column = typed(data[name])
    if column.dtype.kind in "mM":
        raise InputError(f"'{name}' must be a number or a category; found dates or durations.")
    if column.dtype.kind in "iuf":
        return numeric_column(data, name)
    codes = pd.Categorical(column).codes
    return np.where(codes < 0, np.nan, codes)


def _decode(values: np.ndarray, like: pd.Series) -> ArrayLike:
    if levels_of(like) is None:
        return values
    codes = np.nan_to_num(values, nan=-1).astype(int)
    decoded = pd.Categorical.from_codes(codes, dtype=typed(like).astype("category").dtype)
    return decoded if isinstance(like.dtype, pd.ArrowDtype) else decoded.astype(like.dtype)
