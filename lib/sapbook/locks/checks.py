"""Checks beyond the single cell: absent columns, repeated keys, orphans and a trial's rules."""

from collections.abc import Iterator, Mapping

import pandas as pd

from sapbook.locks.dictionary import PARTICIPANT_ID, PARTICIPANTS, Dictionary, Table, Tables
from sapbook.locks.problems import Problem
from sapbook.locks.variables import Variable


def absent_columns(table: Table, cells: pd.DataFrame, file: str) -> Iterator[Problem]:
    for column in table.columns:
        if isinstance(column, Variable):
            if column.name not in cells and not column.optional:
                yield Problem(file, "this column is required, and is absent", column=column.name)
            continue
        absent = [item.name for item in column.items if item.name not in cells]
        if len(absent) < len(column.items):
            for name in absent:
                yield Problem(file, f"{column.label} needs all its items or none", column=name)
        elif not column.optional and not any(score.name in cells for score in column.scores):
            rule = f"{column.label} needs this score, or its items ({absent[0]} to {absent[-1]})"
            yield Problem(file, rule, column=column.scores[0].name)


def repeated_keys(table: Table, rows: pd.DataFrame, file: str) -> Iterator[Problem]:
    if not table.key:
        return
    keys = rows[list(table.key)].dropna()
    first_row: dict[tuple, int] = {}
    for row, *key in keys[keys.duplicated(keep=False)].itertuples():
        if (first := first_row.setdefault(tuple(key), row)) != row:
            rule = f"must be unique, and is a duplicate of row {first}"
            yield Problem(file, rule, row, " + ".join(table.key), " + ".join(map(str, key)))


def across_tables(
    dictionary: Dictionary, tables: Tables, cells: Tables, files: Mapping[str, str]
) -> Iterator[Problem]:
    """Orphan rows and broken rules. `cells` holds the text of each table that could be read."""
    if PARTICIPANT_ID not in cells.get(PARTICIPANTS, ()):
        return
    known = tables[PARTICIPANTS][PARTICIPANT_ID]
    for name, rows in tables.items():
        if PARTICIPANT_ID in rows:
            ids = rows[PARTICIPANT_ID].dropna()
            for row, found in ids[~ids.isin(known)].items():
                statement = f"must be a participant in {files[PARTICIPANTS]}"
                yield Problem(files[name], statement, row, PARTICIPANT_ID, found)
    # Rules may look rows up by key, so they see each key once; repeats are reported already.
    unique = {
        table.name: tables[table.name].drop_duplicates(list(table.key))
        if table.key
        else tables[table.name]
        for table in dictionary.tables
    }
    for rule in dictionary.rules:
        if rule.column in cells.get(rule.table, ()):
            broken = rule.broken(unique)
            for row, found in cells[rule.table].loc[broken.index[broken], rule.column].items():
                yield Problem(
                    files[rule.table], rule.statement, row, rule.column, found, rule.warning
                )
