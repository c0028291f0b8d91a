"""Which rows and columns of a sheet make a table: long, wide, or spread over REDCap's events."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from sapbook.locks.dictionary import PARTICIPANT_ID, PARTICIPANTS, Dictionary, Table
from sapbook.locks.files.sheet import Column, Sheet
from sapbook.locks.names import Names
from sapbook.locks.problems import Findings, Problem, refusal
from sapbook.locks.redcap.export import Export
from sapbook.locks.redcap.labels import EVENT, INSTANCE, SYSTEM
from sapbook.locks.settings import Source
from sapbook.locks.sources import Found
from sapbook.locks.spelling import Renames, fold, fold_name, nearest
from sapbook.locks.values.categories import Levels


@dataclass(frozen=True, eq=False)
class Block:
    """Some rows of a sheet, with the columns that give each variable.

    Rows with one key are joined, unless they also share a place, which makes them duplicates.
    In a `sparse` block, a row with a key and nothing else is no row. `occasion` is the part of
    a wide column's name that the block stands for.
    """

    sheet: Sheet
    source: Source
    positions: np.ndarray
    columns: Mapping[str, Sequence[Column]]
    places: np.ndarray | None = None
    sparse: bool = False
    occasion: str = ""


def lay_out(
    table: Table, found: Found, dictionary: Dictionary, left_out: Collection[str], log: Findings
) -> list[Block]:
    """`left_out` holds the participants whom a `where` has removed from the lock."""
    sheet, source = found.sheet, found.source
    names = Names(table, source)
    others = {fold_name(n) for t in dictionary.tables if t is not table for n in t.variables}
    of_people = next(t.variables for t in dictionary.tables if t.name == PARTICIPANTS)
    columns, rest = _match_columns(table, sheet, names)
    if found.shared:
        columns = {n: c for n, c in columns.items() if n in table.key or n not in of_people}
    lacking = [key for key in names.occasions if key not in columns]
    wide = _match_wide(names, lacking, [(n, c) for n, c in rest if fold_name(n) not in others])
    keys = {name: columns[name] for name in table.key if name in columns}
    whole = Block(sheet, source, np.arange(len(sheet.rows)), columns)
    if source.join_rows:
        whole = replace(whole, places=sheet.rows.astype(str).astype(object))
    if isinstance(sheet, Export):
        whole = _from_export(whole, table, sheet, lacking)
    has_values = columns.keys() > keys.keys()
    is_keyed = all(key in whole.columns for key in table.key)
    blocks = [whole] if (has_values and is_keyed) or not (wide or found.shared) else []
    for name in sorted(columns.keys() - keys.keys()) if wide and not blocks else []:
        if fold_name(name) not in others:
            rule = f"was not read, as its name gives no {lacking[0]}: rename it in lock.yml"
            log.problems.append(Problem(sheet.file, rule, column=name, warning=True))
    for occasion, values in wide.items():
        constants = {
            key: [Column("", key, np.full(len(sheet.rows), token, dtype=object))]
            for key, token in occasion
        }
        label = ", ".join(token for _, token in occasion)
        spread = keys | constants | values
        blocks.append(replace(whole, columns=spread, sparse=True, occasion=label))
        log.convert(sheet.file, f"Wide columns stacked into {table.name}", len(values))
    if not blocks:
        return []
    wanted, records = _wanted_rows(table, whole, names, left_out, log)
    blocks = [replace(block, positions=np.flatnonzero(wanted)) for block in blocks]
    if isinstance(sheet, Export) and table.name == PARTICIPANTS:
        # Every record is a participant, even one with nothing entered.
        ids = pd.Series(keys[PARTICIPANT_ID][0].texts)[records]
        first = ids[ids != ""].drop_duplicates().index.to_numpy()
        blocks.append(Block(sheet, source, first, keys, np.full(len(sheet.rows), "", object)))
    return blocks


def _match_columns(
    table: Table, sheet: Sheet, names: Names
) -> tuple[dict[str, list[Column]], list[tuple[str, Column]]]:
    """The columns of each variable, and the other columns with their names after renaming."""
    columns: dict[str, list[Column]] = {}
    rest = []
    for column in sheet.columns:
        name = names.renamed(column.name, column.header)
        if name and (variable := names.variable(name)):
            columns.setdefault(variable, []).append(column)
        elif name:
            rest.append((name, column))
    if isinstance(sheet, Export) and table.key and table.variables[table.key[0]].kind == "id":
        columns.setdefault(table.key[0], [sheet.record])
    return columns, rest


def _match_wide(
    names: Names, lacking: Sequence[str], columns: Sequence[tuple[str, Column]]
) -> dict[tuple[tuple[str, str], ...], dict[str, list[Column]]]:
    found: dict[tuple[tuple[str, str], ...], dict[str, list[Column]]] = {}
    if lacking:
        wide = names.wide(lacking)
        for name, column in columns:
            if parts := wide.split(name):
                found.setdefault(parts[1], {}).setdefault(parts[0], []).append(column)
    return found


def _from_export(block: Block, table: Table, export: Export, lacking: Sequence[str]) -> Block:
    """The event gives the first absent key that is a category, and the instance a whole number."""
    columns = dict(block.columns)
    kinds = {table.variables[key].kind: key for key in reversed(lacking)}
    event, instance = export.column(EVENT), export.column(INSTANCE)
    if event and "category" in kinds:
        columns[kinds["category"]] = [event]
    for name, given in columns.items():
        if event and given == [event]:
            levels = Levels(table.variables[name], (), {})
            renames = Renames(block.source.codes_of(name))
            labels = {
                fold(text): max(
                    export.spellings(text), key=lambda s: (renames.find(s)[0], levels.declares(s))
                )
                for text in set(event.texts) - {""}
            }
            columns[name] = [replace(event, labels=labels)]
    if instance and "integer" in kinds:
        by_event = event is not None and "category" not in kinds
        columns[kinds["integer"]] = [_numbered(export, instance, columns) if by_event else instance]
    places = export.places if block.places is None else block.places
    return replace(block, columns=columns, places=places, sparse=True)


def _numbered(export: Export, instance: Column, columns: Mapping[str, Sequence[Column]]) -> Column:
    """Instances start again at each event. Where two would share a number, all are counted anew."""
    given = [c for each in columns.values() for c in each if c is not export.record]
    filled = np.any([column.where(bool) for column in given] or [instance.where(bool)], axis=0)
    rows = pd.DataFrame(
        {
            "record": export.record.texts,
            "instance": instance.texts,
            "event": export.system_texts(EVENT),
        }
    )[filled]
    distinct = rows.drop_duplicates()
    if not distinct.duplicated(["record", "instance"]).any():
        return instance
    numbered = distinct.assign(number=distinct.groupby("record").cumcount() + 1.0)
    cells = np.full(len(export.rows), "", dtype=object)
    cells[filled] = rows.merge(numbered, how="left")["number"].tolist()
    return replace(instance, cells=cells)


def _wanted_rows(
    table: Table, block: Block, names: Names, left_out: Collection[str], log: Findings
) -> tuple[np.ndarray, np.ndarray]:
    """The rows that `where` keeps, and the rows of the records that it keeps."""
    sheet = block.sheet
    rows, records = np.ones(len(sheet.rows), bool), np.ones(len(sheet.rows), bool)
    for column, values in _conditions(sheet, block.source, names):
        if isinstance(sheet, Export) and len(table.key) == 1 and column.name not in SYSTEM.values():
            ids, filled = pd.Series(sheet.record.texts), column.where(bool)
            passed = ids.isin(ids[filled & _matches(column, values)])
            records &= (passed | (~ids.isin(ids[filled]) & ("" in values))).to_numpy()
        else:
            rows &= _matches(column, values)
    if left_out and PARTICIPANT_ID in block.columns:
        records &= ~pd.Series(block.columns[PARTICIPANT_ID][0].texts).isin(left_out).to_numpy()
    wanted = rows & records
    log.convert(sheet.file, f"Rows left out of {table.name} by `where`", (~wanted).sum())
    return wanted, records


def _conditions(sheet: Sheet, source: Source, names: Names) -> Iterator[tuple[Column, list[str]]]:
    for name, values in source.where.items():
        renamed = (
            c for c in sheet.columns if fold(names.renamed(c.name, c.header) or "") == fold(name)
        )
        column = sheet.column(name) or next(renamed, None)
        if column is None:
            close = nearest(name, (column.name for column in sheet.columns), 0.5)
            hint = f" (the nearest is '{close}')" if close else ""
            raise refusal(sheet.file, f"has no column '{name}', which `where` names{hint}")
        yield column, values


def _matches(column: Column, values: Sequence[str]) -> np.ndarray:
    wanted = Renames(dict.fromkeys(values))
    return column.where(lambda text: wanted.find(text, column.labels.get(text, text))[0])
