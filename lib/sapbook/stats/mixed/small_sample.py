"""Satterthwaite's and Kenward and Roger's (1997) tests, as SAS PROC MIXED computes them."""

from functools import cached_property
from typing import Literal

import numpy as np

from sapbook.errors import NotEstimable
from sapbook.stats.mixed.parameters import Autoregressive, Parameters
from sapbook.stats.mixed.search import Optimum
from sapbook.stats.mixed.stacks import cross

DfMethod = Literal["satterthwaite", "kenward-roger"]
TOO_FEW = "there are too few participants for the small-sample test"


class SmallSample:
    """Tests of weights (rows, p) on the likelihood's coefficients beta."""

    def __init__(self, optimum: Optimum, parameters: Parameters, method: DfMethod) -> None:
        self._method, self._point = method, optimum.likelihood
        _, first, second = parameters.expand(optimum.theta)
        self._coefficient_vcov = first @ optimum.theta_vcov @ first.T
        # The second-order term depends on the parameterization, and in SAS's only AR(1) has one.
        curved = parameters.of_kind(Autoregressive)
        self._bend = np.tensordot(second, optimum.theta_vcov * np.outer(curved, curved))

    @cached_property
    def vcov(self) -> np.ndarray:
        point = self._point
        if self._method == "satterthwaite":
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
            bias += cross(f, middle @ f)
        return point.vcov + point.vcov @ (bias + bias.T) @ point.vcov

    def t_df(self, weights: np.ndarray) -> float:
        """For a single contrast the two methods share their degrees of freedom."""
        spread = self._point.vcov @ weights
        slope = self._point.vcov_slopes @ spread @ spread
        return float(2 * (weights @ spread) ** 2 / (slope @ self._coefficient_vcov @ slope))

    def f_scale_and_df(self, weights: np.ndarray) -> tuple[float, float]:
        """What the Wald F is multiplied by, and its denominator degrees of freedom."""
        if len(weights) == 1:
            return 1.0, self.t_df(weights[0])
        if self._method == "kenward-roger":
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
