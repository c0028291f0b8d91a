"""Kessler's distress scale (K10), and the unweighted scores of the AQoL-6D."""

from collections.abc import Sequence

import pandas as pd

from sapbook.instruments.scorer import Instrument, Item, Scale, coded_item

_FEELINGS = "tired nerv sonerv hopeles restles sorestles depres sodeprs effort worthles"
_K10_ITEMS = [coded_item(f"k10_{name}", range(1, 6)) for name in _FEELINGS.split()]
K10 = Instrument(
    "K10",
    [Scale("k10_score", "K10 distress", _K10_ITEMS, min_answered=5, better="lower", digits=2)],
    coding="1 is none of the time",
)

_LEVELS_BY_DIMENSION = {
    "independent living": (5, 6, 6, 5),
    "relationships": (5, 4, 4),
    "mental health": (5, 5, 5, 5),
    "coping": (5, 5, 5),
    "pain": (4, 4, 5),
    "senses": (6, 6, 4),
}
_ITEM_DIMENSIONS = [(name, n) for name, levels in _LEVELS_BY_DIMENSION.items() for n in levels]
_AQOL_ITEMS = [
    coded_item(f"aqol_{number}", range(1, levels + 1))
    for number, (_, levels) in enumerate(_ITEM_DIMENSIONS, start=1)
]
_STEPS = pd.Series({item.name: len(item.points) - 1 for item in _AQOL_ITEMS})


def _standardise(points: pd.DataFrame) -> pd.Series:
    """100 at the best answers and 0 at the worst, over the items that were answered."""
    possible = (points.notna() * _STEPS[points.columns]).sum(axis=1)
    return 100 * (1 - (points - 1).sum(axis=1) / possible.where(possible > 0))


def _standardised(name: str, label: str, items: Sequence[Item], fewest: int | None = None) -> Scale:
    return Scale(
        name, label, items, _standardise, fewest, bounds=(0, 100), better="higher", digits=2
    )


def _dimension(name: str) -> Scale:
    items = [
        item for item, (of, _) in zip(_AQOL_ITEMS, _ITEM_DIMENSIONS, strict=True) if of == name
    ]
    return _standardised(f"aqol_{name.replace(' ', '_')}", f"AQoL-6D {name}", items)


AQOL_6D = Instrument(
    "AQoL-6D",
    [
        Scale(
            "aqol_total", "AQoL-6D total", _AQOL_ITEMS, min_answered=10, better="lower", digits=2
        ),
        _standardised("aqol_standardised", "AQoL-6D standardised total", _AQOL_ITEMS, fewest=10),
        *map(_dimension, _LEVELS_BY_DIMENSION),
    ],
    coding="1 is the best answer",
)
