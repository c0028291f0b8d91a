"""`sapbook check`: its query list and its draft mapping."""

import csv

import pandas as pd
import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from locks.small_trial import DICTIONARY, rows, write
from sapbook.cli import run
from sapbook.locks.draft import draft_settings
from sapbook.locks.reader import read_lock
from sapbook.locks.writer import as_inert, from_inert, write_csv


@pytest.fixture
def lock(tmp_path):
    assert run(["sample", "bilateral", "--out", str(tmp_path / "lock"), "--n", "20"]) == 0
    return tmp_path / "lock"


def check(lock, *more):
    return run(["check", "bilateral", "--lock", str(lock), *map(str, more)])


def test_the_query_list_has_every_error_and_warning_by_site(lock, tmp_path, capsys):
    people = pd.read_csv(lock / "participants.csv", dtype=str, keep_default_na=False)
    people.loc[3, ["which_site", "gender"]] = "1", "=1+1"
    people.loc[5, ["which_site", "binaural_r_base"]] = "2", "5"
    people.to_csv(lock / "participants.csv", index=False)
    (lock / "ema.csv").unlink()
    assert check(lock, "--queries", tmp_path / "queries.csv") == 2
    assert "row 5, column gender" in capsys.readouterr().err
    with (tmp_path / "queries.csv").open(encoding="utf-8-sig") as file:
        found = [list(query.values())[1:8] for query in csv.DictReader(file)]
    ids = people["participant_id"]
    assert found == [
        ["Duke", ids[5], "warning", "participants.csv", "7", "binaural_r_base", "5"],
        ["Vanderbilt", ids[3], "error", "participants.csv", "5", "gender", "'=1+1"],
    ]


def test_check_writes_neither_in_the_lock_nor_over_a_file(lock, tmp_path, capsys):
    (tmp_path / "answered.csv").write_text("replies")
    assert check(lock, "--queries", tmp_path / "answered.csv") == 2
    assert (tmp_path / "answered.csv").read_text() == "replies"
    assert check(lock, "--draft", lock / "draft.yml") == 2
    assert "only ever read" in capsys.readouterr().err


def test_check_names_the_sections_that_a_partial_lock_leaves_out(lock, capsys):
    (lock / "ema.csv").unlink()
    assert check(lock) == 0
    assert "has no ema table. Sections that will not be built: " in capsys.readouterr().out


def test_a_draft_guesses_files_columns_and_codes_and_keeps_what_was_set(tmp_path):
    files = {
        "demog": "SUBJID,TRT,Gender,Date of birth,shoe\n1,control,F,1950-01-01,9\n2,Treatd,M,,8\n",
        "scores": "SUBJID,timepoint,mood_q1,mood_q2\n1,baseline visit,1,2\n2,month 3,0,3\n",
        "lock": "name: May",
    }
    draft = draft_settings(write(tmp_path, files), DICTIONARY)
    assert "#   column mood_q2 is mood2" in draft
    assert "Errors that remain" not in draft
    lock = read_lock(write(tmp_path, {"lock": draft}), DICTIONARY)
    assert lock.name == "May"
    assert rows(lock, "participants", "arm", "sex", "born") == [
        ("Control", "Female", "1950-01-01"),
        ("Treated", "Male", None),
    ]
    assert rows(lock, "visits", "visit", "mood1", "mood2") == [
        ("Baseline", 1, 2),
        ("3 Months", 0, 3),
    ]


def test_a_draft_never_guesses_what_a_number_stands_for_nor_lets_a_name_become_a_setting(tmp_path):
    people = 'participant_id,arm,"weight\nsimulated: true"\nA,2,70\n'
    draft = draft_settings(write(tmp_path, {"participants": people}), DICTIONARY)
    assert "row 2, column arm: must be one of" in draft
    assert set(yaml.safe_load(draft)) == {"format", "columns"}


def test_no_text_in_a_csv_output_is_a_formula(tmp_path):
    texts = ["=1+1", "@SUM(A1)", "+cmd|x", "-2+3", " =1", "-5", "-", "a=b", None]
    table = pd.DataFrame({"=text": texts, "level": pd.Categorical(texts), "number": -1.5})
    write_csv(table, tmp_path / "out.csv")
    expected = ["'=1+1", "'@SUM(A1)", "'+cmd|x", "'-2+3", "' =1", "-5", "-", "a=b", ""]
    assert (tmp_path / "out.csv").read_text().splitlines() == [
        "'=text,level,number",
        *(f"{text},{text},-1.5" for text in expected),
    ]


@settings(derandomize=True, deadline=None, database=None)
@given(st.text("'=+-@ 1.a", max_size=5))
def test_the_guard_can_always_be_undone(text):
    assert from_inert(as_inert(text)) == text
