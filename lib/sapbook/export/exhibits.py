"""A report's tables and figures, each with a name for its file."""

import re
from collections.abc import Iterator
from typing import TypeVar

from sapbook.build.document import Document
from sapbook.report.blocks import Picture, Table

Kind = TypeVar("Kind", Table, Picture)


def numbered_exhibits(document: Document, kind: type[Kind]) -> Iterator[tuple[str, Kind]]:
    """Names sort in the report's order. The summary only repeats what the sections hold."""
    found = (
        (chapter, block)
        for chapter in document.chapters[1:]
        for block in chapter.blocks
        if isinstance(block, kind) and block.number
    )
    for position, (chapter, block) in enumerate(found, 1):
        label = re.sub(r"[^a-z0-9]+", "-", block.label.lower())
        yield f"{position:02d}_{chapter.name}_{label}", block


def source_line(document: Document) -> str:
    return f"{document.title}. Lock: {document.lock.identity}."
