"""The rows of results.csv as pages of the book, for tables and figures to link to."""

import csv
from html import escape
from pathlib import Path
from urllib.parse import quote

from sapbook.build.document import Document
from sapbook.report.blocks import SIMULATED, Exhibit
from sapbook.report.plain_page import plain_page, plain_table
from sapbook.report.results import Entry

_COLUMNS = Entry._fields[2:]


def results_links(exhibit: Exhibit) -> list[str]:
    return [
        f'<a href="results/{section}.html#{quote(analysis)}">{escape(analysis)}</a>'
        for section, analysis in exhibit.sources
    ]


def write_results_pages(document: Document, results: Path, html: Path) -> None:
    sections: dict[str, dict[str, list[list[str]]]] = {}
    with results.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            rows = sections.setdefault(row["section"], {}).setdefault(row["analysis"], [])
            rows.append([row[column] for column in _COLUMNS])
    folder = html / document.id / "results"
    folder.mkdir()
    for chapter in (chapter for chapter in document.chapters if chapter.name in sections):
        body = [
            f'<p><a href="../{chapter.name}.html">Back to the section</a>. These are its rows of '
            f"results.csv. Lock: {escape(document.lock.identity)}.</p>",
            f'<p class="simulated">{SIMULATED}</p>' if document.lock.simulated else "",
        ]
        for analysis, rows in sections[chapter.name].items():
            body.append(f'<h2 id="{escape(analysis)}">{escape(analysis)}</h2>')
            body.append(plain_table(_COLUMNS, rows))
        page = plain_page(f"{document.title}: {chapter.title}", body)
        (folder / f"{chapter.name}.html").write_text(page, "utf-8")
