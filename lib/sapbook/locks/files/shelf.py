"""Opening a lock's data files by their extension, each once."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePosixPath
from typing import TYPE_CHECKING

from sapbook.errors import suggest
from sapbook.locks.dictionary import PARTICIPANTS
from sapbook.locks.files.delimited import read_delimited
from sapbook.locks.files.delivery import Delivery
from sapbook.locks.files.encodings import decode
from sapbook.locks.files.sheet import ROWS_ABOVE_HEADER, Recognizer, Sheet, header_score
from sapbook.locks.problems import Findings, LockRefused, refusal
from sapbook.locks.settings import Source
from sapbook.locks.spelling import fold, nearest

if TYPE_CHECKING:
    from sapbook.locks.files.workbook import Workbook

TEXT = (".csv", ".tsv", ".tab", ".txt")
WORKBOOKS = (".xlsx", ".xlsm")
STATISTICAL = (".sas7bdat", ".xpt", ".dta", ".sav", ".zsav")
SUFFIXES = (*TEXT, *WORKBOOKS, *STATISTICAL, ".parquet", ".rds")


def suffix_of(file: str) -> str:
    return PurePosixPath(file).suffix.lower()


def stem_of(file: str) -> str:
    return PurePosixPath(file).stem


class Shelf:
    def __init__(self, delivery: Delivery, findings: Findings) -> None:
        self.delivery = delivery
        self._findings = findings
        self._sheets: dict[tuple, Sheet] = {}
        self._workbooks: dict[str, Workbook] = {}
        self.used: set[str] = set()

    @property
    def data_files(self) -> list[str]:
        return [file for file in self.delivery.sizes if suffix_of(file) in SUFFIXES]

    def require(self, pattern: str) -> list[str]:
        """The files that lock.yml names."""
        if found := self.delivery.match(pattern):
            return found
        close = nearest(pattern, self.delivery.sizes, 0.5)
        hint = f" (the nearest is '{close}')" if close else ""
        raise refusal(pattern, f"lock.yml names this file, and the lock does not hold it{hint}")

    def require_one(self, pattern: str) -> str:
        return self.delivery.find(pattern) or self.require(pattern)[0]

    def sheet_names(self, file: str) -> list[str]:
        return self._workbook(file).sheet_names if suffix_of(file) in WORKBOOKS else []

    def open(self, file: str, source: Source, known: Recognizer, table: str = "") -> Sheet:
        """`known` tells a column's name from other text, which is how the header is found."""
        self.used.add(file)
        with _failures_as_problems(file):
            name = self._choose_sheet(file, source.sheet, known, table)
            key = (file, name, source.header_row, source.encoding, source.catalog)
            if key not in self._sheets:
                self._sheets[key] = self._read(file, name, source, known, table)
        return self._sheets[key]

    def _workbook(self, file: str) -> "Workbook":
        from sapbook.locks.files.workbook import Workbook

        if file not in self._workbooks:
            with _failures_as_problems(file):
                self._workbooks[file] = Workbook(self.delivery.read(file), file)
        return self._workbooks[file]

    def _choose_sheet(self, file: str, given: str | None, known: Recognizer, table: str) -> str:
        names = self.sheet_names(file)
        for name in names:
            if fold(name) == fold(given or table):
                return name
        if given:
            raise refusal(file, f"has no sheet '{given}'. {suggest(given, names)}")
        if len(names) <= 1:
            return "".join(names)
        tops = {name: self._workbook(file).lines(name)[:ROWS_ABOVE_HEADER] for name in names}
        filled = [name for name in names if tops[name]]
        likely = [name for name in filled if any(header_score(r, known) > 1 for r in tops[name])]
        if len(likely or filled) != 1:
            raise refusal(file, f"has the sheets {', '.join(names)}: choose one with `sheet`")
        self._findings.convert(file, "Other sheets not read", len(names) - 1)
        return (likely or filled)[0]

    def _read(self, file: str, name: str, source: Source, known: Recognizer, table: str) -> Sheet:
        suffix = suffix_of(file)
        if suffix in WORKBOOKS:
            return self._workbook(file).read(name, known, source.header_row, self._findings)
        if suffix not in SUFFIXES:
            raise refusal(file, f"must be saved as one of {', '.join(SUFFIXES)}")
        content = self.delivery.read(file)
        if suffix in STATISTICAL:
            from sapbook.locks.files.statistical import read_statistical

            catalog = self._catalog(source) if suffix in (".sas7bdat", ".xpt") else None
            return read_statistical(content, file, suffix, source.encoding, catalog)
        if suffix == ".rds":
            from sapbook.locks.files.r_data import read_rds

            return read_rds(content, file, source.encoding)
        if suffix == ".parquet":
            from sapbook.locks.files.parquet import read_parquet

            return read_parquet(content, file)
        if content.startswith(b"PK\x03\x04"):
            raise refusal(file, "is a workbook or a zip under another name: check its extension")
        text = decode(content, file, source.encoding, self._findings)
        del content
        one_each = table == PARTICIPANTS and not (source.where or source.join_rows)
        return read_delimited(text, file, known, source.header_row, self._findings, one_each)

    def _catalog(self, source: Source) -> bytes | None:
        if source.catalog:
            return self.delivery.read(self.require_one(source.catalog))
        file = self.delivery.find("*.sas7bcat")
        return self.delivery.read(file) if file else None


@contextmanager
def _failures_as_problems(file: str) -> Iterator[None]:
    """Each library fails in its own way on a damaged file, those in Rust with no Exception."""
    try:
        yield
    except (LockRefused, ImportError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        rule = f"cannot be read as a {suffix_of(file)} file ({error or type(error).__name__})"
        hint = ": if it is not UTF-8, give its `encoding`" * isinstance(error, UnicodeError)
        raise refusal(file, rule + hint) from error
