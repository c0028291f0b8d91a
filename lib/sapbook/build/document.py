"""A trial's report as pages of blocks: the one source of its HTML, its PDF and its exports."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from pydantic import TypeAdapter

from sapbook.build.manifest import LockRecord
from sapbook.report.blocks import Block, Code, Markdown, Notice, Printed, Quotation
from sapbook.report.outputs import ON_PAGE, RESULTS, read_block
from sapbook.report.results import FAILURE_TITLE
from sapbook.study.plan import Plan, Section

DOCUMENT = "report.json"
UNSHOWN_TAGS = {"parameters", "injected-parameters", "remove-cell"}


@dataclass(frozen=True)
class Chapter:
    """`citation` names the plan and its section. `methods` are pages of book/methods."""

    name: str
    title: str
    blocks: Sequence[Block]
    citation: str = ""
    part: str = ""
    methods: Sequence[str] = ()


@dataclass(frozen=True)
class Document:
    id: str
    title: str
    sap: str
    registration: str
    lock: LockRecord
    built: str
    chapters: Sequence[Chapter]
    registry: Sequence[dict[str, Any]] = ()


DOCUMENT_JSON: TypeAdapter[Document] = TypeAdapter(Document)


def section_chapter(
    plan: Plan, section: Section, notebook: Mapping[str, Any], signed: Quotation | None
) -> Chapter:
    """The notebook's cells and outputs, with our readings after its statement of the plan."""
    blocks = _join_failures(block for cell in notebook["cells"] for block in _cell_blocks(cell))
    if blocks and isinstance(blocks[0], Markdown):
        blocks[0] = Markdown(re.sub(r"\A\s*# .*\n*", "", blocks[0].text))
    opening = next((at for at, b in enumerate(blocks) if not isinstance(b, Markdown)), len(blocks))
    blocks[opening:opening] = [
        Notice(f"Reading {number}. {reading.title}.", reading.text, "note")
        for number, reading in enumerate(plan.readings, 1)
        if section.notebook in reading.sections
    ]
    blocks[opening:opening] = [signed] if signed else []
    citation = f"{plan.sap}, {section.citation}"
    return Chapter(
        section.notebook, section.heading, blocks, citation, section.part, section.methods
    )


def _join_failures(blocks: Iterable[Block]) -> list[Block]:
    """Neighbouring results that failed for one reason share a notice."""
    joined: list[Block] = []
    for block in blocks:
        last = joined[-1] if joined else None
        if isinstance(block, Notice) and isinstance(last, Notice) and block.text == last.text:
            more = block.title.removeprefix(FAILURE_TITLE).lstrip()
            joined[-1] = replace(last, title=f"{last.title.rstrip(':')}, {more}")
        else:
            joined.append(block)
    return joined


def _cell_blocks(cell: Mapping[str, Any]) -> Iterator[Block]:
    tags, source = set(cell["metadata"].get("tags", [])), "".join(cell["source"]).strip()
    if tags & UNSHOWN_TAGS or not source:
        return
    if cell["cell_type"] == "markdown":
        yield Markdown(source)
    elif cell["cell_type"] == "code":
        yield Code(source, folded="hide-input" in tags)
        for output in cell["outputs"]:
            data = output.get("data", {})
            if ON_PAGE in data:
                yield read_block(data[ON_PAGE])
            elif RESULTS not in data and output.get("name") != "stderr":
                yield Printed("".join(output.get("text") or data.get("text/plain", "")).rstrip())


def stray_output(notebook: Mapping[str, Any]) -> list[str]:
    """Warnings, and anything else that a section showed without going through its page."""
    return [
        "".join(output.get("text") or output.get("data", {}).get("text/plain", "")).strip()
        for cell in notebook["cells"]
        for output in cell.get("outputs", [])
        if not {ON_PAGE, RESULTS} & set(output.get("data", {}))
    ]
