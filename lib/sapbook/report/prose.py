"""Sentences whose numbers and verdicts come from the results, so they are true of any lock."""

import re
from collections.abc import Iterable

from sapbook.report.results import Result

WITH_INTERVAL = "{estimate} (95% CI {ci_low} to {ci_high})"
WITH_P_VALUE = "{estimate} (95% CI {ci_low} to {ci_high}; {p_value:p})"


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


def effect_sentence(result: Result, subject: str, first: str, second: str) -> str:
    """A difference, `first` minus `second`, in `subject`, and which arm its interval favours."""
    contrast = f"the difference in {subject} ({first} minus {second})"
    better = result.variable.better if result.variable else None
    if result.reason or better is None or not excludes(result):
        return estimate_sentence(result, contrast, null=0)
    favoured = first if (result["ci_high"] < 0) == (better == "lower") else second
    return f"{estimate_sentence(result, contrast)} The whole interval favours {favoured}."
