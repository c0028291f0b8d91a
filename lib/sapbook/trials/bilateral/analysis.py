"""The plans' own rules for analysis, over the shared estimators."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import asdict, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from sapbook.errors import NotEstimable
from sapbook.stats import comparisons
from sapbook.stats.describe import TOTAL, describe
from sapbook.stats.estimate import Estimate, wald
from sapbook.stats.imputation.analysis import LinearFits
from sapbook.stats.pooling import Pooled
from sapbook.stats.regression import Regression, coefficient_labels
from sapbook.stats.selective import SelectiveFit
from sapbook.trials.bilateral.derived_variables import RESPONDERS, ineligible, status_of
from sapbook.trials.bilateral.lock import BILATERAL, UNILATERAL

T_TEST, KRUSKAL_WALLIS, SHAPIRO_WILK = "t-test", "Kruskal-Wallis", "Shapiro-Wilk"
CHI_SQUARE, FISHER = "chi-square", "Fisher"
LARGEST_ODDS_SHOWN = 1000


def bilateral_as_reference(people: pd.DataFrame) -> pd.DataFrame:
    """Tables list Unilateral first, while models compare it with Bilateral."""
    return people.assign(assign=people["assign"].cat.reorder_categories([BILATERAL, UNILATERAL]))


def describe_outcomes(
    people: pd.DataFrame, outcomes: Collection[str], by: str, *, total: bool = False
) -> pd.DataFrame:
    """As `describe`, with those ineligible to respond counted outside the percentages."""
    statuses = {name: status_of(name) for name in outcomes if name in RESPONDERS}
    shown = people.assign(**{name: people[status] for name, status in statuses.items()})
    outside = {name: [ineligible(RESPONDERS[name][1])] for name in statuses}
    return describe(shown, list(outcomes), by, total=total, outside_percent=outside)


def count_flags(people: pd.DataFrame, flags: pd.DataFrame, by: str, statistic: str) -> pd.DataFrame:
    """How many have each flag, by group and in total. A flag's column names its outcome."""
    counts = flags.groupby(people[by], observed=False).sum()
    counts = pd.concat([counts, flags.sum().to_frame(TOTAL).T])
    return counts.rename_axis(index="group", columns="outcome").stack().reset_index(name=statistic)


def compare_groups(people: pd.DataFrame, outcome: str, by: str, settings: Any) -> pd.DataFrame:
    """The test to report, then under `term` each candidate and the evidence for the choice.

    `settings` has normality_alpha, equal_variance, t_test_for and kruskal_wallis_for. An
    outcome in both lists takes the t-test. A signed result is the first group minus the second.
    """
    data = people.assign(**{by: people[by].cat.reorder_categories(people[by].cat.categories[::-1])})
    tests: dict[str, Callable[..., Any]]
    if outcome in RESPONDERS:
        chosen, normality = CHI_SQUARE, {}
        tests = {CHI_SQUARE: comparisons.chi_square, FISHER: comparisons.fisher_exact}
    else:
        normality = {
            group: _attempt(comparisons.shapiro_wilk, rows, outcome)
            for group, rows in people.groupby(by, observed=False)
        }
        least = min(found.get("p_value", 0) for found in normality.values())
        chosen = _choose_test(outcome, least, settings)
        tests = {
            T_TEST: partial(comparisons.t_test, equal_variance=settings.equal_variance),
            KRUSKAL_WALLIS: comparisons.kruskal_wallis,
        }
    rows = _long(asdict(tests[chosen](data, outcome, by)) | {"test": chosen}, "")
    for name, test in tests.items():
        rows += _long(_attempt(test, data, outcome, by), name)
    for group, found in normality.items():
        rows += _long(found, SHAPIRO_WILK, group)
    return pd.DataFrame(rows)


def _choose_test(outcome: str, normality_p: float, settings: Any) -> str:
    if outcome in settings.t_test_for:
        return T_TEST
    doubted = normality_p < settings.normality_alpha
    return KRUSKAL_WALLIS if doubted or outcome in settings.kruskal_wallis_for else T_TEST


def _attempt(test: Callable[..., Any], *arguments: Any) -> dict[str, Any]:
    """Nothing, where a test that is not the one reported cannot be made."""
    try:
        return asdict(test(*arguments))
    except NotEstimable:
        return {}


