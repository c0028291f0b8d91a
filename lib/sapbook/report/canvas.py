"""The look that all figures share."""

import io
from collections.abc import Iterable
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure

from sapbook.report.blocks import Picture

__all__ = ["new_figure"]

PAGE_WIDTH = 6.7
INK = "#222222"
MUTED = "#6b6b6b"
# Okabe and Ito's colours, which stay distinct under the common colour-vision deficiencies.
PALETTE = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")

_STYLE: Any = {
    "font.size": 8.5,
    "axes.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "font.sans-serif": ["DejaVu Sans"],  # it ships with matplotlib, so all machines draw alike
    "axes.edgecolor": MUTED,
    "axes.unicode_minus": False,
    "figure.constrained_layout.hspace": 0.07,
    "legend.frameon": False,
    "text.color": INK,
    "text.parse_math": False,
    "axes.formatter.use_mathtext": False,
    "svg.fonttype": "path",
    "svg.hashsalt": "sapbook",
}


def new_figure(height: float, width: float = PAGE_WIDTH) -> Figure:
    """A figure at its printed size, in inches. It is white in both themes.

    This also sets the book's theme, which seaborn's own plots then follow.

    >>> import sapbook as sb, seaborn
    >>> page = sb.example_page()
    >>> axes = sb.new_figure(2.5).subplots()
    >>> people = page.population().people
    >>> axes = seaborn.histplot(people, x="age", hue="arm", palette=page.colours, ax=axes)
    >>> mean = axes.axvline(people["age"].mean(), color=sb.INK)
    >>> limit = axes.axvline(65, color=sb.MUTED)
    >>> page.figure(axes, "Age, by arm", alt="A histogram of age.", about=people)
    """
    import seaborn

    mpl.rcParams.update(seaborn.axes_style("ticks") | _STYLE)
    seaborn.set_palette(PALETTE)
    return Figure(figsize=(width, height), layout="constrained", facecolor="white")


def colours_for(levels: Iterable[str]) -> dict[str, str]:
    """Colours that are safe for colour-blind readers, for groups that are not the arms.

    >>> import sapbook as sb
    >>> sb.colours_for(["Stayed", "Switched"])
    {'Stayed': '#0072B2', 'Switched': '#D55E00'}
    """
    return {level: PALETTE[at % len(PALETTE)] for at, level in enumerate(levels)}


def title_panel(axes: Axes, title: str, **style: Any) -> None:
    """Ticks are written in full, so matplotlib need not keep the title clear of a multiplier."""
    axes.ticklabel_format(axis="y", style="plain", useOffset=False)
    axes.set_title(title, y=1, **style)


def to_picture(figure: Figure, alt: str) -> Picture:
    if not alt.strip():
        raise ValueError("A figure needs alt text.")
    for axis in (axis for axes in figure.axes for axis in (axes.xaxis, axes.yaxis)):
        if not axis.get_label_text():
            axis.set_label_coords(0, 0)  # or every tick is measured again, to place nothing
    svg = io.StringIO()
    unsigned = dict.fromkeys(("Date", "Creator", "Format", "Type"))
    # savefig would draw it twice, the first time only to lay it out.
    canvas, dpi = figure.canvas, figure.dpi
    figure.dpi = 200
    FigureCanvasSVG(figure).print_svg(svg, metadata=unsigned)
    figure.set_canvas(canvas)
    figure.dpi = dpi
    width, height = figure.get_size_inches() * min(1, PAGE_WIDTH / figure.get_figwidth())
    if figure.canvas.manager:  # pyplot's, which a notebook would show a second time
        from matplotlib import pyplot

        pyplot.close(figure)
    return Picture(svg.getvalue(), alt, float(width), float(height))
