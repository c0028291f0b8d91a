"""A trial's PDF. Typst sets the report's blocks, and pandoc turns their Markdown into Typst.

Text reaches Typst only as data (report.typ reads it from JSON), so none of it is ever markup.
"""

import json
import re
import shutil
import tempfile
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import matplotlib
import typst

from sapbook.build.document import Chapter, Document
from sapbook.build.pandoc import MARKDOWN, convert_each, without_book_links
from sapbook.errors import BuildError
from sapbook.report.blocks import SIMULATED, Block, Markdown, Picture, Quotation, Sentence, Table
from sapbook.report.prose import unbroken
from sapbook.study.catalog import read_method

TEMPLATE = Path(__file__).with_name("report.typ")
FONTS = Path(matplotlib.get_data_path(), "fonts", "ttf")
# What may be held together on a page. More could run off its foot.
KEPT_ROWS, KEPT_CHARACTERS, KEPT_NOTE_LINES = 12, 900, 20
OPENING_ROWS = 3


def build_pdf(document: Document, target: Path, strict: bool) -> None:
    names = dict.fromkeys(method for chapter in document.chapters for method in chapter.methods)
    methods = {name: _method_chapter(name) for name in names}
    chapters = [
        replace(chapter, methods=[methods[name].title for name in chapter.methods])
        for chapter in document.chapters
    ]
    every = [*chapters, *methods.values()]
    blocks = [block for chapter in every for block in chapter.blocks]
    texts = [without_book_links(block.text) for block in blocks if isinstance(block, Markdown)]
    quoted = [block.html for block in blocks if isinstance(block, Quotation)]
    markup = convert_each(texts, MARKDOWN, "typst", *(["--fail-if-warnings"] if strict else []))
    if strict and (broken := [text for text, typeset in markup.items() if r"\$\$" in typeset]):
        raise BuildError(
            f"A formula was read as Markdown; no line of it may start a list: {broken[0]}"
        )
    markup |= convert_each(quoted, "html", "typst")

    def content(chapter: Chapter) -> dict[str, Any]:
        return vars(chapter) | {"blocks": [_content(block, markup) for block in chapter.blocks]}

    report = vars(document) | {
        "lock": document.lock.identity,
        "simulated": SIMULATED if document.lock.simulated else "",
        "chapters": list(map(content, chapters)),
        "methods": list(map(content, methods.values())),
    }
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "report.json").write_text(json.dumps(report))
        source = shutil.copyfile(TEMPLATE, Path(folder, TEMPLATE.name))
        try:
            pdf, warnings = typst.compile_with_warnings(
                str(source), font_paths=[str(FONTS)], ignore_system_fonts=True
            )
        except typst.TypstError as error:
            raise BuildError(f"The PDF of {document.id} failed: {error}") from error
    if strict and warnings:
        raise BuildError(f"The PDF of {document.id} has a warning: {warnings[0].message}")
    target.write_bytes(pdf)


def _method_chapter(name: str) -> Chapter:
    title, body = read_method(name)
    return Chapter(name, title, [Markdown(body)])


def _content(block: Block, markup: dict[str, str]) -> dict[str, Any]:
    content = asdict(block)
    if isinstance(block, Markdown):
        content["text"] = markup[without_book_links(block.text)]
    elif isinstance(block, Sentence):
        content["text"] = unbroken(block.text)
    elif isinstance(block, Quotation):
        content["text"] = markup[block.html]
    elif isinstance(block, Table | Picture):
        content |= {"caption": block.caption, "label": block.label if block.number else block.title}
    if isinstance(block, Table):
        content |= {"widths": _column_widths(block), "spans": block.spans, "groups": _groups(block)}
        content["long_notes"] = sum(1 + len(note) // 130 for note in block.notes) > KEPT_NOTE_LINES
    return content


def _groups(table: Table) -> list[list[int]]:
    """The rows in runs that no page break may part: a short block whole, and the rest alone."""
    blocks: list[list[int]] = []
    for at, row in enumerate(table.rows):
        if not (blocks and row.indent and table.rows[at - 1].style != "band"):
            blocks.append([])
        blocks[-1].append(at)

    def is_short(block: list[int]) -> bool:
        size = sum(len(cell) for at in block for cell in table.rows[at].cells)
        return len(block) <= KEPT_ROWS and size <= KEPT_CHARACTERS

    runs = [run for b in blocks for run in ([b] if is_short(b) else [[at] for at in b])]
    # A title keeps more than one row with it.
    opening = list(range(OPENING_ROWS))
    plain = runs[:OPENING_ROWS] == [[at] for at in opening] and all(
        row.style == "body" and not row.indent for row in table.rows[: OPENING_ROWS + 1]
    )
    return [opening, *runs[OPENING_ROWS:]] if plain and is_short(opening) else runs


def _column_widths(table: Table) -> list[dict[str, Any]]:
    """For each column: its few longest lines and words, to measure, and its amount of text."""
    found: list[dict[str, Any]] = []
    for at, header in enumerate(table.columns):
        cells = [
            "\xa0" * 4 * row.indent * (at == 0) + table.cells(row)[at]
            for row in table.rows
            if any(row.cells[1:]) or len(table.columns) == 1
        ]
        words = [word for text in (header, *cells) for word in re.split(r"[ \n]", text)]
        candidates = {"headers": header.split("\n"), "lines": cells, "words": words}
        longest = {kind: _longest(texts) for kind, texts in candidates.items()}
        found.append(longest | {"bulk": sum(map(len, cells)) + 1})
    return found


def _longest(texts: list[str]) -> list[str]:
    """Digits are all of one width, so numbers of one shape need measuring only once."""
    shapes = dict.fromkeys(re.sub("[0-9]", "0", text) for text in texts)
    return sorted(shapes, key=len)[-6:]
