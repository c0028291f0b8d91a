"""How blocks and results travel inside an executed notebook."""

import json
from collections.abc import Iterator, Sequence
from typing import Any

from sapbook.report.blocks import BLOCK, Block, Shown
from sapbook.report.recording import entries_from_csv, entries_to_csv
from sapbook.report.results import Entry
from sapbook.report.web import to_html

ON_PAGE = "application/vnd.sapbook.block+json"
IN_SUMMARY = "application/vnd.sapbook.summary+json"
RESULTS = "text/vnd.sapbook.results+csv"


def block_output(block: Shown, summary: Shown | None) -> dict[str, Any]:
    output = {"text/html": to_html(block), ON_PAGE: BLOCK.dump_python(block, mode="json")}
    return output | ({IN_SUMMARY: BLOCK.dump_python(summary, mode="json")} if summary else {})


def results_output(entries: Sequence[Entry]) -> dict[str, str]:
    return {RESULTS: entries_to_csv(entries), "text/html": "<span hidden></span>"}


def read_block(content: Any) -> Block:
    return BLOCK.validate_json(json.dumps(content))


def _carried(notebook: Any, mime: str) -> Iterator[Any]:
    for cell in notebook["cells"]:
        for output in cell.get("outputs", []):
            if mime in output.get("data", {}):
                yield output["data"][mime]


def recorded_entries(notebook: Any) -> list[Entry]:
    texts = _carried(notebook, RESULTS)
    return [entry for text in texts for entry in entries_from_csv("".join(text))]


def summary_blocks(notebook: Any) -> list[Block]:
    return [read_block(content) for content in _carried(notebook, IN_SUMMARY)]
