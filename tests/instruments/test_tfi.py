import numpy as np
import pandas as pd
import pytest

from sapbook.errors import InputError
from sapbook.instruments.scorer import score
from sapbook.instruments.tfi import tfi


def form(points):
    answers = pd.DataFrame(np.atleast_2d(points), columns=[f"tfi_{i}" for i in range(1, 26)])
    return answers.assign(tfi_1=10 * answers["tfi_1"], tfi_3=10 * answers["tfi_3"])


def test_overall_is_the_mean_of_items_and_not_of_subscales():
    points = np.repeat(range(1, 9), [3, 3, 3, 3, 3, 3, 4, 3])
    scores = score(form(points), tfi()).iloc[0]
    assert scores.tolist() == pytest.approx([46, 10, 20, 30, 40, 50, 60, 70, 80])


@pytest.mark.parametrize(("answered", "least", "scored"), [(19, 19, 1), (18, 19, 0), (18, 18, 1)])
def test_overall_needs_enough_answers(answered, least, scored):
    answers = form(np.where(np.arange(25) < answered, 4, np.nan))
    assert score(answers, tfi(least))["tfi"].dropna().tolist() == [40] * scored


def test_a_subscale_may_lack_one_answer_only():
    answers = form([5] * 25).assign(tfi_4=np.nan, tfi_19=np.nan, tfi_20=np.nan)
    scores = score(answers, tfi()).iloc[0]
    assert scores["tfi_control"] == 50
    assert np.isnan(scores["tfi_quality"])


def test_percent_items_cannot_pass_for_points():
    answers = form([7] * 25).assign(tfi_1=7, tfi_3=7)
    with pytest.raises(InputError, match="tfi_1"):
        score(answers, tfi())


def test_a_worse_answer_never_lowers_a_score():
    rng = np.random.default_rng(0)
    points = rng.integers(0, 10, (200, 25))
    before = score(form(points), tfi())
    after = score(form(points + rng.integers(0, 2, points.shape)), tfi())
    assert ((before >= 0) & (before <= after) & (after <= 100)).all(axis=None)
