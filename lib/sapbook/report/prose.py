"""Sentences whose numbers and verdicts come from the results, so they are true of any lock."""

import re
from collections.abc import Iterable, Mapping

from sapbook.report.results import Result
from sapbook.report.templates import WITH_P_VALUE

__all__ = ["effect_sentence"]


def capital(text: str) -> str:
    """Unlike `str.capitalize`, this leaves the rest as it is."""
    return text[:1].upper() + text[1:]


def in_prose(label: str) -> str:
    """A label inside a sentence: in lower case, unless it opens with an abbreviation."""
    rest = label.split()[0][1:]
    abbreviation = any(map(str.isupper, rest)) or rest[:1].isdigit()
    return label if abbreviation else label[0].lower() + label[1:]


def unbroken(sentence: str) -> str:
    """With no-break spaces inside 'p < 0.001' and '95% CI'."""
    return re.sub(r"\bp [=<>] |% CI\b", lambda found: found[0].replace(" ", "\xa0"), sentence)


def listing(items: Iterable[str], none: str = "none") -> str:
    """'a', 'a and b', 'a, b and c'."""
    *rest, last = list(items) or [none]
    return f"{', '.join(rest)} and {last}" if rest else last


def excludes(result: Result, null: float = 0) -> bool:
    return bool(result["ci_low"] > null or result["ci_high"] < null)


def estimate_sentence(
    result: Result, subject: str, template: str = WITH_P_VALUE, *, null: float | None = None
) -> str:
    """What `subject` was, or why it is unknown. With `null`, whether the interval holds that."""
    if result.reason:
        return f"{capital(subject)} could not be estimated, as {result.reason}."
    found = f"{capital(subject)} was {result.fill(template)}."
    if null is None:
        return found
    verb = "excludes" if excludes(result, null) else "includes"
    return f"{found} The interval {verb} {null or 'zero'}."


def favoured(result: Result, first: str, second: str) -> str | None:
    """Which arm the whole interval of `first` minus `second` favours, if either."""
    better = result.variable.better if result.variable else None
    if result.reason or better is None or not excludes(result):
        return None
    return first if (result["ci_high"] < 0) == (better == "lower") else second


def effect_sentence(result: Result, subject: str, first: str, second: str) -> str:
    """A difference, `first` minus `second`, in `subject`, and which arm its interval favours."""
    contrast = f"the difference in {subject} ({first} minus {second})"
    if arm := favoured(result, first, second):
        return f"{estimate_sentence(result, contrast)} The whole interval favours {arm}."
    return estimate_sentence(result, contrast, null=0)


def intervals_sentence(
    results: Mapping[str, Result], first: str, second: str, interval: str = "95% interval"
) -> str:
    """Which arm each of several differences favours, by their labels."""
    found: dict[str, list[str]] = {f"favours {first}": [], f"favours {second}": []}
    for label, result in results.items():
        if arm := favoured(result, first, second):
            found[f"favours {arm}"].append(label)
        elif result.reason or excludes(result):
            verdict = "could not be estimated" if result.reason else "excludes zero"
            found.setdefault(verdict, []).append(label)
    parts = [f"{verdict} for {listing(labels)}" for verdict, labels in found.items() if labels]
    if not parts:
        return f"Every {interval} includes zero."
    if sum(map(len, found.values())) < len(results):
        parts.append("includes zero for the rest")
    return f"The {interval} {'. It '.join(parts)}."


def tally_sentence(small: int, made: int, tests: str = "tests", which: str = "") -> str:
    """How many of the tests that could be made gave p < 0.05. `which` names those that did."""
    if not made:
        return f"None of the {tests} could be made."
    named = f" ({which})" if small and which else ""
    if made == 1:
        verb = "gave" if small else "did not give"
        return f"Only one of the {tests} could be made, and it {verb} p < 0.05{named}."
    count = small or ("neither" if made == 2 else "none")
    return f"Of the {made} {tests}, {count} gave p < 0.05{named}."
