"""Reading a lock: every table typed and checked, every file fingerprinted."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from sapbook.errors import InputError
from sapbook.formats import digest, file_digest
from sapbook.locks import checks
from sapbook.locks.cells import parse_column
from sapbook.locks.dictionary import PARTICIPANTS, Dictionary, Table, Tables
from sapbook.locks.files import read_text_table
from sapbook.locks.problems import LockRefused, Problem
from sapbook.locks.settings import SETTINGS_FILE, LockSettings, read_settings


@dataclass(frozen=True)
class Lock:
    """`files` holds the SHA-256 of each file read. Rows are sorted by their table's key."""

    name: str
    settings: LockSettings
    tables: Tables
    files: Mapping[str, str]
    absent_tables: Sequence[str]
    absent_columns: Mapping[str, Sequence[str]]
    warnings: Sequence[Problem]
    signed_plan: str | None = None

    @property
    def fingerprint(self) -> str:
        return digest(self.files)


def read_lock(folder: Path, dictionary: Dictionary) -> Lock:
    """Raises LockRefused with every error in the lock."""
    if not folder.is_dir():
        raise InputError(f"A lock is a folder, and there is none at {folder}.")
    settings = read_settings(folder)
    files = {table.name: f"{table.name}.csv" for table in dictionary.tables}
    cells, tables = {}, {}
    problems: list[Problem] = []
    for table in dictionary.tables:
        file = files[table.name]
        if (folder / file).is_file():
            try:
                cells[table.name] = read_text_table(folder / file)
                problems += checks.absent_columns(table, cells[table.name], file)
            except LockRefused as refused:
                problems += refused.problems
        elif not table.optional:
            problems.append(Problem(file, "this file is required, and is absent"))
        tables[table.name], found = _parse(table, cells.get(table.name), file, settings)
        problems += [*found, *checks.repeated_keys(table, tables[table.name], file)]
    if PARTICIPANTS in cells and cells[PARTICIPANTS].empty:
        problems.append(Problem(files[PARTICIPANTS], "must have at least one participant"))
    problems += checks.across_tables(dictionary, tables, cells, files)
    problems.sort(key=lambda problem: (problem.file, problem.row or 0))
    if not all(problem.warning for problem in problems):
        raise LockRefused(problems)
    read = [file for file in (*files.values(), SETTINGS_FILE) if (folder / file).is_file()]
    plan = folder / "sap.md"
    read += [plan.name] if plan.is_file() else []
    return Lock(
        name=settings.name or folder.resolve().name,
        settings=settings,
        tables={table.name: _sort(table, tables[table.name]) for table in dictionary.tables},
        files={file: file_digest(folder / file) for file in read},
        absent_tables=[name for name in files if name not in cells],
        absent_columns={
            table.name: [name for name in table.variables if name not in cells[table.name]]
            for table in dictionary.tables
            if table.name in cells
        },
        warnings=problems,
        signed_plan=plan.read_text("utf-8-sig", "replace") if plan.is_file() else None,
    )


def _parse(
    table: Table, cells: pd.DataFrame | None, file: str, settings: LockSettings
) -> tuple[pd.DataFrame, list[Problem]]:
    cells = pd.DataFrame() if cells is None else cells
    blank = pd.Series("", index=cells.index, dtype=str)
    columns, problems = {}, []
    for name, variable in table.variables.items():
        typed, found = parse_column(cells.get(name, blank), variable, file, settings.missing_codes)
        columns.update(typed)
        problems += found if name in cells else []
    return pd.DataFrame(columns), problems


def _sort(table: Table, rows: pd.DataFrame) -> pd.DataFrame:
    """A fixed order, so that seeded resampling does not depend on how a file was sorted."""
    return rows.sort_values(list(table.key or table.variables)).reset_index(drop=True)
