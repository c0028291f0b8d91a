"""Steps that several trials' derivations share."""

from collections.abc import Sequence

import numpy as np
import pandas as pd


def first_true(conditions: Sequence[pd.Series], labels: Sequence[str]) -> pd.Series:
    """The label of the first condition that holds. One label more is for when none does."""
    otherwise = len(conditions) if len(labels) > len(conditions) else -1
    codes = np.select(list(conditions), list(range(len(conditions))), otherwise)
    return pd.Series(pd.Categorical.from_codes(codes, labels), index=conditions[0].index)
