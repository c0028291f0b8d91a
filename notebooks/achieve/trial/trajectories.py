"""What the book asks of a fitted model of change (SAP 7.3), beyond the model's own contrast."""

from contextlib import suppress
from dataclasses import asdict, replace
from typing import Any

import pandas as pd

import sapbook as sb

from .dictionary import ANNUAL_VISITS, ARMS

DIFFERENCE = "Difference"
# A subgroup smaller than this, in either arm, cannot carry the covariates.
FEWEST_IN_AN_ARM = 10
# A visit held this many years early still stands for its anniversary.
EARLY = 0.5


def spline(knot: float) -> str:
    """Formula terms for a line that may bend at the knot."""
    return f"(years + I((years > {knot:g}) * (years - {knot:g})))"


def followed(fit: Any) -> pd.DataFrame:
    """The fitted rows after baseline whose outcome was observed."""
    rows, later = fit.rows, fit.rows["years"] > 0
    return rows[later & ~rows["imputed"] if "imputed" in rows else later]


def ten_followed_in_each_arm(fit: Any) -> str:
    """A model's check. Its remark names any visit that was too sparse to impute in full."""
    sizes = followed(fit).groupby("arm")["participant_id"].nunique()
    if sizes.reindex(ARMS, fill_value=0).min() < FEWEST_IN_AN_ARM:
        raise sb.NotEstimable(
            f"an arm has fewer than {FEWEST_IN_AN_ARM} participants with follow-up"
        )
    if "caveat" not in fit.rows:
        return ""
    return "; ".join(pd.concat([fit.rows["caveat"], fit.left_out["caveat"]]).dropna().unique())


def ask(fit: Any, model: sb.Model, **changes: Any) -> sb.Estimate:
    """The model's contrast, with these values added to it or put in place of its own."""
    return fit.compare(average=model.average, **{**model.contrast, **changes})  # type: ignore[dict-item]


def as_change(estimate: sb.Estimate) -> sb.Estimate:
    """One that compares two times, and no groups."""
    return replace(estimate, measure="change", compared="", versus="")


def changes_by_arm(fit: Any, model: sb.Model, **changes: Any) -> pd.DataFrame:
    """A row for the model's contrast, and one for each arm's part in it, named in `group`."""
    found = {DIFFERENCE: ask(fit, model, **changes)}
    sizes = fit.rows.groupby("arm", observed=False)["participant_id"].nunique()
    # A covariate level with no follow-up leaves an arm's mean unknown, but not the difference.
    with suppress(sb.NotEstimable):
        found |= {
            arm: replace(as_change(ask(fit, model, arm=arm, **changes)), n=sizes[arm])
            for arm in ARMS
        }
    return pd.DataFrame({"group": group, **asdict(change)} for group, change in found.items())


def mean_trajectories(fit: Any) -> pd.DataFrame:
    """Each arm's mean at each anniversary that it reached, averaged over everyone's covariates."""
    cells = [
        {"arm": arm, "years": year}
        for arm in ARMS
        for year in range(len(ANNUAL_VISITS))
        if year - EARLY <= fit.reach("years", arm=arm)[1]
    ]
    return pd.DataFrame(
        {"group": cell["arm"], "visit": ANNUAL_VISITS[cell["years"]], **asdict(fit.contrast(row))}  # type: ignore[call-overload]
        for cell, row in zip(cells, fit.at_each(cells, "participants"), strict=True)
    )


def means_around(completed: sb.Imputations, fit: Any, after: str) -> dict[str, float]:
    """Among those with scores after an event, the mean score before it and after."""
    rows = fit.rows
    affected = rows[rows["participant_id"].isin(rows.loc[rows[after] == 1, "participant_id"])]
    if affected.empty:
        raise sb.NotEstimable("no visit after such an event has a score")
    scores = pd.Series(completed.values("cognition").mean(axis=0), completed.data.index)
    by_person = scores[affected.index].groupby([affected["participant_id"], affected[after]]).mean()
    means = by_person.groupby(after).mean()
    return {
        "n_affected": affected["participant_id"].nunique(),
        "mean_before": means.get(0, float("nan")),
        "mean_after": means[1],
    }


def interaction_test(fit: Any, model: sb.Model, factor: str) -> Any:
    """The Wald test that the model's contrast is the same at every level of the factor."""
    first, *others = levels = fit.levels(factor)
    if not others:
        raise sb.NotEstimable("everyone is in one subgroup")
    arms = followed(fit).groupby(factor)["arm"].nunique()
    for level in levels:
        if arms.get(level, 0) < len(ARMS):
            raise sb.NotEstimable(f"an arm has no follow-up in the subgroup '{level}'")
    if len(others) == 1:
        difference = ask(fit, model, **{factor: (first, others[0])})
        return replace(difference, compared=others[0], versus=first)
    return fit.test(
        [fit.standardised(**model.contrast, **{factor: (first, other)}) for other in others]  # type: ignore[arg-type]
    )
