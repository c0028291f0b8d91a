"""The chains: each variable in turn is drawn again from the latest values of the others."""

from collections.abc import Mapping, Sequence
from functools import partial
from hashlib import sha256
from itertools import product

import numpy as np
import pandas as pd

from sapbook.errors import InputError, NotEstimable
from sapbook.progress import counted
from sapbook.stats.design.matrix import independent_columns
from sapbook.stats.imputation import draws
from sapbook.stats.imputation.completed import Imputations, levels_of
from sapbook.stats.imputation.equation import Equation, Step, plan_steps
from sapbook.stats.imputation.predictors import Predictors

MOST_KEPT = 10_000_000  # numbers, in the design matrices that are kept from one cycle to the next


def impute(
    data: pd.DataFrame | Imputations,
    equations: Sequence[Equation],
    *,
    m: int | None = None,
    iterations: int = 10,
    seed: int = 0,
    donors: int = 5,
) -> Imputations:
    """Make `m` completed copies of the data, visiting the equations in the order given.

    Given the result of an earlier call in place of data, each imputation carries on from its own
    completed values, which stay fixed: that is imputation in stages. Where no equation depends on
    a later one, a single pass is exact and is all that is run.

    >>> import sapbook as sb
    >>> import pandas as pd
    >>> data = pd.DataFrame({"arm": list("AB") * 5, "y": [1, 5, 2, 7, 3, 6, None, 8, 2, None]})
    >>> completed = sb.impute(data, [sb.Equation("y", ["arm"], requires=["arm"])], m=20)
    >>> len(completed), int(completed.completed(0)["y"].count())
    (20, 10)
    """
    for name, value, least in [("iterations", iterations, 1), ("donors", donors, 1)]:
        _require_whole(name, value, least)
    _require_whole("seed", seed, 0)
    start = _starting_point(data, m)
    steps = plan_steps(start, equations)
    if not steps:
        return start
    chains = _Chains(start, steps, seed, donors)
    traces = [start.trace] if len(start.trace) else []
    cycles = range(1, (iterations if _has_feedback(steps) else 1) + 1)
    for iteration in counted(cycles, f"cycles of {start.m} imputations"):
        for step in steps:
            chains.redraw(step, iteration)
        traces.append(chains.summary(iteration))
    chains.kept.clear()  # they refer back to the chains, so only the collector would free them
    filled = {step.variable: chains.values[step.variable] for step in steps}
    return Imputations(
        start.data,
        start.m,
        {**start.draws, **filled},
        pd.concat(traces, ignore_index=True),
        tuple(dict.fromkeys([*start.left_out, *chains.left_out])),
        (*start.unseen, *((step.variable, *each) for step in steps for each in step.unseen)),
    )


