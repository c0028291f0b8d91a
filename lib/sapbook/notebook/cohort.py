"""A population as a notebook meets it: the derived tables, cut down to its members."""

from dataclasses import replace

import pandas as pd

from sapbook.errors import InputError, suggest
from sapbook.locks.dictionary import PARTICIPANTS
from sapbook.study.study import SectionInputs
from sapbook.trials.population import EVERYONE, Condition, Members, holds
from sapbook.trials.schedule import NOT_YET_DUE, VISIT_STATUS

# A data frame keeps its `attrs` through pandas's own operations.
TAG = "population"


class Cohort:
    """A population in this lock, from `page.population`. Index it by a table's name.

    people:  its rows of `participants`
    reasons: for everyone randomized, why they are out; missing for a member

    >>> import sapbook as sb
    >>> itt = sb.example_page().population("ITT")
    >>> len(itt.people), len(itt.where("sex == 'Female'", "women")["participants"]) < 120
    (120, True)
    """

    def __init__(self, members: Members, cohorts: "Cohorts") -> None:
        self._members, self._cohorts = members, cohorts
        self.name, self.arm, self.reasons = members.name, members.arm, members.reasons
        self.id_name = cohorts.inputs.participant_id
        self._ids = cohorts.inputs.data[PARTICIPANTS][self.id_name][members.reasons.isna()]

    @property
    def people(self) -> pd.DataFrame:
        return self[PARTICIPANTS]

    @property
    def description(self) -> str:
        named = self.name != EVERYONE and not self._members.description.startswith(self.name)
        return f"{self.name}, " * named + self._members.description

    def __getitem__(self, table: str) -> pd.DataFrame:
        data = self._cohorts.inputs.data
        if table not in data:
            raise InputError(f"The derived data have no table '{table}'. {suggest(table, data)}")
        return self.select(data[table])

    def select(self, rows: pd.DataFrame) -> pd.DataFrame:
        """The members' rows of any table with the participant's id."""
        if self.id_name not in rows:
            raise InputError(f"A population picks rows by '{self.id_name}', which these lack.")
        chosen = rows[rows[self.id_name].isin(self._ids)]
        chosen.attrs = {TAG: self.name}
        return chosen

    def where(self, condition: Condition | pd.Series, description: str) -> "Cohort":
        """A part of it. `description` says who, as in "those seen at 3 months"."""
        given = (lambda _: condition) if isinstance(condition, pd.Series) else condition
        inside = holds(given, self._cohorts.inputs.data[PARTICIPANTS])
        whole = "" if self.name == EVERYONE else f"{self.name}, "
        name, out = whole + description, f"Not among {description}"
        reasons = self.reasons.cat.add_categories(out).mask(self.reasons.isna() & ~inside, out)
        part = replace(self._members, name=name, description=name, reasons=reasons)
        return self._cohorts.add(part)

    def due(self, visit: str) -> "Cohort":
        """Those for whom a visit of the schedule is due: the denominator of dropout or response."""
        due = visit_of(self._cohorts.inputs, visit)["due"]
        return self if due[self._ids.index].all() else self.where(due, f"those due for “{visit}”")

    def past(self, visit: str) -> "Cohort":
        """Those whose window for a visit has closed: for what is counted over time, not at it."""
        closed = visit_of(self._cohorts.inputs, visit)["closed"].eq(True)
        who = f"those past the window of “{visit}”"
        return self if closed[self._ids.index].all() else self.where(closed, who)

    def awaiting(self, visit: object) -> list:
        """The ids of those not yet due for a visit; for any, if the schedule has no such name."""
        if (status := self._cohorts.inputs.data.get(VISIT_STATUS)) is None:
            return []
        if visit in status["visit"].cat.categories:
            status = status[status["visit"] == visit]
        return self.select(status[status["status"] == NOT_YET_DUE])[self.id_name].unique().tolist()

    def sizes(self, ids: pd.Series | None = None) -> dict[str, int]:
        """How many members each arm has; with `ids`, how many of those."""
        arms = self._cohorts.inputs.data[PARTICIPANTS][self.arm][self.reasons.isna().to_numpy()]
        chosen = arms if ids is None else arms[self._ids.isin(ids).to_numpy()]
        counts = chosen.value_counts(sort=False, dropna=False)
        return {str(a) if pd.notna(a) else "no arm": int(n) for a, n in counts.items()}

    def __len__(self) -> int:
        return len(self._ids)

    def __repr__(self) -> str:
        return f"{self.description} (N={len(self)})"


def visit_of(inputs: SectionInputs, name: str) -> pd.DataFrame:
    """One visit's rows of `visit_status`, in the order and with the index of participants."""
    if VISIT_STATUS not in inputs.data:
        raise InputError("This trial has no schedule: give it Trial(schedule=...).")
    status, people = inputs.data[VISIT_STATUS], inputs.data[PARTICIPANTS]
    if name not in (names := status["visit"].cat.categories):
        raise InputError(f"The schedule has no visit '{name}'. {suggest(name, names)}")
    ids = people[inputs.participant_id]
    rows = status[status["visit"] == name].set_index(ids.name).reindex(ids).reset_index()
    return rows.assign(due=rows["due"].fillna(False).astype(bool)).set_axis(people.index)


class Cohorts:
    """The trial's populations, and the parts of them that a page has named."""

    def __init__(self, inputs: SectionInputs) -> None:
        self.inputs = inputs
        self._members = dict(inputs.populations)
        self._named: dict[str, Cohort] = {}

    def add(self, members: Members) -> Cohort:
        self._members[members.name] = members
        self._named.pop(members.name, None)
        return self.named(members.name)

    def named(self, name: str) -> Cohort:
        if name not in self._members:
            advice = suggest(name, self._members)
            raise InputError(f"Trial(populations=...) declares no '{name}'. {advice}")
        if name not in self._named:
            self._named[name] = Cohort(self._members[name], self)
        return self._named[name]

    def of(self, rows: pd.DataFrame) -> Cohort:
        """The population that these rows came from, or failing that, everyone randomized."""
        name = rows.attrs.get(TAG)
        if name in self._members:
            cohort = self.named(name)
            ids = cohort.id_name
            if ids not in rows or rows[ids].isin(cohort._ids).all():
                return cohort
        return self.named(EVERYONE)
