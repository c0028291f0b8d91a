"""The Montreal Cognitive Assessment."""

import pandas as pd

from sapbook.instruments.scorer import Instrument, Scale, numbered_items

MOCA_MAXIMUM = 30

MOCA = Instrument(
    "MoCA",
    [
        Scale(
            "moca_raw",
            "MoCA, before the education point",
            numbered_items("moca", MOCA_MAXIMUM, (0, 1)),
            better="higher",
        )
    ],
)


def add_education_point(raw: pd.Series, twelve_years_or_fewer: pd.Series) -> pd.Series:
    """One point more for 12 years of education or fewer (1, else 0), up to the maximum."""
    adjusted = (raw + twelve_years_or_fewer.astype(float)).clip(upper=MOCA_MAXIMUM)
    return adjusted.mask(raw == MOCA_MAXIMUM, MOCA_MAXIMUM)
