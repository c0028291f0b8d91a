"""How a file writes numbers and dates: as lock.yml says, or as its other cells prove."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache, cached_property

from sapbook.locks.files.sheet import Column, Sheet
from sapbook.locks.settings import Source
from sapbook.locks.spelling import Cell
from sapbook.locks.values.dates import Calendar, orders_shown, shows_excel
from sapbook.locks.values.numbers import marks_shown
from sapbook.locks.variables import Variable


def _cells(columns: Iterable[Column]) -> Iterable[Cell]:
    return (cell for column in columns for cell in column.distinct[1])


def _only(found: set[str]) -> str | None:
    return next(iter(found)) if len(found) == 1 else None


class Habits:
    """A column's own cells speak first, and then the rest of the file's columns of its kind."""

    def __init__(
        self, sheet: Sheet, source: Source, columns: Sequence[tuple[Variable, Column]]
    ) -> None:
        self._sheet, self._source = sheet, source
        self._numbers = [c for v, c in columns if v.kind in ("number", "integer")]
        self._dates = [c for v, c in columns if v.kind == "date"]
        self._unmarked = [c for v, c in columns if v.kind in ("number", "integer") and not v.marks]

    @cached_property
    def _spellings(self) -> set[Cell]:
        return set(_cells(self._unmarked))

    def writes_missing_as(self, mark: str) -> bool:
        """Whether the file's numbers are never blank, and have this mark instead."""
        return mark in self._spellings and "" not in self._spellings

    @cached_property
    def _marks(self) -> set[str]:
        return marks_shown(_cells(self._numbers))

    @cached_property
    def _orders(self) -> set[str]:
        return orders_shown(_cells(self._dates))

    @cached_property
    def _origin(self) -> str | None:
        given = self._source.date_origin or self._sheet.date_origin
        return given or ("excel" if shows_excel(_cells(self._dates)) else None)

    def decimal_mark(self, column: Column) -> Callable[[str], str | None]:
        @cache
        def decide(written: str) -> str | None:
            if column.decimal == written:
                return written
            if self._source.decimal:
                return self._source.decimal
            if own := marks_shown(_cells([column])):
                return _only(own)
            # Other columns can confirm a decimal mark, but not make a number 1,000 times larger.
            usual = set() if self._sheet.semicolons else {"."}
            return written if (self._marks or usual) == {written} else None

        return decide

    def calendar(self, column: Column) -> Calendar:
        @cache
        def order() -> str | None:
            return self._source.date_order or _only(orders_shown(_cells([column])) or self._orders)

        return Calendar(order, lambda: self._origin, self._source.year_cutoff)
