"""The look that all figures share."""

import io
from collections.abc import Iterable
from typing import Any

import matplotlib as mpl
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
    "axes.edgecolor": MUTED,
    "axes.prop_cycle": f"cycler(color={PALETTE})",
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
    """A figure at its printed size, in inches. It is white in both themes."""
    mpl.rcParams.update(_STYLE)
    return Figure(figsize=(width, height), layout="constrained", facecolor="white")


def colours_for(levels: Iterable[str]) -> dict[str, str]:
    return {level: PALETTE[at % len(PALETTE)] for at, level in enumerate(levels)}


def to_picture(figure: Figure, alt: str) -> Picture:
    if not alt.strip():
        raise ValueError("A figure needs alt text.")
    svg = io.StringIO()
    unsigned = dict.fromkeys(("Date", "Creator", "Format", "Type"))
    figure.savefig(svg, format="svg", dpi=200, metadata=unsigned)
    width, height = figure.get_size_inches()
    return Picture(svg.getvalue(), alt, float(width), float(height))
