import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sapbook.instruments.aphab import aphab, responded
from sapbook.instruments.scorer import score

REVERSED = (1, 9, 11, 16, 19, 21)
PERCENT = {1: 99, 2: 87, 3: 75, 4: 50, 5: 25, 6: 12, 7: 1}


def scores(answers, **settings):
    form = pd.DataFrame([{f"aphab{i}": answers.get(i, np.nan) for i in range(1, 25)}])
    return score(form, aphab(**settings)).iloc[0]


def test_reversal_turns_the_code_round_not_the_percentage():
    found = scores(dict.fromkeys(range(1, 25), 2))
    assert found["aphab_ec"] == found["aphab_av"] == 87
    assert found["aphab_bn"] == found["aphab_rv"] == (3 * 87 + 3 * 12) / 6
    assert found["aphab_global"] == (12 * 87 + 6 * 12) / 18


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.dictionaries(st.integers(1, 24), st.integers(1, 7), min_size=9))
def test_the_global_score_is_the_mean_of_the_answered_items_outside_av(answers):
    counted = [
        PERCENT[8 - code if item in REVERSED else code]
        for item, code in answers.items()
        if item not in (3, 8, 13, 17, 20, 22)
    ]
    assert scores(answers)["aphab_global"] == pytest.approx(np.mean(counted))


def test_a_minimum_count_blanks_a_thinly_answered_score():
    answers = {4: 1, 10: 4, 12: 7}
    assert scores(answers)["aphab_ec"] == 50
    assert scores(answers, min_answered=4).isna().all()


@pytest.mark.parametrize(
    ("baseline", "later", "expected"),
    [
        (50, 25, 1),
        (50, 25.1, 0),
        (25, np.nan, 0),
        (24.9, 1, np.nan),
        (np.nan, 1, np.nan),
    ],
)
def test_response(baseline, later, expected):
    found = responded(pd.Series([baseline]), pd.Series([later - baseline]), 25)
    np.testing.assert_equal(found[0], expected)


def test_every_exact_drop_of_15_or_25_responds():
    sums = pd.Series(np.arange(470, 1780))
    for drop in (15, 25):
        change = (sums - 18 * drop) / 18 - sums / 18
        assert (change > -drop).any()
        assert responded(sums / 18, change, drop).eq(1).all()
