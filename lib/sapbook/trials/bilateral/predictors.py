"""What the lasso selected, as odds ratios."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from sapbook.stats.regression import coefficient_labels
from sapbook.stats.selective import SelectiveFit

LARGEST_ODDS_SHOWN = 1000


def selected_odds_ratios(fit: SelectiveFit) -> pd.DataFrame:
    """Long results, as `regression_table` reads them. An extreme limit prints as a bound."""
    names = {column: column.replace("[T.", ": ").removesuffix("]") for column in fit.selected.index}
    counts = {"n": fit.n, "n_events": fit.events, "n_selected": len(fit.selected)}
    rows = _rows(
        "", counts | {"penalty": fit.penalty, "selected": ", ".join(names.values()) or "none"}
    )
    labels = coefficient_labels(fit.design)
    for column, found in fit.selected.iterrows():
        term = names[column]
        rows += _rows(term, labels[column])
        if column in fit.separating:
            reason = "this selected term separates the outcomes, so its odds ratio is 0 or infinite"
            rows += _rows(term, {"not_estimable": reason})
            continue
        with np.errstate(over="ignore"):
            ratios = np.exp(found.drop("se"))
        rows += [row | {"text": _bound(row["value"])} for row in _rows(term, ratios)]
        rows += _rows(term, found.add_prefix("log_"))
    return pd.DataFrame(rows)


def _rows(term: str, found: Mapping[str, Any]) -> list[dict[str, Any]]:
    return [{"term": term, "statistic": name, "value": value} for name, value in found.items()]


def _bound(ratio: float) -> str:
    if LARGEST_ODDS_SHOWN < ratio < np.inf:
        return f">{LARGEST_ODDS_SHOWN}"
    return f"<{1 / LARGEST_ODDS_SHOWN}" if 0 < ratio < 1 / LARGEST_ODDS_SHOWN else ""
