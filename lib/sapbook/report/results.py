"""Recorded results: long rows, from which every table, figure and sentence is drawn."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from math import floor, isnan, log10, nan
from string import Formatter
from typing import TYPE_CHECKING, Any, NamedTuple

import pandas as pd

from sapbook.errors import NotEstimable, suggest
from sapbook.locks.variables import Variable
from sapbook.report import numbers
from sapbook.report.basis import Basis
from sapbook.report.blocks import Notice

if TYPE_CHECKING:
    from sapbook.report.pivot import Axis
    from sapbook.report.tables import ResultsTable

KEYS = ("outcome", "visit", "group", "term")
NOT_ESTIMABLE = "not_estimable"
FAILURE_TITLE = "Not estimable"
INTERACTION = "_interaction"

_COUNT = re.compile(r"n|n_.+|count|missing|size")
_DIGITS = {"percent": 1, "df": 1, "test_statistic": 2, "aic": 1, "bic": 1}
_FEWEST_DIGITS = {"proportion": 3, "risk difference": 3, "rate": 2}


class Entry(NamedTuple):
    """One row of results.csv. `text` holds a verdict, or what to print for a hidden value."""

    section: str
    analysis: str
    outcome: str = ""
    visit: str = ""
    group: str = ""
    term: str = ""
    statistic: str = ""
    value: float = nan
    text: str = ""


def failure_notice(entry: Entry, label: Callable[[str], str]) -> Notice:
    def labelled(key: str) -> str:
        name, colon, level = key.partition(": ")
        return label(name) + colon + level

    keys = [entry.analysis.replace("_", " "), label(entry.outcome), *map(labelled, entry[3:6])]
    return Notice(f"{FAILURE_TITLE} ({'; '.join(filter(None, keys))}):", f"{entry.text}.")


def better_for(variable: Variable | None, event: str = "") -> str | None:
    """The direction of benefit of an estimate. For a category, `better` speaks of "Yes"."""
    if variable is None or variable.better is None:
        return None
    opposite = "lower" if variable.better == "higher" else "higher"
    # The longer the time to an event, the lower its hazard. The estimate rises with the first.
    timed = re.fullmatch(r"(.+) (?:ending|until) (.+)", event)
    if timed and event not in variable.levels.values():
        return {timed[1]: variable.better, timed[2]: opposite}.get(variable.name)
    if event == "No" or (event in ("0", "False") and not variable.levels):
        return opposite
    # Of two other levels, it is not plain that `better` speaks of the first.
    doubtful = event != "Yes" and event in list(variable.levels.values())[:-1]
    return None if doubtful else variable.better


@dataclass(frozen=True)
class Result:
    """The recorded statistics of one analysis, outcome, visit, group and term.

    >>> import sapbook as sb
    >>> page = sb.example_page()
    >>> with page.analysis("example") as record:
    ...     record({"estimate": 1.257, "p_value": 0.0314})
    >>> result = page.results.one("example")
    >>> result["estimate"], result.fill("{estimate:1}, {p_value:p}")
    (1.257, '1.3, p = 0.031')
    """

    entries: Mapping[str, Entry] = field(default_factory=dict)
    variable: Variable | None = None
    # Its `Results.consulted`, so that a figure cites results fetched for the table before it.
    _consulted: dict[tuple[str, str], None] = field(default_factory=dict, repr=False, compare=False)
    basis: Basis | None = field(default=None, repr=False)
    arms: Sequence[str] = field(default=(), repr=False)
    interim: bool = field(default=False, repr=False)

    def get(self, statistic: str) -> Any:
        """The number or text, or None if it was not recorded."""
        return self[statistic] if statistic in self else None  # noqa: SIM401

    def text(self, statistic: str) -> str:
        """A statistic's text; '' if it has none."""
        return self.entries[statistic].text if statistic in self.entries else ""

    @property
    def name(self) -> str:
        """Its keys, in words."""
        outcome, *others = next(iter(self.entries.values()), Entry("", ""))[2:6]
        return ", ".join(filter(None, [self.variable.label if self.variable else outcome, *others]))

    @property
    def measure(self) -> str:
        """Such as "odds ratio". A number recorded with no measure is taken as a difference."""
        return self.text("measure") or "difference"

    @property
    def null_value(self) -> float:
        """The estimate's value if there is no effect. NaN if it compares nothing."""
        if "null_value" in self.entries:
            return self.entries["null_value"].value
        return float("ratio" in self.measure and not self.measure.startswith("log"))

    @property
    def is_ratio(self) -> bool:
        return self.null_value == 1

    @property
    def groups(self) -> tuple[str, str]:
        """The group compared, and the reference; '' where they were not recorded."""
        return self.text("compared"), self.text("versus")

    @property
    def between_arms(self) -> bool:
        return set(self.groups) <= set(self.arms)

    @property
    def better(self) -> str | None:
        return better_for(self.variable, self.text("event"))

    @property
    def confidence(self) -> str:
        """Such as "95%"."""
        return f"{100 * self.entries['ci_level'].value:g}%" if "ci_level" in self else "95%"

    @property
    def reason(self) -> str:
        """Why this could not be estimated; empty if it could."""
        return self.entries[NOT_ESTIMABLE].text if NOT_ESTIMABLE in self.entries else ""

    def __contains__(self, statistic: str) -> bool:
        return statistic in self.entries

    def __getitem__(self, statistic: str) -> Any:
        """The number, or the text where the statistic is one."""
        entry = self._entry(statistic)
        return entry.text if entry.text and isnan(entry.value) else entry.value

    def require(self) -> None:
        """Raises NotEstimable, with its reason, if this was not estimated."""
        if self.reason:
            raise NotEstimable(self.reason)

    def _entry(self, statistic: str) -> Entry:
        self.require()
        if statistic not in self.entries:
            raise KeyError(f"No statistic '{statistic}'. {suggest(statistic, self.entries)}")
        self._consulted[self.entries[statistic][:2]] = None
        return self.entries[statistic]

    def show(self, statistic: str, digits: int | None = None) -> str:
        """Counts are whole, p-values have three decimals, the rest have the outcome's."""
        entry = self._entry(statistic)
        if entry.text:
            return entry.text + " (interim)" * (self.interim and statistic == "verdict")
        fewest = 2 if self.is_ratio else _FEWEST_DIGITS.get(self.measure)
        if digits is None and fewest and statistic in ("estimate", "ci_low", "ci_high", "boundary"):
            digits = max(self.variable.digits if self.variable else 0, fewest)
            if self.measure == "rate" and 0 < self["estimate"] < 1:  # as one per day is
                digits = max(digits, 1 - floor(log10(self["estimate"])))
        if digits is None and statistic.startswith("p_"):
            return numbers.p_value(entry.value)
        if digits is None:
            usual = self.variable.digits if self.variable else 2
            digits = 0 if _COUNT.fullmatch(statistic) else _DIGITS.get(statistic, usual)
        if statistic == "boundary":  # a margin is the plan's own figure, and is not rounded
            digits = max(digits, len(f"{entry.value:.3f}".rstrip("0").partition(".")[2]))
        return numbers.fixed(entry.value, digits)

    def fill(self, template: str) -> str:
        """'{mean} ({sd:2})' gives sd two decimals; '{p_value:p}' reads 'p = 0.03'."""
        pieces = []
        for literal, statistic, spec, _ in Formatter().parse(template):
            pieces.append(literal)
            if statistic and spec == "p":
                pieces.append(numbers.p_clause(self[statistic]))
            elif statistic:
                pieces.append(self.show(statistic, int(spec) if spec else None))
        return "".join(pieces).replace("95% CI", f"{self.confidence} CI")

    def can_fill(self, template: str) -> bool:
        return all(name in self for _, name, _, _ in Formatter().parse(template) if name)


