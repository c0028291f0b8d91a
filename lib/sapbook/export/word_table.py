"""A table as WordprocessingML. python-docx's own cell-by-cell calls are far too slow."""

import re
from html import escape
from typing import Any

from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls

from sapbook.report.blocks import Row, Table

TEXT_WIDTH_CM = 17
_TWIPS_PER_CM = 567
_KEPT_WHOLE = 20
_RULE = '<w:{} w:val="single" w:sz="6" w:color="000000"/>'
_UNDERLINED = f"<w:tcBorders>{_RULE.format('bottom')}</w:tcBorders>"
_SHADED = '<w:shd w:val="clear" w:color="auto" w:fill="E8E8E8"/>'


def _cell(text: str, span: int, look: str, bold: bool, left: bool, indent: int = 0) -> str:
    # XML cannot hold control characters.
    lines = escape(re.sub(r"[\x00-\x08\x0b-\x1f]", " ", text)).split("\n")
    words = "<w:br/>".join(f'<w:t xml:space="preserve">{line}</w:t>' for line in lines)
    return (
        f'<w:tc><w:tcPr><w:gridSpan w:val="{span}"/>{look}</w:tcPr><w:p><w:pPr>'
        f'<w:spacing w:before="20" w:after="20" w:line="240" w:lineRule="auto"/>'
        f'<w:ind w:left="{200 * indent}"/><w:jc w:val="{"left" if left else "center"}"/></w:pPr>'
        f'<w:r><w:rPr>{"<w:b/>" * bold}<w:sz w:val="16"/></w:rPr>{words}</w:r></w:p></w:tc>'
    )


def _line(cells: list[str], repeats: bool = False) -> str:
    return (
        f"<w:tr><w:trPr><w:cantSplit/>{'<w:tblHeader/>' * repeats}</w:trPr>{''.join(cells)}</w:tr>"
    )


def _body_line(table: Table, row: Row) -> str:
    band, heading = row.style == "band", row.style != "body"
    look = _SHADED * band
    first, *rest = table.cells(row)
    stub = _cell(first, 1 if any(rest) else len(table.columns), look, heading, True, row.indent)
    others = [_cell(c, 1, look, band, at < table.text_columns) for at, c in enumerate(rest, 1)]
    return _line([stub, *(others if any(rest) else [])])


def word_table(table: Table) -> Any:
    lines = []
    if table.spanners:
        spanning = [
            _cell(label, span, _UNDERLINED * bool(label), True, False)
            for label, span in table.spans
        ]
        lines.append(_line(spanning, repeats=True))
    headers = enumerate(table.columns)
    labels = [_cell(label, 1, _UNDERLINED, True, at < table.text_columns) for at, label in headers]
    lines += [_line(labels, repeats=True), *(_body_line(table, row) for row in table.rows)]
    body = "".join(lines)
    if len(table.rows) <= _KEPT_WHOLE:
        body = body.replace("<w:pPr>", "<w:pPr><w:keepNext/>")
    sizes = table.column_sizes
    twips = [round(size / sum(sizes) * TEXT_WIDTH_CM * _TWIPS_PER_CM) for size in sizes]
    grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in twips)
    return parse_xml(
        f'<w:tbl {nsdecls("w")}><w:tblPr><w:tblW w:w="5000" w:type="pct"/>'
        f"<w:tblBorders>{_RULE.format('top')}{_RULE.format('bottom')}</w:tblBorders></w:tblPr>"
        f"<w:tblGrid>{grid}</w:tblGrid>{body}</w:tbl>"
    )
