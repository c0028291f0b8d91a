"""Dates, as people and programs write them."""

import datetime
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from math import floor, isfinite

from sapbook.locks.spelling import Cell
from sapbook.locks.values.reading import Reading

YEARS = range(1900, 2101)
RULE = f"must be a date, such as 2024-01-31, from {YEARS[0]} to {YEARS[-1]}"
_EPOCH = datetime.date(1970, 1, 1).toordinal()
# Each program's name, its day 0, and its units in a day.
_ORIGINS = {
    "excel": ("Excel", datetime.date(1899, 12, 30), 1),
    "excel1904": ("Excel 1904", datetime.date(1904, 1, 1), 1),
    "sas": ("SAS", datetime.date(1960, 1, 1), 1),
    "stata": ("Stata", datetime.date(1960, 1, 1), 1),
    "spss": ("SPSS", datetime.date(1582, 10, 14), 86_400),
    "r": ("R", datetime.date(1970, 1, 1), 1),
}
# Day numbers that Excel puts from 2000 to 2064, and every other program after 2059.
_ONLY_EXCEL = range(36_526, 60_000)
_MONTHS = "january february march april may june july august september october november december"
_MONTH = {
    name[:length]: number
    for number, name in enumerate(_MONTHS.split(), 1)
    for length in (3, 4, len(name))
}
_TIME = re.compile(
    r"(?:[T:]|,? +)(?:[01]?[0-9]|2[0-3]):[0-5][0-9](?::[0-6][0-9](?:[.,][0-9]+)?)?"
    r" ?(?:[AP]M)? ?(?:Z|UTC|[+-][0-9]{2}:?[0-9]{2})?$",
    re.IGNORECASE,
)
_ISO = re.compile(r"([0-9]{4})-([0-9]{2})-([0-9]{2})")
_COMPACT = re.compile(r"([0-9]{4})([0-9]{2})([0-9]{2})")
_NUMERIC = re.compile(r"([0-9]{1,4})([-/.]) ?([0-9]{1,2})\2 ?([0-9]{1,4})\.?")
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
_DAY, _NAME = r"(?P<d>[0-9]{1,2})(?:st|nd|rd|th)?", r"(?P<m>[a-z]{3,9})"
_YEAR, _GAP = r"(?P<y>[0-9]{4}|[0-9]{2})", r"[-/., ]{0,2}"
_NAMED = [
    re.compile(f"{_WEEKDAY}{_DAY}{_GAP}{_NAME}{_GAP}{_YEAR}"),
    re.compile(f"{_WEEKDAY}{_NAME}{_GAP}{_DAY}[-/., ]{{1,2}}{_YEAR}"),
    re.compile(f"(?P<y>[0-9]{{4}}){_GAP}{_NAME}{_GAP}{_DAY}"),
]
_SERIAL = re.compile(r"-?[0-9]{1,12}([.,][0-9]+)?")
_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_LONGEST = 60


@dataclass(frozen=True)
class Calendar:
    """What settles a date that could be read in two ways. Each is asked only when it is needed."""

    order: Callable[[], str | None]
    origin: Callable[[], str | None]
    year_cutoff: int | None


def orders_shown(cells: Iterable[Cell]) -> set[str]:
    """The orders of day and month that some cell leaves in no doubt."""
    shown = set()
    for cell in cells:
        match = isinstance(cell, str) and _NUMERIC.fullmatch(_TIME.sub("", cell.strip()))
        if match and len(match[1]) <= 2 and len(match[4]) == 4:
            first, second = int(match[1]), int(match[3])
            if min(first, second) <= 12 < max(first, second) <= 31:
                shown.add("dmy" if first > 12 else "mdy")
    return shown


def shows_excel(cells: Iterable[Cell]) -> bool:
    return any(floor(serial) in _ONLY_EXCEL for serial in map(_serial, cells) if serial)


def _serial(cell: Cell) -> float | None:
    if isinstance(cell, str) and _SERIAL.fullmatch(cell.strip()):
        return float(cell.replace(",", "."))
    return cell if isinstance(cell, float) and isfinite(cell) else None


def read_date(cell: Cell, calendar: Calendar) -> Reading:
    if isinstance(cell, datetime.date):
        timed = ["Time of day dropped"] * isinstance(cell, datetime.datetime)
        return _day(cell.year, cell.month, cell.day).after(*timed)
    if isinstance(cell, str) and (match := _ISO.fullmatch(cell)):
        return _day(*map(int, match.groups()))
    if (serial := _serial(cell)) is not None:
        if match := _COMPACT.fullmatch(f"{serial:.0f}"):
            return _day(*map(int, match.groups())).after("Date read as year first")
        return _from_serial(serial, calendar.origin())
    if isinstance(cell, float) or len(cell) > _LONGEST:
        return Reading(fault=RULE)
    text = _TIME.sub("", cell)
    return _from_text(text, calendar).after(*["Time of day dropped"] * (text != cell))


def _from_text(text: str, calendar: Calendar) -> Reading:
    if match := _ISO.fullmatch(text):
        return _day(*map(int, match.groups()))
    if match := _NUMERIC.fullmatch(text):
        order = "ymd" if len(match[1]) == 4 else calendar.order()
        if order is None and match[1] == match[3] and len(match[4]) == 4:
            order = "dmy"
        if order is None:
            rule = "day and month cannot be told apart: set `date_order` in lock.yml to dmy or mdy"
            return Reading(fault=rule, undecided=True)
        parts = dict(zip(order, match.group(1, 3, 4), strict=True))
        reading = _from_parts(parts["y"], int(parts["m"]), int(parts["d"]), calendar)
        if reading.fault == RULE:
            return Reading(fault=f"{RULE} (this column is read {_ORDERS[order]})")
        return reading.after(f"Date read as {_ORDERS[order]}")
    for pattern in _NAMED:
        if (match := pattern.fullmatch(text.lower())) and match["m"] in _MONTH:
            reading = _from_parts(match["y"], _MONTH[match["m"]], int(match["d"]), calendar)
            return reading.after("Date with the month's name")
    return Reading(fault=RULE)


def _from_parts(year: str, month: int, day: int, calendar: Calendar) -> Reading:
    if len(year) != 2:
        return _day(int(year), month, day)
    if (first := calendar.year_cutoff) is None:
        rule = "has no century: set `year_cutoff` in lock.yml to the earliest year, such as 1930"
        return Reading(fault=rule, undecided=True)
    change = f"Two-digit year put from {first} to {first + 99}"
    return _day(first + (int(year) - first) % 100, month, day).after(change)


def _from_serial(serial: float, origin: str | None) -> Reading:
    if origin is None:
        rule = "must be a date; if it counts days, set `date_origin` in lock.yml to excel, sas or r"
        return Reading(fault=rule, undecided=True)
    program, zero, units = _ORIGINS[origin]
    ordinal = zero.toordinal() + floor(serial / units)
    # Small numbers are not dates to Excel, which believes in 29 February 1900: 0 is an empty cell.
    if not 1 <= ordinal <= datetime.date.max.toordinal() or ("excel" in origin and serial < 61):
        return Reading(fault=RULE)
    day = datetime.date.fromordinal(ordinal)
    return _day(day.year, day.month, day.day).after(f"{program} day number read as a date")


def _day(year: int, month: int, day: int) -> Reading:
    try:
        days = datetime.date(year, month, day).toordinal() - _EPOCH
    except ValueError:
        return Reading(fault=RULE)
    return Reading(float(days)) if year in YEARS else Reading(fault=RULE)
