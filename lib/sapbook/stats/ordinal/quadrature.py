"""The cumulative-logit likelihood, with each participant's intercept integrated out.

The parameters are the k - 1 thresholds, the p coefficients and the intercepts' SD, in that order.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.special import expit, log_expit, logsumexp, roots_hermitenorm

MODE_STEPS = 60
MODE_TOLERANCE = 1e-9


@dataclass(frozen=True)
class Nodes:
    """(participants, nodes): values of the standardized intercept, and their log weights."""

    z: np.ndarray
    log_weights: np.ndarray


@cache
def _hermite(count: int) -> tuple[np.ndarray, np.ndarray]:
    points, weights = roots_hermitenorm(count)
    return points, np.log(weights / np.sqrt(2 * np.pi)) + points**2 / 2


class CumulativeLogit:
    """`level` (n,) runs from 0 to k - 1, `x` is (n, p), and `person` (n,) is sorted from 0.

    A row's chance is expit(upper) - expit(lower), which is also
    expit(upper) * expit(-lower) * (1 - exp(lower - upper)): a form that is accurate in the tails.
    """

    def __init__(self, level: np.ndarray, x: np.ndarray, person: np.ndarray) -> None:
        self.cuts = int(level.max())
        self._level, self._person = level, person
        self._starts = np.flatnonzero(np.diff(person, prepend=-1))
        units = np.eye(self.cuts + 2)[:, 1:-1]
        self._upper = np.column_stack([units[level + 1], -x])
        self._lower = np.column_stack([units[level], -x])
        self._inner = (level > 0) & (level < self.cuts)

    def _limits(self, theta: np.ndarray, z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """(n, nodes) twice: each row's upper and lower limit on the logit scale."""
        shift = theta[-1] * z[self._person]
        upper = np.where(self._level < self.cuts, self._upper @ theta[:-1], np.inf)
        lower = np.where(self._level > 0, self._lower @ theta[:-1], -np.inf)
        return upper[:, None] - shift, lower[:, None] - shift

    def _by_person(self, values: np.ndarray) -> np.ndarray:
        return np.add.reduceat(values, self._starts, axis=0)

    def adapt(self, theta: np.ndarray, count: int) -> Nodes:
        """Centre each participant's nodes on the mode of the integrand, and fit its curvature."""
        sd, mode = theta[-1], np.zeros((len(self._starts), 1))
        reach = abs(sd) * self._by_person(np.ones((len(self._level), 1)))
        low, high = -reach, reach
        for _ in range(MODE_STEPS):
            upper, lower = map(expit, self._limits(theta, mode))
            slope = sd * self._by_person(upper + lower - 1) - mode
            curvature = 1 + sd**2 * self._by_person(upper * (1 - upper) + lower * (1 - lower))
            if np.abs(slope).max() < MODE_TOLERANCE:
                break
            low, high = np.where(slope > 0, mode, low), np.where(slope > 0, high, mode)
            step = slope / curvature
            safe = np.abs(step) <= np.maximum((high - low) / 2, MODE_TOLERANCE)
            mode = np.where(safe, mode + step, (low + high) / 2)
        points, log_weights = _hermite(count)
        z = mode + points / np.sqrt(curvature)
        return Nodes(z, log_weights - z**2 / 2 - np.log(curvature) / 2)

    def _log_terms(self, theta: np.ndarray, nodes: Nodes) -> np.ndarray:
        upper, lower = self._limits(theta, nodes.z)
        width = np.log(-np.expm1(lower[:, :1] - upper[:, :1]))
        return nodes.log_weights + self._by_person(log_expit(upper) + log_expit(-lower) + width)

    def loglik(self, theta: np.ndarray, nodes: Nodes) -> float:
        if (np.diff(theta[: self.cuts]) <= 0).any():
            return -np.inf
        return float(logsumexp(self._log_terms(theta, nodes), axis=1).sum())

    def score_and_information(
        self, theta: np.ndarray, nodes: Nodes
    ) -> tuple[np.ndarray, np.ndarray]:
        """Louis's identity: the information given the intercept, less the score's variance."""
        terms = self._log_terms(theta, nodes)
        posterior = np.exp(terms - logsumexp(terms, axis=1, keepdims=True))
        z, weights = nodes.z[self._person], posterior[self._person]
        upper, lower = self._limits(theta, nodes.z)
        above, below = expit(-upper), expit(lower)

        fixed = above[..., None] * self._upper[:, None] - below[..., None] * self._lower[:, None]
        scores = self._by_person(np.dstack([fixed, z * (below - above)]))
        means = np.einsum("iq,iqa->ia", posterior, scores)
        spread = ((scores - means[:, None]) * np.sqrt(posterior)[..., None]).reshape(-1, len(theta))
        score, information = means.sum(axis=0), -spread.T @ spread

        for design, chance in ((self._upper, above), (self._lower, below)):
            bend = weights * chance * (1 - chance)
            with_sd = -design.T @ (bend * z).sum(axis=1)
            information[:-1, :-1] += design.T @ (design * bend.sum(axis=1)[:, None])
            information[:-1, -1] += with_sd
            information[-1, :-1] += with_sd
            information[-1, -1] += (bend * z**2).sum()

        gaps = (self._upper - self._lower)[self._inner]
        width = gaps @ theta[:-1]
        slope = np.exp(-width) / -np.expm1(-width)
        score[:-1] += gaps.T @ slope
        information[:-1, :-1] += gaps.T @ (gaps * (slope * (1 + slope))[:, None])
        return score, information
