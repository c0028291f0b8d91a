"""The deviance of y ~ N(X beta, V) and its derivatives, for block-diagonal V = sum of c[k] B[k].

Every covariance model has that form, so this is the only likelihood. Beta is profiled out.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np


@dataclass(frozen=True)
class Stack:
    """Independent blocks of one size m, held in arrays so that numpy loops over them.

    `x` is (blocks, m, p). `basis` is (k, blocks, m, m), or (k, 1, m, m) where all blocks share it.
    `seen` (blocks, m) is False for padding, where x and y are zero. Each block stands for `copies`
    blocks of the data, and then holds their summed cross-products.
    """

    x: np.ndarray
    basis: np.ndarray
    seen: np.ndarray | None = None
    copies: float = 1

    def combine(self, coefficients: np.ndarray) -> np.ndarray:
        return np.tensordot(coefficients, self.basis, 1)

    def traces(self, matrices: np.ndarray) -> np.ndarray:
        """For each k, the trace of B[k] times the block's matrix, summed over blocks."""
        if self.basis.shape[1] == 1:
            matrices = matrices.sum(axis=0)
        return self.basis.reshape(len(self.basis), -1) @ matrices.ravel()

    def factor(self, coefficients: np.ndarray) -> np.ndarray:
        """Each block's Cholesky factor; LinAlgError unless all are positive definite."""
        covariance = self.combine(coefficients)
        if self.seen is not None:
            both = self.seen[:, :, None] & self.seen[:, None, :]
            covariance = np.where(both, covariance, np.eye(self.x.shape[1]))
        return np.linalg.cholesky(covariance)

    def whitener(self, factor: np.ndarray) -> np.ndarray:
        """The factors' inverses, zero at padding. Row by row is faster than a LAPACK call each."""
        inverse = np.zeros_like(factor)
        for row in range(factor.shape[1]):
            inverse[:, row] = -np.einsum("bj,bjk->bk", factor[:, row, :row], inverse[:, :row])
            inverse[:, row, row] = 1
            inverse[:, row] /= factor[:, row, row, None]
        return inverse if self.seen is None else inverse * self.seen[:, :, None]


def cross(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """left' right over all rows, for (blocks, m, a) and (blocks, m, b)."""
    return left.reshape(-1, left.shape[-1]).T @ right.reshape(-1, right.shape[-1])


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
        self.precisions, self.whiteners = [], []
        log_determinant = 0.0
        for stack in stacks:
            factor = stack.factor(coefficients)
            log_determinant += 2 * stack.copies * np.log(np.einsum("bii->bi", factor)).sum()
            whitener = stack.whitener(factor)
            self.whiteners.append(whitener)
            self.precisions.append(whitener.mT @ whitener)
        self.weighted_x = [v @ s.x for v, s in zip(self.precisions, stacks, strict=True)]
        information = np.sum(
            [cross(s.x, f) for s, f in zip(stacks, self.weighted_x, strict=True)], axis=0
        )
        if reml:
            log_determinant += 2 * np.log(np.diag(np.linalg.cholesky(information))).sum()
        self.vcov = np.linalg.inv(information)
        self.beta = self.vcov @ np.sum(
            [cross(f, y)[:, 0] for f, y in zip(self.weighted_x, outcomes, strict=True)], axis=0
        )
        self.residuals = [
            y - (s.x.reshape(y.size, -1) @ self.beta).reshape(y.shape)
            for s, y in zip(stacks, outcomes, strict=True)
        ]
        self.weighted_residuals = [
            v @ r for v, r in zip(self.precisions, self.residuals, strict=True)
        ]
        self.deviance = log_determinant + sum(
            float(np.vdot(r, u))
            for r, u in zip(self.residuals, self.weighted_residuals, strict=True)
        )

    @cached_property
    def _leverages(self) -> list[np.ndarray]:
        """The diagonal blocks of inv(V) X vcov X' inv(V): what REML allows for estimating beta."""
        if not self.reml:
            return [np.zeros_like(precision) for precision in self.precisions]
        return [
            (f.reshape(-1, len(self.vcov)) @ self.vcov).reshape(f.shape) @ f.mT
            for f in self.weighted_x
        ]

    @cached_property
    def gradient(self) -> np.ndarray:
        parts = zip(
            self.stacks, self.precisions, self._leverages, self.weighted_residuals, strict=True
        )
        return np.sum([s.traces(s.copies * v - h - u * u.mT) for s, v, h, u in parts], axis=0)

    @cached_property
    def average_information(self) -> np.ndarray:
        """The mean of the observed and the expected Hessian, far cheaper than either."""
        own, with_x = [], []
        for stack, precision, f, u in zip(
            self.stacks, self.precisions, self.weighted_x, self.weighted_residuals, strict=True
        ):
            if stack.basis.shape[1] == 1:
                working = np.tensordot(u[..., 0], stack.basis[:, 0].T, 1)
            else:
                working = np.einsum("kbij,bj->bik", stack.basis, u[..., 0])
            own.append(cross(working, precision @ working))
            with_x.append(cross(f, working))
        explained = np.sum(with_x, axis=0)
        return np.sum(own, axis=0) - explained.T @ self.vcov @ explained

    @cached_property
    def vcov_slopes(self) -> np.ndarray:
        """(k, p, p): X' inv(V) B[k] inv(V) X. The derivative of vcov is vcov @ this @ vcov."""
        return np.sum(
            [
                [cross(f, matrix @ f) for matrix in stack.basis]
                for stack, f in zip(self.stacks, self.weighted_x, strict=True)
            ],
            axis=0,
        )

    @cached_property
    def hessian(self) -> np.ndarray:
        expected = np.zeros_like(self.average_information)
        for stack, precision, leverage in zip(
            self.stacks, self.precisions, self._leverages, strict=True
        ):
            left = stack.copies * precision - 2 * leverage
            expected += [stack.traces(left @ matrix @ precision) for matrix in stack.basis]
        if self.reml:
            products = self.vcov @ self.vcov_slopes
            expected += np.einsum("kij,lji->kl", products, products)
        return 2 * self.average_information - (expected + expected.T) / 2
