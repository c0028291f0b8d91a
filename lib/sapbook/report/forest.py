"""The one forest plot."""

from collections.abc import Mapping, Sequence
from functools import partial
from math import ceil, floor, isfinite, log10
from textwrap import fill

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator, NullFormatter

from sapbook.errors import InputError
from sapbook.report.canvas import INK, MUTED, new_figure
from sapbook.report.results import Result, Subgroups
from sapbook.report.tables import (
    INTERACTION_HEADER,
    ResultRows,
    for_measure,
    interaction_notes,
    labelled,
    walk,
)
from sapbook.report.templates import ESTIMATE, with_digits
from sapbook.stats.inference.benefit import BENEFIT

__all__ = ["forest_plot"]

LINE_HEIGHT = 0.15
LABEL_WIDTH = 38
MOST_TICKS = 7
RATIO_STEPS = ((1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1, 3))
ROOM_FOR_SIDES = 0.4


def forest_plot(
    rows: ResultRows,
    xlabel: str = "",
    *,
    ratio: bool = False,
    favours: tuple[str, str] | None = None,
    columns: Mapping[str, str] | None = None,
    marks: Mapping[str, float] | None = None,
    prefix: str = "",
) -> Figure:
    """Estimates and intervals, with the same rows as `results_table` takes.

    The axis, its label, the headers and who is favoured come from the results. Rows of subgroups
    also get their N, and the p-value of their interaction.

    ratio:    a log axis, for numbers that were recorded with no measure
    favours:  other words for who is favoured to the left and to the right of no effect
    columns:  headers and templates of the text beside the plot
    marks:    further labelled vertical lines, such as a margin
    prefix:   plots and prints `<prefix>estimate` and its limits, as `standardise` gives them

    >>> import sapbook as sb
    >>> page = sb.example_page()
    >>> model = sb.Model(sb.fit_linear, "outcome ~ arm", contrast={"arm": tuple(page.arms)})
    >>> fits = page.estimate("by_sex", model, page.population(), within="sex")
    >>> plot = sb.forest_plot(page.results.subgroups("by_sex"))
    >>> page.figure(plot, "Effect by sex", alt="A forest plot of the effect in each sex.")
    """
    sources = list(labelled(rows))
    found = [result for _, result in sources if prefix + "estimate" in result]
    if not prefix and len({result.is_ratio for result in found if "measure" in result}) > 1:
        raise InputError("Ratios and differences cannot share an axis: give each a forest plot.")
    ratio = ratio or (not prefix and any(result.is_ratio for result in found))
    xlabel = xlabel or for_measure("Difference", found)
    favours = favours or _sides(found, prefix)
    lines = [(fill(label, LABEL_WIDTH), content, indent) for label, content, indent in walk(rows)]
    tested = any(isinstance(content, Subgroups) for _, content, _ in lines)
    if columns is None:
        header = "Estimate" if prefix or "measure" not in next(iter(found), ()) else "Difference"
        digits = with_digits(ESTIMATE, 2) if prefix else ESTIMATE
        columns = {"N": "{n}"} if tested else {}
        columns = {**columns, f"{header} (95% CI)": digits.replace("{", "{" + prefix)}
    columns = {for_measure(name, found): template for name, template in columns.items()}
    columns |= {INTERACTION_HEADER.replace(" i", "\ni"): ""} if tested else {}
    heights = [label.count("\n") + 1.6 for label, _, _ in lines]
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
    plot_width = max(figure.get_figwidth() - names - sum(widths), 1.5)
    ratios = [names + 0.1, plot_width, *widths]
    stub, axes, *beside = figure.subplots(1, len(ratios), sharey=True, width_ratios=ratios)
    middles = [sum(heights[:at]) + height / 2 for at, height in enumerate(heights)]
    axes.set(ylim=(max(sum(heights), 1), 0), yticks=[], xscale="log" if ratio else "linear")
    for y, (label, result, indent) in zip(middles, lines, strict=True):
        weight = "normal" if isinstance(result, Result) else "bold"
        stub.text(
            0.12 * indent / ratios[0],
            y,
            label,
            va="center",
            weight=weight,
            in_layout=False,
        )
    for column, header, cells in zip(beside, columns, texts, strict=True):
        column.set_title(header, y=1, fontsize="medium")
        for y, text in zip(middles, cells, strict=True):
            column.text(0.5, y, text, ha="center", va="center", in_layout=False)
    for text_axes in (stub, *beside):
        text_axes.set_axis_off()
    axes.axvline(float(ratio), color=MUTED, linewidth=0.8)
    for label, position in (marks or {}).items():
        axes.axvline(position, color=MUTED, linewidth=0.9, linestyle="--")
        axes.annotate(label, (position, 0), (0, 3), textcoords="offset points", ha="center", size=8)
    estimated = {
        y: [result[prefix + name] for name in ("ci_low", "estimate", "ci_high")]
        for y, (_, result, _) in zip(middles, lines, strict=True)
        if isinstance(result, Result) and prefix + "estimate" in result
    }
    landmarks = [float(ratio), *(marks or {}).values()]
    if favours:
        drawn = [v for limits in estimated.values() for v in limits if _drawable(v, ratio)]
        landmarks += _with_room_for_sides([*landmarks, *drawn], ratio)
    draw_intervals(axes, estimated, landmarks, ratio)
    axes.set_xlabel(xlabel, labelpad=15 if favours else 4)
    if favours:
        _label_sides(axes, float(ratio), favours)
    axes.spines["left"].set_visible(False)
    axes.patch.set_visible(False)  # it would cover the end of a long label
    vars(figure).update(drawn_from=sources, notes=interaction_notes(rows))
    return figure


