"""Hide small counts, with enough others that no table of the book gives them back.

Levels are always hidden rarest first, in their order among all participants. Tables made by
different sections therefore agree on what to hide, without having to see each other.
"""

from collections.abc import Hashable

import numpy as np
import pandas as pd

from sapbook.errors import InputError

HIDDEN = "hidden"
# Published totals must leave a small count at least this many small values that it could be.
LEAST_CANDIDATES = 3


def hide_small_counts(
    results: pd.DataFrame, outcome: str, below: int, everyone: pd.Series, total: str = "Total"
) -> pd.DataFrame:
    """Blank the counts and percentages of `outcome` that must not be published.

    `results` are long descriptive results, with levels in `term`. `everyone` counts each level
    among all participants, whichever of them these results cover. `total` names the group that
    sums the others, if there is one. A hidden row has no `value`, and a `text` to print.
    """
    results = results.reset_index(drop=True)
    cells = results[
        (results["outcome"] == outcome) & results["statistic"].isin(["count", "percent"])
    ]
    cells = cells[cells["term"].isin(everyone.index)]
    for _, table in cells.groupby("visit", dropna=False):
        counts = table[table["statistic"] == "count"].pivot(
            index="term", columns="group", values="value"
        )
        hidden = cells_to_hide(counts.reindex(everyone.index).fillna(0), below, everyone, total)
        rows = [row for row, cell in table.iterrows() if hidden.at[cell["term"], cell["group"]]]
        results.loc[rows, "value"] = np.nan
        results["text"] = results["text"].astype(object).mask(results.index.isin(rows), HIDDEN)
    return results


def cells_to_hide(
    counts: pd.DataFrame, below: int, everyone: pd.Series, total: str = "Total"
) -> pd.DataFrame:
    """True for each cell of `counts` (levels, groups) that is to be hidden."""
    covered = counts[total] if total in counts else counts.sum(axis=1)
    left_out = everyone - covered
    if (left_out < 0).any():
        raise InputError(
            "Small counts can be hidden only where each participant is counted once; "
            "this table counts more of a level than the trial has."
        )
    # Whoever the table leaves out can be counted by subtraction, so they are a column too.
    columns = np.column_stack([counts, covered, left_out])
    order = sorted(everyone.index, key=lambda level: (everyone[level] == 0, everyone[level]))
    ranked = pd.DataFrame(columns, index=counts.index).loc[order].to_numpy()
    overall = everyone[order].to_numpy()
    rare = _rare_levels(overall, below)
    size = next(
        (k for k in range(rare, len(order)) if _is_safe(ranked, overall, rare, k, below)),
        len(order),
    )
    hidden = pd.DataFrame(False, index=counts.index, columns=counts.columns)
    hidden.loc[order[:size]] = True
    common: list[Hashable] = order[rare:]
    if total in counts and not left_out.any():
        hidden.loc[common, total] = False
    # Hiding a level that nobody has protects no one, unless a single level holds everybody.
    if np.count_nonzero(overall) > 1:
        hidden.loc[[level for level in common if everyone[level] == 0]] = False
    return hidden


def _is_small(counts: np.ndarray, below: int) -> np.ndarray:
    return (counts > 0) & (counts < below)


def _rare_levels(overall: np.ndarray, below: int) -> int:
    """How many of the rarest levels are hidden in every cell of every table.

    Moving a participant from one of these to another changes no published number.
    """
    size = int(_is_small(overall, below).sum())
    while 0 < size < len(overall) and (size < 2 or overall[:size].sum() < max(below, size + 1)):
        size += 1
    return size


def _is_safe(columns: np.ndarray, overall: np.ndarray, rare: int, size: int, below: int) -> bool:
    """Whether hiding the first `size` levels protects the small cells of the common levels.

    Their trial-wide counts are public, as is each column's hidden sum, and these bound a cell.
    """
    small = _is_small(columns, below)
    if small[size:].any():
        return False
    row_sums, column_sums = overall[:size, None], columns[:size].sum(axis=0)
    least = np.maximum(row_sums + column_sums - row_sums.sum(), 1)
    most = np.minimum(np.minimum(row_sums, column_sums), below - 1)
    exposed = small[:size] & (most - least + 1 < min(LEAST_CANDIDATES, below - 1))
    return not exposed[rare:].any()
