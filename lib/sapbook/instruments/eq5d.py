"""The EQ-5D-5L. A value set gives a utility to each of its 3,125 states, such as 11221."""

from collections.abc import Sequence
from functools import cache
from itertools import product

import numpy as np
import pandas as pd

from sapbook.errors import InputError, suggest
from sapbook.instruments.scorer import Instrument, Scale, coded_item

DIMENSIONS = ("mobility", "self_care", "activities", "pain", "anxiety")
VALUE_SETS = {
    "uk_crosswalk": "the UK crosswalk (van Hout 2012)",
    "england": "the value set for England (Devlin 2018)",
    "uk_2026": "the UK value set (Rowen 2026)",
}
# Published value sets run from about -1 to 1; the margin below allows for a user's own.
BOUNDS = (-2.0, 1.0)

_PLACES = 10 ** np.arange(4, -1, -1)
_LEVELS = np.array(list(product(range(1, 6), repeat=5)))
_STATES = pd.Index(_LEVELS @ _PLACES, name="state")

# A row for each dimension: what levels 2 to 5 take from full health.
_DECREMENTS = {
    "england": [
        (0.058, 0.076, 0.207, 0.274),
        (0.050, 0.080, 0.164, 0.203),
        (0.050, 0.063, 0.162, 0.184),
        (0.063, 0.084, 0.276, 0.335),
        (0.078, 0.104, 0.285, 0.289),
    ],
    "uk_2026": [
        (0.032, 0.058, 0.179, 0.279),
        (0.038, 0.060, 0.162, 0.206),
        (0.049, 0.086, 0.184, 0.212),
        (0.056, 0.066, 0.371, 0.479),
        (0.041, 0.126, 0.313, 0.391),
    ],
}
# The chances that level 2 maps to 1 and level 4 to 3; then the three-level decrements (Dolan 1997).
_CROSSWALK = [
    (0.177347, 0.072115, 0.069, 0.314),
    (0.167347, 0.243056, 0.104, 0.214),
    (0.197816, 0.328431, 0.036, 0.094),
    (0.198869, 0.399497, 0.123, 0.386),
    (0.206604, 0.490683, 0.071, 0.236),
]
_ANY_PROBLEM, _ANY_EXTREME_PROBLEM = 0.081, 0.269


def eq5d(value_set: str | pd.DataFrame = "uk_crosswalk") -> Instrument:
    """`value_set` is a name in VALUE_SETS, or a table that `own_value_set` accepts."""
    utilities = _published(value_set) if isinstance(value_set, str) else own_value_set(value_set)
    scale = Scale(
        "eq5d",
        "EQ-5D-5L utility",
        [coded_item(f"eq5d_{name}", range(1, 6)) for name in DIMENSIONS],
        combine=lambda levels: (levels @ _PLACES).map(utilities),
        bounds=BOUNDS,
        better="higher",
        digits=3,
    )
    return Instrument("EQ-5D-5L", [scale], coding="1 is no problems")


def value_set_name(choice: str) -> str:
    return VALUE_SETS.get(choice, "the lock's own value set")


def own_value_set(table: pd.DataFrame) -> pd.Series:
    """Utilities by state, from the columns `state` and `utility` with every state once."""
    if not {"state", "utility"} <= set(table.columns):
        raise InputError(
            f"A value set has the columns state and utility; found {list(table.columns)}."
        )
    states = pd.to_numeric(table["state"], errors="coerce")
    values = pd.to_numeric(table["utility"], errors="coerce")
    for rule, wrong in [
        ("A state is five digits from 1 to 5", table["state"][~states.isin(_STATES)]),
        ("A state is listed once", table["state"][states.duplicated()]),
        ("A utility is a number from -2 to 1", table["utility"][~values.between(*BOUNDS)]),
    ]:
        if len(wrong):
            raise InputError(f"{rule} in an EQ-5D-5L value set; found {wrong.iloc[0]}.")
    if len(absent := _STATES.difference(states.astype(int))):
        raise InputError(
            f"An EQ-5D-5L value set lists all {len(_STATES):,} states; "
            f"{len(absent):,} are absent, the first being {absent[0]}."
        )
    return pd.Series(values.to_numpy(float), index=states.to_numpy(int))


@cache
def _published(name: str) -> pd.Series:
    if name not in VALUE_SETS:
        raise InputError(f"There is no EQ-5D-5L value set '{name}'. {suggest(name, VALUE_SETS)}")
    if name in _DECREMENTS:
        loss = _by_state([(0, *row) for row in _DECREMENTS[name]]).sum(axis=1)
    else:
        loss = _expected_three_level_loss()
    return pd.Series(1 - loss, index=_STATES)


def _expected_three_level_loss() -> np.ndarray:
    none = _by_state([(1, down, 0, 0, 0) for down, *_ in _CROSSWALK])
    extreme = _by_state([(0, 0, 0, up, 1) for _, up, *_ in _CROSSWALK])
    for_some, for_extreme = np.array(_CROSSWALK)[:, 2:].T
    return (
        (1 - none - extreme) @ for_some
        + extreme @ for_extreme
        + _ANY_PROBLEM * (1 - none.prod(axis=1))
        + _ANY_EXTREME_PROBLEM * (1 - (1 - extreme).prod(axis=1))
    )


def _by_state(table: Sequence[Sequence[float]]) -> np.ndarray:
    """A table (dimensions, levels) looked up for every state: (states, dimensions)."""
    return np.array(table)[np.arange(5), _LEVELS - 1]
