"""Newton's method for the cumulative-logit model, with as many nodes as the integral needs."""

from dataclasses import dataclass

import numpy as np

from sapbook.errors import NotEstimable
from sapbook.stats.ordinal.quadrature import CumulativeLogit

NODE_COUNTS = (15, 31, 63, 127, 255)
INTEGRAL_TOLERANCE = 1e-5  # on the log-likelihood, between one count of nodes and the next
MAX_STEPS = 100
STEP_TOLERANCE = 1e-6  # in logits
LONGEST_STEP = 3
LARGEST_SD = 25
FLAT = 1e-9  # information this small, with steps that stay long, is an estimate going to infinity

SEPARATED = (
    "the outcome is perfectly predicted in part of the data (separation), so an odds ratio is "
    "infinite; try fewer terms or merged categories"
)
UNCHANGING = (
    "participants change category too seldom for the variance between them to be estimated; "
    "try a model of one visit"
)


@dataclass(frozen=True)
class Maximum:
    theta: np.ndarray
    vcov: np.ndarray
    loglik: float


def maximize(model: CumulativeLogit, theta: np.ndarray) -> Maximum:
    """The model's x must have orthogonal columns of unit variance, so that steps are in logits."""
    for count in NODE_COUNTS[:-1]:
        theta, information, settled = _climb(model, theta, count)
        loglik = model.loglik(theta, model.adapt(theta, count))
        finer = model.loglik(theta, model.adapt(theta, 2 * count + 1))
        if settled and abs(finer - loglik) < INTEGRAL_TOLERANCE:
            return Maximum(theta, np.linalg.inv(information), finer)
    raise NotEstimable(UNCHANGING if settled else "the model did not converge; try fewer terms")


def _climb(
    model: CumulativeLogit, theta: np.ndarray, count: int
) -> tuple[np.ndarray, np.ndarray, bool]:
    for _ in range(MAX_STEPS):
        nodes = model.adapt(theta, count)
        score, information = model.score_and_information(theta, nodes)
        values, vectors = np.linalg.eigh(information)
        if abs(theta[-1]) > LARGEST_SD:
            raise NotEstimable(UNCHANGING)
        if np.abs(values).min() < FLAT:
            raise NotEstimable(SEPARATED)
        step = vectors @ (score @ vectors / np.abs(values))
        if np.abs(step).max() < STEP_TOLERANCE:
            if values[0] > 0:
                return theta + step, information, True
            step = vectors[:, 0]  # a saddle: an SD that should leave zero
        step *= min(1, LONGEST_STEP / np.abs(step).max())
        reached = model.loglik(theta, nodes)
        while model.loglik(theta + step, nodes) < reached - 1e-9:
            step /= 2
        theta = theta + step
    return theta, information, False
