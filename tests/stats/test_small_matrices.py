import numpy as np
import pytest
from pytest import approx

from sapbook.stats.causal import batched
from sapbook.stats.inference.small_matrices import sweep


@pytest.mark.parametrize("size", range(1, 7))
def test_the_sweep_gives_lapacks_inverses_and_determinants(size):
    x = np.random.default_rng(size).normal(size=(40, size + 3, size)) * 10.0 ** np.arange(size)
    matrices = x.mT @ x
    inverses, pivots = sweep(matrices.T.copy())
    assert inverses.transpose() == approx(np.linalg.inv(matrices), rel=1e-8, abs=0)
    assert pivots.prod(axis=0) == approx(np.linalg.det(matrices))


def test_a_matrix_that_is_not_positive_definite_shows_in_its_own_pivots_alone():
    matrices = np.array([[[1.0, 2], [2, 1]], [[0, 0], [0, 1]], [[2, 0], [0, 4]]])
    inverses, pivots = sweep(matrices.T.copy())
    assert (pivots > 0).all(axis=0).tolist() == [False, False, True]
    assert inverses.T[2] == approx(np.diag([0.5, 0.25]))


@pytest.mark.parametrize("columns", [2, 6, 7])
def test_weighted_fits_are_least_squares_even_where_a_sample_loses_a_column(columns):
    rng = np.random.default_rng(columns)
    x, y = rng.normal(size=(30, columns)), rng.normal(size=30)
    x[3:, -1] = 0
    weights = rng.integers(1, 4, size=(8, 30)).astype(float)
    weights[::2, :3] = 0
    designs = batched.Designs.of(x[:25], np.tile(x[25:], (8, 1, 1)))
    for found, roots in zip(batched.least_squares(designs, y, weights), weights**0.5, strict=True):
        assert found == approx(np.linalg.lstsq(x * roots[:, None], y * roots)[0], abs=1e-9)
    assert designs.rank(weights > 0).tolist() == [columns - 1, columns] * 4
