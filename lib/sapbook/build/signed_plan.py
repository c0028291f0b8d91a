"""The signed SAP's own wording, from Markdown with numbered headings, beside each section."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from sapbook.build.pandoc import pandoc
from sapbook.report.blocks import Quotation
from sapbook.study.plan import Plan

_READER = "commonmark+pipe_tables+tex_math_dollars"
_NUMBERED = re.compile(r"(?:section\s+)?([a-z]?\d+(?:\.\d+)*[a-z]?)(?=[.:)]?(?:\s|$))", re.I)


@dataclass(frozen=True)
class SignedPlan:
    """`quotations` go by notebook. `unplaced` lists the headings whose text no page shows."""

    quotations: dict[str, Quotation]
    unplaced: list[str]


def read_signed_plan(text: str, plan: Plan) -> SignedPlan:
    """A page takes the heading of its own number; failing that, 6a takes 6."""
    tree = json.loads(pandoc(text, _READER, "json"))
    blocks = _harmless(tree["blocks"])
    headings = list(_numbered_headings(blocks))
    numbers = {number for _, number, _, _ in headings}
    wanted = {}
    for name, section in plan.notebooks.items():
        own = section.number.lower()
        wanted[name] = own if own in numbers else re.sub(r"\.?[a-z]$", "", own)
    parts: dict[str, list[Any]] = {}
    shown: set[int] = set()
    for at, number, level, _ in headings:
        if number in wanted.values():
            ends = (
                i
                for i, n, depth, _ in headings
                if i > at and (depth <= level or n in wanted.values())
            )
            span = range(at, next(ends, len(blocks)))
            parts.setdefault(number, []).extend(_as_paragraph(blocks[i]) for i in span)
            shown.update(span)
    html = {
        number: pandoc(json.dumps(tree | {"blocks": part}), "json", "html", "--mathml").decode()
        for number, part in parts.items()
    }
    return SignedPlan(
        {name: Quotation(html[number]) for name, number in wanted.items() if number in html},
        [title for at, _, _, title in headings if at not in shown],
    )


def _numbered_headings(blocks: list[Any]) -> Iterator[tuple[int, str, int, str]]:
    """Each one's position, number, level and text."""
    for at, block in enumerate(blocks):
        if block["t"] == "Header":
            title = _words(block["c"][2])
            if match := _NUMBERED.match(title):
                yield at, match[1].lower(), block["c"][0], title


def _words(node: Any) -> str:
    if isinstance(node, list):
        return "".join(map(_words, node))
    if not isinstance(node, dict):
        return ""
    return {"Str": node.get("c"), "Space": " "}.get(node["t"]) or _words(node.get("c"))


def _as_paragraph(block: Any) -> Any:
    """The plan's headings must not join the book's contents."""
    if block["t"] != "Header":
        return block
    return {"t": "Para", "c": [{"t": "Strong", "c": block["c"][2]}]}


def _harmless(node: Any) -> Any:
    """Raw HTML shows as typed, and links and images keep only their words."""
    if isinstance(node, list):
        return [_harmless(child) for child in node]
    if not isinstance(node, dict) or "c" not in node:
        return node
    plain = ["", [], []]
    match node["t"]:
        case "RawInline":
            return {"t": "Str", "c": node["c"][1]}
        case "RawBlock" | "CodeBlock":
            return {"t": "CodeBlock", "c": [plain, node["c"][1]]}
        case "Link" | "Image":
            return {"t": "Span", "c": [plain, _harmless(node["c"][1])]}
    return node | {"c": _harmless(node["c"])}
