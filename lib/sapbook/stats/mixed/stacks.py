"""Block-diagonal matrices V = sum of c[k] B[k], and the sums over blocks that a fit needs."""

import numpy as np

from sapbook.stats.inference.small_matrices import sweep

LARGEST_KRONECKER = 4e6  # numbers; beyond this, a loop is slower but needs little memory


class Stack:
    """Independent blocks of one size m, held in arrays so that numpy loops over them.

    `x` is (blocks, m, p). `basis` is (k, blocks, m, m), one for each block.
    """

    copies: float | np.ndarray = 1

    def __init__(self, x: np.ndarray, basis: np.ndarray) -> None:
        self.x, self.basis = x, basis
        self._flat = basis.reshape(len(basis), -1)

    def combine(self, coefficients: np.ndarray) -> np.ndarray:
        return (coefficients @ self._flat).reshape(self.basis.shape[1:])

    def product(self, left: np.ndarray, right: np.ndarray) -> np.ndarray:
        """Block by block, for (blocks, a, b) and (blocks, b, c)."""
        return left @ right

    def transform(self, rows: np.ndarray, matrix: np.ndarray) -> np.ndarray:
        """Every block's rows (m, p) times one matrix (p, a)."""
        return (rows.reshape(-1, len(matrix)) @ matrix).reshape(*rows.shape[:2], -1)

    def cross(self, left: np.ndarray, right: np.ndarray) -> np.ndarray:
        """left' right over all rows, for (blocks, m, a) and (blocks, m, b)."""
        return left.reshape(-1, left.shape[-1]).T @ right.reshape(-1, right.shape[-1])

    def traces(self, matrices: np.ndarray) -> np.ndarray:
        """For each k, the trace of B[k] times the block's matrix, summed over blocks."""
        return self._flat @ matrices.ravel()

    def double_traces(self, left: np.ndarray, right: np.ndarray) -> np.ndarray:
        """(k, k): the trace of left B[k] right B[l], summed over blocks."""
        return np.array(
            [self.traces(self.product(self.product(left, b), right)) for b in self.basis]
        )

    def times(self, vectors: np.ndarray) -> np.ndarray:
        """(blocks, m, k): each B[k] times the block's vector (m, 1)."""
        return np.einsum("kbij,bj->bik", self.basis, vectors[..., 0])

    def sandwiches(self, bread: np.ndarray) -> np.ndarray:
        """(k, p, p): bread' B[k] bread, summed over blocks."""
        return np.array([self.cross(bread, self.product(matrix, bread)) for matrix in self.basis])

    def invert(self, coefficients: np.ndarray) -> tuple[np.ndarray, float]:
        """Each block's inverse, and log |V|. LinAlgError unless V is positive definite."""
        whitener, log_determinants = _whiten(self.combine(coefficients))
        return whitener.mT @ whitener, log_determinants.sum()


class SmallStack(Stack):
    """Tiny blocks. Arrays are in Fortran's order, so that numpy's inner loops run over blocks.

    `padding` (blocks, m) is True where x, y and the basis are zero. A block stands for `copies`
    (blocks,) blocks of the data, and then holds their summed cross-products.
    """

    def __init__(
        self, x: np.ndarray, basis: np.ndarray, padding: np.ndarray, copies: np.ndarray
    ) -> None:
        super().__init__(np.asfortranarray(x), basis.swapaxes(1, 3).copy())
        self.basis, self.copies = self.basis.swapaxes(1, 3), copies[:, None, None]
        self._padding = np.asfortranarray(padding[..., None] * np.eye(x.shape[1]))

    def combine(self, coefficients: np.ndarray) -> np.ndarray:
        return (coefficients @ self._flat).reshape(self.basis.shape[1:], order="F")

    def product(self, left: np.ndarray, right: np.ndarray) -> np.ndarray:
        return np.einsum("bij,bjk->bik", left, right, order="F")

    def transform(self, rows: np.ndarray, matrix: np.ndarray) -> np.ndarray:
        return (matrix.T @ rows.T.reshape(len(matrix), -1)).reshape(-1, *rows.T.shape[1:]).T

    def cross(self, left: np.ndarray, right: np.ndarray) -> np.ndarray:
        return left.T.reshape(left.shape[-1], -1) @ right.T.reshape(right.shape[-1], -1).T

    def traces(self, matrices: np.ndarray) -> np.ndarray:
        return self._flat @ matrices.ravel("F")

    def times(self, vectors: np.ndarray) -> np.ndarray:
        return np.einsum("kbij,bj->bik", self.basis, vectors[..., 0], order="F")

    def invert(self, coefficients: np.ndarray) -> tuple[np.ndarray, float]:
        inverses, pivots = sweep((self.combine(coefficients) + self._padding).T)
        if not pivots.min() > 0:
            raise np.linalg.LinAlgError("a covariance matrix is positive definite")
        return inverses.T, (np.log(pivots) @ np.ravel(self.copies)).sum()


