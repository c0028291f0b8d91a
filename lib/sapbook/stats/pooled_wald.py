"""A joint test of several coefficients over imputations: D1 of Li, Raghunathan and Rubin."""

from dataclasses import dataclass
from math import inf

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from sapbook.errors import InputError, NotEstimable


@dataclass(frozen=True)
class PooledTest:
    test_statistic: float
    df_numerator: int
    df: float
    p_value: float
    n: int


def pooled_wald(
    estimates: ArrayLike, covariances: ArrayLike, *, n: int, df_complete: float = inf
) -> PooledTest:
    """The F test that all k coefficients are zero. `estimates` (m, k); `covariances` (m, k, k).

    The large-sample denominator df are capped at `df_complete`.
    """
    values, matrices = np.asarray(estimates, float), np.asarray(covariances, float)
    if values.ndim != 2 or len(values) < 2 or matrices.shape != (*values.shape, values.shape[1]):
        raise InputError(
            "A joint test needs estimates (m, k) and covariances (m, k, k), with m of 2 or more; "
            f"found shapes {values.shape} and {matrices.shape}."
        )
    m, k = values.shape
    mean, within = values.mean(axis=0), matrices.mean(axis=0)
    if k == 0 or np.linalg.matrix_rank(within) < k:
        raise NotEstimable("the coefficients to be tested cannot be told apart")
    between = np.atleast_2d(np.cov(values.T))
    increase = max((1 + 1 / m) * np.trace(np.linalg.solve(within, between)) / k, 1e-12)
    statistic = mean @ np.linalg.solve(within, mean) / (k * (1 + increase))
    t = k * (m - 1)
    if t > 4:
        df = 4 + (t - 4) * (1 + (1 - 2 / t) / increase) ** 2
    else:
        df = t * (1 + 1 / k) * (1 + 1 / increase) ** 2 / 2
    df = min(df, df_complete, 1e9)
    return PooledTest(float(statistic), k, float(df), float(special.fdtrc(k, df, statistic)), n)
