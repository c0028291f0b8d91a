"""The errors that sapbook raises on purpose."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """A call, plan, parameter or lock is refused. The command exits with status 2."""


class NotInstalled(InputError):
    """An optional package is needed."""


class BuildError(RuntimeError):
    """A section, the HTML or the PDF failed. The command exits with status 1."""


class NotEstimable(ValueError):
    """The data cannot give this estimate: no events, an empty group, no convergence.

    The message is printed in the report in place of the result, so it says why in plain words
    and names no participant.
    """


def suggest(name: str, valid: Iterable[str]) -> str:
    """A sentence that offers the valid name nearest to a mistyped one."""
    names = sorted(valid)
    if not names:
        return "There are none to choose from."
    nearest = get_close_matches(name.lower(), names, n=1, cutoff=0)[0]
    listing = f" (valid: {', '.join(names)})" if len(names) <= 12 else ""
    return f"The nearest is '{nearest}'{listing}."