class PaddedStack(Stack):
    """Blocks that share one basis (k, m, m), so that sums over blocks can come first.

    `seen` (blocks, m) is False for padding, where x and y are zero. Blocks with the same pattern of
    padding have the same covariance, which is inverted once.
    """

    def __init__(self, x: np.ndarray, basis: np.ndarray, seen: np.ndarray) -> None:
        super().__init__(x, basis)
        _, first, self._pattern, self._counts = np.unique(
            seen.view(f"V{seen.shape[1]}")[:, 0], True, True, True
        )
        self._both = seen[first, :, None] & seen[first, None, :]
        self._padding = np.eye(seen.shape[1]) * ~self._both

    def traces(self, matrices: np.ndarray) -> np.ndarray:
        return self._flat @ matrices.sum(axis=0).ravel()

    def double_traces(self, left: np.ndarray, right: np.ndarray) -> np.ndarray:
        return self._flat @ _summed_kronecker(left, right) @ self._flat.T

    def times(self, vectors: np.ndarray) -> np.ndarray:
        size = self.x.shape[1]
        return (vectors[..., 0] @ self.basis.T.reshape(size, -1)).reshape(len(vectors), size, -1)

    def sandwiches(self, bread: np.ndarray) -> np.ndarray:
        if bread[0].size ** 2 > LARGEST_KRONECKER:
            return super().sandwiches(bread)
        size = bread.shape[-1]
        return (self._flat @ _summed_kronecker(bread, bread)).reshape(-1, size, size)

    def invert(self, coefficients: np.ndarray) -> tuple[np.ndarray, float]:
        padded = self.combine(coefficients) * self._both + self._padding
        diagonals = np.linalg.cholesky(padded).diagonal(axis1=1, axis2=2)
        inverses = np.linalg.inv(padded) - self._padding
        return inverses[self._pattern], 2 * (self._counts @ np.log(diagonals)).sum()

    def decorrelate(self, coefficients: np.ndarray, vectors: np.ndarray) -> np.ndarray:
        """Each block's vector, multiplied by the inverse of its Cholesky factor."""
        whitener, _ = _whiten(self.combine(coefficients) * self._both + self._padding)
        return whitener[self._pattern] @ vectors


def _whiten(covariances: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Inverse Cholesky factors and log determinants. Row by row beats one LAPACK call a block."""
    factor = np.linalg.cholesky(covariances)
    inverse = np.zeros_like(factor)
    for row in range(factor.shape[1]):
        inverse[:, row] = -np.einsum("bj,bjk->bk", factor[:, row, :row], inverse[:, :row])
        inverse[:, row, row] = 1
        inverse[:, row] /= factor[:, row, row, None]
    return inverse, 2 * np.log(factor.diagonal(axis1=1, axis2=2)).sum(axis=1)


def _summed_kronecker(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    blocks, rows, columns = left.shape
    pairs = left.reshape(blocks, -1).T @ right.reshape(blocks, -1)
    return pairs.reshape(rows, columns, rows, columns).swapaxes(1, 2).reshape(rows**2, -1)
