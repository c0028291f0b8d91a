from itertools import product

import numpy as np
import pandas as pd
import pytest

from sapbook.errors import InputError
from sapbook.instruments.eq5d import VALUE_SETS, eq5d
from sapbook.instruments.hui3 import HUI3
from sapbook.instruments.scorer import score
from sapbook.instruments.sus import SUS

ADDITIVE_TOLERANCE = 1e-12
CROSSWALK_TOLERANCE = 1e-3
HUI3_TOLERANCE = 1e-6
STATES = ["".join(levels) for levels in product("12345", repeat=5)]


def scores(instrument, *states):
    rows = [[np.nan if level == "." else int(level) for level in state] for state in states]
    return score(pd.DataFrame(rows, columns=[item.name for item in instrument.items]), instrument)


# The test values of the R package eq5d.
@pytest.mark.parametrize(
    ("value_set", "expected"),
    [
        ("england", {"11112": 0.922, "11121": 0.937, "23245": 0.247, "55555": -0.285}),
        ("uk_2026", {"22222": 0.784, "33333": 0.604, "44444": -0.209, "55555": -0.567}),
        ("uk_crosswalk", {"11221": 0.795, "44441": 0.226, "44525": 0.004, "55555": -0.594}),
    ],
)
def test_eq5d_gives_the_published_values(value_set, expected):
    tolerance = CROSSWALK_TOLERANCE if value_set == "uk_crosswalk" else ADDITIVE_TOLERANCE
    found = scores(eq5d(value_set), *expected)["eq5d"].tolist()
    assert found == pytest.approx(list(expected.values()), abs=tolerance)


@pytest.mark.parametrize("value_set", VALUE_SETS)
def test_eq5d_falls_from_full_health_with_every_step(value_set):
    utilities = scores(eq5d(value_set), *STATES)["eq5d"].to_numpy().reshape([5] * 5)
    assert utilities.max() == 1
    assert all((np.diff(utilities, axis=axis) < 0).all() for axis in range(5))


def own_table():
    return pd.DataFrame({"state": STATES, "utility": [1 - int(s) / 1e5 for s in STATES]})


def test_eq5d_takes_a_users_value_set_in_any_order():
    found = scores(eq5d(own_table()[::-1]), "12345", "1234.")["eq5d"].tolist()
    assert found == pytest.approx([0.87655, np.nan], nan_ok=True)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda table: table[1:], "first being 11111"),
        (lambda table: table.replace("11112", "11116"), "found 11116"),
        (lambda table: table.replace("11112", "11111"), "listed once"),
        (lambda table: table.assign(utility=95), "found 95"),
        (lambda table: table.assign(utility=np.nan), "is a number"),
        (lambda table: table[["state"]], "columns state and utility"),
        (lambda table: "englnd", "nearest is 'england'"),
    ],
)
def test_a_faulty_value_set_is_refused(spoil, message):
    with pytest.raises(InputError, match=message):
        eq5d(spoil(own_table()))


def test_hui3_worked_states():
    found = scores(HUI3, "11111111", "21121213", "54321234", "66566565", "1111111.")["hui3"]
    expected = [1, 0.697348, 0.102151, -0.359027, np.nan]
    assert found.tolist() == pytest.approx(expected, abs=HUI3_TOLERANCE, nan_ok=True)


def test_sus_reverses_even_items_and_the_literal_score_does_not():
    found = scores(SUS, "5151515151", "1515151515", "5555555555", "4232414253", "555555555.")
    assert found["sus"].tolist() == pytest.approx([100, 0, 50, 75, np.nan], nan_ok=True)
    assert found["sus_literal"].tolist() == pytest.approx([50, 50, 100, 50, np.nan], nan_ok=True)
