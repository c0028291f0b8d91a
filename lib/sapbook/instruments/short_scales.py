"""Short scales that are plain sums: PHQ-9, Valuation of Life and REALM-SF."""

from sapbook.instruments.scorer import Instrument, Scale, numbered_items

PHQ9 = Instrument(
    "PHQ-9",
    [Scale("phq9", "PHQ-9", numbered_items("phq9_", 9, range(4)), min_answered=7, better="lower")],
    coding="0 is not at all",
)

VALUATION_OF_LIFE = Instrument(
    "Valuation of Life",
    [Scale("vol", "Valuation of Life", numbered_items("vol_", 13, range(1, 6)), better="higher")],
)

REALM_SF = Instrument(
    "REALM-SF", [Scale("realm", "REALM-SF", numbered_items("realm_", 7, (0, 1)), better="higher")]
)
