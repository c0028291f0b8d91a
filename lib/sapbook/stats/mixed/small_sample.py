"""Variances and degrees of freedom for a mixed model's tests, as SAS PROC MIXED computes them."""

from functools import cached_property
from typing import Literal

import numpy as np

from sapbook.errors import NotEstimable
from sapbook.stats.mixed.parameters import Parameters, Products
from sapbook.stats.mixed.search import Optimum

DfMethod = Literal["satterthwaite", "kenward-roger", "kenward-roger-linear", "between-within"]
DF_NAMES = {
    "satterthwaite": "Satterthwaite degrees of freedom",
    "kenward-roger": "Kenward-Roger degrees of freedom",
    "kenward-roger-linear": "Kenward-Roger (linear) degrees of freedom",
    "between-within": "between-within degrees of freedom",
}
TOO_FEW = "there are too few participants for the small-sample test"
ROUNDING = 1e-10  # as a share of a sum of squares
ALONE = 1e-8  # a leverage this near to 1 is 1


class BetweenWithin:
    """The residual degrees of freedom, shared out between and within participants.

    `x` (n, p) has orthonormal columns. With `all_between`, every test is one between participants.
    """

    def __init__(self, x: np.ndarray, person: np.ndarray, all_between: bool) -> None:
        sizes = np.bincount(person)
        means = np.column_stack([np.bincount(person, column) / sizes for column in x.T])
        centred = x - means[person]
        spreads, directions = np.linalg.eigh(centred.T @ centred)
        self._constant = directions[:, spreads < ROUNDING]
        self._between = len(sizes) - self._constant.shape[1]
        self._within = self._between if all_between else len(x) - x.shape[1] - self._between

    def df(self, weights: np.ndarray) -> float:
        between = np.sum((weights @ self._constant) ** 2) > ROUNDING * np.sum(weights**2)
        if (df := self._between if between else self._within) < 1:
            raise NotEstimable(TOO_FEW)
        return float(df)


class SmallSample:
    """Tests of weights (rows, p) on the likelihood's coefficients beta.

    `split` is given for the between-within method only.
    """

    def __init__(
        self,
        optimum: Optimum,
        parameters: Parameters,
        method: DfMethod,
        split: BetweenWithin | None = None,
    ) -> None:
        self._optimum, self._parameters, self._point = optimum, parameters, optimum.likelihood
        self._method, self._split = method, split

    @cached_property
    def _coefficient_vcov(self) -> np.ndarray:
        first = self._parameters.expand(self._optimum.theta)[1]
        return first @ self._optimum.theta_vcov @ first.T

    @property
    def _bend(self) -> np.ndarray:
        """The second-order term depends on the parameterization. In SAS's, only products bend."""
        curved = self._parameters.of_kind(Products) & (self._method == "kenward-roger")
        second = self._parameters.expand(self._optimum.theta)[2]
        return np.tensordot(second, self._optimum.theta_vcov * np.outer(curved, curved))

    @cached_property
    def vcov(self) -> np.ndarray:
        point = self._point
        if not self._method.startswith("kenward-roger"):
            return point.vcov
        slopes = point.vcov_slopes
        paired = np.tensordot(self._coefficient_vcov, slopes, 1)
        bias = -(slopes @ point.vcov @ paired).sum(axis=0) - np.tensordot(self._bend, slopes, 1) / 4
        for stack, precision, f in zip(
            point.stacks, point.precisions, point.weighted_x, strict=True
        ):
            middle = sum(
                matrix @ precision @ stack.combine(row)
                for matrix, row in zip(stack.basis, self._coefficient_vcov, strict=True)
            )
            bias += stack.cross(f, middle @ f)
        return point.vcov + point.vcov @ (bias + bias.T) @ point.vcov

    def t_df(self, weights: np.ndarray) -> float:
        if self._split:
            return self._split.df(weights)
        return self._satterthwaite(weights)

    def _satterthwaite(self, weights: np.ndarray) -> float:
        """For a single contrast these are Kenward and Roger's degrees of freedom too."""
        spread = self._point.vcov @ weights
        slope = self._point.vcov_slopes @ spread @ spread
        return float(2 * (weights @ spread) ** 2 / (slope @ self._coefficient_vcov @ slope))

    def f_scale_and_df(self, weights: np.ndarray) -> tuple[float, float]:
        """What the Wald F is multiplied by, and its denominator degrees of freedom."""
        if self._split:
            return 1.0, self._split.df(weights)
        if len(weights) == 1:
            return 1.0, self.t_df(weights[0])
        if self._method.startswith("kenward-roger"):
            return self._kenward_roger(weights)
        _, directions = np.linalg.eigh(weights @ self.vcov @ weights.T)
        dfs = np.array([self.t_df(row) for row in directions.T @ weights])
        if (dfs <= 2).any():
            return 1.0, float(dfs.min())
        mean = (dfs / (dfs - 2)).sum()
        return 1.0, float(2 * mean / (mean - len(weights)))

    def _kenward_roger(self, weights: np.ndarray) -> tuple[float, float]:
        """Letters are those of the paper's section 4."""
        rank = len(weights)
        spread = weights @ self._point.vcov
        ratios = np.linalg.solve(spread @ weights.T, spread @ self._point.vcov_slopes @ spread.T)
        traces = np.einsum("kii->k", ratios)
        a1 = traces @ self._coefficient_vcov @ traces
        a2 = np.sum(self._coefficient_vcov * np.einsum("kij,lji->kl", ratios, ratios))
        if a2 >= rank * (1 - 1e-6):
            raise NotEstimable(TOO_FEW)
        b = (a1 + 6 * a2) / (2 * rank)
        g = ((rank + 1) * a1 - (rank + 4) * a2) / ((rank + 2) * a2)
        c1, c2, c3 = np.array([g, rank - g, rank + 2 - g]) / (3 * rank + 2 * (1 - g))
        mean = 1 / (1 - a2 / rank)
        inverse_rho = rank * mean**2 * (1 - c2 * b) ** 2 * (1 - c3 * b) / (1 + c1 * b)
        df = 4 + (rank + 2) * inverse_rho / (rank - inverse_rho)
        if not df > 2:
            raise NotEstimable(TOO_FEW)
        return float(df / (mean * (df - 2))), float(df)


