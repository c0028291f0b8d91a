from math import nan

import pytest

from sapbook.report.recording import to_entries
from sapbook.report.registry import Measure, outcome_measures
from sapbook.report.results import Entry, Results


@pytest.mark.parametrize(
    ("hypothesis", "p_margin", "filed"),
    [
        ("superiority", 0.004, "0.040"),
        ("non_inferiority", 0.004, "0.004"),
        ("non_inferiority", nan, None),
    ],
)
def test_the_p_value_filed_is_that_of_the_hypothesis(hypothesis, p_margin, filed):
    arm = to_entries({"n": 9, "mean": 1, "sd": 1}, Entry("s", "arms", "y", group="A"))
    test = to_entries({"p_value": 0.04, "p_noninferiority": p_margin}, Entry("s", "test", "y"))
    measure = Measure(
        type="primary",
        outcomes=["y"],
        time_frame="6 months",
        population="ITT",
        arms={"analysis": "arms"},
        comparison={"analysis": "test"},
        hypothesis=hypothesis,
    )
    (entry,) = outcome_measures([measure], Results({}, arm + test), ["A"])
    assert entry["analyses"][0].get("pValue") == filed
