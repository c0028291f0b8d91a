"""Hearing measures that several trials share: the HHIE-S and the pure-tone average."""

from collections.abc import Sequence

import pandas as pd

from sapbook.instruments.scorer import Instrument, Scale, numbered_items

SPEECH_FREQUENCIES = (500, 1000, 2000, 4000)

HHIE_S = Instrument(
    "HHIE-S",
    [Scale("hhie_s", "HHIE-S", numbered_items("hhie_", 10, (0, 2, 4)), better="lower")],
    coding="0 is no, 2 sometimes and 4 yes",
)


def pure_tone_average(data: pd.DataFrame, thresholds: Sequence[str]) -> pd.Series:
    """The mean of one ear's thresholds, missing unless all of them were measured."""
    return data[list(thresholds)].mean(axis=1, skipna=False)


def better_ear(right: pd.Series, left: pd.Series) -> pd.Series:
    """The lower of the two averages. With one ear unknown, so is which ear is better."""
    return pd.concat([right, left], axis=1).min(axis=1, skipna=False)
