"""The outcome of reading one cell."""

from typing import NamedTuple


class Reading(NamedTuple):
    """`value` is a number, a category's position, days since 1970, text, or None if missing.

    `changes` are the conversions made. `fault` is the rule broken, and `doubt` a warning.
    What is `undecided` needs a setting, so a column reports it once. A row whose key is
    `left_out` is dropped.
    """

    value: float | str | None = None
    changes: tuple[str, ...] = ()
    mark: str | None = None
    fault: str = ""
    doubt: str = ""
    undecided: bool = False
    left_out: bool = False

    @property
    def filled(self) -> bool:
        return self.value is not None or self.mark is not None or bool(self.fault)

    def after(self, *changes: str) -> "Reading":
        return self._replace(changes=(*changes, *self.changes)) if changes else self
