"""The one forest plot."""

from collections.abc import Mapping
from math import isfinite
from textwrap import fill

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from sapbook.report.canvas import INK, MUTED, new_figure
from sapbook.report.results import ESTIMATE, Result
from sapbook.report.tables import ResultRows, walk

LINE_HEIGHT = 0.15
LABEL_WIDTH = 38


def forest_plot(
    rows: ResultRows,
    xlabel: str,
    *,
    ratio: bool = False,
    favours: tuple[str, str] | None = None,
    columns: Mapping[str, str] | None = None,
    marks: Mapping[str, float] | None = None,
    prefix: str = "",
    compact: bool = False,
) -> Figure:
    """Estimates and intervals, with the same rows as `results_table` takes.

    ratio:    a log axis, with no effect at 1
    favours:  who is favoured to the left and to the right of no effect
    columns:  headers and templates of the text beside the plot
    marks:    further labelled vertical lines, such as a margin
    prefix:   plots `<prefix>estimate` and its limits, for outcomes put on one scale
    compact:  small type on single lines, so that some 70 rows fit on a page
    """
    columns = {"Estimate (95% CI)": ESTIMATE} if columns is None else columns
    size, room, line_space = (6.5, 80, 0.68) if compact else (8.5, LABEL_WIDTH, 1.6)
    lines = [(fill(label, room), result, indent) for label, result, indent in walk(rows)]
    heights = [label.count("\n") + line_space for label, _, _ in lines]
    figure = new_figure(LINE_HEIGHT * sum(heights) + 0.85 + 0.2 * bool(favours))
    texts = [[_cell(result, t) for _, result, _ in lines] for t in columns.values()]
    widths = [
        0.068 * max(len(line) for text in (header, *cells) for line in text.split("\n")) + 0.1
        for header, cells in zip(columns, texts, strict=True)
    ]
    names = max(
        (0.07 * len(line) + 0.12 * depth for text, _, depth in lines for line in text.split("\n")),
        default=1,
    )
    names *= 0.7 if compact else 1
    plot_width = max(figure.get_figwidth() - names - sum(widths), 1.5)
    ratios = [names + 0.1, plot_width, *widths]
    stub, axes, *beside = figure.subplots(1, len(ratios), sharey=True, width_ratios=ratios)
    middles = [sum(heights[:at]) + height / 2 for at, height in enumerate(heights)]
    axes.set(ylim=(max(sum(heights), 1), 0), yticks=[], xscale="log" if ratio else "linear")
    for y, (label, result, indent) in zip(middles, lines, strict=True):
        weight = "bold" if result is None else "normal"
        stub.text(
            0.12 * indent / ratios[0],
            y,
            label,
            va="center",
            weight=weight,
            size=size,
            in_layout=False,
        )
    for column, header, cells in zip(beside, columns, texts, strict=True):
        column.set_title(header, fontsize=8.5)
        for y, text in zip(middles, cells, strict=True):
            column.text(0.5, y, text, ha="center", va="center", size=size, in_layout=False)
    for text_axes in (stub, *beside):
        text_axes.set_axis_off()
    axes.axvline(float(ratio), color=MUTED, linewidth=0.8)
    for label, position in (marks or {}).items():
        axes.axvline(position, color=MUTED, linewidth=0.9, linestyle="--")
        axes.text(position, 0, label, ha="center", va="bottom", fontsize=8)
    estimated = {
        y: [result[prefix + name] for name in ("ci_low", "estimate", "ci_high")]
        for y, (_, result, _) in zip(middles, lines, strict=True)
        if result is not None and prefix + "estimate" in result
    }
    draw_intervals(axes, estimated, [float(ratio), *(marks or {}).values()], ratio)
    axes.set_xlabel(xlabel, labelpad=15 if favours else 4)
    if favours:
        _label_sides(axes, float(ratio), favours)
    axes.spines["left"].set_visible(False)
    return figure


def _cell(result: Result | None, template: str) -> str:
    if result is not None and result.reason:
        return "Not estimable" if "estimate" in template else ""
    return result.fill(template) if result is not None and result.can_fill(template) else ""


def draw_intervals(
    axes: Axes, intervals: Mapping[float, list[float]], landmarks: list[float], ratio: bool
) -> None:
    """An unbounded interval runs to the edge and ends in an arrow."""

    def drawable(value: float) -> bool:
        return isfinite(value) and (value > 0 or not ratio)

    shown = [*landmarks, *(v for limits in intervals.values() for v in limits if drawable(v))]
    axes.plot(shown, [0] * len(shown), linestyle="none")
    axes.margins(x=0.08)
    left, right = axes.get_xlim()
    axes.set_xlim(left, right)
    for y, (low, estimate, high) in intervals.items():
        if not low <= high:
            continue
        ends = [low if drawable(low) else left, high if drawable(high) else right]
        axes.plot(ends, [y, y], color=INK, linewidth=1.2)
        axes.plot(estimate, y, "s", color=INK, markersize=4.5)
        for limit, end, arrow in zip((low, high), ends, "<>", strict=True):
            if not drawable(limit):
                axes.plot(end, y, arrow, color=INK, markersize=4, clip_on=False)
    if ratio:
        steps = (1, 2, 5) if right / left < 200 else (1,)
        axes.xaxis.set_major_locator(LogLocator(subs=steps, numticks=7))
        axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axes.xaxis.set_minor_formatter(NullFormatter())


def _label_sides(axes: Axes, null: float, favours: tuple[str, str]) -> None:
    """Each label starts at the line of no effect, wherever that falls on the axis."""
    sides = ((f"← favours {favours[0]}", -4, "right"), (f"favours {favours[1]} →", 4, "left"))
    for text, shift, align in sides:
        axes.annotate(
            text,
            (null, 0),
            (shift, -19),
            xycoords=axes.get_xaxis_transform(),
            textcoords="offset points",
            ha=align,
            va="top",
            fontsize=7.5,
            color=MUTED,
            in_layout=False,
        )
