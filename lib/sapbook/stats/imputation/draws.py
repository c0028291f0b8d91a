"""One draw of a variable's missing values, for all imputations at once.

A design is (b, rows, p) with the intercept first. b is the number of imputations m, or 1 where
they all share the design, and then the model is fitted once.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from sapbook.errors import NotEstimable

ALIAS_TOLERANCE = 1e-10
NEWTON_TOLERANCE = 1e-8
NEWTON_STEPS = 100
TIE_BREAK = 1e-9


@dataclass(frozen=True, eq=False)
class Problem:
    """Observed `y` (rows,) with its design `x`, the design `x_fill`, and `inverse_root(x'x)`.

    `stream(purpose)` gives a generator that is used once, with imputations on the first axis, so
    that asking for more imputations leaves the first ones as they were.
    """

    variable: str
    y: np.ndarray
    x: np.ndarray
    x_fill: np.ndarray
    root: np.ndarray
    m: int
    stream: Callable[[str], np.random.Generator]

    @property
    def kept(self) -> np.ndarray:
        """(b, p): which columns the rows with an observed value can tell apart."""
        return np.diagonal(self.root, axis1=1, axis2=2) > 0


def inverse_root(gram: np.ndarray) -> np.ndarray:
    """Upper triangles R (b, p, p), R R' the inverse of `gram`, zero for each redundant column."""
    root = np.zeros_like(gram)
    for j in range(gram.shape[1]):
        earlier = root[:, :j, :j]
        overlap = gram[:, None, j, :j] @ earlier
        left = gram[:, j, j] - (overlap**2).sum(axis=(1, 2))
        scale = np.where(left > ALIAS_TOLERANCE * gram[:, j, j], left, np.inf) ** -0.5
        root[:, :j, j] = -(overlap @ earlier.mT)[:, 0] * scale[:, None]
        root[:, j, j] = scale
    return root


def draw_linear(problem: Problem) -> np.ndarray:
    _, coefficients, sigma = _linear_posterior(problem)
    means = _predict(problem.x_fill, coefficients)
    return means + sigma * problem.stream("residual").standard_normal(means.shape)


def draw_matched(problem: Problem, donors: int) -> np.ndarray:
    """Predictive mean matching: donors at the fitted coefficients, recipients at drawn ones."""
    fitted, coefficients, _ = _linear_posterior(problem)
    wanted = _predict(problem.x_fill, coefficients)
    count = len(problem.y)
    # With only categories as predictors, whole cells tie, and row order must not pick the donors.
    jitter = problem.stream("ties").uniform(-1, 1, (problem.m, count))
    offered = fitted + TIE_BREAK * problem.y.std() * jitter
    order = np.argsort(offered, axis=1)
    offered = np.take_along_axis(offered, order, axis=1)
    above = np.array([np.searchsorted(*pair) for pair in zip(offered, wanted, strict=True)])

    donors = min(donors, count)
    chain = np.arange(problem.m)[:, None]
    first = np.clip(above - donors, 0, count - donors)
    # The nearest donors are neighbours: slide their window up while that brings it closer.
    for _ in range(donors):
        beyond = np.minimum(first + donors, count - 1)
        closer = offered[chain, beyond] - wanted < wanted - offered[chain, first]
        first += closer & (first + donors < count)
    chosen = first + problem.stream("donor").integers(donors, size=first.shape)
    return problem.y[order[chain, chosen]]


def draw_category(
    problem: Problem, start: np.ndarray | None
) -> tuple[np.ndarray, np.ndarray | None]:
    """Multinomial regression, which with two levels is logistic. Only observed levels are drawn.

    Also returns the fitted coefficients, as the `start` of the next iteration's search.
    """
    levels, codes = np.unique(problem.y, return_inverse=True)
    m, rows = problem.m, problem.x_fill.shape[1]
    if len(levels) == 1:
        return np.full((m, rows), levels[0]), None
    x, x_fill = _standardise(problem)
    x, outcomes, weights = _augment(x, codes, len(levels), problem.kept.sum(axis=1))
    if start is None:
        zero = np.zeros((1, len(levels) - 1, x.shape[2]))
        start, _ = _fit_multinomial(x[:1], outcomes, weights[:1], zero, problem.variable)
    fitted, information = _fit_multinomial(x, outcomes, weights, start, problem.variable)
    normal = problem.stream("coefficients").standard_normal((m, fitted[0].size, 1))
    coefficients = fitted + (inverse_root(information) @ normal).reshape(m, *fitted.shape[1:])
    cumulative = np.exp(_log_probabilities(x_fill, coefficients)).cumsum(axis=1)[:, :-1]
    return levels[(problem.stream("level").random((m, 1, rows)) > cumulative).sum(axis=1)], fitted


