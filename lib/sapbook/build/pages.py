"""A report's chapters as the notebooks that Jupyter Book reads."""

import json
from collections.abc import Collection, Iterable
from html import escape
from typing import Any

from sapbook.build.document import SUMMARY, Banner, Chapter, Document
from sapbook.build.markup import as_typed
from sapbook.build.pdf import WITH_CODE, WITHOUT_CODE
from sapbook.build.results_pages import results_links
from sapbook.build.workspace import NOTEBOOK_METADATA
from sapbook.formats import digest
from sapbook.report.blocks import Code, Markdown, Picture, Printed, Quotation, Shown, Table
from sapbook.report.web import to_html
from sapbook.study.catalog import read_method

PDFS = {WITHOUT_CODE: "Results (PDF)", WITH_CODE: "Report with code (PDF)"}


def one_line(text: str) -> str:
    """Text for a block of HTML within Markdown, which a blank line would end."""
    return escape(" ".join(text.split()))


def banners_html(banners: Iterable[Banner]) -> str:
    return "".join(f'<p class="sap-alarm">{one_line(banner.text)}</p>' for banner in banners)


def pdf_links(pdfs: Collection[str], folder: str = "") -> list[str]:
    return [f'<a href="{folder}{name}">{label}</a>' for name, label in PDFS.items() if name in pdfs]


def _opening(
    document: Document, title: str, citation: str, pdfs: Collection[str] = (), style: str = ""
) -> str:
    plan = citation or " · ".join(filter(None, [document.sap, document.registration]))
    lines = [one_line(plan), f"Lock: {one_line(document.lock.identity)}"]
    about = "<br>".join(filter(None, [*lines, " · ".join(pdf_links(pdfs))]))
    banner = f'<div class="sap-banner{style}"><p>{about}</p>{banners_html(document.banners)}</div>'
    return f"# {as_typed(title)}\n\n{banner}"


def part_page(document: Document, part: str) -> bytes:
    return f"{_opening(document, part, '')}\n\n```{{tableofcontents}}\n```\n".encode()


def chapter_page(document: Document, chapter: Chapter, pdfs: Collection[str] = ()) -> bytes:
    """`pdfs` are those that lie beside the page."""
    is_summary = chapter.name == SUMMARY
    title, linked = (document.title, pdfs) if is_summary else (chapter.title, ())
    cells = [
        _markdown(_opening(document, title, chapter.citation, linked, " sap-summary" * is_summary))
    ]
    for block in chapter.blocks:
        if isinstance(block, Markdown):
            cells.append(_markdown(block.text))
        elif isinstance(block, Code):
            cells.append(_code(block.source, ["hide-input"] if block.folded else []))
        elif not isinstance(block, Printed):
            if cells[-1]["cell_type"] != "code":
                # Jupyter Book drops a cell with no source, and its outputs with it.
                cells.append(_code("pass", ["remove-input"]))
            shown = {"text/html": _html(block, chapter)}
            cells[-1]["outputs"] += [{"output_type": "display_data", "data": shown, "metadata": {}}]
    if chapter.methods:
        links = ", ".join(f"{{doc}}`/methods/{method}`" for method in chapter.methods)
        cells.append(_markdown(f"Methods: {links}."))
    cells = [cell | {"id": f"cell-{position}"} for position, cell in enumerate(cells)]
    notebook = {"nbformat": 4, "nbformat_minor": 5, "metadata": NOTEBOOK_METADATA, "cells": cells}
    return json.dumps(notebook).encode()


def _markdown(text: str) -> dict[str, Any]:
    return {"cell_type": "markdown", "source": text, "metadata": {}}


def _code(source: str, tags: list[str]) -> dict[str, Any]:
    unrun: dict[str, Any] = {"execution_count": None, "outputs": []}
    return {"cell_type": "code", "source": source, "metadata": {"tags": tags}} | unrun


def _html(block: Shown | Quotation, chapter: Chapter) -> str:
    if isinstance(block, Quotation):
        title = f"<summary>{escape(block.title)}</summary>"
        return f'<details class="sap-signed" open>{title}{block.html}</details>'
    if not isinstance(block, Table | Picture):
        return to_html(block)
    image = figure_file(block) if isinstance(block, Picture) else ""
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


def figure_file(picture: Picture) -> str:
    """Figures are files of their own, which Sphinx then need not read or index."""
    return f"figures/{digest(picture.svg)[:16]}.svg"
