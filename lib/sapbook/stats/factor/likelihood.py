"""The one-factor likelihood of incomplete rows, in closed form: no matrix is ever inverted."""

from typing import NamedTuple

import numpy as np


class Parameters(NamedTuple):
    """The first three are (items,); the factor's mean and variance are (groups,)."""

    loading: np.ndarray
    intercept: np.ndarray
    residual_variance: np.ndarray
    mean: np.ndarray
    variance: np.ndarray


def posterior(y: np.ndarray, group: np.ndarray, at: Parameters) -> tuple[np.ndarray, np.ndarray]:
    """Each row's factor mean and variance given its items. `y` is (n, items), NaN if missing."""
    seen = ~np.isnan(y)
    weight = at.loading / at.residual_variance
    variance = 1 / (1 / at.variance[group] + seen @ (weight * at.loading))
    evidence = np.where(seen, y - at.intercept, 0) @ weight
    return variance * (evidence + (at.mean / at.variance)[group]), variance


def loglik_and_gradient(
    y: np.ndarray, group: np.ndarray, at: Parameters
) -> tuple[float, Parameters]:
    """The gradient is the complete-data one averaged over the posterior (Fisher's identity)."""
    seen = ~np.isnan(y)
    score, spread = posterior(y, group, at)
    residual = np.where(seen, y - at.intercept - np.outer(score, at.loading), 0)
    squares = (residual**2).sum(axis=0)
    answered, item_spread = seen.sum(axis=0), spread @ seen
    deviation, prior = score - at.mean[group], at.variance[group]
    loglik = -0.5 * (
        answered @ np.log(2 * np.pi * at.residual_variance)
        + (squares / at.residual_variance).sum()
        + (np.log(prior / spread) + deviation**2 / prior).sum()
    )
    expected_squares = squares + at.loading**2 * item_spread
    return float(loglik), Parameters(
        loading=(score @ residual - at.loading * item_spread) / at.residual_variance,
        intercept=residual.sum(axis=0) / at.residual_variance,
        residual_variance=(expected_squares / at.residual_variance - answered)
        / (2 * at.residual_variance),
        mean=np.bincount(group, deviation / prior),
        variance=np.bincount(group, ((deviation**2 + spread) / prior - 1) / (2 * prior)),
    )
