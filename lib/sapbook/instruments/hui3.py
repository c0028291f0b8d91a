"""The Health Utilities Index Mark 3, from its eight attribute levels (1 is best)."""

from math import prod

from sapbook.instruments.scorer import Instrument, Item, Scale

# Cognition's level 3 does outscore its level 2.
_COEFFICIENTS = {
    "vision": (1, 0.98, 0.89, 0.84, 0.75, 0.61),
    "hearing": (1, 0.95, 0.89, 0.80, 0.74, 0.61),
    "speech": (1, 0.94, 0.89, 0.81, 0.68),
    "ambulation": (1, 0.93, 0.86, 0.73, 0.65, 0.58),
    "dexterity": (1, 0.95, 0.88, 0.76, 0.65, 0.56),
    "emotion": (1, 0.95, 0.85, 0.64, 0.46),
    "cognition": (1, 0.92, 0.95, 0.83, 0.60, 0.42),
    "pain": (1, 0.96, 0.90, 0.77, 0.55),
}
_MULTIPLIER, _OFFSET = 1.371, -0.371
_WORST = _OFFSET + _MULTIPLIER * prod(map(min, _COEFFICIENTS.values()))

HUI3 = Instrument(
    "HUI3",
    [
        Scale(
            "hui3",
            "HUI3 utility",
            [Item(f"hui3_{name}", dict(enumerate(row, 1))) for name, row in _COEFFICIENTS.items()],
            combine=lambda points: points.prod(axis=1),
            multiplier=_MULTIPLIER,
            offset=_OFFSET,
            # Wide enough for a supplied score that was rounded.
            bounds=(round(_WORST, 2), 1),
            better="higher",
            digits=3,
        )
    ],
    coding="the attribute's level, where 1 is best",
)
