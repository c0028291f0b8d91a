"""Newton's method for the covariance parameters."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from sapbook.stats.mixed.likelihood import Likelihood
from sapbook.stats.mixed.parameters import Cholesky, Expansion, Parameters

MAX_STEPS = 600  # most fits take under 15; AR(1) with rho near 1 follows a long, curved ridge
MAX_HALVINGS = 40
CONVERGED = 1e-9  # on g' inv(H) g, which is twice the fall in deviance that is still to be had
ROUNDING = 1e-8  # a rise in deviance this small is no reason to reject a step
FLAT = 1e-13  # on the eigenvalues of the Hessian, scaled to a unit diagonal
AT_ZERO = 1e-7  # on the squared distance from zero, in the Hessian's metric
NO_INFORMATION = 1e-6  # on the information about a change of V that is as large as V

UNDETERMINED = "has covariance parameters that these data cannot determine"


class SearchFailed(Exception):
    """The message completes the sentence 'the mixed model ...'."""


@dataclass(frozen=True)
class Optimum:
    """`theta_vcov` is the inverse observed information. `at_zero` marks parameters on a bound."""

    theta: np.ndarray
    theta_vcov: np.ndarray
    at_zero: np.ndarray
    likelihood: Likelihood


def minimize(
    evaluate: Callable[[np.ndarray], Likelihood], parameters: Parameters, theta: np.ndarray
) -> Optimum:
    """Steps use the average information while they converge fast, and then the exact Hessian."""
    try:
        expansion = parameters.expand(theta)
        point = evaluate(expansion[0])
    except np.linalg.LinAlgError:
        raise SearchFailed("has a variance that the data put at zero") from None
    exact, previous = False, np.inf
    for count in range(MAX_STEPS):
        _, first, second = expansion
        gradient = point.gradient @ first
        curvature = point.hessian if exact else point.average_information
        hessian = first.T @ curvature @ first + second.T @ point.gradient
        scale = np.sqrt(np.abs(hessian.diagonal()))
        if not (np.isfinite(hessian).all() and scale.all()):
            raise SearchFailed(UNDETERMINED)
        values, vectors = np.linalg.eigh(hessian / (scale[:, None] * scale))
        vectors /= scale[:, None]
        step = -vectors @ (gradient @ vectors / np.maximum(np.abs(values), FLAT))
        remaining = -gradient @ step
        if remaining < CONVERGED:
            if not exact:
                exact = True
                continue
            at_zero = parameters.of_kind(Cholesky) & ((theta * scale) ** 2 < AT_ZERO)
            # A variance may sit at zero only if the data could have told it from zero.
            released = (second[:, at, at, None] for at in np.flatnonzero(at_zero))
            if not all(_is_determined(point, ways) for ways in (first[:, ~at_zero], *released)):
                raise SearchFailed(UNDETERMINED)
            if values[0] > 0:
                theta_vcov = 2 * (vectors / values) @ vectors.T
                return Optimum(np.where(at_zero, 0, theta), theta_vcov, at_zero, point)
            step = vectors[:, 0]  # a saddle, such as a variance that should leave zero
        exact = exact or (count >= 6 and remaining > previous / 10)
        previous = remaining
        theta, expansion, point = _descend(evaluate, parameters, theta, step, point.deviance)
    raise SearchFailed("did not converge")


def _is_determined(point: Likelihood, directions: np.ndarray) -> bool:
    """Whether the expected information has full rank over these directions (k, q)."""
    expected = 2 * point.average_information - point.hessian
    relative = directions * np.linalg.norm(point.coefficients) / np.linalg.norm(directions, axis=0)
    return bool(np.linalg.eigvalsh(relative.T @ expected @ relative)[0] > NO_INFORMATION)


def _descend(
    evaluate: Callable[[np.ndarray], Likelihood],
    parameters: Parameters,
    theta: np.ndarray,
    step: np.ndarray,
    deviance: float,
) -> tuple[np.ndarray, Expansion, Likelihood]:
    for halvings in range(MAX_HALVINGS):
        trial = theta + step / 2**halvings
        try:
            expansion = parameters.expand(trial)
            point = evaluate(expansion[0])
        except np.linalg.LinAlgError:
            continue
        if point.deviance <= deviance + ROUNDING:
            return trial, expansion, point
    raise SearchFailed("did not converge")
