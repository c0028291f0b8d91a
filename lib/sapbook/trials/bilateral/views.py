"""Tables and sentences that several sections draw from their results."""

from typing import Any

from sapbook.report.blocks import Table
from sapbook.report.prose import excludes, listing
from sapbook.report.results import ESTIMATE, Result, Results
from sapbook.report.tables import Header, results_table
from sapbook.trials.bilateral.comparisons import (
    CHI_SQUARE,
    FISHER,
    KRUSKAL_WALLIS,
    SHAPIRO_WILK,
    T_TEST,
)
from sapbook.trials.bilateral.derived_variables import RESPONDERS
from sapbook.trials.bilateral.shells import DIRECTIONS, ELIGIBLE_NOTE, MODIFIERS

NOT_RANDOMIZED = "The groups chose themselves, so this is not a randomized comparison."


def model_size(results: Results, analysis: str, **keys: str) -> str:
    """' (N=250)', or nothing where the model was not fitted."""
    model = results.one(analysis, **keys, term="")
    return "" if model.reason else model.fill(" (N={n})")


def choice_of_test_table(results: Results, tests: str, groups: list[str]) -> Table:
    """Both candidate tests of each continuous outcome, and the evidence on normality."""
    rows: dict[str, Result | list[Result]] = {}
    for outcome in results.levels("outcome", tests):
        if outcome in RESPONDERS:
            continue
        if (chosen := results.one(tests, outcome=outcome)).reason:
            rows[results.label(outcome)] = chosen
            continue
        normality = [
            results.find(tests, outcome=outcome, term=SHAPIRO_WILK, group=g) for g in groups
        ]
        t, ranks = (results.find(tests, outcome=outcome, term=n) for n in (T_TEST, KRUSKAL_WALLIS))
        rows[results.label(outcome)] = [*normality, t, t, ranks]
    columns: dict[Header, str] = {
        **{("Shapiro-Wilk p", group): "{p_value}" for group in groups},
        (T_TEST, "Difference (95% CI)"): ESTIMATE,
        (T_TEST, "p"): "{p_value}",
        f"{KRUSKAL_WALLIS} p": "{p_value}",
    }
    return results_table(rows, columns)


def choice_of_test_note(groups: list[str], settings: Any) -> str:
    fixed = [*settings.t_test_for, *settings.kruskal_wallis_for]
    return (
        f"Kruskal-Wallis is reported where Shapiro-Wilk gives p < {settings.normality_alpha:g} in "
        f"either group, or cannot be computed. Outcomes whose test was set instead: "
        f"{listing(fixed)}. The t-test is {'Student' if settings.equal_variance else 'Welch'}'s; "
        f"its difference is {groups[0]} minus {groups[1]}."
    )


def six_month_notes(results: Results, tests: str, population: str) -> list[str]:
    notes = [
        "*T-test/Kruskal Wallis or Chi-Square test",
        f"**{ELIGIBLE_NOTE}",
        f"{population} Eligible participants with no 6-month score are non-responders.",
        DIRECTIONS,
    ]
    return notes + sparse_table_notes(results, tests)


def sparse_table_notes(results: Results, tests: str) -> list[str]:
    notes = []
    for outcome in (name for name in results.levels("outcome", tests) if name in RESPONDERS):
        test = results.one(tests, outcome=outcome, term=CHI_SQUARE)
        if not test.reason and test["least_expected"] < 5:
            exact = results.one(tests, outcome=outcome, term=FISHER).fill("{p_value:p}")
            notes.append(
                f"{results.label(outcome)}: an expected count is under 5, so the chi-square test "
                f"is doubtful. Fisher's exact test gives {exact}."
            )
    return notes


def tests_sentence(results: Results, tests: str, groups: str) -> str:
    made = {name: test for name, test in results.by("outcome", tests).items() if not test.reason}
    small = [name for name, test in made.items() if test["p_value"] < 0.05]
    which = f": {'; '.join(small)}" if small else ""
    return (
        f"Of {len(made)} tests between {groups}, with no adjustment for multiplicity, "
        f"{len(small) or 'none'} gave p < 0.05{which}{'' if which.endswith('?') else '.'}"
    )


def interaction_sentence(test: Result, modifier: str, alpha: float) -> str:
    subject = f"The joint test of assignment by {MODIFIERS[modifier].lower()}"
    if test.reason:
        return f"{subject} could not be made, as {test.reason}."
    df = "{n_df} and {df:0}" if test["test"] == "F" else "{n_df}"
    found = test.fill("{test} = {test_statistic} on " + df + " df, {p_value:p}")
    verdict = (
        f"This is under {alpha:g}, so the effect is shown by subgroup."
        if test["met"]
        else f"This is not under {alpha:g}, so the plan asks for no forest plot."
    )
    return f"{subject} gave {found}. {verdict}"


def selection_sentence(results: Results, analysis: str, outcome: str, event: str) -> str:
    model = results.one(analysis, outcome=outcome, term="")
    if model.reason:
        return f"The lasso for {event} could not be fitted, as {model.reason}."
    if not model["n_selected"]:
        return f"For {event}, the lasso selected no covariate."
    clear = [
        results.label(found["variable"])
        for found in results.by("term", analysis, outcome=outcome).values()
        if not found.reason and excludes(found, 1)
    ]
    return (
        f"For {event}, the lasso selected {model.show('n_selected')} of the terms. The interval "
        f"excludes 1 for {listing(dict.fromkeys(clear), 'none of them')}."
    )


def odds_sentence(result: Result, event: str) -> str:
    subject = f"The odds ratio of {event}, assigned unilateral against assigned bilateral,"
    if result.reason:
        return f"{subject} could not be estimated, as {result.reason}."
    numbers = result.fill("{estimate:2} (95% CI {ci_low:2} to {ci_high:2}; {p_value:p})")
    return f"{subject} was {numbers}. The interval {'ex' if excludes(result, 1) else 'in'}cludes 1."
