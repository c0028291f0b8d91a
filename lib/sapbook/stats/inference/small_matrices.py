"""Many small symmetric matrices at once, where a LAPACK call for each would cost the most."""

import numpy as np


def sweep(matrices: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The inverses of (m, m, count), which it overwrites, and their pivots (m, count).

    The pivots multiply to the determinant. An inverse holds only if all its pivots are positive.
    """
    pivots = np.empty(matrices.shape[1:])
    with np.errstate(all="ignore"):
        for at, pivot in enumerate(pivots):
            pivot[:] = matrices[at, at]
            row = matrices[at] / pivot
            matrices -= matrices[at, :, None] * row
            row[at] = -1 / pivot
            matrices[at] = matrices[:, at] = row
    return np.negative(matrices, out=matrices), pivots
