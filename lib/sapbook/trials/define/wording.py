"""Words that several of DEFINE's pages share. Every verdict in them comes from a result."""

from collections.abc import Iterator, Mapping
from typing import Any

from sapbook.report.forest_panels import Panels
from sapbook.report.prose import listing
from sapbook.report.results import ESTIMATE, Result
from sapbook.report.tables import walk
from sapbook.trials.define.dictionary import DICTIONARY, UTILITIES

DIRECTION = (
    "Differences are Oto minus therapist. A negative one favours Oto on the TFI, and a positive "
    "one favours Oto on a utility."
)
TFI_DIRECTION = "Differences are Oto minus therapist; a negative one favours Oto."
ADJUSTED = "adjusted for age group, sex and hearing band"

TEST_COLUMNS = {
    "N": "{n}",
    "Difference (95% CI)": ESTIMATE,
    "Statistic": "{statistic_name} = {test_statistic}",
    "Effect size": "{effect_size:2}",
    "P-value": "{p_value}",
}

_VERDICTS = {
    "superior": "Oto is non-inferior, and the whole interval favours it.",
    "non-inferior": "Oto is non-inferior.",
    "inconclusive": "Non-inferiority is not shown: the result is inconclusive.",
    "inferior": "So is the lower limit: Oto is worse by more than the margin, and is inferior.",
}


def verdict_sentence(result: Result) -> str:
    subject = "The difference in TFI change at 6 months, Oto minus therapist,"
    if result.reason:
        return f"{subject} could not be estimated, as {result.reason}. There is no verdict."
    place = "is below" if result["noninferior"] else "is at or above"
    # Enough decimals that a limit just short of the margin does not print as the margin itself.
    digits = next(
        (d for d in range(1, 7) if result.show("ci_high", d) != result.show("boundary", d)), 1
    )
    low, high = result.show("ci_low", digits), result.show("ci_high", digits)
    words = [
        f"{subject} was {result.show('estimate', digits)} points (95% CI {low} to {high}).",
        f"The upper limit {place} the margin of +{result['boundary']:g}.",
        _VERDICTS[result["verdict"]],
    ]
    if result["noninferior"] and result["ci_low"] > 0:
        words.append("The interval does, however, lie wholly on the side of therapy.")
    return " ".join(words)


def by_direction(results: Mapping[str, Result]) -> str:
    """'TFI sleep and TFI auditory (lower with Oto); HUI3 utility (higher with Oto)', or 'none'."""
    sides: dict[str, list[str]] = {}
    for label, result in results.items():
        no_effect = 1 if result["effect_measure"] == "rate ratio" else 0
        sides.setdefault("lower" if result["estimate"] < no_effect else "higher", []).append(label)
    return "; ".join(f"{listing(of)} ({side} with Oto)" for side, of in sides.items()) or "none"


def model_notes(rows: Mapping[str, Any]) -> list[str]:
    """The remarks that the rows' models made, each once, with the rows that it concerns."""
    remarks: dict[str, dict[str, None]] = {}
    modelled = set()
    for label, result in _labelled(rows):
        if "statistic_name" in result:
            modelled.add(label)
        for remark in result["note"].split("; ") if "note" in result else ():
            remarks.setdefault(remark, {})[label] = None
    return [
        f"{remark[0].upper()}{remark[1:]}."
        if labels.keys() == modelled
        else f"{listing(labels)}: {remark}."
        for remark, labels in remarks.items()
    ]


def methods_note(rows: Mapping[str, Any]) -> str:
    """Which method gave each row, as the judgement on normality chose."""
    methods: dict[str, dict[str, None]] = {}
    for label, result in _labelled(rows):
        if "test" in result:
            methods.setdefault(result["test"], {})[label] = None
    if len(methods) < 2:
        return f"Method: {listing(methods)}."
    usual = max(methods, key=lambda method: len(methods[method]))
    others = [f"{method} for {listing(of)}" for method, of in methods.items() if method != usual]
    return f"Methods: {'; '.join(others)}; otherwise {usual}."


def on_two_scales(panels: Panels) -> dict[str, Panels]:
    """Panels by the label of their axis. Those of the utilities are known by their titles."""
    utilities = [DICTIONARY.variables[name].label for name in UTILITIES]
    return {
        "TFI points (left favours Oto)": {t: p for t, p in panels.items() if t not in utilities},
        "Utility (right favours Oto)": {title: panels[title] for title in utilities},
    }


def _labelled(rows: Mapping[str, Any]) -> Iterator[tuple[str, Result]]:
    for label, content, _ in walk(rows):
        for result in [content] if isinstance(content, Result) else content or ():
            yield label, result
