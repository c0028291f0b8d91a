"""Tables and figures that several of Ready2Change's pages show. Each comes with its caption."""

from collections.abc import Sequence

from sapbook.report.blocks import Row, Table
from sapbook.report.numbers import BLANK
from sapbook.report.results import ESTIMATE, Result, Results
from sapbook.report.tables import make_table, results_table
from sapbook.stats.mixed.selection import COVARIANCE_NAMES
from sapbook.stats.transforms import SCALE_NAMES
from sapbook.trials.ready2change.dictionary import ARMS, CONTROL, MAIN_VISITS, R2C

CHI_SQUARE = "chi-square = {test_statistic} on {df:0} df, {p_value:p}"
COUNT = "{count} ({percent})"
RATIO = "{estimate:2} ({ci_low:2}, {ci_high:2})"


def counts_table(
    results: Results, analysis: str, outcome: str, title: str
) -> tuple[Table, str, list[str]]:
    """What `describe` recorded of a category by arm and visit, with a column for each level."""
    levels = list(results.variables[outcome].levels.values())
    rows = {
        visit: {
            arm: [
                results.one(analysis, outcome=outcome, visit=visit, group=arm, term=term)
                for term in ("", *levels)
            ]
            for arm in ARMS
        }
        for visit in MAIN_VISITS
    }
    columns = {"N": "{n}", **dict.fromkeys(levels, COUNT)}
    note = "Population: everyone randomized who has the outcome at that visit. Cells are n (%)."
    return results_table(rows, columns), f"{title}, by visit and arm", [note]


def odds_table(
    results: Results, analysis: str, outcome: str, odds_of: str, better: str
) -> tuple[Table, str, list[str]]:
    """What `compare_odds` recorded, beside the fit's own statistics."""

    def find(term: str, visit: str = "", group: str = "") -> Result:
        return results.find(analysis, outcome=outcome, term=term, visit=visit, group=group)

    rows = {
        visit: [*(find("change", visit, arm) for arm in ARMS), *[find("ratio", visit)] * 2]
        for visit in MAIN_VISITS[1:]
    }
    columns = {
        **{
            ("Odds ratio against baseline (95% CI)", arm): RATIO.replace(":2", ":3") for arm in ARMS
        },
        (f"{R2C} over {CONTROL}", "Ratio (95% CI)"): RATIO,
        (f"{R2C} over {CONTROL}", "P-value"): "{p_value}",
    }
    fit = find("")
    size = "" if fit.reason else fit.fill(" (N={n}; the intercepts' SD is {subject_sd:2})")
    notes = [
        f"Population: everyone randomized who has the outcome at any visit{size}. Logit mixed "
        "model with arm, visit, their interaction and a random intercept, by adaptive quadrature. "
        f"Odds ratios are within a participant, with Wald intervals. A ratio {better} 1 favours "
        f"{R2C}."
    ]
    table = results_table({"Model": fit} if fit.reason else rows, columns, "Visit")
    return table, f"Odds of {odds_of}", [*notes, *model_notes(fit)]


def declared_model(results: Results) -> str:
    """The AUDIT total's definitive scale and covariance, for a table's note."""
    declared = results.one("declared", term="")
    if declared.reason:
        return ""
    return (
        f"Scale: {SCALE_NAMES[declared['scale']]}. Covariance: "
        f"{COVARIANCE_NAMES[declared['covariance']]}. REML, with {declared['df_method'].title()} "
        "tests."
    )


def model_notes(fit: Result) -> list[str]:
    return [f"In this model, {fit['note']}."] if "note" in fit else []


def odds_sentence(results: Results, analysis: str, outcome: str, odds_of: str) -> str:
    ratio = results.find(analysis, outcome=outcome, term="ratio", visit=MAIN_VISITS[1])
    test = results.find(analysis, outcome=outcome, term="interaction")
    subject = f"The change to {MAIN_VISITS[1]} in the odds of {odds_of}"
    if ratio.reason:
        return f"{subject} could not be compared, as {ratio.reason}."
    numbers = ratio.fill("{estimate:2} (95% CI {ci_low:2} to {ci_high:2}; {p_value:p})")
    overall = "" if test.reason else f" The test of group by time gives {test.fill(CHI_SQUARE)}."
    return f"{subject} has a ratio, {R2C} over control, of {numbers}.{overall}"


def moderators_table(results: Results, covariates: Sequence[str]) -> Table:
    """Each covariate's line holds its tests, and the lines under it the effect at its levels."""
    rows, notes = [], []

    def cell(result: Result, template: str, label: str) -> str:
        if result.reason:
            notes.append(f"{label}: not estimable, as {result.reason}.")
            return "Not estimable" if template == ESTIMATE else BLANK
        return result.fill(template)

    for name in covariates:
        label = results.label(name)
        adjusted = results.find("adjusted", group=name, term="")
        tests = [
            results.find("adjusted", group=name, term="arm by covariate"),
            results.find("moderation", group=name, term="moderation"),
        ]
        cells = [cell(adjusted, "{n}", label), cell(adjusted, ESTIMATE, label)]
        rows.append(Row([label, *cells, *(cell(t, "{p_value}", label) for t in tests)], "heading"))
        for level, effect in effects_by_level(results, name).items():
            cells = [cell(effect, template, f"{label}, {level}") for template in ("{n}", ESTIMATE)]
            rows.append(Row([level, *cells, "", ""], indent=1))
    p_values = [("P-value", test) for test in ("Arm by covariate", "Moderation")]
    return make_table(["Covariate", "N", "Difference (95% CI)", *p_values], rows, notes)


def effects_by_level(results: Results, covariate: str) -> dict[str, Result]:
    levels = results.levels("term", "moderation", group=covariate)
    return {
        level: results.one("moderation", group=covariate, term=level)
        for level in levels
        if level != "moderation"
    }
