"""Equipercentile linking of one score to another's scale."""

import numpy as np
import pandas as pd

from sapbook.errors import NotEstimable


def link_by_percentile(scores: pd.Series, reference: pd.Series) -> pd.Series:
    """The reference value at each score's mid-rank percentile. Missing scores stay missing."""
    target = reference.dropna().to_numpy(float)
    if len(target) < 2:
        raise NotEstimable("too few reference scores to link the two scales")
    percentile = (scores.rank() - 0.5) / scores.count()
    linked = np.quantile(target, percentile.fillna(0.5), method="hazen")
    return pd.Series(linked, index=scores.index).where(scores.notna())
