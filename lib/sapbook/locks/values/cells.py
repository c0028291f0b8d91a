"""Reading each distinct cell of a column as its variable."""

import re
from math import isfinite

from sapbook.locks.files.sheet import Column
from sapbook.locks.settings import VISIT, Source
from sapbook.locks.spelling import Cell, Renames, as_text, fold, nearest, tidy
from sapbook.locks.values.categories import TRUTHS, Levels
from sapbook.locks.values.dates import read_date
from sapbook.locks.values.habits import Habits
from sapbook.locks.values.numbers import read_number
from sapbook.locks.values.reading import Reading
from sapbook.locks.variables import Variable, describe_range

# "None" is absent on purpose: it is an answer.
MISSING_MARKS = {
    ".",
    "-",
    "--",
    "na",
    "n/a",
    "n.a.",
    "#n/a",
    "<na>",
    "nan",
    "nat",
    "null",
    "#null!",
}
MISSING_MARKS |= {"\\n", fold("._"), *(f".{letter}" for letter in "abcdefghijklmnopqrstuvwxyz")}
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')
_ROUNDING = 1e-9
_MOST_LEVELS_SHOWN = 20


class CellReader:
    """Tries in turn: lock.yml's `codes`, the dictionary's own codes, missing marks, values."""

    def __init__(self, column: Column, variable: Variable, source: Source, habits: Habits) -> None:
        self._column, self._variable, self._habits = column, variable, habits
        self._renames = Renames(source.codes_of(variable.name))
        self._setting = "visits" if variable.name == VISIT else "codes"
        self._missing_codes = set(map(fold, source.missing_codes))
        self._marks = {fold(mark): mark for mark in variable.marks}
        if variable.kind == "category":
            texts = (tidy(as_text(cell)) for cell in column.distinct[1])
            self._levels = Levels(variable, texts, column.labels)
        elif variable.kind == "date":
            self._calendar = habits.calendar(column)
        else:
            self._decimal_mark = habits.decimal_mark(column)

    def read(self, cell: Cell) -> Reading:
        if not isinstance(cell, str):
            return self._read_tidy(cell)
        text = tidy(cell)
        changes = ["Stray spaces removed"] * (text != cell and text != "")
        if self._variable.kind != "text" and (wrapped := _KEPT_AS_TEXT.fullmatch(text)):
            text = wrapped[1]
            changes.append("Excel's text wrapper removed")
        return self._read_tidy(text).after(*changes)

    def _read_tidy(self, cell: Cell) -> Reading:
        text, variable = as_text(cell), self._variable
        label = self._column.labels.get(fold(text), "") if self._column.labels else ""
        if self._renames:
            mapped, new = self._renames.find(text, *filter(None, [label]))
            if mapped:
                return self._read_mapped(new)
        if not text:
            return Reading()
        if variable.kind == "id" and variable.required and text != ".":
            return Reading(text)
        folded = fold(text)
        if mark := self._marks.get(folded) or self._marks.get(fold(label)):
            return self._read_mark(mark, text)
        declared = variable.kind == "category" and self._levels.declares(label or text)
        if not declared and (missing := self._read_missing(cell, folded)):
            return missing
        if variable.kind == "category":
            return self._levels.read(text) or self._unknown_level(label or text)
        if variable.kind == "text" and label:
            return Reading(label, ("Read by the file's value label",))
        return self._read_value(cell)

    def _read_mark(self, mark: str, text: str) -> Reading:
        if fold(text) not in MISSING_MARKS or not self._habits.writes_missing_as(text):
            return Reading(mark=mark)
        doubt = (
            f"is read as '{self._variable.marks[mark]}', though this file also writes a missing "
            "value so: confirm or correct it under `codes` in lock.yml"
        )
        return Reading(mark=mark, doubt=doubt, undecided=True)

    def _read_mapped(self, new: str | None) -> Reading:
        if new is None:
            return Reading(changes=("Set to missing by lock.yml",), left_out=True)
        if mark := self._marks.get(fold(new)):
            reading = Reading(mark=mark)
        elif self._variable.kind != "category":
            reading = self._read_value(new)
        elif (level := self._levels.by_code(new)) is not None:
            reading = Reading(level)
        else:
            reading = self._levels.read_unlabelled(new) or Reading(fault=self._rule)
        if reading.fault:
            return Reading(fault=f"{reading.fault}, and lock.yml maps it to '{new}'")
        return reading.after("Recoded by lock.yml")

    def _read_missing(self, cell: Cell, folded: str) -> Reading | None:
        variable = self._variable
        if folded in MISSING_MARKS:
            return Reading(changes=("Missing mark, such as '.' or 'NA'",))
        if variable.kind == "category" and self._levels.by_code(folded) is not None:
            return None
        if self._column.missing and self._column.missing(cell):
            return Reading(changes=("Missing-data code of the file",))
        if folded not in self._missing_codes:
            return None
        bounded = variable.values or all(map(isfinite, variable.bounds))
        possible = bounded and not self._read_value(cell).fault
        doubt = "is read as one of `missing_codes`, though it is a possible value here"
        return Reading(changes=("Missing-data code of lock.yml",), doubt=doubt if possible else "")

    @property
    def _rule(self) -> str:
        if self._variable.kind != "category":
            return f"must be {self._variable.allowed}"
        levels = self._variable.allowed.split("; ")
        shown = levels if len(levels) <= _MOST_LEVELS_SHOWN else [*levels[:3], "...", levels[-1]]
        return f"must be one of ({'; '.join(shown)})"

    def _unknown_level(self, text: str) -> Reading:
        close = nearest(text, self._variable.levels.values()) if not text.isdigit() else None
        hint = f"; if it means '{close}', say so under `{self._setting}` in lock.yml"
        return Reading(fault=self._rule + (hint if close else ""))

    def _read_value(self, cell: Cell) -> Reading:
        if self._variable.kind in ("id", "text"):
            return Reading(as_text(cell).replace("\r\n", "\n").replace("\r", "\n"))
        if self._variable.kind == "date":
            return read_date(cell, self._calendar)
        reading = self._read_number(cell)
        if reading is None:
            return Reading(fault=self._rule)
        return reading if reading.fault else self._check_number(reading)

    def _read_number(self, cell: Cell) -> Reading | None:
        if not isinstance(cell, str):
            return Reading(cell) if isinstance(cell, float) else None
        if reading := read_number(cell, self._decimal_mark):
            return reading
        variable = self._variable
        if cell.endswith("%") and "%" in variable.label:
            reading = read_number(cell[:-1].rstrip(), self._decimal_mark)
            return reading and reading.after("Percent sign removed")
        is_flag = variable.bounds == (0, 1) or tuple(variable.values) == (0, 1)
        if variable.kind == "integer" and is_flag and fold(cell) in TRUTHS:
            return Reading(float(TRUTHS[fold(cell)]), ("Label in place of its code",))
        return None

    def _check_number(self, reading: Reading) -> Reading:
        variable, number = self._variable, float(reading.value or 0)
        low, high = variable.bounds
        # A score worked out elsewhere may overshoot its range in the last binary digit.
        allowed = isfinite(number) and low - _ROUNDING <= number <= high + _ROUNDING
        if (
            not allowed
            or (variable.kind == "integer" and not number.is_integer())
            or (variable.values and number not in variable.values)
        ):
            return Reading(fault=self._rule)
        if not variable.plausible[0] <= number <= variable.plausible[1]:
            return reading._replace(
                doubt=f"is usually a value{describe_range(*variable.plausible)}"
            )
        if not low <= number <= high:
            return Reading(float(min(max(number, low), high)), ("Rounding error at a limit",))
        return reading
