"""What is wrong with a lock, in the form that a data manager can act on."""

from collections.abc import Sequence
from dataclasses import dataclass

from sapbook.errors import InputError


@dataclass(frozen=True)
class Problem:
    """`row` counts as a spreadsheet does, the header being row 1."""

    file: str
    rule: str
    row: int | None = None
    column: str | None = None
    found: str | None = None
    warning: bool = False

    def __str__(self) -> str:
        place = [self.file]
        place += [f"row {self.row}"] if self.row is not None else []
        place += [f"column {self.column}"] if self.column is not None else []
        value = repr(self.found) if self.found else "nothing"
        return f"{', '.join(place)}: {self.rule}" + (
            "" if self.found is None else f"; found {value}"
        )


class LockRefused(InputError):
    """Every error in a lock, in one message."""

    def __init__(self, problems: Sequence[Problem]) -> None:
        self.problems = list(problems)
        errors = [problem for problem in problems if not problem.warning]
        heading = f"The lock has {len(errors)} error{'s' if len(errors) != 1 else ''}:"
        super().__init__("\n  ".join([heading, *map(str, errors)]))
