"""The deviance of y ~ N(X beta, V) and its derivatives, for block-diagonal V = sum of c[k] B[k].

Every covariance model has that form, so this is the only likelihood. Beta is profiled out.
"""

from collections.abc import Iterable, Sequence
from functools import cached_property, reduce

import numpy as np
from scipy.linalg import lapack

from sapbook.stats.mixed.stacks import Stack


def _total(parts: Iterable[np.ndarray]) -> np.ndarray:
    return reduce(np.add, parts)


class Likelihood:
    """The likelihood at one value of the coefficients c. Derivatives are by c, and made on demand.

    `outcomes` has one (blocks, m, 1) array per stack. `deviance` lacks its constant.
    """

    def __init__(
        self,
        stacks: Sequence[Stack],
        outcomes: Sequence[np.ndarray],
        coefficients: np.ndarray,
        reml: bool,
    ) -> None:
        self.stacks, self.coefficients, self.reml = stacks, coefficients, reml
        inverted = [stack.invert(coefficients) for stack in stacks]
        self.precisions = [precision for precision, _ in inverted]
        log_determinant = sum(part for _, part in inverted)
        self.weighted_x = [s.product(v, s.x) for s, v in zip(stacks, self.precisions, strict=True)]
        information = _total(s.cross(s.x, f) for s, f in zip(stacks, self.weighted_x, strict=True))
        factor, failed = lapack.dpotrf(information)
        if failed:
            raise np.linalg.LinAlgError("the information about beta is positive definite")
        if reml:
            log_determinant += 2 * np.log(factor.diagonal()).sum()
        root = lapack.dtrtri(factor)[0]
        self.vcov = root @ root.T
        parts = zip(stacks, self.weighted_x, outcomes, strict=True)
        beta = self.vcov @ _total(s.cross(f, y) for s, f, y in parts)
        self.beta, self.deviance = beta[:, 0], log_determinant
        self.residuals, self.weighted_residuals = [], []
        for stack, precision, y in zip(stacks, self.precisions, outcomes, strict=True):
            self.residuals.append(residual := y - stack.transform(stack.x, beta))
            self.weighted_residuals.append(weighted := stack.product(precision, residual))
            self.deviance += stack.cross(residual, weighted).item()

    @cached_property
    def _leverages(self) -> list[np.ndarray]:
        """The diagonal blocks of inv(V) X vcov X' inv(V): what REML allows for estimating beta."""
        if not self.reml:
            return [np.zeros_like(precision) for precision in self.precisions]
        parts = zip(self.stacks, self.weighted_x, strict=True)
        return [s.product(s.transform(f, self.vcov), f.mT) for s, f in parts]

    @cached_property
    def gradient(self) -> np.ndarray:
        parts = zip(
            self.stacks, self.precisions, self._leverages, self.weighted_residuals, strict=True
        )
        return _total(s.traces(s.copies * v - h - u * u.mT) for s, v, h, u in parts)

    @cached_property
    def average_information(self) -> np.ndarray:
        """The mean of the observed and the expected Hessian, far cheaper than either."""
        own, with_x = [], []
        for stack, precision, f, u in zip(
            self.stacks, self.precisions, self.weighted_x, self.weighted_residuals, strict=True
        ):
            working = stack.times(u)
            own.append(stack.cross(working, stack.product(precision, working)))
            with_x.append(stack.cross(f, working))
        explained = _total(with_x)
        return _total(own) - explained.T @ self.vcov @ explained

    @cached_property
    def vcov_slopes(self) -> np.ndarray:
        """(k, p, p): X' inv(V) B[k] inv(V) X. The derivative of vcov is vcov @ this @ vcov."""
        return _total(s.sandwiches(f) for s, f in zip(self.stacks, self.weighted_x, strict=True))

    @cached_property
    def hessian(self) -> np.ndarray:
        parts = zip(self.stacks, self.precisions, self._leverages, strict=True)
        expected = _total(s.double_traces(s.copies * v - 2 * h, v) for s, v, h in parts)
        if self.reml:
            products = self.vcov @ self.vcov_slopes
            expected += np.einsum("kij,lji->kl", products, products)
        return 2 * self.average_information - (expected + expected.T) / 2
