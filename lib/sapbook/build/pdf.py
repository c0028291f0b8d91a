"""A trial's PDF. Typst sets the report's blocks, and pandoc turns their Markdown into Typst.

Text reaches Typst only as data (report.typ reads it from JSON), so none of it is ever markup.
"""

import json
import re
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import matplotlib
import pypandoc
import typst

from sapbook.build.document import Chapter, Document
from sapbook.errors import BuildError
from sapbook.report.blocks import SIMULATED, Block, Markdown, Picture, Table
from sapbook.study.catalog import SHIPPED

PDF_FILE = "report.pdf"
TEMPLATE = Path(__file__).with_name("report.typ")
FONTS = Path(matplotlib.get_data_path(), "fonts", "ttf")
_BREAK = "SAPBOOKNEXTCELL"
# A link to another page of the book has no target in the PDF, so only its text is kept.
_BOOK_LINK = re.compile(r"\[([^\]]+)\]\((?!https?:)[\w./#-]+\)")


def build_pdf(document: Document, target: Path, strict: bool) -> None:
    names = dict.fromkeys(method for chapter in document.chapters for method in chapter.methods)
    methods = {name: _method_chapter(name) for name in names}
    chapters = [
        replace(chapter, methods=[methods[name].title for name in chapter.methods])
        for chapter in document.chapters
    ]
    every = [*chapters, *methods.values()]
    texts = [b.text for chapter in every for b in chapter.blocks if isinstance(b, Markdown)]
    markup = dict(zip(texts, _to_typst(texts, strict), strict=True))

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
    page = (SHIPPED / "book" / "methods" / f"{name}.md").read_text("utf-8")
    heading, _, body = page.strip().partition("\n")
    return Chapter(name, heading.lstrip("# "), [Markdown(body)])


def _content(block: Block, markup: dict[str, str]) -> dict[str, Any]:
    content = asdict(block)
    if isinstance(block, Markdown):
        content["text"] = markup[block.text]
    elif isinstance(block, Table | Picture):
        content["caption"] = block.caption
    if isinstance(block, Table):
        content["widths"] = _column_widths(block)
    return content


def _column_widths(table: Table) -> list[dict[str, list[str]]]:
    """For each column, the few longest lines and words, for the template to measure."""
    found = []
    for at, header in enumerate(table.columns):
        cells = [
            "\xa0" * 4 * row.indent * (at == 0) + table.cells(row)[at]
            for row in table.rows
            if any(row.cells[1:]) or len(table.columns) == 1
        ]
        words = [word for text in (header, *cells) for word in re.split(r"[ \n]", text)]
        candidates = {"headers": header.split("\n"), "lines": cells, "words": words}
        found.append({k: sorted(dict.fromkeys(v), key=len)[-4:] for k, v in candidates.items()})
    return found


def _to_typst(texts: Sequence[str], strict: bool) -> list[str]:
    """All of a report's Markdown in one call, as pandoc is slow to start."""
    joined = _BOOK_LINK.sub(r"\1", f"\n\n{_BREAK}\n\n".join(texts))
    reader = "commonmark+pipe_tables+tex_math_dollars+smart"
    command = [pypandoc.get_pandoc_path(), "--sandbox", f"--from={reader}", "--to=typst"]
    run = subprocess.run(
        [*command, "--wrap=none", *(["--fail-if-warnings"] if strict else [])],
        input=joined,
        capture_output=True,
        encoding="utf-8",
    )
    converted = run.stdout.split(_BREAK)
    if run.returncode or len(converted) != len(texts):
        raise BuildError(f"pandoc could not convert the report's text: {run.stderr}")
    return converted
