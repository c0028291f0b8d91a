"""Excel workbooks. A formula is never evaluated: its stored result is read."""

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from html import unescape
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook

from sapbook.locks import limits
from sapbook.locks.files.sheet import Recognizer, Sheet, from_lines, to_cell
from sapbook.locks.problems import Findings

_FILLED = re.compile(rb'<(?:\w+:)?c\b[^>]*?\br="([A-Z]+)([0-9]+)"[^>]*(?<!/)>')
_SPECIAL = re.compile(rb'<c\b([^>]*\bt="e"[^>]*(?<!/)|[^>]*(?<!/)(?=><f\b))>(.*?)</c>', re.DOTALL)


class Workbook:
    def __init__(self, content: bytes, file: str) -> None:
        self._file = file
        self._archive = zipfile.ZipFile(io.BytesIO(content))
        unpacked = sum(member.file_size for member in self._archive.infolist())
        limits.within(limits.UNPACKED_BYTES, unpacked, "bytes unpacked", file)
        self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        self._parts = dict(self._list_parts())

    def _list_parts(self) -> Iterator[tuple[str, str]]:
        links = ElementTree.fromstring(self._archive.read("xl/_rels/workbook.xml.rels"))
        targets = {link.get("Id"): link.get("Target", "") for link in links}
        book = ElementTree.fromstring(self._archive.read("xl/workbook.xml"))
        self._from_1904 = any(
            options.get("date1904") in ("1", "true") for options in book.iterfind("{*}workbookPr")
        )
        for sheet in book.iterfind("{*}sheets/{*}sheet"):
            link = next(value for key, value in sheet.items() if key.endswith("}id"))
            yield sheet.get("name", ""), "xl/" + targets[link].lstrip("/").removeprefix("xl/")

    @property
    def sheet_names(self) -> list[str]:
        return list(self._parts)

    def lines(self, name: str) -> list[list[Any]]:
        """The sheet's cells from A1."""
        if "chartsheets/" in self._parts[name]:
            return []
        xml = self._archive.read(self._parts[name])
        # The library lays out the whole rectangle, so one far cell could exhaust memory.
        rows, letters = 0, set()
        for cell in _FILLED.finditer(xml):
            rows = max(rows, int(cell[2]))
            letters.add(cell[1])
        limits.check_shape(rows, max(map(_column_number, letters), default=0), self._file)
        found = self._book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        lines: list[list[Any]] = [[to_cell(value) for value in line] for line in found]
        for row, column, text in _unreadable_cells(xml):
            lines += [[] for _ in range(row - len(lines))]
            lines[row - 1] += [""] * (column - len(lines[row - 1]))
            lines[row - 1][column - 1] = text
        width = max(map(len, lines), default=0)
        return [line + [""] * (width - len(line)) for line in lines]

    def read(self, name: str, known: Recognizer, header_row: int | None, log: Findings) -> Sheet:
        file = f"{self._file} [{name}]" if len(self._parts) > 1 else self._file
        lines = self.lines(name)
        for (top, left), (bottom, _) in self._book.get_sheet_by_name(name).merged_cell_ranges or []:
            for line in lines[top + 1 : bottom + 1]:
                if left < len(line):
                    line[left] = lines[top][left]
                    log.convert(file, "Merged cells filled downwards")
        sheet = from_lines(file, lines, known, header_row, log)
        return replace(sheet, date_origin="excel1904" if self._from_1904 else "excel")


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters[-4:])))


def _unreadable_cells(xml: bytes) -> Iterator[tuple[int, int, str]]:
    """Errors, and formulas with no stored result. The library would pass both off as blank."""
    if b't="e"' not in xml and b"<f" not in xml:
        return
    for attributes, inside in _SPECIAL.findall(xml):
        place = re.search(rb'\br="([A-Z]+)([0-9]+)"', attributes)
        result = re.search(rb"<v>([^<]+)", inside)
        if b't="e"' in attributes:
            text = result[1] if result else b"#VALUE!"
        elif result is None and b't="str"' not in attributes:
            text = b"=" + re.sub(rb"<[^>]*>", b"", inside)
        else:
            continue
        if place:
            yield int(place[2]), _column_number(place[1]), unescape(text.decode(errors="replace"))
