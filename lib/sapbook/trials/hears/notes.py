"""The columns and footnotes that HEARS's tables of effects share."""

from collections.abc import Iterable

import pandas as pd

from sapbook.report.results import ESTIMATE, Result
from sapbook.report.tables import Header
from sapbook.stats.doubly_robust import DoublyRobust
from sapbook.trials.hears.outcomes import Outcome

ARMS = ("the immediate arm", "the delayed arm")
MODEL = (
    "Population: everyone randomized (N), by intention to treat. DR-WLS, adjusted for the baseline "
    "score, age and better-ear pure-tone average."
)
DIRECTION = "Differences are immediate minus delayed; a negative one favours the immediate arm."

_SIZES: dict[Header, str] = {"N": "{n}", "Observed": "{n_observed}"}
_EFFECT: dict[Header, str] = {"Difference (95% CI)": ESTIMATE, "P-value": "{p_value}"}
COLUMNS = _SIZES | _EFFECT
ADJUSTED_COLUMNS = {
    **_SIZES,
    ("Adjusted mean", "Immediate"): "{mean_treated}",
    ("Adjusted mean", "Delayed"): "{mean_control}",
    **_EFFECT,
}


def replicates_note(results: Iterable[Result]) -> str:
    bootstrapped = [result for result in results if "n_boot" in result]
    if not bootstrapped:
        return ""
    worst = max(bootstrapped, key=lambda result: result["n_failed"])
    failures = "at most {n_failed} failed for any one" if worst["n_failed"] else "none failed"
    return worst.fill(f"BCa intervals from {{n_boot}} replicates; {failures}.")


def standardize(fit: DoublyRobust, outcome: Outcome, people: pd.DataFrame) -> dict[str, float]:
    """The effect in baseline standard deviations, with benefit positive."""
    spread = people[outcome.baseline].std()
    if not spread > 0:
        return {}
    scale = (1 if outcome.better == "higher" else -1) / spread
    low, high = sorted([fit.ci_low * scale, fit.ci_high * scale])
    return {
        "benefit_estimate": fit.estimate * scale,
        "benefit_ci_low": low,
        "benefit_ci_high": high,
    }
