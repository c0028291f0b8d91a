import numpy as np
from pytest import approx

from sapbook.report.diagnostics import qq_plots


def test_a_qq_plot_has_bloms_positions_and_survives_an_empty_sample():
    full, empty = qq_plots({"Full": [3, np.nan, 1, 2], "Empty": []}).axes
    # R: qnorm(ppoints(3))
    assert full.lines[0].get_xdata() == approx([-0.8694238, 0, 0.8694238], abs=1e-7)
    assert full.lines[0].get_ydata().tolist() == [1, 2, 3]
    assert empty.texts[0].get_text() == "Too few values"
