"""The one figure of each arm's means over time."""

from collections.abc import Mapping
from math import ceil
from textwrap import fill

import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sapbook.report.canvas import new_figure, title_panel

MARKERS = "os^Dv<>"
TITLE_WIDTH = 66  # characters, over all the columns
DODGE = 0.014  # between groups, as a share of the time axis


def means_over_time(
    means: pd.DataFrame | Mapping[str, pd.DataFrame],
    colours: Mapping[str, str],
    ylabel: str,
    xlabel: str = "",
    *,
    times: Mapping[str, float] | None = None,
    curves: pd.DataFrame | None = None,
    columns: int = 3,
    sharey: bool = False,
) -> Figure:
    """Points with their intervals; a mapping of frames gives a titled panel for each.

    means:  columns `group, estimate, ci_low, ci_high`, and either `time` or `visit`
    times:  where each visit goes on the axis; by default they are evenly spaced and named
    curves: columns `group, time, estimate`, drawn in place of the lines that join the points
    sharey: puts the panels on one scale

    >>> import pandas as pd, sapbook as sb
    >>> means = pd.DataFrame({"group": "A", "visit": ["Week 0", "Week 4"], "estimate": [9, 7]})
    >>> means = means.assign(ci_low=[8, 6], ci_high=[10, 8])
    >>> sb.means_over_time(means, sb.colours_for("A"), "Mean score").axes[0].get_ylabel()
    'Mean score'
    """
    panels = {"": means} if isinstance(means, pd.DataFrame) else means
    across = min(columns, len(panels))
    down = ceil(len(panels) / across)
    figure = new_figure(3.1 if across == 1 and down == 1 else 2.1 * down + 0.5)
    legend: dict[str, Artist] = {}
    for at, (title, frame) in enumerate(panels.items(), start=1):
        first = figure.axes[0] if sharey and figure.axes else None
        axes = figure.add_subplot(down, across, at, sharey=first)
        title_panel(axes, fill(title, TITLE_WIDTH // across))
        _draw_panel(axes, frame, colours, times, curves)
        handles, labels = axes.get_legend_handles_labels()
        legend.update(zip(labels, handles, strict=True))
    figure.legend(
        list(legend.values()), list(legend), loc="outside upper center", ncols=len(legend) or 1
    )
    if len(panels) == 1:
        axes.set(xlabel=xlabel, ylabel=ylabel)
    else:
        figure.supxlabel(xlabel, fontsize="medium")
        figure.supylabel(ylabel, fontsize="medium")
    return figure


def _draw_panel(
    axes: Axes,
    means: pd.DataFrame,
    colours: Mapping[str, str],
    times: Mapping[str, float] | None,
    curves: pd.DataFrame | None,
) -> None:
    if "time" not in means:
        visits = list(dict.fromkeys(means["visit"]))
        places = times or {visit: at for at, visit in enumerate(visits)}
        means = means.assign(time=[places[visit] for visit in means["visit"]])
        labels = [f"{times[visit]:g}" for visit in visits] if times else visits
        axes.set_xticks([places[visit] for visit in visits], labels)
    groups = [group for group in colours if group in set(means["group"])]
    span = means["time"].max() - means["time"].min()
    for at, group in enumerate(groups):
        rows = means[means["group"] == group].sort_values("time")
        x = rows["time"] + (at - (len(groups) - 1) / 2) * DODGE * span
        colour, style = colours[group], MARKERS[at % len(MARKERS)] + ("-" if curves is None else "")
        axes.vlines(x, rows["ci_low"], rows["ci_high"], colors=colour, linewidth=1.2)
        axes.plot(
            x, rows["estimate"], style, color=colour, linewidth=1.2, markersize=4, label=group
        )
        if curves is not None:
            curve = curves[curves["group"] == group]
            axes.plot(curve["time"], curve["estimate"], color=colour, linewidth=1.2)