def _ambiguity(analysis: str, found: Sequence[Mapping[str, Entry]]) -> str:
    cells = [next(iter(entries.values())) for entries in found]
    levels = {key: list(dict.fromkeys(getattr(cell, key) for cell in cells)) for key in KEYS}
    key = next(key for key in KEYS if len(levels[key]) > 1)
    return (
        f"{len(found)} results of '{analysis}' match, and differ in their {key}: {levels[key]}. "
        f"Choose one with {key}=, or lay the table out by '{key}'."
    )


class Subgroups(dict[str, Result]):
    """Results by level, with the `test` that they agree. Tables and forest plots show its p.

    >>> import sapbook as sb
    >>> page = sb.example_page()
    >>> model = sb.Model(sb.fit_linear, "outcome ~ arm", contrast={"arm": tuple(page.arms)})
    >>> fit = page.estimate("by_sex", model, page.population(), across="sex")
    >>> test = page.results.one("by_sex_interaction")
    >>> rows = {"Sex": sb.Subgroups(page.results.by("term", "by_sex"), test)}
    >>> sb.results_table(rows).columns[-1]
    'P for interaction'
    """

    def __init__(self, levels: Mapping[str, Result], test: Result) -> None:
        super().__init__(levels)
        self.test = test


class Results:
    """A section's results and those of the sections that it needs, in the order recorded.

    >>> import sapbook as sb
    >>> page = sb.example_page()
    >>> page.describe("ages", page.population(), ["age", "score_base"])
    >>> table = page.results.pivot("ages", "outcome", "group", "{mean} ({sd})", group=page.arms)
    >>> table.columns, table.rows[0].cells[0]
    (['', 'Control', 'Treatment'], 'Age (years)')
    """

    def __init__(
        self,
        variables: Mapping[str, Variable],
        entries: Sequence[Entry] = (),
        *,
        arms: Sequence[str] = (),
        interim: bool = False,
    ) -> None:
        self.variables, self.arms, self.interim = variables, arms, interim
        self.consulted: dict[tuple[str, str], None] = {}
        self._analyses: dict[str, dict[tuple[str, ...], dict[str, Entry]]] = {}
        self._bases: dict[tuple[str, ...], Basis] = {}
        self.add(entries)

    def add(self, entries: Sequence[Entry], basis: Basis | None = None) -> None:
        """A row with the key of an earlier one replaces it, as when a cell is run again."""
        for entry in entries:
            cells = self._analyses.setdefault(entry.analysis, {})
            cells.setdefault(entry[2:6], {})[entry.statistic] = entry
            if basis:
                self._bases[entry[1:6]] = basis

    def __contains__(self, analysis: str) -> bool:
        return analysis in self._analyses

    def label(self, name: str) -> str:
        """A variable's label from the dictionary, or else the name itself."""
        return self.variables[name].label if name in self.variables else name

    def _matches(self, analysis: str, keys: Mapping[str, str]) -> Iterator[dict[str, Entry]]:
        if analysis not in self._analyses:
            raise KeyError(f"No analysis '{analysis}'. {suggest(analysis, self._analyses)}")
        wanted = [(KEYS.index(key), str(value)) for key, value in keys.items()]
        for cell, entries in self._analyses[analysis].items():
            for at, value in wanted:
                # A failure stands for every row that its block would have recorded.
                if cell[at] != value and (cell[at] or NOT_ESTIMABLE not in entries):
                    break
            else:
                self.consulted[next(iter(entries.values())).section, analysis] = None
                yield entries

    def _result(self, entries: Mapping[str, Entry]) -> Result:
        first = next(iter(entries.values()))
        variable, basis = self.variables.get(first.outcome), self._bases.get(first[1:6])
        return Result(entries, variable, self.consulted, basis, self.arms, self.interim)

    def all(self, analysis: str, **keys: str) -> list[Result]:
        """Every result with these keys."""
        return [self._result(entries) for entries in self._matches(analysis, keys)]

    def find(self, analysis: str, **keys: str) -> Result:
        """Like `one`, but empty where nothing matches."""
        found = list(self._matches(analysis, keys))
        if len(found) > 1:
            exact = tuple(str(keys.get(key, "")) for key in KEYS)
            plain = [entries for entries in found if next(iter(entries.values()))[2:6] == exact]
            if not plain:
                raise KeyError(_ambiguity(analysis, found))
            found = plain
        return self._result(found[0]) if found else Result()

    def one(self, analysis: str, **keys: str) -> Result:
        """The one result with these keys. Among several, the one whose other keys are blank."""
        result = self.find(analysis, **keys)
        if not result.entries:
            raise KeyError(f"No result of '{analysis}' matches {keys}.")
        return result

    def levels(self, key: str, analysis: str, **keys: str) -> list[str]:
        """The values that one key takes, in the order recorded."""
        found = (getattr(next(iter(e.values())), key) for e in self._matches(analysis, keys))
        return [level for level in dict.fromkeys(found) if level]

    def by(self, key: str, analysis: str, **keys: str) -> dict[str, Result]:
        """One result for each value of a key; outcomes go by their labels."""
        if key not in KEYS:
            raise KeyError(f"`by` takes one of {KEYS}, and then the analysis; found '{key}'.")
        rows = {
            self.label(level) if key == "outcome" else level: self.one(
                analysis, **keys, **{key: level}
            )
            for level in self.levels(key, analysis, **keys)
        }
        if not rows and (whole := self.find(analysis, **keys)).reason:
            return {"All": whole}
        return rows

    def subgroups(self, analysis: str, key: str = "term", **keys: str) -> dict[str, "Subgroups"]:
        """Rows for a table or forest plot, from `page.estimate` with `within` or `across`."""
        (factor, *others) = self.levels(key, analysis + INTERACTION, **keys)
        if others:
            raise KeyError(
                f"'{analysis}' has subgroups of {factor} and {others[0]}; name more keys."
            )
        test = self.one(analysis + INTERACTION, **keys, **{key: factor})
        return {self.label(factor): Subgroups(self.by(key, analysis, **keys), test)}

    def pivot(
        self,
        analysis: str,
        rows: "Axis" = "outcome",
        columns: "Axis" = (),
        cells: str | Mapping[Any, str] | None = None,
        *,
        stub: str = "",
        sizes: bool = False,
        **keys: Any,
    ) -> "ResultsTable":
        """A table of an analysis, laid out by its keys.

        rows, columns: a key; a list of keys, to nest them; or your own labels, each with the keys
                       that it stands for, which may name another `analysis`
        cells:         a template, or one for each header. By default N, the estimate and p
        sizes:         adds each group's N to its header
        keys:          fix a key or, with a list, choose its values and their order
        """
        from sapbook.report.pivot import pivot

        return pivot(self, analysis, rows, columns, cells, stub=stub, sizes=sizes, keys=keys)

    def frame(self, analysis: str, **keys: str) -> pd.DataFrame:
        """The estimated results, one column for each key and statistic, as figures want them."""
        found = self.all(analysis, **keys)
        if found and all(result.reason for result in found):
            raise NotEstimable(found[0].reason)
        rows = [
            dict(zip(KEYS, next(iter(result.entries.values()))[2:6], strict=True))
            | {statistic: result[statistic] for statistic in result.entries}
            for result in found
            if not result.reason
        ]
        return pd.DataFrame(rows, columns=None if rows else list(KEYS))
