"""The half of a page that fits models and records their results."""

import pickle
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from typing import Any, NoReturn

import pandas as pd
from IPython.display import display

from sapbook.build.workspace import DERIVED, SHARED, Task, read_executed
from sapbook.errors import InputError, NotEstimable
from sapbook.notebook import subgroups
from sapbook.notebook.accounting import Fitting, fitted_basis, observed, population_basis
from sapbook.notebook.cohort import Cohort, Cohorts
from sapbook.notebook.model import Data, Model, Run, attempt, measure_of, outcome_of, run
from sapbook.report.basis import Basis
from sapbook.report.blocks import Notice, Shown
from sapbook.report.outputs import block_output, load_results, results_output
from sapbook.report.recording import to_entries
from sapbook.report.results import (
    INTERACTION,
    KEYS,
    NOT_ESTIMABLE,
    Entry,
    Results,
    better_for,
    failure_notice,
)
from sapbook.report.small_cells import SmallCounts
from sapbook.stats.describe.summaries import describe
from sapbook.stats.imputation import Imputations
from sapbook.trials.population import EVERYONE

Record = Callable[..., None]


class Unfitted:
    """Stands for a fit that failed: it is false, and any use of it raises the reason."""

    def __init__(self, reason: NotEstimable) -> None:
        self._reason = str(reason)

    def __getattr__(self, name: str) -> NoReturn:
        if name.startswith("_"):
            raise AttributeError(name)
        raise NotEstimable(self._reason)

    def __bool__(self) -> bool:
        return False


@dataclass
class _Block:
    basis: Basis | None
    entries: list[Entry] = field(default_factory=list)


