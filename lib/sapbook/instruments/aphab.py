"""The Abbreviated Profile of Hearing Aid Benefit: the percentage of time with a problem."""

import numpy as np
import pandas as pd

from sapbook.instruments.scorer import Instrument, Item, Scale

PERCENTAGES = (99, 87, 75, 50, 25, 12, 1)
REVERSED = (1, 9, 11, 16, 19, 21)
SUBSCALES = {
    "EC": (4, 10, 12, 14, 15, 23),
    "BN": (1, 6, 7, 16, 19, 24),
    "RV": (2, 5, 9, 11, 18, 21),
    "AV": (3, 8, 13, 17, 20, 22),
}
COMMUNICATION = ("EC", "BN", "RV")


def aphab(min_answered: int = 1) -> Instrument:
    """A subscale needs `min_answered` of its 6 items; the global score, three times as many."""
    # The code is turned round, not the percentage: 87 pairs with 12, so 100 - x would be wrong.
    items = {
        i: Item(f"aphab{i}", dict(enumerate(PERCENTAGES[:: -1 if i in REVERSED else 1], start=1)))
        for i in range(1, 25)
    }

    def scale(name: str, label: str, parts: tuple[str, ...]) -> Scale:
        members = [items[i] for part in parts for i in SUBSCALES[part]]
        return Scale(name, label, members, "mean", min_answered * len(parts), better="lower")

    subscales = [scale(f"aphab_{s.lower()}", f"APHAB {s} Subscale", (s,)) for s in SUBSCALES]
    return Instrument(
        "APHAB",
        [scale("aphab_global", "APHAB Global Score", COMMUNICATION), *subscales],
        coding="1 is always and 7 never, as answered (scoring reverses some)",
    )


def responded(baseline: pd.Series, change: pd.Series, drop: float) -> pd.Series:
    """1 for a fall of at least `drop`, else 0, even with no change score.

    Missing where the baseline is unknown or too low to fall that far.
    """
    # Scores are means, so a fall of exactly `drop` can be stored as a hair less.
    fell = (change.round(9) <= -drop).astype(float)
    return fell.where(baseline.round(9) >= drop, np.nan)
