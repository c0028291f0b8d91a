"""Many weighted regressions on one data set at once: a row of weights for each."""

from dataclasses import dataclass, replace
from functools import cache
from typing import Self

import numpy as np

from sapbook.stats.inference.small_matrices import sweep

# Newton's method stops once a step would gain less log-likelihood than this.
CONVERGED = 1e-10
RIDGE = 1e-15
RANK_TOLERANCE = 1e-11
LARGEST_SWEPT = 6  # columns; beyond this, LAPACK is the quicker
SOUND_PIVOT = 1e-4  # as a share of the mean of the diagonal


@dataclass(frozen=True)
class Designs:
    """B design matrices (n, p) that differ only in their last m rows.

    `common` is (n - m, p), `own` (B, m, p). `products` has the lower triangle of each common
    row's outer product.
    """

    common: np.ndarray
    products: np.ndarray
    own: np.ndarray

    @classmethod
    def of(cls, common: np.ndarray, own: np.ndarray) -> Self:
        rows, columns = np.tril_indices(common.shape[1])
        return cls(common, common[:, rows] * common[:, columns], own)

    def take(self, which: np.ndarray) -> Self:
        return replace(self, own=self.own[which])

    def predictor(self, beta: np.ndarray) -> np.ndarray:
        """X b: (B, p) to (B, n)."""
        split = len(self.common)
        found = np.empty((len(beta), split + self.own.shape[1]))
        np.matmul(beta, self.common.T, out=found[:, :split])
        np.einsum("bmp,bp->bm", self.own, beta, out=found[:, split:])
        return found

    def chances(self, beta: np.ndarray) -> np.ndarray:
        """expit(X b), in place: several times faster than SciPy's."""
        found = self.predictor(-beta)
        with np.errstate(over="ignore"):
            np.exp(found, out=found)
        found += 1
        return np.reciprocal(found, out=found)

    def score(self, residuals: np.ndarray) -> np.ndarray:
        """X'r: (B, n) to (B, p)."""
        split = len(self.common)
        total = residuals[:, :split] @ self.common
        return total + (residuals[:, None, split:] @ self.own)[:, 0] if self.own.size else total

    def information(self, weights: np.ndarray) -> np.ndarray:
        """X'WX: (B, n) to (B, p, p)."""
        split, p = self.common.shape
        total = (weights[:, :split] @ self.products).take(_in_triangle(p), axis=1)
        if self.own.size:
            total += (self.own * weights[:, split:, None]).transpose(0, 2, 1) @ self.own
        return total

    def rank(self, used: np.ndarray) -> np.ndarray:
        """The rank of each design on the rows marked (B, n)."""
        gram = self.information(used.astype(float))
        p = gram.shape[1]
        ranks = np.full(len(gram), p)
        # A large determinant proves full rank, and is far cheaper than eigenvalues.
        doubtful = np.linalg.det(gram) <= 1e-6 * (np.trace(gram, axis1=1, axis2=2) / p) ** p
        values = np.linalg.eigvalsh(gram[doubtful])
        ranks[doubtful] = (values > RANK_TOLERANCE * values[:, -1:]).sum(axis=1)
        return ranks


@cache
def _in_triangle(p: int) -> np.ndarray:
    """(p, p): each cell's place in the lower triangle of a symmetric matrix, listed by rows."""
    rows, columns = np.sort(np.indices((p, p)), axis=0)[::-1]
    return rows * (rows + 1) // 2 + columns


def _solve(information: np.ndarray, score: np.ndarray) -> np.ndarray:
    if (p := score.shape[1]) > LARGEST_SWEPT:
        return _solve_with_pivoting(information, score)
    inverses, pivots = sweep(information.T.copy())
    found = np.einsum("ijb,jb->bi", inverses, score.T.copy())
    doubtful = ~(pivots.min(axis=0) > SOUND_PIVOT * np.einsum("bii->b", information) / p)
    if doubtful.any():
        found[doubtful] = _solve_with_pivoting(information[doubtful], score[doubtful])
    return found


def _solve_with_pivoting(information: np.ndarray, score: np.ndarray) -> np.ndarray:
    """A ridge at the level of rounding lets a singular system through."""
    ridge = RIDGE * (1 + np.trace(information, axis1=1, axis2=2))
    steadied = information + ridge[:, None, None] * np.eye(score.shape[1])
    return np.linalg.solve(steadied, score[:, :, None])[:, :, 0]


def least_squares(designs: Designs, y: np.ndarray, weights: np.ndarray) -> np.ndarray:
    return _solve(designs.information(weights), designs.score(weights * y))


def logistic(
    designs: Designs, y: np.ndarray, weights: np.ndarray, start: np.ndarray | None = None
) -> np.ndarray:
    """Coefficients (B, p) for y (n,) in [0, 1]; NaN for a fit that does not converge.

    Under separation they grow until the fitted chances have reached their limits.
    """
    beta = np.full((len(weights), designs.common.shape[1]), np.nan)
    if start is not None:
        beta = _newton(designs, y, weights, np.tile(start, (len(weights), 1)), 8, guarded=False)
    if (rest := np.isnan(beta[:, 0])).any():
        zeros = np.zeros_like(beta[rest])
        beta[rest] = _newton(designs.take(rest), y, weights[rest], zeros, 200, guarded=True)
    return beta


def _newton(
    designs: Designs,
    y: np.ndarray,
    weights: np.ndarray,
    beta: np.ndarray,
    steps: int,
    guarded: bool,
) -> np.ndarray:
    found = np.full_like(beta, np.nan)
    active, observed = np.arange(len(beta)), designs.score(weights * y)
    for _ in range(steps):
        chance = designs.chances(beta)
        expected = weights * chance
        score = observed - designs.score(expected)
        chance *= expected
        expected -= chance  # now w p (1 - p)
        step = _solve(designs.information(expected), score)
        done = np.abs((score * step).sum(axis=1)) < CONVERGED
        if guarded:
            step = _halve_until_better(designs, y, weights, beta, step)
        beta = beta + step
        found[active[done]] = beta[done]
        if done.all():
            break
        if done.any():
            going = ~done
            designs, weights, beta = designs.take(going), weights[going], beta[going]
            active, observed = active[going], observed[going]
    return found


def _halve_until_better(
    designs: Designs, y: np.ndarray, weights: np.ndarray, beta: np.ndarray, step: np.ndarray
) -> np.ndarray:
    def loss(coefficients: np.ndarray) -> np.ndarray:
        predictor = designs.predictor(coefficients)
        softplus = np.maximum(predictor, 0) + np.log1p(np.exp(-np.abs(predictor)))
        return (weights * (softplus - y * predictor)).sum(axis=1)

    before = loss(beta)
    for _ in range(60):
        worse = loss(beta + step) > before + 1e-9 * (1 + before)
        if not worse.any():
            break
        step[worse] /= 2
    return step
