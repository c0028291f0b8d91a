"""Which results moved between two builds, and which conclusions with them."""

from collections.abc import Iterable, Iterator, Mapping
from math import isclose, isnan

from sapbook.compare.differences import Differences
from sapbook.report.results import NOT_ESTIMABLE, Entry
from sapbook.report.small_cells import HIDDEN

RELATIVE_TOLERANCE = 1e-6
ABSOLUTE_TOLERANCE = 1e-9
ALPHA = 0.05
# Text that labels a row of a table, and concludes nothing.
_LABELS = {"variable", "level", "reference"}

Pair = tuple[Entry | None, Entry | None]


def _agree(old: Entry | None, new: Entry | None, exact: bool) -> bool:
    if old is None or new is None or old.text != new.text:
        return False
    relative, absolute = (0, 0) if exact else (RELATIVE_TOLERANCE, ABSOLUTE_TOLERANCE)
    close = isclose(old.value, new.value, rel_tol=relative, abs_tol=absolute)
    return close or (isnan(old.value) and isnan(new.value))


def moved(old: Iterable[Entry], new: Iterable[Entry], exact: bool = False) -> list[Pair]:
    """The primary comparison comes first."""
    before, after = ({entry[:7]: entry for entry in entries} for entries in (old, new))
    keys = sorted({**before, **after}, key=lambda key: key[1] != "primary")
    pairs = ((before.get(key), after.get(key)) for key in keys)
    return [pair for pair in pairs if not _agree(*pair, exact)]


def _name(pair: Pair) -> str:
    entry = pair[0] or pair[1]
    assert entry
    return " / ".join(filter(None, entry[:7]))


def _row(pair: Pair, figures: int) -> tuple[str, str, str]:
    """A cell hidden in either build is hidden in both, or the change would give it away."""
    if any(entry and entry.text == HIDDEN for entry in pair):
        return _name(pair), HIDDEN, HIDDEN

    def show(entry: Entry | None) -> str:
        if entry is None:
            return "(absent)"
        return entry.text or ("(blank)" if isnan(entry.value) else f"{entry.value:.{figures}g}")

    return _name(pair), show(pair[0]), show(pair[1])


def moved_results(title: str, pairs: Iterable[Pair], figures: int = 7) -> Differences:
    return Differences(title, [_row(pair, figures) for pair in pairs])


def conclusions(pairs: Iterable[Pair]) -> Differences:
    """Verdicts and choices that changed, p-values that crossed 0.05, and what became estimable."""
    return Differences("Changed conclusions", list(_conclusions(pairs)))


def _conclusions(pairs: Iterable[Pair]) -> Iterator[tuple[str, str, str]]:
    for old, new in pairs:
        entry = old or new
        assert entry
        name, before, after = _row((old, new), 4)
        if entry.statistic == NOT_ESTIMABLE and not (old and new):
            states = (
                f"not estimable ({e.text})" if e else "estimated, or absent" for e in (old, new)
            )
            yield name.removesuffix(f" / {NOT_ESTIMABLE}"), next(states), next(states)
        elif not (old and new) or before == HIDDEN or entry.statistic in _LABELS:
            continue
        elif old.text != new.text:
            yield name, before, after
        elif entry.statistic.startswith("p_") and (old.value < ALPHA) != (new.value < ALPHA):
            side: Mapping[bool, str] = {True: "significant", False: "not significant"}
            yield (
                name,
                f"{before} ({side[old.value < ALPHA]})",
                f"{after} ({side[new.value < ALPHA]})",
            )
