"""What a cell shows without going through its page.

It may hold participants' rows, so it is never shared, and its warning does not repeat it.
"""

import ast
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from sapbook.build.failure import cell_lines
from sapbook.report.outputs import ON_PAGE, RESULTS

LOST_FIGURE = "A figure was shown outside the page."
# These are called for what they record, so nothing is lost with the value that they return.
_RECORDS = re.compile(r"(page\.estimate|sb\.show_\w+)\(.*\)$")
# Python's own form, which opens with a path on this machine and ends with a line of code.
_WARNING = re.compile(r"^(.*?):(\d+): (\w*Warning: .*)$", re.M)


def _is_loose(output: Mapping[str, Any]) -> bool:
    return not {ON_PAGE, RESULTS} & set(output.get("data", {}))


def without_loose_output(notebook: Mapping[str, Any]) -> dict[str, Any]:
    cells = [
        cell | {"outputs": [output for output in cell["outputs"] if not _is_loose(output)]}
        if "outputs" in cell
        else cell
        for cell in notebook["cells"]
    ]
    return {**notebook, "cells": cells}


def located_cells(notebook: Mapping[str, Any], path: Path) -> Iterator[tuple[int, Any]]:
    """Each cell of an executed notebook, with the line of its .py file at which it starts."""
    cells = [cell | {"source": "".join(cell["source"])} for cell in notebook["cells"]]
    starts = cell_lines(path.read_text("utf-8-sig"), cells)
    for start, cell in zip(starts, cells, strict=True):
        # Blank lines may open a cell.
        yield max(start - cell["source"].removesuffix(cell["source"].lstrip()).count("\n"), 1), cell


def loose_output(notebook: Mapping[str, Any], path: Path) -> list[str]:
    """A warning for each place in the notebook's file, `path`, that printed, showed or warned."""
    found = []
    for start, cell in located_cells(notebook, path):
        for output in filter(_is_loose, cell.get("outputs", [])):
            for lines, message in _findings(output, "".join(cell["source"])):
                numbers = " or ".join(str(start + line - 1) for line in sorted(set(lines)))
                place = f"line {numbers}" if lines else f"the cell at line {start}"
                found.append(f"{path.name}, {place}: {message}")
    return list(dict.fromkeys(found))


def _findings(output: Mapping[str, Any], source: str) -> Iterator[tuple[list[int], str]]:
    """What happened, and the lines of the cell that can have done it."""
    try:
        tree = ast.parse(source)
    except SyntaxError:
        tree = ast.parse("")

    def calls(*names: str) -> list[int]:
        called = (node for node in ast.walk(tree) if isinstance(node, ast.Call))
        return [call.lineno for call in called if ast.unparse(call.func).split(".")[-1] in names]

    text = "".join(output.get("text", ""))
    if output.get("name") == "stderr" and (warnings := _WARNING.findall(text)):
        for file, line, message in warnings:
            # The cell's own code is followed by its line, as the cell has it.
            own = source.split("\n")[int(line) - 1 : int(line)]
            here = "<ipython-input" in file and own and own[0].strip() and own[0].strip() in text
            yield [int(line)] if here else [], message[:500]
        return
    if LOST_FIGURE in text or "image/png" in output.get("data", {}):
        yield calls("show"), "a figure is left out of the report. Pass it to page.figure."
        if not text.replace(LOST_FIGURE, "").strip():
            return
    left_out = "is left out of the report, as it may show participants."
    advice = "Remove it, or use page.table, page.figure or page.say."
    if output["output_type"] == "execute_result":
        if tree.body and _RECORDS.match(ast.unparse(tree.body[-1])):
            return
        last = [statement.lineno for statement in tree.body[-1:]]
        yield last, f"the value that ends this cell {left_out} {advice}"
    elif output["output_type"] == "stream":
        yield calls("print", "pprint", "info", "write"), f"printed text {left_out} {advice}"
    else:
        yield calls("display"), f"displayed output {left_out} {advice}"
