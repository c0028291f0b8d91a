"""Sentences whose numbers and verdicts come from the results, so they are true of any lock."""

from collections.abc import Iterable

from sapbook.report.results import Result


def listing(items: Iterable[str], none: str = "none") -> str:
    """'a', 'a and b', 'a, b and c'."""
    *rest, last = list(items) or [none]
    return f"{', '.join(rest)} and {last}" if rest else last


def excludes(result: Result, null: float = 0) -> bool:
    return bool(result["ci_low"] > null or result["ci_high"] < null)


def effect_sentence(result: Result, subject: str, first: str, second: str) -> str:
    """A difference, `first` minus `second`, in `subject`, and which arm its interval favours."""
    contrast = f"the difference in {subject}, {first} minus {second},"
    if result.reason:
        return f"{contrast[0].upper()}{contrast[1:]} could not be estimated, as {result.reason}."
    numbers = result.fill("{estimate} (95% CI {ci_low} to {ci_high}; {p_value:p})")
    better = result.variable.better if result.variable else None
    if not excludes(result):
        verdict = "The interval includes zero."
    elif better is None:
        verdict = "The interval excludes zero."
    else:
        favoured = first if (result["ci_high"] < 0) == (better == "lower") else second
        verdict = f"The whole interval favours {favoured}."
    return f"{contrast[0].upper()}{contrast[1:]} was {numbers}. {verdict}"
