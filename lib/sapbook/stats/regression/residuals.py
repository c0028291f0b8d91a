"""Numbers that back up a look at residual plots."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sapbook.errors import NotEstimable

TIED = 1e-10  # as a share of the largest fitted value


@dataclass(frozen=True)
class ResidualShape:
    """Normal residuals of constant variance have 0, 0 and 1. `kurtosis` is the excess over 3.

    `sd_ratio` is the residuals' SD in the highest third of fitted values over that in the lowest.
    """

    skewness: float
    kurtosis: float
    sd_ratio: float
    n_rows: int


def residual_shape(residuals: pd.DataFrame) -> ResidualShape:
    """`residuals` has the columns `fitted` and `scaled`. Skewness and kurtosis are SAS's."""
    scaled = residuals["scaled"].iloc[_in_order(residuals["fitted"].to_numpy())]
    third = len(scaled) // 3
    if third < 2 or not scaled.iloc[:third].std() > 0:
        raise NotEstimable("there are too few different residuals to describe")
    ratio = scaled.iloc[-third:].std() / scaled.iloc[:third].std()
    return ResidualShape(scaled.skew(), scaled.kurt(), ratio, len(scaled))


def _in_order(fitted: np.ndarray) -> np.ndarray:
    """Ties keep their rows' order. Otherwise rounding error would choose who is in a third."""
    order = np.argsort(fitted, kind="stable")
    steps = np.diff(fitted[order], prepend=-np.inf) > TIED * np.abs(fitted).max(initial=0)
    return order[np.lexsort((order, steps.cumsum()))]
