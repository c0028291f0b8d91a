"""Residual plots and normal Q-Q plots. Points are drawn as an image, which holds no data rows."""

from collections.abc import Mapping
from math import ceil

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike
from scipy.special import ndtri

from sapbook.report.canvas import INK, MUTED, new_figure, title_panel

BINS = 24


def residual_plots(models: Mapping[str, pd.DataFrame], ylabel: str = "Scaled residual") -> Figure:
    """A row for each model: residuals against fitted values, their Q-Q plot and their histogram.

    Each frame has the columns `fitted` and `scaled`, as a mixed model's `residuals()` has.

    >>> import pandas as pd, sapbook as sb
    >>> residuals = pd.DataFrame({"fitted": [1, 2, 3, 4], "scaled": [0.3, -1.2, 1.1, -0.2]})
    >>> len(sb.residual_plots({"Pain": residuals}).axes)
    3
    """
    figure = new_figure(1.75 * len(models) + 0.2)
    grid = figure.subplots(len(models), 3, squeeze=False, sharey="row", width_ratios=[3, 2.2, 1.3])
    for (title, frame), (spread, quantiles, histogram) in zip(models.items(), grid, strict=True):
        _draw_spread(spread, frame)
        title_panel(spread, title, loc="left")
        spread.set_ylabel(ylabel)
        _draw_qq(quantiles, frame["scaled"], MUTED)
        counts, edges = np.histogram(frame["scaled"], BINS)
        histogram.stairs(counts, edges, orientation="horizontal", fill=True, color=MUTED)
    for axes, label in zip(grid[-1], ("Fitted value", "Normal quantile", "Count"), strict=True):
        axes.set_xlabel(label)
    return figure


def residual_grid(models: Mapping[str, Mapping[str, pd.DataFrame]]) -> Figure:
    """A row for each outcome, with small residual and Q-Q plots for each of its variants."""
    variants = list(dict.fromkeys(name for own in models.values() for name in own))
    height = 1.65 * len(models) + 0.2
    figure = new_figure(height)
    # The automatic layout would take as long as all the rest, on so many panels.
    figure.set_layout_engine("none")
    margins = {"left": 0.075, "right": 0.985, "top": 1 - 0.42 / height, "bottom": 0.42 / height}
    spacing = {"wspace": 0.14, "hspace": 0.66, **margins}
    columns = 2 * len(variants)
    grid = figure.subplots(len(models), columns, squeeze=False, sharey="row", gridspec_kw=spacing)
    for row, (outcome, own) in zip(grid, models.items(), strict=True):
        above = {"xycoords": "axes fraction", "textcoords": "offset points", "weight": "bold"}
        row[0].annotate(outcome, (0, 1), (0, 17), **above)
        row[0].set_ylabel("Scaled residual")
        row[0].locator_params(axis="y", nbins=5, steps=[1, 2, 5, 10])
        for name, spread, quantiles in zip(variants, row[::2], row[1::2], strict=True):
            if name in own:
                title_panel(spread, name, loc="left", fontsize="medium", pad=4)
                spread.locator_params(axis="x", nbins=4, steps=[1, 2, 5, 10])
                quantiles.set_xticks([-2, 0, 2])
                _draw_spread(spread, own[name])
                _draw_qq(quantiles, own[name]["scaled"], MUTED)
            else:
                spread.set_axis_off()
                quantiles.set_axis_off()
    for at, column in enumerate(grid.T):
        lowest = next(axes for axes in column[::-1] if axes.axison)
        lowest.set_xlabel("Normal quantile" if at % 2 else "Fitted value", labelpad=2)
    return figure


def qq_plots(
    samples: Mapping[str, ArrayLike],
    ylabel: str = "Observed",
    colours: Mapping[str, str] | None = None,
    columns: int = 3,
) -> Figure:
    """A titled panel for each sample. `colours` goes by title; missing values are left out.

    >>> import sapbook as sb
    >>> figure = sb.qq_plots({"Placebo": [3, 5, 4, None], "Drug": [2, 2, 6, 3]}, "Pain")
    >>> [axes.get_title() for axes in figure.axes]
    ['Placebo', 'Drug']
    """
    across = max(min(columns, len(samples)), 1)
    down = max(ceil(len(samples) / across), 1)
    figure = new_figure(min(2.6, 5.4 / across) * down + 0.3)
    for at, (title, values) in enumerate(samples.items(), start=1):
        axes = figure.add_subplot(down, across, at)
        title_panel(axes, title)
        _draw_qq(axes, values, (colours or {}).get(title, MUTED))
    figure.supxlabel("Normal quantile", fontsize="medium")
    figure.supylabel(ylabel, fontsize="medium")
    return figure


def _draw_spread(axes: Axes, residuals: pd.DataFrame) -> None:
    _scatter(axes, residuals["fitted"].to_numpy(), residuals["scaled"].to_numpy(), MUTED)
    axes.axhline(0, color=INK, linewidth=0.8)


def _draw_qq(axes: Axes, values: ArrayLike, colour: str) -> None:
    """Blom's plotting positions, as in SAS. The line has the sample's mean and SD."""
    ordered = np.sort(pd.Series(values, dtype=float).dropna())
    if len(ordered) < 2:
        axes.text(0.5, 0.5, "Too few values", ha="center", transform=axes.transAxes)
        return
    expected = ndtri((np.arange(1, len(ordered) + 1) - 0.375) / (len(ordered) + 0.25))
    _scatter(axes, expected, ordered, colour)
    ends = expected[[0, -1]]
    axes.plot(ends, ordered.mean() + ordered.std(ddof=1) * ends, color=INK, linewidth=0.8)


def _scatter(axes: Axes, x: np.ndarray, y: np.ndarray, colour: str) -> None:
    size, alpha = (2, 0.4) if len(x) > 400 else (3, 0.7)
    axes.plot(x, y, "o", color=colour, markersize=size, alpha=alpha, mew=0, rasterized=True)