def _long(found: Mapping[str, Any], term: str, group: str = "") -> list[dict[str, Any]]:
    return [{"term": term, "group": group, "statistic": s, "value": v} for s, v in found.items()]


def judge_interaction(fit: Regression, modifier: str, alpha: float) -> dict[str, Any]:
    test = fit.joint_test(f"assign:{modifier}")
    return asdict(test) | {"met": test.p_value < alpha}


def subgroup_effect(fit: Regression, modifier: str, level: str) -> Estimate:
    """Unilateral against bilateral at one level of the modifier, with that level's own N."""
    effect = fit.difference("assign", UNILATERAL, BILATERAL, **{modifier: level})
    return replace(effect, n=int((fit.design.rows[modifier] == level).sum()))


def imputed_effect(fits: LinearFits) -> Pooled:
    term = f"assign[T.{UNILATERAL}]"
    if term not in fits.estimates:
        raise NotEstimable("an arm has no participant")
    return fits.pool(term)


def count_left_out(configuration: pd.Series) -> dict[str, int]:
    """Those in neither the one-aid nor the two-aid group."""
    return {"n_none": (configuration == "None").sum(), "missing": configuration.isna().sum()}


def rate_difference(people: pd.DataFrame, flag: pd.Series, meaningful: float) -> dict[str, float]:
    """Unilateral minus bilateral in percentage points, with Newcombe's interval."""
    from statsmodels.stats.proportion import confint_proportions_2indep

    counts = flag.groupby(people["assign"], observed=False).agg(["sum", "size"])
    if not counts["size"].all():
        raise NotEstimable("an arm has no participant")
    (first, first_size), (second, second_size) = counts.loc[[UNILATERAL, BILATERAL]].to_numpy()
    low, high = confint_proportions_2indep(first, first_size, second, second_size, method="newcomb")
    gap = 100 * (first / first_size - second / second_size)
    return {
        "n_unilateral": first,
        "n_assigned_unilateral": first_size,
        "percent_unilateral": 100 * first / first_size,
        "n_bilateral": second,
        "n_assigned_bilateral": second_size,
        "percent_bilateral": 100 * second / second_size,
        "estimate": gap,
        "ci_low": 100 * low,
        "ci_high": 100 * high,
        "meaningful": round(abs(gap), 9) >= meaningful,
    }


def group_means(people: pd.DataFrame, column: str, by: str) -> pd.DataFrame:
    """Each group's mean as `estimate`, with its t interval where the values vary."""
    rows = []
    for group, values in people.groupby(by, observed=False)[column]:
        n = values.count()
        row = {
            "group": group,
            "n": n,
            "estimate": values.mean(),
            "ci_low": np.nan,
            "ci_high": np.nan,
        }
        if values.nunique() > 1:
            limits = wald(values.mean(), values.sem(), n=n, df=n - 1)
            row |= {"ci_low": limits.ci_low, "ci_high": limits.ci_high}
        rows.append(row)
    return pd.DataFrame(rows)


def selected_odds_ratios(fit: SelectiveFit) -> pd.DataFrame:
    """Long results, as `regression_table` reads them. An extreme limit prints as a bound."""
    names = {column: column.replace("[T.", ": ").removesuffix("]") for column in fit.selected.index}
    counts = {"n": fit.n, "n_events": fit.events, "n_selected": len(fit.selected)}
    rows = _long(
        counts | {"penalty": fit.penalty, "selected": ", ".join(names.values()) or "none"}, ""
    )
    labels = coefficient_labels(fit.design)
    for column, found in fit.selected.iterrows():
        term = names[column]
        rows += _long(labels[column], term)
        if column in fit.separating:
            reason = (
                "it was selected, but separates the outcomes, so its odds ratio is 0 or infinite"
            )
            rows += _long({"not_estimable": reason}, term)
            continue
        with np.errstate(over="ignore"):
            ratios = np.exp(found.drop("se"))
        rows += [row | {"text": _bound(row["value"])} for row in _long(ratios, term)]
        rows += _long(found.add_prefix("log_"), term)
    return pd.DataFrame(rows)


def _bound(ratio: float) -> str:
    if LARGEST_ODDS_SHOWN < ratio < np.inf:
        return f">{LARGEST_ODDS_SHOWN}"
    return f"<{1 / LARGEST_ODDS_SHOWN}" if 0 < ratio < 1 / LARGEST_ODDS_SHOWN else ""
