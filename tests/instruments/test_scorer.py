import numpy as np
import pandas as pd
import pytest

from sapbook.errors import InputError
from sapbook.instruments.hearing import HHIE_S, better_ear, pure_tone_average
from sapbook.instruments.moca import MOCA, add_education_point
from sapbook.instruments.scorer import score, score_table
from sapbook.instruments.sf12 import MCS, PCS, SF12
from sapbook.instruments.short_scales import PHQ9, REALM_SF, VALUATION_OF_LIFE
from sapbook.instruments.social import SOCIAL_NETWORK_INDEX, UCLA_LONELINESS

NA = np.nan
ALL = [HHIE_S, MOCA, SF12, PHQ9, REALM_SF, VALUATION_OF_LIFE, SOCIAL_NETWORK_INDEX, UCLA_LONELINESS]


def form(instrument, *rows):
    return pd.DataFrame(rows, columns=[item.name for item in instrument.items], dtype=float)


@pytest.mark.parametrize(
    ("instrument", "answers", "expected"),
    [
        (HHIE_S, [4, 2, 0, 4, 2, 0, 4, 2, 0, 4], [22]),
        (HHIE_S, [4] * 9 + [NA], [NA]),
        (UCLA_LONELINESS, [1] * 20, [47]),
        (UCLA_LONELINESS, [4] * 20, [53]),
        (UCLA_LONELINESS, [4, 1, 1, 1, 4, 4, 1, 1, 4, 4, 1, 1, 1, 1, 4, 4, 1, 1, 4, 4], [20]),
        (PHQ9, [3, 2, 1, 0, 1, 2, 1, NA, NA], [90 / 7]),
        (PHQ9, [1] * 6 + [NA] * 3, [NA]),
        (VALUATION_OF_LIFE, [5] * 12 + [1], [61]),
        (REALM_SF, [1, 1, 0, 1, 0, 1, 1], [5]),
        (MOCA, [1] * 25 + [0] * 5, [25]),
        (SF12, [1, 3, 3, 2, 2, 2, 2, 1, 1, 1, 6, 5], [56.57706, 60.75781]),
        (SF12, [5, 1, 1, 1, 1, 1, 1, 5, 6, 6, 1, 1], [23.99938, 19.06444]),
        (SF12, [3, 1, 2, 1, 2, 1, 2, 4, 4, 1, 4, 3], [37.10464, 46.00098]),
        (SF12, [3, 2, 2, 1, 1, 1, 1, 3, 3, 3, 4, 3], [37.41071, 40.19664]),
        (SF12, [NA, 2, 2, 1, 1, 1, 1, 3, 3, 3, 4, 3], [NA, NA]),
    ],
)
def test_worked_values(instrument, answers, expected):
    found = score(form(instrument, answers), instrument).iloc[0]
    assert list(found) == pytest.approx(expected, abs=1e-9, nan_ok=True)


def test_sf12_ranges_are_the_attainable_ones():
    assert (PCS.range, MCS.range) == ((9.94738, 70.13284), (5.89058, 72.28379))


def test_social_network_by_hand():
    nobody = {item.name: 0 for item in SOCIAL_NETWORK_INDEX.items} | {"sni_1": 2}
    some = nobody | {"sni_1": 1, "sni_3a": 3, "sni_4a": 2, "sni_9b": 4, "sni_12a": 30, "sni_12c": 2}
    most = dict.fromkeys(nobody, 7) | {"sni_1": 1, "sni_3a": 3, "sni_4a": 3, "sni_12e": 99}
    found = score(pd.DataFrame([nobody, some, most]), SOCIAL_NETWORK_INDEX)
    # Spouse 1, parents 2, in-law 1, colleagues 4 (no role: nobody supervised), groups 7 + 2.
    assert found.to_numpy().tolist() == [[0, 0], [4, 17], [12, 103]]


def test_moca_gains_one_point_up_to_30():
    found = add_education_point(pd.Series([25, 25, 30, 25, 30.0]), pd.Series([1, 0, 1, NA, NA]))
    assert list(found) == pytest.approx([26, 25, 30, NA, 30], nan_ok=True)


def test_the_better_ear_needs_every_threshold():
    right = pd.DataFrame([[20, 30, 40, 55], [20, 30, 40, NA]], columns=list("abcd"))
    found = better_ear(pure_tone_average(right, list("abcd")), pd.Series([40.0, 40.0]))
    assert list(found) == pytest.approx([36.25, NA], nan_ok=True)


@pytest.mark.parametrize("instrument", ALL, ids=lambda instrument: instrument.label)
def test_random_forms_score_in_range_and_each_row_on_its_own(instrument):
    rng = np.random.default_rng(0)
    codes = {item.name: rng.choice(list(item.points) or 20, 300) for item in instrument.items}
    answers = pd.DataFrame(codes).mask(rng.random((300, len(codes))) < 0.02)
    scores = score(answers, instrument)
    for scale in instrument.scales:
        assert scores[scale.name].dropna().between(*scale.range).all()
        assert scores[scale.name][answers.notna().all(axis=1)].notna().all()
    shuffled = answers.sample(frac=1, random_state=0).iloc[:50, ::-1]
    pd.testing.assert_frame_equal(score(shuffled, instrument), scores.loc[shuffled.index])


def test_a_code_that_the_form_lacks_is_refused():
    with pytest.raises(InputError, match=r"'hhie_1' takes \[0, 2, 4\]; found 3"):
        score(form(HHIE_S, [3] + [0] * 9), HHIE_S)


def test_items_win_over_supplied_scores_and_disagreements_are_listed():
    table = form(HHIE_S, [2] * 10, [2] * 10, [NA] * 10, [2] * 9 + [NA])
    table = table.assign(id=list("abcd"), hhie_s=[20, 18, 12, 18])
    scored, differ = score_table(table, [HHIE_S], ["id"])
    assert list(scored["hhie_s"]) == pytest.approx([20, 20, 12, NA], nan_ok=True)
    assert list(differ["id"]) == ["b", "d"] and list(scored) == ["id", "hhie_s"]
