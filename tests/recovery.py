"""A reader who tries to work hidden counts out, by integer programming over every table at once.

The reader is told more than any report says: which groups each participant belongs to.
"""

import numpy as np
import pandas as pd
from scipy.optimize import LinearConstraint, milp


def recoverable(members, levels, published, targets):
    """The `targets` that the `published` counts leave only one possible value.

    `members` has a true-or-false column for each group. `published` and `targets` map
    (group, level) to a count. A level not shown as empty is known to have someone in it.
    """
    kinds = members.value_counts()
    belongs = kinds.index.to_frame()

    def cell(group, level):
        return np.kron(belongs[group].to_numpy(float), np.array(levels) == level)

    empty = {
        level for (group, level), count in published.items() if members[group].all() and not count
    }
    present = [level not in empty for level in levels]
    known = [
        LinearConstraint(np.kron(np.eye(len(kinds)), np.ones(len(levels))), kinds, kinds),
        LinearConstraint(np.kron(np.ones(len(kinds)), np.eye(len(levels))), present),
        *(LinearConstraint(cell(*key), count, count) for key, count in published.items()),
    ]

    def can_lie_in(key, low, high):
        weights = cell(*key)
        trial = LinearConstraint(weights, low, high)
        return milp(0 * weights, constraints=[*known, trial], integrality=1).success

    assert all(can_lie_in(key, count, count) for key, count in list(targets.items())[:1])
    return [
        key
        for key, count in targets.items()
        if not (can_lie_in(key, 0, count - 1) or can_lie_in(key, count + 1, np.inf))
    ]


def true_counts(members, values):
    """(group, level) to its count."""
    return pd.concat({group: values[rows].value_counts() for group, rows in members.items()})
