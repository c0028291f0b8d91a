import numpy as np
import pandas as pd
from pytest import approx

from sapbook.report.diagnostics import qq_plots, residual_grid


def test_a_qq_plot_has_bloms_positions_and_survives_an_empty_sample():
    full, empty = qq_plots({"Full": [3, np.nan, 1, 2], "Empty": []}).axes
    # R: qnorm(ppoints(3))
    assert full.lines[0].get_xdata() == approx([-0.8694238, 0, 0.8694238], abs=1e-7)
    assert full.lines[0].get_ydata().tolist() == [1, 2, 3]
    assert empty.texts[0].get_text() == "Too few values"


def test_a_grid_labels_the_lowest_panel_of_each_column():
    residuals = pd.DataFrame({"fitted": [1.0, 2, 3], "scaled": [-1.0, 1, 0]})
    models = {"Days": {"Raw": residuals, "Logit": residuals}, "Drinks": {"Raw": residuals}}
    labels = [axes.get_xlabel() for axes in residual_grid(models).axes]
    pair = ["Fitted value", "Normal quantile"]
    assert labels == ["", "", *pair, *pair, "", ""]
