import pandas as pd
from pytest import approx

from sapbook.report.over_time import means_over_time

COLOURS = {"A": "#0072B2", "B": "#D55E00"}


def test_visits_go_at_their_times_and_an_arm_keeps_its_colour():
    means = pd.DataFrame(
        {"group": "B", "visit": ["late", "early"], "estimate": [2, 5], "ci_low": 1, "ci_high": 6}
    )
    figure = means_over_time(means, COLOURS, "Score", times={"early": 0, "middle": 3, "late": 12})
    (line,) = figure.axes[0].lines
    assert line.get_xydata().ravel().tolist() == approx([0, 5, 12, 2])
    assert line.get_color() == COLOURS["B"]