class Sandwich(SmallSample):
    """The variance from each participant's residuals, with no small-sample factor (CR0)."""

    @cached_property
    def vcov(self) -> np.ndarray:
        point = self._point
        parts = zip(point.weighted_x, point.residuals, strict=True)
        influence = np.concatenate([(f * r).sum(axis=1) for f, r in parts]) @ point.vcov
        return influence.T @ influence

    def t_df(self, weights: np.ndarray) -> float:
        self._require_residuals(weights[None])
        return super().t_df(weights)

    def f_scale_and_df(self, weights: np.ndarray) -> tuple[float, float]:
        self._require_residuals(weights)
        return super().f_scale_and_df(weights)

    @cached_property
    def _fitted_away(self) -> np.ndarray:
        """(p, any): the directions of beta that one participant alone determines."""
        point = self._point
        root = np.linalg.cholesky(point.vcov)
        found = []
        for stack, f in zip(point.stacks, point.weighted_x, strict=True):
            x, f = stack.x @ root, f @ root
            heavy = (x * f).sum(axis=(1, 2)) > 1 - ALONE
            leverages, directions = np.linalg.eigh(x[heavy].mT @ f[heavy])
            found.append(directions.mT[leverages > 1 - ALONE])
        return root @ np.concatenate(found).T

    def _require_residuals(self, weights: np.ndarray) -> None:
        """A residual that must be zero would pass for a variance of zero."""
        by_model = weights @ self._point.vcov @ weights.T
        if np.sum((weights @ self._fitted_away) ** 2) > ALONE * np.trace(by_model):
            raise NotEstimable("a sandwich error cannot be had for a group of one participant")
        ratios = np.linalg.eigvals(np.linalg.solve(by_model, weights @ self.vcov @ weights.T))
        if ratios.real.min() < ROUNDING:
            raise NotEstimable(TOO_FEW)

    def _satterthwaite(self, weights: np.ndarray) -> float:
        """Bell and McCaffrey's: two moments of the sandwich, if the model's covariance is true."""
        point = self._point
        spread = point.vcov @ weights
        parts = zip(point.stacks, point.weighted_x, strict=True)
        shares = np.concatenate([(s.x.mT @ (f @ spread)[..., None])[..., 0] for s, f in parts])
        own, explained = shares @ spread, np.sum(shares @ point.vcov * shares, axis=1)
        pooled = point.vcov @ shares.T @ shares
        squares = own @ own - 2 * own @ explained + np.sum(pooled * pooled.T)
        return float((own.sum() - explained.sum()) ** 2 / squares)
