"""Long lists of numbered names, shortened for a reader."""

import re
from collections.abc import Iterable
from itertools import pairwise

SHORTEST_RUN = 4


def fold_runs(names: Iterable[str]) -> list[str]:
    """Neighbours that count up in one number become 'item1 to item9'."""
    listed = list(names)
    runs, counter = [listed[:1]], None
    for before, name in pairwise(listed):
        place = _counts_up_at(before, name)
        if place is None or counter not in (None, place):
            runs.append([])
            place = None
        runs[-1].append(name)
        counter = place
    folded = ([f"{run[0]} to {run[-1]}"] if len(run) >= SHORTEST_RUN else run for run in runs)
    return [text for texts in folded for text in texts]


def natural_order(name: str) -> list[str | int]:
    """A sort key that puts item2 before item10."""
    return [int(part) if at % 2 else part for at, part in enumerate(re.split("([0-9]+)", name))]


def _counts_up_at(before: str, after: str) -> int | None:
    first, second = natural_order(before), natural_order(after)
    for at, part in enumerate(first):
        if isinstance(part, int) and [*first[:at], part + 1, *first[at + 1 :]] == second:
            return at
    return None
