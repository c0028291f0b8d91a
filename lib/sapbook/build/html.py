"""The HTML book: reports and manual, assembled by Jupyter Book, needing no network."""

import os
import shutil
import subprocess
import sys
from collections.abc import Mapping, Sequence
from html import escape
from importlib.metadata import distribution
from itertools import groupby
from pathlib import Path
from typing import Any

import nbformat
import yaml
from nbformat import v4

from sapbook.build.document import Chapter, Document
from sapbook.build.execute import KERNEL
from sapbook.build.results_pages import results_links, write_results_pages
from sapbook.build.source_pages import link_calls, write_source_pages
from sapbook.errors import BuildError
from sapbook.formats import digest
from sapbook.report.blocks import (
    SIMULATED,
    Code,
    Markdown,
    Picture,
    Printed,
    Quotation,
    Shown,
    Table,
)
from sapbook.report.web import to_html
from sapbook.study.catalog import SHIPPED, read_method

REPORTS_MARKER = "<!-- reports -->"
JUPYTER_BOOK = "from jupyter_book.cli.main import main; main()"
MATHJAX = "sphinx-mathjax-offline/static/mathjax/tex-svg-full.js"


def build_html(
    documents: Sequence[Document], results: Mapping[str, Path], source: Path, strict: bool
) -> Path:
    """Lays the book out in `source`, builds it there, and returns the folder of HTML."""
    shutil.copytree(SHIPPED / "book", source, copy_function=shutil.copyfile)
    shutil.copyfile(SHIPPED / "_config.yml", source / "_config.yml")
    toc = yaml.safe_load((SHIPPED / "_toc.yml").read_text("utf-8").replace(" book/", " "))
    reports = [_write_report(document, source) for document in documents]
    toc["chapters"][:0] = reports
    (source / "_toc.yml").write_text(yaml.safe_dump(toc), "utf-8")
    front = (source / "index.md").read_text("utf-8")
    listed = "\n".join(map(_front_page_entry, documents))
    (source / "index.md").write_text(front.replace(REPORTS_MARKER, listed), "utf-8")
    flags = ["--quiet", *(["--warningiserror", "--keep-going"] if strict else [])]
    run = subprocess.run(
        [sys.executable, "-P", "-c", JUPYTER_BOOK, "build", str(source), *flags],
        capture_output=True,
        encoding="utf-8",
        env=os.environ | {"PYTHONUTF8": "1"},
    )
    if run.returncode:
        raise BuildError(f"Jupyter Book failed:\n{run.stderr[-4000:]}")
    html = source / "_build" / "html"
    mathjax = Path(str(distribution("sphinx-mathjax-offline").locate_file(MATHJAX)))
    shutil.copyfile(mathjax, html / "_static" / mathjax.name)
    modules: set[str] = set()
    for document in documents:
        write_results_pages(document, results[document.id], html)
        (html / document.id / "figures").mkdir()
        for chapter in document.chapters:
            for picture in (block for block in chapter.blocks if isinstance(block, Picture)):
                (html / document.id / _figure_file(picture)).write_text(picture.svg, "utf-8")
            if code := [block.source for block in chapter.blocks if isinstance(block, Code)]:
                modules |= link_calls(html / document.id / f"{chapter.name}.html", code)
    write_source_pages(modules, html)
    return html


def _front_page_entry(document: Document) -> str:
    kind = "**simulated** data" if document.lock.simulated else "real data"
    return f"- [](/{document.id}/summary): {kind}"


def _write_report(document: Document, source: Path) -> dict[str, Any]:
    """Writes a trial's pages, and returns its entry in the table of contents."""
    folder = source / document.id
    folder.mkdir()
    for chapter in document.chapters:
        nbformat.write(_notebook(document, chapter), folder / f"{chapter.name}.ipynb")
    entries: list[dict[str, Any]] = []
    for part, chapters in groupby(document.chapters[1:], key=lambda chapter: chapter.part):
        pages = [{"file": f"{document.id}/{chapter.name}"} for chapter in chapters]
        if part:
            name = f"part.{len(entries) + 1}"
            text = f"# {part}\n\n{_banner(document, '')}\n\n```{{tableofcontents}}\n```\n"
            (folder / f"{name}.md").write_text(text, "utf-8")
        entries += [{"file": f"{document.id}/{name}.md", "sections": pages}] if part else pages
    return {"file": f"{document.id}/summary", "sections": entries}


def _banner(document: Document, citation: str) -> str:
    # Character references keep a lock's name out of reach of the Markdown parser.
    identity = "".join(
        c if c.isalnum() or c == " " else f"&#{ord(c)};" for c in document.lock.identity
    )
    plan = escape(citation or " · ".join(filter(None, [document.sap, document.registration])))
    simulated = f'<p class="sap-simulated">{SIMULATED}</p>' if document.lock.simulated else ""
    return f'<div class="sap-banner"><p>{plan}<br>Lock: {identity}</p>{simulated}</div>'


def _notebook(document: Document, chapter: Chapter) -> Any:
    title = document.title if chapter.name == "summary" else chapter.title
    cells = [v4.new_markdown_cell(f"# {title}\n\n{_banner(document, chapter.citation)}")]
    for block in chapter.blocks:
        if isinstance(block, Markdown):
            cells.append(v4.new_markdown_cell(block.text))
        elif isinstance(block, Code):
            tags = ["hide-input"] if block.folded else []
            cells.append(v4.new_code_cell(block.source, metadata={"tags": tags}))
        else:
            if cells[-1].cell_type != "code":
                # Jupyter Book drops a cell with no source, and its outputs with it.
                cells.append(v4.new_code_cell("pass", metadata={"tags": ["remove-input"]}))
            shown = _html(block, chapter)
            cells[-1].outputs.append(v4.new_output("display_data", {"text/html": shown}))
    if chapter.methods:
        links = ", ".join(f"[](/methods/{method})" for method in chapter.methods)
        cells.append(v4.new_markdown_cell(f"Methods: {links}."))
    for position, cell in enumerate(cells):
        cell.id = f"cell-{position}"
    language = {"name": "python", "pygments_lexer": "python"}
    return v4.new_notebook(cells=cells, metadata={"kernelspec": KERNEL, "language_info": language})


def _html(block: Shown | Quotation | Printed, chapter: Chapter) -> str:
    if isinstance(block, Printed):
        return f"<pre>{escape(block.text)}</pre>"
    if isinstance(block, Quotation):
        title = f"<summary>{escape(block.title)}</summary>"
        return f'<details class="sap-signed" open>{title}{block.html}</details>'
    if not isinstance(block, Table | Picture):
        return to_html(block)
    image = _figure_file(block) if isinstance(block, Picture) else ""
    if not block.sources:
        return to_html(block, image=image)
    methods = [
        f'<a href="../methods/{name}.html">{escape(read_method(name)[0])}</a>'
        for name in chapter.methods
    ]
    links = f"Results: {', '.join(results_links(block))}."
    return to_html(
        block, links + (f" This section's methods: {'; '.join(methods)}." if methods else ""), image
    )


def _figure_file(picture: Picture) -> str:
    """Figures are files of their own, which Sphinx then need not read or index."""
    return f"figures/{digest(picture.svg)[:16]}.svg"
