"""Worked by hand from the scoring rules in the plans."""

import numpy as np
import pandas as pd
import pytest

from sapbook.instruments import ghabp
from sapbook.instruments.audiogram import merge_audiograms
from sapbook.instruments.hearing_aids import (
    HHI_E,
    IOI_HA,
    SSQ,
    WARRM,
    clear_untouched_sliders,
    echo,
    sadl,
)
from sapbook.instruments.scorer import score


def form(instrument, usual, **answers):
    return pd.DataFrame([{item.name: usual for item in instrument.items} | answers])


def scores(instrument, usual, **answers):
    return list(score(form(instrument, usual, **answers), instrument).iloc[0])


def test_ioi_ha_moves_its_codes_up_by_one_and_needs_all_seven():
    assert scores(IOI_HA, 0) == [7]
    assert scores(IOI_HA, 4, ioiha3=1) == [32]
    assert np.isnan(scores(IOI_HA, 4, ioiha3=np.nan)).all()


@pytest.mark.parametrize("instrument", [sadl(), echo()])
def test_satisfaction_reverses_four_items(instrument):
    assert scores(instrument, 7) == pytest.approx([(11 * 7 + 4) / 15, 7, 7, 3, 3])


def test_sadl_leaves_out_the_items_that_do_not_apply():
    found = scores(sadl(), 7, sadl11=np.nan, sadl14=np.nan, sadl12=2)
    assert found == pytest.approx([(8 * 7 + 2 + 4) / 13, 7, 4.5, 1, 3])


def test_hhi_e_has_twelve_situational_and_thirteen_emotional_items():
    assert scores(HHI_E, 4) == [100, 48, 52]
    assert scores(HHI_E, 0, hhie11=2, hhie13=4, hhie25=4) == [10, 6, 4]


def test_working_memory_is_a_percentage_of_twenty():
    assert scores(WARRM, 2, warrm_recall6=6, warrm_judge2=0) == [50, 70, 40]


def test_an_ssq_answer_is_dropped_only_when_ticked_and_left_at_fifty():
    boxes = {f"{item.name}_na": np.nan for item in SSQ.items} | {
        "ssq_pt1_1_na": 1,
        "ssq_pt1_2_na": 1,
    }
    answers = form(SSQ, 80, ssq_pt1_1=50, ssq_pt1_2=20, ssq_pt1_3=50, **boxes)
    found = score(clear_untouched_sliders(answers), SSQ).iloc[0]
    assert list(found) == pytest.approx([(46 * 80 + 70) / 48, (11 * 80 + 70) / 13, 80, 80])


def test_ghabp_averages_the_scenarios_that_happen_and_apply():
    unaided = ghabp.UNAIDED.instrument()
    answers = {"ghabun1b": 5, "ghabun2b": 2, "ghabun3b": 0, "ghabun4a": 0, "ghabun4c": 5}
    assert scores(unaided, 1, **answers) == [62.5, 0]
    assert np.isnan(scores(unaided, 3, **{f"ghabun{s}a": 0 for s in (1, 2, 3, 4)})).all()


def test_a_written_non_answer_is_no_goal():
    written = pd.Series(["NA", "N/A", "Na", " None", "Not applicable", None, "Nature walks"])
    assert list(ghabp.names_a_goal(written)) == [False] * 6 + [True]


@pytest.mark.parametrize(
    ("baseline", "screening", "threshold", "flag"),
    [
        (30, 45, 30, 0),
        (0, "NR", 0, 0),
        ("NR", 45, np.nan, 1),
        ("DNT", 45, 45, 0),
        (None, "NR", np.nan, 1),
        ("NA", "DNT", np.nan, 0),
    ],
)
def test_baseline_wins_cell_by_cell_and_no_response_is_kept(baseline, screening, threshold, flag):
    def audiogram(cell):
        marked = isinstance(cell, str)
        value = pd.Series([None if marked else cell], dtype=float)
        return pd.DataFrame({"hz": value, "hz_mark": [cell if marked else None]})

    merged = merge_audiograms(audiogram(baseline), audiogram(screening), ["hz"])
    np.testing.assert_equal(list(merged.iloc[0]), [threshold, flag])
