"""Recorded results: long rows, from which every table, figure and sentence is drawn."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from math import isnan, nan
from string import Formatter
from typing import Any, NamedTuple

import pandas as pd

from sapbook.errors import NotEstimable, suggest
from sapbook.locks.variables import Variable
from sapbook.report import numbers
from sapbook.report.blocks import Notice

KEYS = ("outcome", "visit", "group", "term")
NOT_ESTIMABLE = "not_estimable"
FAILURE_TITLE = "Not estimable"

_COUNT = re.compile(r"n|n_.+|count|missing|size")
_DIGITS = {"percent": 1, "df": 1, "test_statistic": 2, "aic": 1, "bic": 1}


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


@dataclass(frozen=True)
class Result:
    """The statistics of one analysis, outcome, visit, group and term."""

    entries: Mapping[str, Entry] = field(default_factory=dict)
    variable: Variable | None = None
    # Its `Results.consulted`, so that a figure cites results fetched for the table before it.
    _consulted: dict[tuple[str, str], None] = field(default_factory=dict, repr=False, compare=False)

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
            return entry.text
        if digits is None and statistic.startswith("p_"):
            return numbers.p_value(entry.value)
        if digits is None:
            usual = self.variable.digits if self.variable else 2
            digits = 0 if _COUNT.fullmatch(statistic) else _DIGITS.get(statistic, usual)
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
        return "".join(pieces)

    def can_fill(self, template: str) -> bool:
        return all(name in self for _, name, _, _ in Formatter().parse(template) if name)


class Results:
    """A section's results and those of the sections that it needs, in the order recorded."""

    def __init__(self, variables: Mapping[str, Variable], entries: Sequence[Entry] = ()) -> None:
        self.variables = variables
        self.consulted: dict[tuple[str, str], None] = {}
        self._analyses: dict[str, dict[tuple[str, ...], dict[str, Entry]]] = {}
        self.add(entries)

    def add(self, entries: Sequence[Entry]) -> None:
        """A row with the key of an earlier one replaces it, as when a cell is run again."""
        for entry in entries:
            cells = self._analyses.setdefault(entry.analysis, {})
            cells.setdefault(entry[2:6], {})[entry.statistic] = entry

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
            # A failure stands for every row that its block would have recorded.
            failed = NOT_ESTIMABLE in entries
            if all(cell[at] == value or (failed and not cell[at]) for at, value in wanted):
                self.consulted[next(iter(entries.values())).section, analysis] = None
                yield entries

    def _result(self, entries: Mapping[str, Entry]) -> Result:
        variable = self.variables.get(next(iter(entries.values())).outcome)
        return Result(entries, variable, self.consulted)

    def find(self, analysis: str, **keys: str) -> Result:
        """Like `one`, but empty where nothing matches."""
        found = list(self._matches(analysis, keys))
        if len(found) > 1:
            exact = tuple(str(keys.get(key, "")) for key in KEYS)
            plain = [entries for entries in found if next(iter(entries.values()))[2:6] == exact]
            if not plain:
                raise KeyError(
                    f"{len(found)} results of '{analysis}' match {keys}; name more keys."
                )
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
        rows = {
            self.label(level) if key == "outcome" else level: self.one(
                analysis, **keys, **{key: level}
            )
            for level in self.levels(key, analysis, **keys)
        }
        if not rows and (whole := self.find(analysis, **keys)).reason:
            return {"All": whole}
        return rows

    def frame(self, analysis: str, **keys: str) -> pd.DataFrame:
        """The estimated results, one column for each key and statistic, as figures want them."""
        found = [self._result(entries) for entries in self._matches(analysis, keys)]
        if found and all(result.reason for result in found):
            raise NotEstimable(found[0].reason)
        rows = [
            dict(zip(KEYS, next(iter(result.entries.values()))[2:6], strict=True))
            | {statistic: result[statistic] for statistic in result.entries}
            for result in found
            if not result.reason
        ]
        return pd.DataFrame(rows, columns=None if rows else list(KEYS))
