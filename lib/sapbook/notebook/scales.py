"""The evidence for a choice of scale: residual plots of each candidate, and their shape."""

from collections.abc import Mapping

import pandas as pd

from sapbook.notebook.page import Page
from sapbook.report.diagnostics import residual_grid, residual_plots
from sapbook.report.tables import results_table
from sapbook.stats.mixed import fit_mixed
from sapbook.stats.residuals import residual_shape
from sapbook.stats.transforms import SCALE_NAMES

OUTCOMES_PER_FIGURE = 4
SHAPE_COLUMNS = {
    "Observations": "{n_rows}",
    "Skewness": "{skewness:2}",
    "Excess kurtosis": "{kurtosis:2}",
    "SD ratio": "{sd_ratio:2}",
}
GUIDE = (
    "The SD ratio sets the highest third of fitted values against the lowest. Normal residuals of "
    "constant variance have no skewness or excess kurtosis, and a ratio of 1."
)
ALT = "Residuals against fitted values and normal quantiles; the table above gives their shape."


def check_scales(
    page: Page, rows: Mapping[str, Mapping[str, pd.DataFrame]], formula: str, subject: str
) -> None:
    """Fit, record and show a random-intercept model of the `rows` of each outcome and scale."""
    residuals: dict[str, dict[str, pd.DataFrame]] = {}
    shapes: dict[str, dict[str, object]] = {}
    for outcome, by_scale in rows.items():
        label = page.results.label(outcome)
        for scale, data in by_scale.items():
            name = SCALE_NAMES[scale].capitalize()
            with page.analysis("residuals", outcome=outcome, term=scale) as record:
                found = fit_mixed(data, formula, subject="participant_id").residuals()
                record(residual_shape(found))
                residuals.setdefault(label, {})[name] = found
            shape = page.results.one("residuals", outcome=outcome, term=scale)
            shapes.setdefault(label, {})[name] = shape

    model = (
        "Population: everyone randomized who has the outcome at any visit. The model has a random "
        "intercept and independent errors. Fitted values include each participant's intercept, and "
        "residuals are divided by the errors' SD."
    )
    table = results_table(shapes, SHAPE_COLUMNS, "Scale")
    page.table(table, f"Shape of the residuals of {subject}", [model, GUIDE])
    labels = list(residuals)
    for start in range(0, len(labels), OUTCOMES_PER_FIGURE):
        shown = {label: residuals[label] for label in labels[start : start + OUTCOMES_PER_FIGURE]}
        figure = residual_grid(shown) if len(rows) > 1 else residual_plots(shown[labels[0]])
        title = f"Residual plots for {subject}" + (", continued" if start else "")
        page.figure(figure, title, [model], alt=ALT)
