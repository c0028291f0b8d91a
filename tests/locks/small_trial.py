"""A small dictionary with one of everything, and short ways to write and read its locks."""

import tempfile
from pathlib import Path

import pandas as pd
import pytest

from sapbook.locks.dictionary import Dictionary, ItemsOrScores, Table, in_visit_order, not_before
from sapbook.locks.problems import LockRefused
from sapbook.locks.reader import read_lock
from sapbook.locks.variables import category, date, identifier, integer, number, text, yes_no

PEOPLE = Table(
    "participants",
    "",
    ["participant_id"],
    [
        identifier(),
        category("arm", "Arm", {0: "Control", 1: "Treated"}, required=True),
        identifier("household", "Household", required=False, optional=True),
        category("site", "Site", {1: "North", 2: "South"}, optional=True),
        category("sex", "Sex", {1: "Female", 2: "Male"}, optional=True),
        category(
            "race", "Race", {0: "Asian", 1: "Black", 6: "Several", -1: "Other"}, optional=True
        ),
        category("hearing", "Hearing loss", ["None", "Mild"], optional=True),
        category("children", "Children", {0: "1", 1: "2", 2: "3 or more"}, optional=True),
        integer("age", "Age", 18, 110, plausible=(50, 95), optional=True),
        number("weight", "Weight", optional=True),
        number("income", "Income", optional=True),
        number(
            "threshold",
            "Threshold",
            -10,
            120,
            marks={"NR": "silent", "NA": "no ear"},
            optional=True,
        ),
        yes_no("diabetes", "Diabetes", optional=True),
        date("born", "Date of birth", optional=True),
        date("randomized", "Date of randomization", optional=True),
        text("note", "Note", optional=True),
    ],
)
ITEMS = [integer(f"mood{item}", "Mood item", values=[0, 1, 2, 3]) for item in (1, 2)]
VISITS = Table(
    "visits",
    "",
    ["participant_id", "visit"],
    [
        identifier(),
        category("visit", "Visit", {"base": "Baseline", "3m": "3 Months"}, required=True),
        date("visit_date", "Date of the visit", optional=True),
        ItemsOrScores("Mood", ITEMS, [number("mood", "Mood", 0, 6)]),
        yes_no("pain", "Pain", optional=True),
    ],
    optional=True,
)
EVENTS = Table(
    "adverse_events",
    "",
    ["participant_id", "event_number"],
    [identifier(), integer("event_number", "Number", 1, required=True), text("term", "Term")],
    optional=True,
)
RULES = [not_before("participants", "randomized", "born"), in_visit_order("visits", "visit_date")]
DICTIONARY = Dictionary([PEOPLE, VISITS, EVENTS], rules=RULES)
TWO_PEOPLE = "participant_id,arm\nA,0\nB,1\n"


def write(folder, files):
    """A name with no extension is a CSV file, and `lock` is lock.yml."""
    for name, content in files.items():
        path = folder / ("lock.yml" if name == "lock" else name if "." in name else f"{name}.csv")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder


def read(files=None, dictionary=DICTIONARY, **more):
    with tempfile.TemporaryDirectory() as folder:
        return read_lock(write(Path(folder), (files or {}) | more), dictionary)


def refusal(files=None, **more):
    with pytest.raises(LockRefused) as refused:
        read(files, **more)
    return str(refused.value)


def plain(values):
    return [
        None if pd.isna(v) else v.date().isoformat() if isinstance(v, pd.Timestamp) else v
        for v in values
    ]


def rows(lock, table, *columns):
    return [tuple(plain(row)) for row in lock.tables[table][list(columns)].to_numpy(object)]


def column_of(name, *cells, separator=","):
    """A participants' file with these cells in one column."""
    lines = [
        ("participant_id", "arm", name),
        *((f"P{i:02}", "0", f'"{c}"') for i, c in enumerate(cells)),
    ]
    return "".join(separator.join(line) + "\n" for line in lines)


def values(name, *cells, lock=""):
    return plain(read(participants=column_of(name, *cells), lock=lock).tables["participants"][name])


def counts(lock):
    return {(each.change, each.variable): each.count for each in lock.conversions}
