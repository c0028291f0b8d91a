"""One audiogram from two, either of which may have gaps."""

from collections.abc import Sequence

import pandas as pd

NO_RESPONSE = "NR"
THRESHOLD_MARKS = {
    NO_RESPONSE: "no response",
    "DNT": "did not test",
    "NA": "not available",
    "N/A": "not available",
}


def merge_audiograms(
    preferred: pd.DataFrame, fallback: pd.DataFrame, thresholds: Sequence[str]
) -> pd.DataFrame:
    """Each threshold, and its 0/1 flag `<name>_nr` for no response. The two share an index.

    No response is an observation: the fallback does not replace it, and the threshold is missing.
    """
    merged = {}
    for name in thresholds:
        silent, silent_before = (
            audiogram[f"{name}_mark"].isin([NO_RESPONSE]) for audiogram in (preferred, fallback)
        )
        tested = preferred[name].notna() | silent
        merged[name] = preferred[name].where(tested, fallback[name])
        merged[f"{name}_nr"] = silent.where(tested, silent_before).astype(float)
    return pd.DataFrame(merged)
