"""The BCa bootstrap, for statistics that take a whole matrix of case weights at once."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from sapbook.errors import NotEstimable

Statistic = Callable[[np.ndarray], np.ndarray]
"""Case weights (B, n) to estimates (B,), NaN where there is none."""

# Batches of about this many weights stay in the processor's cache.
BATCH_CELLS = 100_000


@dataclass(frozen=True)
class Interval:
    ci_low: float
    ci_high: float
    p_value: float


def _batches(total: int, n: int) -> Iterator[np.ndarray]:
    size = max(BATCH_CELLS // n, 1)
    return (np.arange(start, min(start + size, total)) for start in range(0, total, size))


def resample(statistic: Statistic, n: int, n_boot: int, seed: int) -> np.ndarray:
    """The statistic on each of `n_boot` samples of n participants, drawn with replacement."""
    rng = np.random.default_rng(seed)
    replicates = np.empty(n_boot)
    for batch in _batches(n_boot, n):
        drawn = rng.integers(n, size=(len(batch), n)) + n * np.arange(len(batch))[:, None]
        counts = np.bincount(drawn.ravel(), minlength=drawn.size).reshape(drawn.shape)
        replicates[batch] = statistic(counts.astype(float))
    return replicates


def jackknife_influence(statistic: Statistic, n: int) -> np.ndarray:
    """Each participant's influence; zero where the statistic cannot do without them."""
    left_out = np.concatenate(
        [statistic((batch[:, None] != np.arange(n)).astype(float)) for batch in _batches(n, n)]
    )
    if np.isnan(left_out).all():
        raise NotEstimable("leaving out any one participant leaves too few to estimate from")
    return np.nan_to_num((n - 1) * (np.nanmean(left_out) - left_out))


def bca_interval(
    estimate: float, replicates: np.ndarray, influence: np.ndarray, level: float = 0.95
) -> Interval:
    """The limits as R's boot.ci gives them, and the p-value at which a limit would reach zero."""
    ordered = np.sort(replicates[np.isfinite(replicates)])
    count = len(ordered)
    if count <= len(replicates) / 2:
        raise NotEstimable(f"only {count} of {len(replicates)} bootstrap samples gave an estimate")
    below = np.count_nonzero(ordered < estimate)
    if below in (0, count) or not influence.any():
        raise NotEstimable("the bootstrap estimates do not vary around the estimate")
    bias = ndtri(below / count)
    acceleration = (influence**3).sum() / (6 * (influence**2).sum() ** 1.5)
    # Order statistics are interpolated on the normal scale.
    scores = ndtri(np.arange(1, count + 1) / (count + 1))
    shifted = bias + ndtri([(1 - level) / 2, (1 + level) / 2])
    if (acceleration * shifted >= 1).any():
        raise NotEstimable("the bootstrap estimates are too skewed for a BCa interval")
    low, high = np.interp(bias + shifted / (1 - acceleration * shifted), scores, ordered)

    p_value = 2 / (count + 1)
    at_zero = np.interp(0, ordered, scores) - bias
    if ordered[0] <= 0 <= ordered[-1] and 1 + acceleration * at_zero > 0:
        p_value = max(p_value, 2 * ndtr(-abs(at_zero / (1 + acceleration * at_zero) - bias)))
    return Interval(float(low), float(high), float(p_value))