class Recorder:
    def __init__(self, task: Task) -> None:
        self._task, inputs = task, task.inputs
        self._cohorts = Cohorts(inputs)
        self._sources: dict[tuple[str, str], None] = {}
        self._fits: list[tuple[Any, Basis]] = []
        self._open: list[_Block] = []
        self.data, self.variables = inputs.data, inputs.variables
        self._small_counts = SmallCounts(self.variables, self.data, task.folder, task.hidden)
        self.arms = list(self.variables[inputs.arm].levels.values())
        self.results = Results(self.variables, arms=self.arms, interim=inputs.interim)
        for folder in task.needs.values():
            load_results(read_executed(folder), self.results)

    def population(self, name: str = EVERYONE) -> Cohort:
        """One that the trial declares. With no name, everyone randomized."""
        return self._cohorts.named(name)

    def estimate(
        self,
        name: str,
        model: Model,
        data: Data | Cohort,
        *,
        within: str = "",
        across: str = "",
        key: str = "term",
        test: bool = True,
        margin: float | None = None,
        **keys: str,
    ) -> Any:
        """Fit a model, record its contrast under the analysis `name`, and return the fit.

        data:   a population, one of its tables, or imputations of one
        within: a category; the model is fitted in each level, and the fits are returned by level
        across: a category; one model is fitted, with the contrast's interaction with it
        key:    where the level goes. The test that the levels agree is `<name>_interaction`
        test:   false leaves that test out, where the plan has one of its own
        margin: judges non-inferiority, in the outcome's direction of benefit
        keys:   outcome, visit, group and term. The outcome is by default the model's own
        """
        if not isinstance(model, Model):
            raise InputError(f"page.estimate takes an sb.Model; found a {type(model).__name__}.")
        if within and across:
            raise InputError("Subgroups are either `within` or `across`; found both.")
        self._share_model(name, model)
        model = model.fill(outcome=keys["outcome"]) if keys.get("outcome") else model
        keys = {"outcome": outcome_of(model), **keys}
        data = data.people if isinstance(data, Cohort) else data
        if not (factor := within or across):
            fitting = self._run(model, data)
            self._record(name, model, fitting, margin, keys)
            return self._remember(fitting)
        split = subgroups.within if within else subgroups.across
        found = split(self._run, model, data, self._cohorts.of(observed(data)), factor)
        for level, fitting in found.levels.items():
            self._record(name, model, fitting, margin, {**keys, key: level})
        for own, made in found.tests if test else ():
            # One that cannot be made is noted beside its subgroups, and raises no alarm.
            with self.analysis(name + INTERACTION, **{**keys, **own, key: factor}) as record:
                record({"untested": str(made)} if isinstance(made, NotEstimable) else made)
                record({"test": found.method})
        fits = {level: self._remember(fitting) for level, fitting in found.levels.items()}
        return fits if within else next(iter(fits.values()), None)

    def fit(self, model: Model, data: Data | Cohort) -> Any:
        """A fit to ask several things of, in `page.analysis(name, fit)` blocks.

        If it fails, each block that uses it is recorded as not estimable.
        """
        data = data.people if isinstance(data, Cohort) else data
        fitting = self._run(model, data, asking=False)
        if self._open:
            self._open[-1].basis = fitting.basis
        return self._remember(fitting)

    def model(self, section: str, analysis: str = "") -> Model:
        """The model that a section under `needs` estimated. The page prints it in full."""
        model = self.shared(section, f"model of {analysis or section}")
        number = self._task.inputs.plan.notebooks[section].number
        self.show(Notice(f"The model of section {number}:", repr(model), "note"))
        return model

    def describe(
        self, name: str, data: pd.DataFrame | Cohort, variables: Sequence[str], **options: Any
    ) -> None:
        """Record `sb.describe` of a population, or of one of its tables, by arm unless `by`."""
        rows = data.people if isinstance(data, Cohort) else data
        with self.analysis(name, data) as record:
            record(describe(rows, variables, **{"by": self._cohorts.of(rows).arm, **options}))

    @contextmanager
    def analysis(self, name: str, of: Any = None, **keys: str) -> Iterator[Record]:
        """Gives `record(result, **keys)`. The keys are outcome, visit, group and term.

        `of` is the population, or the fit from `page.fit`, that the notes are to describe.
        If the block raises NotEstimable, the reason is recorded and shown in place of all
        that it recorded, and the notebook goes on.
        """
        base = Entry(self._task.name, name)._replace(**_as_keys(keys))
        block = _Block(self._basis_of(of))

        def record(result: Any, **more: str) -> None:
            if isinstance(result, Unfitted):
                result.statistics()
            keyed = base._replace(**_as_keys(more))
            block.entries += to_entries(self._small_counts.hide(result), keyed)

        self._open.append(block)
        try:
            yield record
        except NotEstimable as reason:
            block.entries = [base._replace(statistic=NOT_ESTIMABLE, text=str(reason))]
            self.show(failure_notice(block.entries[0], self.results.label))
        finally:
            self._open.pop()
        counts = Counter(entry[:7] for entry in block.entries)
        if repeated := [key for key, count in counts.items() if count > 1]:
            raise InputError(
                f"Each result needs keys of its own; {repeated[0]} came twice. "
                "Give `record` an outcome, visit, group or term."
            )
        self.results.add(block.entries, block.basis)
        self._sources |= dict.fromkeys(entry[:2] for entry in block.entries)
        self._emit(results_output(block.entries, block.basis))

    def if_estimated(self) -> Any:
        """Skips the rest of a block at the first use of a result that was not estimated."""
        return suppress(NotEstimable)

    def show(self, block: Shown, summary: Shown | None = None, topic: str = "") -> None:
        self._emit(block_output(block, summary, topic))

    def _emit(self, output: dict) -> None:
        display(output, raw=True)

    def share(self, name: str, value: object) -> None:
        """Keep any object for the sections that need this one. It never enters the report.

        A model can also be fetched, and printed, by `page.model(section, name)`.
        """
        self._keep(SHARED, name, value)
        if isinstance(value, Model):
            self._keep(SHARED, f"model of {name}", value)

    def shared(self, section: str, name: str) -> Any:
        """What a section under `needs` gave to `share`."""
        if section not in self._task.needs:
            raise InputError(f"To use what '{section}' shares, list it under needs in plan.yml.")
        path = self._task.needs[section] / SHARED / name
        if not path.is_file():
            raise InputError(
                f"Section '{section}' shares no '{name}'. A model is shared only if its functions "
                "are sapbook's, or the trial's own code."
            )
        return pickle.loads(path.read_bytes())

    def export(self, name: str, table: pd.DataFrame) -> None:
        """Add participant-level data to the build's derived/ folder."""
        self._keep(DERIVED, name, table)

    def _keep(self, kind: str, name: str, value: object) -> None:
        (self._task.folder / kind).mkdir(parents=True, exist_ok=True)
        (self._task.folder / kind / name).write_bytes(pickle.dumps(value))

    def _share_model(self, name: str, model: Model) -> None:
        """A function defined in the notebook cannot reach another kernel."""
        with suppress(AttributeError, pickle.PicklingError, TypeError):
            if b"__main__" not in pickle.dumps(model):
                self._keep(SHARED, f"model of {name}", model)

    def _run(
        self, model: Model, data: Data, meant: pd.Series | None = None, asking: bool = True
    ) -> Fitting:
        if not isinstance(data, pd.DataFrame | Imputations):
            raise InputError(
                "A model is run on a population, a data frame or imputations; found a "
                f"{type(data).__name__}."
            )
        cohort = self._cohorts.of(observed(data))
        everyone, ids = self.population()._ids, cohort.id_name
        inside = everyone.isin(cohort._ids if meant is None else meant)
        others = everyone[~(inside | everyone.isin(observed(data).get(ids, [])))]
        found = attempt(run, model._without(ids, others), data, asking)
        if isinstance(found, NotEstimable):
            return Fitting(found, population_basis(cohort))
        return Fitting(found, fitted_basis(found, data, cohort, meant, self.results.label))

    def _remember(self, fitting: Fitting) -> Any:
        found, basis = fitting
        fit = Unfitted(found) if isinstance(found, NotEstimable) else found.fit
        self._fits.append((fit, basis))
        return fit

    def _basis_of(self, of: Any) -> Basis | None:
        if of is None or isinstance(of, Basis):
            return of
        if isinstance(of, pd.DataFrame | Imputations | Cohort):
            cohort = of if isinstance(of, Cohort) else self._cohorts.of(observed(of))
            return population_basis(cohort)
        for fit, basis in self._fits:
            if fit is of:
                return basis
        raise InputError(
            "After its name, an analysis takes a population, or a fit from page.fit or "
            f"page.estimate; found a {type(of).__name__}. Keys go by name, as outcome='score'."
        )

    def _record(
        self,
        name: str,
        model: Model,
        fitting: Fitting,
        margin: float | None,
        keys: Mapping[str, str],
    ) -> None:
        found, basis = fitting.found, replace(fitting.basis, measure=measure_of(model))
        for own, answer in [({}, found)] if isinstance(found, NotEstimable) else found.answers:
            with self.analysis(name, basis, **{**keys, **own}) as record:
                if isinstance(answer, NotEstimable):
                    raise answer
                assert isinstance(found, Run)
                record(answer)
                if margin is not None:
                    record(self._judge(answer, margin, keys["outcome"]))
                if found.model.also:
                    record(found.model.also(found.fit, answer))

    def _judge(self, estimate: Any, margin: float, outcome: str) -> Any:
        from sapbook.stats.inference.noninferiority import judge_noninferiority

        variable = self.variables.get(outcome)
        better = better_for(variable, getattr(estimate, "event", ""))
        if not better:
            raise InputError(f"A margin needs a direction: give '{outcome}' `better=`.")
        return judge_noninferiority(
            estimate, margin, better="lower" if better == "lower" else "higher"
        )


def _as_keys(keys: Mapping[str, object]) -> dict[str, Any]:
    if unknown := keys.keys() - set(KEYS):
        raise InputError(f"A result's keys are {', '.join(KEYS)}; found {', '.join(unknown)}.")
    return {key: str(value) for key, value in keys.items()}
