import numpy as np
import pandas as pd
import pytest
from pytest import approx

from sapbook.errors import InputError
from sapbook.instruments.alcohol import AUDIT, TLFB, audit_category, fill_audit_skips
from sapbook.instruments.scorer import score
from sapbook.instruments.wellbeing import AQOL_6D, K10

NA = np.nan
AQOL_WORST = [5, 6, 6, 5, 5, 4, 4, 5, 5, 5, 5, 5, 5, 5, 4, 4, 5, 6, 6, 4]


def form(instrument, answers):
    return pd.DataFrame([answers], columns=[item.name for item in instrument.items])


def scores(instrument, answers):
    return score(form(instrument, answers), instrument).iloc[0].tolist()


@pytest.mark.parametrize(
    ("answers", "expected"),
    [
        ([4] * 10, [40, 12, 12, 16]),
        ([4, 3, 2, 1, 0, 0, 1, 2, 0, 4], [17, 9, 1, 7]),
        ([4, 1, NA, 2, NA, NA, 1, NA, NA, 2], [20, 7.5, NA, 6]),
        ([4, 1, NA, 2, NA, NA, NA, NA, NA, 2], [NA, 7.5, NA, NA]),
    ],
)
def test_audit_is_prorated_from_exactly_half_its_items(answers, expected):
    assert scores(AUDIT, answers) == approx(expected, nan_ok=True)


def test_the_last_two_audit_items_have_no_odd_codes():
    with pytest.raises(InputError, match="aud_inj"):
        scores(AUDIT, [0] * 8 + [1, 0])


@pytest.mark.parametrize(
    ("answers", "total"),
    [
        ([0, *[NA] * 7, 2, 0], 2),
        ([2, 0, 0, *[NA] * 5, 0, 4], 6),
        ([2, 1, 0, *[NA] * 5, 0, 4], 14),
        ([0, 0, 0, NA, 0, 0, 0, 0, 4, 4], 80 / 9),
    ],
)
def test_only_a_whole_skipped_run_scores_zero(answers, total):
    assert score(fill_audit_skips(form(AUDIT, answers)), AUDIT).iloc[0, 0] == approx(total)


def test_audit_categories_start_at_their_lower_limits():
    totals = pd.Series([6.9, 7, 7.9, 8, 15.9, 16, 19.9, 20, NA])
    men, others = (audit_category(totals, pd.Series([male] * 9)) for male in (True, False))
    assert men.cat.codes.tolist() == [0, 0, 0, 1, 1, 2, 2, 3, -1]
    assert others.cat.codes.tolist() == [0, 1, 1, 1, 1, 2, 2, 3, -1]


def test_the_diary_counts_days_strictly_over_each_limit():
    assert scores(TLFB, [0.5, 2, 2.5, 4, 4.5, *[0] * 25]) == [5, 3, 1, 13.5]
    assert np.isnan(scores(TLFB, [*[1] * 29, NA])).all()


def test_k10_is_prorated_from_five_items():
    assert scores(K10, [1, 2, 3, 4, 4, *[NA] * 5]) == [28]
    assert np.isnan(scores(K10, [1, 2, 3, 4, *[NA] * 6])).all()


def test_aqol_runs_between_its_best_and_worst_answers():
    assert scores(AQOL_6D, [1] * 20) == [20, *[100] * 7]
    assert scores(AQOL_6D, AQOL_WORST) == [99, *[0] * 7]


def test_an_aqol_dimension_needs_every_item_and_the_total_half():
    answers = [NA, *[1] * 10, 2, 3, 4, *[1] * 6]
    total, standardised, living, _, _, coping, _, _ = scores(AQOL_6D, answers)
    assert (total, standardised, coping) == approx((20 * 25 / 19, 100 * (1 - 6 / 75), 50))
    assert np.isnan(living)
    assert np.isnan(scores(AQOL_6D, [*[NA] * 11, *[1] * 9])[:2]).all()


@pytest.mark.parametrize("instrument", [AUDIT, K10, AQOL_6D])
def test_scores_stay_in_range_whatever_is_skipped(instrument):
    rng = np.random.default_rng(0)
    ends = {
        item.name: rng.choice(item.point_range, 3000, p=[0.1, 0.9]) for item in instrument.items
    }
    answers = pd.DataFrame(ends).mask(rng.random((3000, len(ends))) < 0.4)
    for scale in instrument.scales:
        assert scale.score(answers).dropna().between(*scale.range).all()