def _sides(results: Sequence[Result], prefix: str) -> tuple[str, str] | None:
    """Who is favoured on each side, if that is the same for every row."""
    kinds = {(r.groups, "higher" if prefix == BENEFIT else r.better) for r in results}
    if len(kinds) != 1 or (prefix and prefix != BENEFIT):
        return None
    (((compared, versus), better),) = kinds
    if not (compared and better):
        return None
    return (compared, versus) if better == "lower" else (versus, compared)


def _cell(result: Result | Subgroups | None, template: str) -> str:
    """A blank template stands for the interaction's p-value."""
    if isinstance(result, Subgroups):
        return result.test.show("p_value") if "p_value" in result.test and not template else ""
    if result is not None and result.reason:
        return "Not estimable" if "estimate" in template else ""
    return result.fill(template) if result is not None and result.can_fill(template) else ""


def _drawable(value: float, ratio: bool) -> bool:
    return isfinite(value) and (value > 0 or not ratio)


def draw_intervals(
    axes: Axes, intervals: Mapping[float, list[float]], landmarks: list[float], ratio: bool
) -> None:
    """An unbounded interval runs to the edge and ends in an arrow."""
    drawable = partial(_drawable, ratio=ratio)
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
        axes.xaxis.set_major_locator(FixedLocator(_ratio_ticks(left, right)))
        axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axes.xaxis.set_minor_formatter(NullFormatter())


def _ratio_ticks(left: float, right: float) -> list[float]:
    """The finest round numbers that fit, which always include 1."""
    if right / left < 2.5:
        even = MaxNLocator(MOST_TICKS - 1, steps=[1, 2, 2.5, 5]).tick_values(left, right)
        return [round(tick, 9) for tick in even if left <= tick <= right]
    decades = range(floor(log10(left)), ceil(log10(right)) + 1)
    choices = [[step * 10.0**k for k in decades for step in steps] for steps in RATIO_STEPS]
    choices.append([10.0**k for k in decades if k % ceil(len(decades) / MOST_TICKS) == 0])
    inside = ([tick for tick in ticks if left <= tick <= right] for ticks in choices)
    return next(ticks for ticks in inside if len(ticks) <= MOST_TICKS)


def _with_room_for_sides(values: list[float], ratio: bool) -> list[float]:
    """Points that keep no effect away from either edge, so that both its labels fit."""
    places = [log10(value) if ratio else value for value in values]
    room = ROOM_FOR_SIDES * max(map(abs, places))
    return [10**-room, 10**room] if ratio else [-room, room]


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
