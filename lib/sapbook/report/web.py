"""Blocks as HTML, the same in JupyterLab and in the book."""

import re
from base64 import b64encode
from html import escape

import pandas as pd

from sapbook.formats import digest
from sapbook.report.blocks import Notice, Picture, Sentence, Shown, Table
from sapbook.report.prose import unbroken

PIXELS_PER_INCH = 112
# An image, so that it lies over the solid ground that row labels have when a table scrolls.
BAND = "font-weight: 600; background-image: linear-gradient(#8882, #8882);"
# A row whose first cell alone has text, which great-tables cannot spread over the columns.
_LONE_CELL = re.compile(r"<tr>\s*<td([^>]*>[^<]*</td>)(?:\s*<td[^>]*></td>)+\s*</tr>")


def to_html(block: Shown, links: str = "", image: str = "") -> str:
    """`links` is HTML to put under a table or figure. `image` is where a figure is kept."""
    match block:
        case Sentence():
            return f'<p class="sap-sentence">{escape(unbroken(block.text))}</p>'
        case Notice():
            return (
                f'<p class="sap-notice sap-{block.tone}">'
                f"<strong>{escape(block.title)}</strong> {escape(block.text)}</p>"
            )
        case Picture():
            image = image or "data:image/svg+xml;base64," + b64encode(block.svg.encode()).decode()
            body = (
                f'<div><img alt="{escape(block.alt)}" width="{block.width * PIXELS_PER_INCH:.0f}" '
                f'src="{image}"></div>'
            )
        case Table():
            body = block.drawn or draw_table(block)
    caption = f"<figcaption>{escape(block.caption)}</figcaption>" if block.caption else ""
    notes = "".join(f'<p class="sap-footnote">{escape(note)}</p>' for note in block.notes)
    notes += f'<p class="sap-footnote">{links}</p>' if links else ""
    return f'<figure class="sap-exhibit">{caption}{body}{notes}</figure>'


def draw_table(table: Table) -> str:
    from great_tables import GT, html, loc, style

    names = [f"c{at}" for at in range(len(table.columns))]
    cells = pd.DataFrame([table.cells(row) for row in table.rows], columns=names, dtype=object)
    headers = [html(escape(label).replace("\n", "<br>")) for label in table.columns]
    # The default id is random, which would make two builds of one lock differ.
    drawn = (
        GT(cells, id="t" + digest(repr(table))[:10], auto_align=False)
        .cols_label(dict(zip(names, headers, strict=True)))
        .cols_align("center")
        .cols_align("left", names[: table.text_columns])
    )
    for spanner in table.spanners:
        spanned = names[spanner.first : spanner.last + 1]
        label = html(escape(spanner.label).replace("\n", "<br>"))
        drawn = drawn.tab_spanner(label, spanned, id=f"s{spanner.first}")
    looks: dict[tuple[str, bool], list[int]] = {}
    for at, row in enumerate(table.rows):
        if row.indent:
            looks.setdefault((f"padding-left: {row.indent * 1.2 + 0.4:g}em;", False), []).append(at)
        if row.style != "body":
            looks.setdefault(("font-weight: 600;", False), []).append(at)
        if row.style == "band":
            looks.setdefault((BAND, True), []).append(at)
    for (rule, whole_row), rows in looks.items():
        where = loc.body(columns=names if whole_row else names[0], rows=rows)
        drawn = drawn.tab_style(style.css(rule), where)
    # The library's style sheet has fixed colours; the book's follows the light or dark theme.
    bare = re.sub(r"<style>.*?</style>", "", drawn.as_raw_html(), count=1, flags=re.S)
    return _LONE_CELL.sub(rf'<tr><td colspan="{len(names)}"\1</tr>', bare)
