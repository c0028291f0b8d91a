"""Who a fit used and who it left out, counted from the fit itself."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from sapbook.errors import NotEstimable
from sapbook.notebook.cohort import Cohort
from sapbook.notebook.model import Data, Run
from sapbook.report.basis import Basis
from sapbook.stats.imputation import Imputations


class Fitting(NamedTuple):
    """A model that was run, or why it could not be, with what the notes say of it."""

    found: Run | NotEstimable
    basis: Basis


def observed(data: Data) -> pd.DataFrame:
    return data.data if isinstance(data, Imputations) else data


def population_basis(cohort: Cohort) -> Basis:
    return Basis(cohort.description, len(cohort))


def fitted_basis(
    run: Run, data: Data, cohort: Cohort, meant: pd.Series | None, label: Callable[[str], str]
) -> Basis:
    """`meant` are the ids that the fit was for, where that is a subgroup of the population."""
    basis = replace(
        population_basis(cohort),
        model=run.description,
        general=run.general_description,
        remarks=[*run.remarks, *getattr(run.fit, "notes", ())],
    )
    given, ids = observed(data), cohort.id_name
    words = set(re.findall(r"[\w.]+", repr(run.model.but(otherwise=None))))
    used = [name for name in given if name in words and name not in getattr(data, "draws", ())]
    rows = _analysed(run.fit, given, used, ids)
    if rows is None or ids not in rows:
        return basis
    if "taken_to_have_left" in rows:
        leavers = rows.loc[rows["taken_to_have_left"], ids]
        if early := leavers.isin(cohort.awaiting(run.fit.visit)).sum():
            remark = f"{early} whose visit is not yet due are imputed as if they had left"
            basis = replace(basis, remarks=[*basis.remarks, remark])
    expected, analysed = cohort.sizes(meant), cohort.sizes(rows[ids])
    left_out = {arm: n - analysed.get(arm, 0) for arm, n in expected.items()}
    return replace(
        basis,
        analysed=analysed,
        left_out=left_out,
        events_lost=_events_lost(run.fit, given, rows, cohort) if len(given) > len(rows) else {},
        lacking=list(map(label, _lacking(given, used, rows[ids], sum(left_out.values())))),
    )


def _lacking(given: pd.DataFrame, used: list[str], analysed: pd.Series, left_out: int) -> list[str]:
    """The columns whose blanks account for all who were left out; none, if they do not."""
    if not left_out:
        return []
    ids = given[analysed.name]
    dropped = ~ids.isin(analysed).to_numpy()
    person, people = pd.factorize(ids[dropped])
    if len(people) != left_out or not used:
        return []
    lacks = np.column_stack([pd.isna(given[name].array[dropped]) for name in used])
    never = np.ones((len(people), len(used)), dtype=bool)
    np.logical_and.at(never, person[person >= 0], lacks[person >= 0])
    # A value that is blank at only some of a person's visits is not why they are out.
    if never.any(axis=1).all():
        lacks = never
    blank = [name for name, column in zip(used, lacks.T, strict=True) if column.any()]
    return blank if lacks.any(axis=1).all() else []


def _analysed(fit: object, given: pd.DataFrame, used: list[str], ids: str) -> pd.DataFrame | None:
    """An estimator that keeps no rows used them all or the complete ones, if its `n` says so."""
    if isinstance(rows := getattr(fit, "rows", None), pd.DataFrame):
        return rows
    n = fit.get("n") if isinstance(fit, Mapping) else getattr(fit, "n", None)
    if ids not in given:
        return None
    rows = given[[ids]]
    if rows[ids].nunique() != n:
        rows = rows[given[used].notna().all(axis=1)]
    return rows if rows[ids].nunique() == n else None


def _events_lost(
    fit: object, given: pd.DataFrame, rows: pd.DataFrame, cohort: Cohort
) -> dict[str, int]:
    events, ids = getattr(fit, "events", None), cohort.id_name
    if not isinstance(events, pd.Series) or len(events) != len(given):
        return {}
    unique = given.index.is_unique
    kept = given.index.isin(rows.index) if unique else given[ids].isin(rows[ids]).to_numpy()
    if events[~kept].isna().all():
        return {}
    arms = cohort.people.set_index(ids)[cohort.arm].reindex(given.loc[~kept, ids])
    totals = pd.Series(events[~kept].to_numpy(float)).groupby(arms.array, observed=False).sum()
    return {str(arm): int(n) for arm, n in totals.items()}