def _predict(x: np.ndarray, coefficients: np.ndarray) -> np.ndarray:
    return coefficients @ x[0].T if len(x) == 1 else (x @ coefficients[..., None])[..., 0]


def _linear_posterior(problem: Problem) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Fitted values (b, rows); drawn coefficients (m, p); drawn residual SD (m, 1)."""
    x, y, root = problem.x, problem.y, problem.root
    df = len(y) - problem.kept.sum(axis=1)
    if df.min() < 1:
        raise NotEstimable(
            f"the {len(y)} observed values of {problem.variable} are too few "
            "for its imputation model"
        )
    estimate = _predict(root, _predict(root.mT, y @ x))
    fitted = _predict(x, estimate)
    squares = ((y - fitted) ** 2).sum(axis=1)
    sigma = np.sqrt(squares / problem.stream("sigma").chisquare(df, problem.m))[:, None]
    normal = problem.stream("coefficients").standard_normal((problem.m, x.shape[2]))
    return fitted, estimate + sigma * _predict(root, normal), sigma


def _standardise(problem: Problem) -> tuple[np.ndarray, np.ndarray]:
    centre = problem.x.mean(axis=1, keepdims=True)
    spread = np.where(problem.kept[:, None], problem.x.std(axis=1, keepdims=True), np.inf)
    centre[..., 0], spread[..., 0] = 0, 1
    return (problem.x - centre) / spread, (problem.x_fill - centre) / spread


def _augment(
    x: np.ndarray, codes: np.ndarray, levels: int, rank: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Add White, Daniel and Royston's light rows, which keep estimates finite under separation.

    Each predictor gets a row one SD above its mean and one below, shared equally by the levels.
    Returns the design, the outcome shares (levels, rows) and the weights (b, 1, rows).
    """
    b, rows, p = x.shape
    added = np.vstack([np.eye(p)[1:], -np.eye(p)[1:]])
    added[:, 0] = 1
    weights = np.ones((b, 1, rows + len(added)))
    weights[..., rows:] = (rank / max(len(added), 1))[:, None, None]
    return (
        np.concatenate([x.mT, np.broadcast_to(added.T, (b, *added.T.shape))], axis=2).mT,
        np.vstack([np.eye(levels)[codes], np.full((len(added), levels), 1 / levels)]).T.copy(),
        weights,
    )


def _fit_multinomial(
    x: np.ndarray, outcomes: np.ndarray, weights: np.ndarray, start: np.ndarray, variable: str
) -> tuple[np.ndarray, np.ndarray]:
    """Newton's method: coefficients (b, levels - 1, p) and their information, level by level."""
    free = range(len(outcomes) - 1)
    coefficients, step = start, np.zeros((len(x), *start.shape[1:]))
    best = np.full(len(x), -np.inf)
    for _ in range(NEWTON_STEPS):
        log_p = _log_probabilities(x, coefficients + step)
        loglik = (weights * outcomes * log_p).sum(axis=(1, 2))
        worse = loglik < best - NEWTON_TOLERANCE
        if worse.any():
            step[worse] /= 2
            continue
        coefficients, best, p = coefficients + step, loglik, np.exp(log_p[:, 1:])
        score = ((weights * (outcomes[1:] - p)) @ x).reshape(len(x), -1, 1)
        blocks = {
            (j, k): (x.mT * (weights * p[:, [j]] * ((j == k) - p[:, [k]]))) @ x
            for j in free
            for k in range(j + 1)
        }
        information = np.block([[blocks[max(j, k), min(j, k)] for k in free] for j in free])
        try:
            direction = np.linalg.solve(information, score)
        except np.linalg.LinAlgError:
            break
        if np.abs(score.mT @ direction).max() < NEWTON_TOLERANCE:
            return coefficients, information
        step = direction.reshape(step.shape)
    raise NotEstimable(f"the imputation model for {variable} did not converge")


def _log_probabilities(x: np.ndarray, coefficients: np.ndarray) -> np.ndarray:
    """(b, levels, rows): numpy sums slowly over a short last axis, so the levels come before."""
    free = coefficients @ x.mT
    logits = np.concatenate([np.zeros_like(free[:, :1]), free], axis=1)
    logits -= logits.max(axis=1, keepdims=True)
    return logits - np.log(np.exp(logits).sum(axis=1, keepdims=True))
