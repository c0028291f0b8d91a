"""The one participant-flow diagram, drawn from what `count_flow` recorded."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass
from textwrap import wrap

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from sapbook.report.canvas import INK, MUTED, PAGE_WIDTH, new_figure
from sapbook.report.prose import in_prose
from sapbook.report.results import Results

# Inches, with y running down the page.
LINE, PAD, GAP, CHARACTER = 0.135, 0.06, 0.17, 0.061
FONT_SIZE = 7.5


@dataclass(frozen=True)
class Box:
    """A stage lies on the path. An exit, for those who leave, lies beside it."""

    title: str
    details: Sequence[str]
    is_exit: bool

    def lines(self, width: float) -> tuple[list[str], list[str]]:
        room = int((width - 2 * PAD) / CHARACTER)
        details = [wrap(text, room, subsequent_indent="      ") for text in self.details]
        return wrap(self.title, int(room * 0.9)), [line for lines in details for line in lines]

    def height(self, width: float) -> float:
        return sum(map(len, self.lines(width))) * LINE + 2 * PAD


def flow_boxes(results: Results, analysis: str, details: bool = True) -> dict[str, list[Box]]:
    """The boxes of each arm; those before randomization are under ''."""
    paths: dict[str, list[Box]] = {}
    for group in ["", *results.levels("group", analysis)]:
        for step in results.levels("outcome", analysis, group=group):
            keys = {"outcome": step, "group": group}
            whole = results.one(analysis, **keys, term="")
            is_exit = "n_left" in whole
            count = whole.show("n_left" if is_exit else "n")
            parts = results.by("term", analysis, **keys) if details else {}
            lines = [f"{_bullet(label, parts)}: {part.show('n')}" for label, part in parts.items()]
            title = f"{group}: {in_prose(step)}" if group and group not in paths else step
            paths.setdefault(group, []).append(Box(f"{title} (n\xa0=\xa0{count})", lines, is_exit))
    return paths


def _bullet(label: str, parts: Container[str]) -> str:
    """'A: b' is nested under the part 'A', if there is one."""
    parent, _, child = label.partition(": ")
    return f"    – {child}" if child and parent in parts else f"• {label}"


def describe_flow(paths: Mapping[str, Sequence[Box]]) -> str:
    """The diagram in words, as its alt text."""
    sentences = ["; ".join(box.title for box in boxes) for boxes in paths.values()]
    return f"Flow diagram. {'. '.join(sentences)}."


def flow_diagram(paths: Mapping[str, Sequence[Box]], colours: Mapping[str, str]) -> Figure:
    figure = new_figure(1)
    figure.set_layout_engine("none")
    axes = figure.add_axes((0, 0, 1, 1))
    centre, y = PAGE_WIDTH / 2, PAD
    end = None
    for box in paths.get("", []):
        left, width = (centre + 0.25, centre - 0.33) if box.is_exit else (centre - 1.5, 3.0)
        height = box.height(width)
        end = _place(axes, box, (left, y, width, height), centre, end, MUTED)
        y += height + GAP
    arms = {arm: boxes for arm, boxes in paths.items() if arm}
    lane = PAGE_WIDTH / max(len(arms), 1)
    lefts = {arm: at * lane + 0.08 for at, arm in enumerate(arms)}
    ends: dict[str, float | None] = dict.fromkeys(arms)
    if arms and end is not None:
        fork = y - GAP / 3
        middles = [left + lane / 2 - 0.08 for left in lefts.values()]
        axes.plot([centre, centre], [end, fork], color=MUTED, linewidth=0.8)
        axes.plot([middles[0], middles[-1]], [fork, fork], color=MUTED, linewidth=0.8)
        y += GAP * 2 / 3
        for middle in middles:
            _arrow(axes, (middle, fork), (middle, y))
    for depth in range(max(map(len, arms.values()), default=0)):
        row = {arm: boxes[depth] for arm, boxes in arms.items() if depth < len(boxes)}
        insets = {arm: 0.42 if box.is_exit else 0 for arm, box in row.items()}
        height = max(box.height(lane - 0.16 - insets[arm]) for arm, box in row.items())
        for arm, box in row.items():
            frame = (lefts[arm] + insets[arm], y, lane - 0.16 - insets[arm], height)
            ends[arm] = _place(axes, box, frame, lefts[arm] + 0.2, ends[arm], colours.get(arm, INK))
        y += height + GAP
    bottom = y - GAP + PAD
    axes.set(xlim=(0, PAGE_WIDTH), ylim=(bottom, 0))
    axes.set_axis_off()
    figure.set_figheight(bottom)
    return figure


def _place(
    axes: Axes,
    box: Box,
    frame: tuple[float, float, float, float],
    path_x: float,
    path_end: float | None,
    colour: str,
) -> float | None:
    """Draw a box and the arrow into it. Returns where the path now ends."""
    left, top, width, height = frame
    style = "--" if box.is_exit else "-"
    axes.add_patch(Rectangle((left, top), width, height, fill=False, edgecolor=colour, ls=style))
    title, details = box.lines(width)
    for at, line in enumerate([*title, *details]):
        weight = "bold" if at < len(title) else "normal"
        baseline = top + PAD + (at + 0.75) * LINE
        axes.text(left + PAD, baseline, line, fontsize=FONT_SIZE, weight=weight)
    if box.is_exit:
        _arrow(axes, (path_x, top + height / 2), (left, top + height / 2))
        return path_end
    if path_end is not None:
        _arrow(axes, (path_x, path_end), (path_x, top))
    return top + height


def _arrow(axes: Axes, start: tuple[float, float], end: tuple[float, float]) -> None:
    look = {"arrowstyle": "-|>", "color": MUTED, "linewidth": 0.8, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", end, start, arrowprops=look)