class _Chains:
    """The latest `values` (m, n) of every column in use."""

    def __init__(self, start: Imputations, steps: Sequence[Step], seed: int, donors: int) -> None:
        self.m, self.seed, self.donors = start.m, seed, donors
        used = {name for step in steps for name in [step.variable, *step.inputs]}
        self.values = {name: start.values(name) for name in used}
        self.levels = {name: levels_of(start.data[name]) for name in used}
        self.observed = {name: start.data[name].notna().to_numpy() for name in used}
        self.filling = {step.variable: np.zeros(len(start.data), dtype=bool) for step in steps}
        self.left_out: list[tuple[str, str]] = []
        self.reported: set[tuple] = set()
        self.starts: dict[Step, np.ndarray | None] = {}
        self.kept: dict[Step, Predictors] = {}
        for name in self.filling:
            self.values[name] = self.values[name].copy()
        for step in steps:
            self.filling[step.variable][step.fill_rows] = True
            values = self.values[step.variable]
            values[:, step.fill_rows] = self._stream(step, 0, "start").choice(
                values[0, step.fit_rows], (self.m, len(step.fill_rows))
            )

    def redraw(self, step: Step, iteration: int) -> None:
        predictors = self._predictors(step)
        problem = draws.Problem(
            variable=step.variable,
            y=self.values[step.variable][0, step.fit_rows],
            x=predictors.x,
            x_fill=predictors.x_fill,
            root=draws.inverse_root(predictors.gram),
            m=self.m,
            stream=partial(self._stream, step, iteration),
        )
        if step.method == "linear":
            drawn = draws.draw_linear(problem)
        elif step.method == "pmm":
            drawn = draws.draw_matched(problem, self.donors)
        else:
            drawn, self.starts[step] = draws.draw_category(problem, self.starts.get(step))
        self.values[step.variable][:, step.fill_rows] = drawn
        never_kept = np.flatnonzero(~problem.kept[:, 1:].any(axis=0))
        if len(never_kept) and (step, *never_kept) not in self.reported:
            self.reported.add((step, *never_kept))
            self._require_learnt(step, predictors.x[0])
            labels = self._labels(step)
            self.left_out += [(step.variable, labels[column]) for column in never_kept]

    def _require_learnt(self, step: Step, x: np.ndarray) -> None:
        """Refuse a required predictor that varies, but only as the other predictors do."""
        terms = [term for term in step.terms for _ in product(*map(self._columns, term))]
        for name in step.requires:
            others = x[:, [True, *(name not in term for term in terms)]]
            own = x[:, [False, *(term == (name,) for term in terms)]]
            alone = independent_columns(np.column_stack([x[:, 0], own]))[1:]
            beside = independent_columns(np.column_stack([others, own]))[others.shape[1] :]
            if beside.sum() < alone.sum():
                raise NotEstimable(
                    f"the observed values of {step.variable} cannot separate the effect of {name} "
                    "from those of the other predictors"
                )

    def summary(self, iteration: int) -> pd.DataFrame:
        filled = [self.values[name].compress(rows, axis=1) for name, rows in self.filling.items()]
        no_sd = np.full(self.m, np.nan)
        return pd.DataFrame(
            {
                "variable": np.repeat(list(self.filling), self.m),
                "iteration": iteration,
                "imputation": np.tile(np.arange(self.m), len(filled)),
                "mean": np.concatenate([values.mean(axis=1) for values in filled]),
                "sd": np.concatenate(
                    [v.std(axis=1, ddof=1) if v.shape[1] > 1 else no_sd for v in filled]
                ),
            }
        )

    def _stream(self, step: Step, iteration: int, purpose: str) -> np.random.Generator:
        """Named after the cells being filled, so no other equation or stage can shift it."""
        name = f"{step.variable}|{iteration}|{purpose}|".encode()
        digest = sha256(name + step.fill_rows.astype("<i8").tobytes()).digest()
        return np.random.default_rng([self.seed, int.from_bytes(digest[:16], "little")])

    def _predictors(self, step: Step) -> Predictors:
        if step in self.kept:
            self.kept[step].refresh()
            return self.kept[step]
        made = Predictors(step, self._coded, self.filling)
        if made.size + sum(each.size for each in self.kept.values()) <= MOST_KEPT:
            self.kept[step] = made
        return made

    def _coded(self, name: str, rows: np.ndarray, fixed: Mapping[str, float]) -> list[np.ndarray]:
        """A number, or a category's indicators: each (m, rows), or (1, rows) if none is imputed."""
        if name in fixed:
            values = np.full((1, len(rows)), fixed[name])
        else:
            shared = self.observed[name].take(rows).all()
            values = self.values[name][: 1 if shared else None].take(rows, axis=1)
        levels = self.levels[name]
        return [values] if levels is None else [values == code for code in range(1, len(levels))]

    def _columns(self, name: str) -> list[str]:
        levels = self.levels[name]
        return [name] if levels is None else [f"{name}[{level}]" for level in levels[1:]]

    def _labels(self, step: Step) -> list[str]:
        coded = (product(*map(self._columns, term)) for term in step.terms)
        return [":".join(parts) for columns in coded for parts in columns]


def _has_feedback(steps: Sequence[Step]) -> bool:
    return any(
        later.variable in step.inputs
        and np.isin(later.fill_rows, np.concatenate([step.fit_rows, step.fill_rows])).any()
        for position, step in enumerate(steps)
        for later in steps[position + 1 :]
    )


def _starting_point(data: pd.DataFrame | Imputations, m: int | None) -> Imputations:
    if not isinstance(data, Imputations):
        return Imputations(data.copy(), _require_whole("m", m, 1))
    if m not in (None, data.m):
        raise InputError(f"A later stage keeps the {data.m} imputations of the first; found m={m}.")
    return data


def _require_whole(name: str, value: int | None, least: int) -> int:
    if not isinstance(value, int | np.integer) or value < least:
        raise InputError(f"{name} must be a whole number, {least} or more; found {value!r}.")
    return int(value)
