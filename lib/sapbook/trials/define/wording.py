"""Words that several of DEFINE's pages share. Every verdict in them comes from a result."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from sapbook.report.prose import listing
from sapbook.report.results import Result
from sapbook.report.tables import walk

DIRECTION = (
    "Differences are Oto minus therapist: negative favours Oto on the TFI, and positive on a "
    "utility."
)
TFI_DIRECTION = "Differences are Oto minus therapist: negative favours Oto."
ADJUSTED = "adjusted for age group, sex and hearing band"
COMPLETION_MEANS = (
    "Completion means only that use of the app or the sessions had ended, so neither direction "
    "is better."
)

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
        words.append("But the whole interval is above zero, which favours therapy.")
    return " ".join(words)


def verdict_notes(results: Iterable[Result]) -> list[str]:
    """Keeps the verdict of an unadjusted interval apart from the plan's test of superiority."""
    if any("verdict" in result and result["verdict"] == "superior" for result in results):
        return ["Superior: the whole interval is below zero. The test of superiority is in 2.4.3a."]
    return []


def by_direction(results: Mapping[str, Result]) -> str:
    """'TFI sleep and TFI auditory (worse with Oto); HUI3 utility (better with Oto)'.

    An outcome with no direction of benefit is lower or higher.
    """
    sides: dict[str, list[str]] = {}
    for label, result in results.items():
        no_effect = 1 if result["effect_measure"] == "rate ratio" else 0
        side = "lower" if result["estimate"] < no_effect else "higher"
        if result.variable and result.variable.better:
            side = "better" if side == result.variable.better else "worse"
        sides.setdefault(side, []).append(label)
    return "; ".join(f"{listing(of)} ({side} with Oto)" for side, of in sides.items())


def model_notes(rows: Mapping[str, Any]) -> list[str]:
    """The remarks that the rows' models made, each once, with the rows that it concerns."""
    remarks: dict[str, dict[str, None]] = {}
    modelled = set()
    for label, result in _labelled(rows):
        if "test" in result:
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
        return f"Method: {listing(methods)}." if methods else ""
    usual = max(methods, key=lambda method: len(methods[method]))
    others = [f"{method} ({listing(of)})" for method, of in methods.items() if method != usual]
    return f"Methods: {'; '.join(others)}; otherwise {usual}."


def _labelled(rows: Mapping[str, Any]) -> Iterator[tuple[str, Result]]:
    for label, content, _ in walk(rows):
        for result in [content] if isinstance(content, Result) else content or ():
            yield label, result
