"""CSV and TSV, with whichever separator and line ending."""

import csv
import io
import re
import sys
from dataclasses import replace
from itertools import islice

from sapbook.locks import limits
from sapbook.locks.files.sheet import (
    ROWS_ABOVE_HEADER,
    Recognizer,
    Sheet,
    from_lines,
    header_score,
)
from sapbook.locks.problems import Findings, refusal

SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}
_SEPARATOR_LINE = re.compile(r'"?sep=([,;\t|])"?[\r\n]', re.IGNORECASE)
_LONGITUDINAL = re.compile("event.name|repeat.instance", re.IGNORECASE)
_LONGEST_CELL = 10_000_000
_START = 2_000_000


def read_delimited(
    text: str,
    file: str,
    known: Recognizer,
    header_row: int | None,
    findings: Findings,
    row_is_participant: bool = False,
) -> Sheet:
    """`row_is_participant` lets a file with far too many be refused before it is parsed."""
    text = text.rstrip("\x1a\0")  # the end-of-file mark of DOS, and padding
    if "\0" in text:
        raise refusal(file, "must be text, and holds binary data: check its extension")
    csv.field_size_limit(_LONGEST_CELL)
    separator = _separator(text[:_START], known)
    limits.within(limits.CELLS, text.count(separator), "cells in one file", file)
    limits.within(limits.ROWS, max(text.count("\n"), text.count("\r")), "rows", file)
    if row_is_participant and not _LONGITUDINAL.search(text, 0, _START):
        _refuse_a_crowd(text, file)
    lines: list[list[str]] = []
    # Spaces before a quote are padding, but with tabs a space could be a whole cell.
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=separator != "\t"
    )
    try:
        for line in reader:
            limits.within(limits.COLUMNS, len(line), "columns", file)
            lines.append(list(map(sys.intern, line)))
    except csv.Error as error:
        raise refusal(file, f"cannot be read as CSV ({error})", len(lines) + 1) from error
    if reader.line_num > len(lines):
        _refuse_stray_quote(text, separator, file)
    if separator != ",":
        findings.convert(file, f"Files split at {SEPARATORS[separator]}")
    sheet = from_lines(file, lines, known, header_row, findings)
    return replace(sheet, semicolons=separator == ";")


def _separator(start: str, known: Recognizer) -> str:
    """The one that Excel's `sep=` line names, or that reveals the most known names, or cells."""
    if declared := _SEPARATOR_LINE.match(start):
        return declared[1]

    def merit(separator: str) -> tuple[int, int]:
        if separator not in start:
            return 0, 0
        reader = csv.reader(io.StringIO(start, newline=""), delimiter=separator)
        lines = list(islice(filter(None, reader), ROWS_ABOVE_HEADER + 1))
        widths = sorted(map(len, lines))
        scores = [header_score(line[: limits.COLUMNS], known) for line in lines]
        return max(scores), widths[len(widths) // 2]

    return max(SEPARATORS, key=merit)


def _refuse_a_crowd(text: str, file: str) -> None:
    """Twice the limit leaves room for titles and repeated headers. The exact count comes later."""
    most = 2 * limits.PARTICIPANTS
    if max(text.count("\n"), text.count("\r")) > most:
        lines = (found[0] for found in re.finditer(r"[^\r\n]+", text))
        filled = (line for line in csv.reader(lines) if "".join(line).strip(" ;\t|"))
        if next(islice(filled, most, None), None):
            raise refusal(file, f"is past the limit of {limits.PARTICIPANTS:,} participants")


def _refuse_stray_quote(text: str, separator: str, file: str) -> None:
    """A cell spans lines. If its quote is never properly closed, it has swallowed rows."""
    unpadded = re.sub(rf'" +(?=[{separator}\r\n]|\Z)', '"', text)
    reader = csv.reader(
        io.StringIO(unpadded, newline=""), delimiter=separator, skipinitialspace=True, strict=True
    )
    row = 1
    try:
        for _ in reader:
            row += 1
    except csv.Error as error:
        raise refusal(file, "has a quotation mark that is not closed", row) from error
