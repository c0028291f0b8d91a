"""The tables, plots, footnotes and sentences that several of HEARS's pages share."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from matplotlib.figure import Figure

from sapbook.report.blocks import Table
from sapbook.report.descriptive import MEAN_SD, descriptive_table
from sapbook.report.forest import forest_plot
from sapbook.report.numbers import BLANK
from sapbook.report.prose import excludes, listing
from sapbook.report.results import ESTIMATE, Result, Results
from sapbook.report.tables import ResultRows, text_table
from sapbook.trials.hears.dictionary import DELAYED_VISIT
from sapbook.trials.hears.outcomes import TABLE_3

TREATMENTS = ("immediate treatment", "delayed treatment")
POPULATION = "Population: everyone randomized, by intention to treat."
MODEL = (
    "Doubly robust weighted least squares (DR-WLS), adjusted for the baseline score, age and "
    "better-ear pure-tone average."
)
DIRECTION = "Differences are immediate minus delayed; a negative one favours immediate treatment."
ABBREVIATIONS = (
    "PHQ-9: Patient Health Questionnaire. SF-12: Short Form 12. SNI: Cohen Social Network Index. "
    "AATCQ: Adapted Attitudes Towards Computers Questionnaire. ALSEQ: Adapted Listening "
    "Self-Efficacy Questionnaire."
)

SIZES = {"N": "{n}", "N observed": "{n_observed}"}
EFFECT = {"Difference (95% CI)": ESTIMATE, "P-value": "{p_value}"}
IN_POINTS = {"Difference in points\n(95% CI)": ESTIMATE}


def _replicates_note(results: Iterable[Result]) -> str:
    bootstrapped = [result for result in results if "n_boot" in result]
    if not bootstrapped:
        return ""
    worst = max(bootstrapped, key=lambda result: result["n_failed"])
    failed = f"{worst['n_failed']:,.0f}" if worst["n_failed"] else "none"
    if worst["n_failed"] and len(bootstrapped) > 1:
        failed = f"in any one analysis, at most {failed}"
    return f"BCa bootstrap of {worst['n_boot']:,.0f} replicates; {failed} failed."


def effect_note(
    results: Iterable[Result], population: str = POPULATION, direction: str = DIRECTION
) -> str:
    return f"{population} {MODEL} {direction} {_replicates_note(results)}".rstrip()


def verdicts(results: Mapping[str, Result]) -> str:
    """Which treatment each interval favours, for results by their labels."""
    found: dict[str, list[str]] = {f"favours {treatment}": [] for treatment in TREATMENTS}
    for label, result in results.items():
        if result.reason:
            verdict = "could not be estimated"
        elif excludes(result):
            lower_is_better = result.variable is not None and result.variable.better == "lower"
            verdict = f"favours {TREATMENTS[(result['ci_high'] < 0) != lower_is_better]}"
        else:
            continue
        found.setdefault(verdict, []).append(label)
    parts = [f"{verdict} for {listing(labels)}" for verdict, labels in found.items() if labels]
    if not parts:
        return "Every 95% interval includes zero."
    if sum(map(len, found.values())) < len(results):
        parts.append("includes zero for the rest")
    return f"The 95% interval {'. It '.join(parts)}."


def hhie_forest(rows: ResultRows) -> Figure:
    label, columns = "Difference in HHIE-S change", {"N\nobserved": "{n_observed}"} | IN_POINTS
    return forest_plot(rows, label, favours=("immediate", "delayed"), columns=columns)


def baseline_table(results: Results, analysis: str) -> Table:
    """The rows and summaries of the plan's Table 3."""
    summaries = {"sni_size_base": {"Median": "{median}", "Q1, Q3": "{q1}, {q3}"}}
    return descriptive_table(results, analysis, TABLE_3, summary=MEAN_SD, summaries=summaries)


def by_visit_table(results: Results, analysis: str, counted: str) -> Table:
    """One category at each visit, under the row `counted`, which gives the denominators."""
    (name,) = results.levels("outcome", analysis)
    groups, terms = results.levels("group", analysis), results.levels("term", analysis)

    def row(visit: str, term: str = "") -> list[str]:
        cells = []
        for group in groups:
            keys = {"visit": visit, "group": group}
            size = results.one(analysis, outcome=name, term="", **keys)
            if (visit, group) == (DELAYED_VISIT, "Immediate") or (term and not size["n"]):
                cells.append(BLANK)
            elif term:
                cells.append(results.one(analysis, term=term, **keys).fill("{count} ({percent}%)"))
            else:
                cells.append(size.show("n"))
        return cells

    rows = {
        visit: {counted: row(visit), **{term: row(visit, term) for term in terms}}
        for visit in results.levels("visit", analysis)
    }
    note = "Only the delayed arm has a separate visit 3 months after intervention."
    return replace(text_table(["Visit", *groups], rows), notes=[note])
