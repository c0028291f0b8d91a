import numpy as np
import pandas as pd
import pytest

from sapbook.report.recording import to_entries
from sapbook.report.results import Entry, Result
from sapbook.stats.imputation import impute
from sapbook.trials.define import comparisons, simulate
from sapbook.trials.define.imputation import (
    each_from_all_others,
    side_by_side,
    stacked,
    with_change,
)
from sapbook.trials.define.summaries import describe_ordinal
from sapbook.trials.define.wording import verdict_sentence

STANDARD_ERRORS = 3
STRATA = "age_group + sex + hearing_band"


def sentence(statistics):
    entries = to_entries(statistics, Entry("primary", "primary"))
    return verdict_sentence(Result({entry.statistic: entry for entry in entries}))


@pytest.mark.parametrize(
    ("difference", "verdict", "words"),
    [
        (-20, "superior", "non-inferior, and the whole interval favours it"),
        (0, "non-inferior", "Oto is non-inferior."),
        (11, "inconclusive", "Non-inferiority is not shown"),
        (30, "inferior", "is inferior"),
    ],
)
def test_an_app_that_is_better_equal_inconclusive_or_worse(derived, difference, verdict, words):
    people = derived(simulate.make(effect=0))["participants"]
    centred = people["tfi_change"] - people.groupby("arm")["tfi_change"].transform("mean")
    people["tfi_change"] = centred + difference * (people["arm"] == "Oto")
    for normal in (True, False):
        found = comparisons.noninferiority(people, "tfi_change", 13, normal=normal)
        assert (found["verdict"], found["noninferior"]) == (verdict, difference <= 0)
        assert words in sentence(found)


def test_a_limit_just_short_of_the_margin_is_not_printed_as_the_margin():
    found = {"estimate": 7, "ci_low": 1, "ci_high": 12.96, "boundary": 13, "noninferior": True}
    assert "1.00 to 12.96" in sentence(found | {"verdict": "non-inferior"})


def test_every_route_recovers_the_planted_truth(derived):
    data = derived(simulate.make(seed=2, n=2000, effect=8))
    people, visits = data["participants"].query("itt"), data["visits"].query("itt")
    wide = side_by_side(people, visits)
    imputations = with_change(impute(wide, each_from_all_others(wide), m=5, iterations=5))
    sleep = f"tfi_sleep ~ arm * visit + {STRATA}"
    routes = [
        comparisons.noninferiority(people, "tfi_change", 13, normal=True),
        comparisons.noninferiority_imputed(imputations, "tfi_change", 13),
        comparisons.adjusted_difference(people, f"tfi_change ~ arm + {STRATA}", normal=False),
        comparisons.repeated_difference(visits, sleep, normal=True),
        comparisons.repeated_difference(visits, sleep, normal=False),
    ]
    for found in routes:
        assert abs(found["estimate"] - 8) < STANDARD_ERRORS * found["se"] < 4
    assert routes[1]["n"] == len(people) > routes[0]["n"]
    last = stacked(imputations).query("imputation == 5").set_index("participant_id")
    pd.testing.assert_frame_equal(last.iloc[:, 1:], imputations.completed(4)[last.columns[1:]])
    ratio = comparisons.event_rate_ratio(people, f"adverse_events ~ arm + {STRATA}")
    error = np.log(ratio["estimate"] / simulate.TRUE_EVENT_RATIO)
    assert abs(error) < STANDARD_ERRORS * ratio["se"]


def test_completion_has_newcombes_published_interval():
    """Newcombe (1998), Statistics in Medicine 17:873, example (a): 56/70 against 48/80."""
    people = pd.DataFrame(
        {
            "arm": np.repeat(["Oto", "Therapist"], [70, 80]),
            "done": np.repeat(["Yes", "No", "Yes", "No"], [56, 14, 48, 32]),
        }
    )
    found = comparisons.completion_test(people, "done")
    limits = found["estimate"], found["ci_low"], found["ci_high"]
    assert limits == pytest.approx((20, 5.24, 33.39), abs=0.005)


def test_ordinal_quartiles_follow_the_order_of_the_levels():
    band = pd.Categorical([*"zzmmmaaa", None], [*"zma"])
    people = pd.DataFrame({"arm": pd.Categorical(["Oto"] * 9, ["Therapist", "Oto"]), "band": band})
    found = describe_ordinal(people, ["band"]).set_index("group")
    assert found.loc["Oto", ["q1", "median", "q3"]].tolist() == [*"zma"]
    assert pd.isna(found.loc["Therapist", "median"])
