"""The gate: past it, the lock is checked, the parameters are valid and the data are derived."""

import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

import pandas as pd

from sapbook.errors import BuildError, InputError, suggest
from sapbook.locks.dictionary import PARTICIPANTS, Dictionary, Rule, Tables
from sapbook.locks.problems import LockRefused
from sapbook.locks.reader import Lock, read_lock
from sapbook.locks.variables import Variable
from sapbook.report.blocks import DUMMY_ARMS, SHELLS
from sapbook.report.shells import Wording
from sapbook.study.blind_reader import read_blind
from sapbook.study.catalog import Book, explain
from sapbook.study.dummy_arms import with_dummy_arms
from sapbook.study.dummy_data import dummy_lock
from sapbook.study.parameters import WatchedParameters, resolve_parameters
from sapbook.study.plan import Plan
from sapbook.study.sample import write_sample
from sapbook.trials.population import Members, find_members
from sapbook.trials.schedule import UNDATED, VISIT_STATUS, unfinished, visit_status
from sapbook.trials.trial import Trial

Masking = Literal["", "blind", "shells"]
"""What a build keeps from its readers: nothing, the allocation, or every result."""


@dataclass(frozen=True)
class SectionInputs:
    """All that a section may see. The build pickles it, for the section's kernel to load."""

    plan: Plan
    data: Tables
    variables: Mapping[str, Variable]
    arm: str
    parameters: Mapping[str, Any]
    simulated: bool
    participant_id: str
    populations: Mapping[str, Members]
    interim: bool
    masking: Masking = ""
    wording: Wording | None = None


@dataclass(frozen=True)
class Study:
    """`derivation_parameters` are those that shaped `data`, and so bear on every section.

    `unchecked` are the rules that need what a blinded build does not read.
    """

    book: Book
    dictionary: Dictionary
    lock: Lock
    lock_path: Path | None
    parameters: Mapping[str, Any]
    parameter_sources: Mapping[str, str]
    derivation_parameters: Mapping[str, Any]
    data: Tables
    populations: Mapping[str, Members]
    unfinished: str
    masking: Masking = ""
    unchecked: Sequence[Rule] = ()

    @property
    def interim(self) -> bool:
        return bool(self.unfinished)

    @property
    def standing(self) -> str:
        """How far follow-up has come, if it is unfinished; or that the lock has no date."""
        dated = self.lock.settings.date or self.masking == "shells"
        return self.unfinished or ("" if dated else UNDATED)

    @property
    def banners(self) -> list[str]:
        """What every page must say, besides that a lock is simulated."""
        masked = {"blind": DUMMY_ARMS, "shells": SHELLS}.get(self.masking)
        return list(filter(None, [masked, self.unfinished]))

    @property
    def plan(self) -> Plan:
        return self.book.plan

    @property
    def section_inputs(self) -> SectionInputs:
        return SectionInputs(
            self.plan,
            self.data,
            self.dictionary.variables,
            self.dictionary.arm,
            self.parameters,
            self.lock.settings.simulated,
            self.dictionary.participant_id,
            self.populations,
            self.interim,
            self.masking,
            self._wording if self.masking == "shells" else None,
        )

    @cached_property
    def _wording(self) -> Wording:
        variables = self.dictionary.variables.values()
        return Wording(self.book.sources(), variables, self.parameters.values())

    def lacking(self, name: str) -> list[str]:
        """The tables that this section, or one that it needs, asks for and the lock lacks."""
        sections = [self.plan.notebooks[needed] for needed in self.plan.with_needs([name])]
        return [t for t in self.lock.absent_tables if any(t in s.tables for s in sections)]


def store_text_plainly() -> None:
    """As where pyarrow is absent. With it, picking a trial's rows by id is many times slower."""
    pd.set_option("mode.string_storage", "python")


def open_study(
    book: Book, lock_path: Path | None, overrides: Mapping[str, Any], masking: Masking = ""
) -> Study:
    """With no `lock_path`, the trial's default lock is written out and read like any other."""
    store_text_plainly()
    trial = book.load_trial()
    known = [table.name for table in trial.dictionary.tables]
    for section in book.plan.sections:
        for name in sorted(set(section.tables) - set(known)):
            raise InputError(f"Section {section.number}: no table '{name}'. {suggest(name, known)}")
    lock, unchecked = _open_lock(book, trial, lock_path, masking)
    layers = {"lock.yml": lock.settings.parameters, "-p": overrides}
    values, sources = resolve_parameters(book.plan.parameters, layers)
    watched = WatchedParameters(values)
    tables = {name: rows.copy() for name, rows in lock.tables.items()}
    status, progress, dictionary = {}, "", trial.dictionary
    try:
        if schedule := trial.schedule:
            day = lock.settings.date
            rows = visit_status(schedule, tables, dictionary.participant_id, dictionary.arm, day)
            status, progress = {VISIT_STATUS: rows}, unfinished(schedule, rows, day)
        derived = status | trial.derive(tables | status, watched)
        # A copy joins the columns that were added one by one, and its rows are then quick to pick.
        data = {name: rows.copy() for name, rows in derived.items()}
        people = data.get(PARTICIPANTS, lock.tables[PARTICIPANTS])
        populations = find_members(trial.populations, people, dictionary.arm)
    except InputError:
        raise
    except Exception as error:
        cause = explain(error, book)
        raise BuildError(f"The derivations of {book.plan.id} failed:\n  {cause}") from error
    resolved = lock_path.resolve() if lock_path else None
    settings = (values, sources, watched.read)
    progress = "" if masking == "shells" else progress
    return Study(
        book, dictionary, lock, resolved, *settings, data, populations, progress, masking, unchecked
    )


def _open_lock(
    book: Book, trial: Trial, path: Path | None, masking: Masking
) -> tuple[Lock, Sequence[Rule]]:
    """Shells need no lock, and read one that they are given blind."""
    if masking == "shells" and path is None:
        return dummy_lock(trial, "\n".join(book.sources())), ()
    with tempfile.TemporaryDirectory() as default:
        if path is None:
            write_sample(trial.sample, path := Path(default))
        if not masking:
            return _read_unblinded(path, trial.dictionary), ()
        lock, unchecked = read_blind(path, trial.dictionary)
    try:
        return with_dummy_arms(lock, trial), unchecked
    except InputError:
        raise
    except Exception as error:
        cause = explain(error, book)
        raise BuildError(f"The blinding of {book.plan.id} failed:\n  {cause}") from error


def _read_unblinded(path: Path, dictionary: Dictionary) -> Lock:
    try:
        return read_lock(path, dictionary)
    except LockRefused as refused:
        if any(p.variable == dictionary.arm and "is absent" in p.rule for p in refused.problems):
            refused.args = (f"{refused}\nA lock with no arms can be read with --blind.",)
        raise
