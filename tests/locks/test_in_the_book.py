"""What a lock's text, ids and conversions become in the HTML, the PDF and the CSV outputs."""

import html
import re
import shutil
from dataclasses import replace

import pandas as pd
import pytest
import yaml
from pypdf import PdfReader

from building import sapbook
from sapbook.build.data_page import data_chapter
from sapbook.locks.problems import Problem
from sapbook.report.blocks import Sentence, Table
from sapbook.study.catalog import find_book
from sapbook.study.sample import write_sample
from sapbook.study.study import open_study

NAME = '<b>May</b> $x^2$ {ref}`a` #read("/a") *b* @c'
SOURCE = "```{include} conf.py``` <img src=x onerror=alert(1)> $$y$$ \\(z\\)"
VALUES = ["=1+1", "<script>alert(1)</script>", "$a$ #panic() [b](c)", "{{ 7*7 }} `d`"]
FILE = "$e$ _f_ #g.csv"


def squeezed(text):
    return re.sub(r"[\s\u200b\u00ad]", "", text)


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    root = tmp_path_factory.mktemp("markup")
    write_sample(find_book("define").load_trial().sample, root / "lock", n=60)
    events = pd.read_csv(root / "lock" / "adverse_events.csv", dtype=str)
    people = pd.read_csv(root / "lock" / "participants.csv", dtype=str)
    (root / "lock" / "adverse_events.csv").unlink()
    events = people[: len(VALUES)].assign(
        event_number=1, reported_date=people["randomized_date"], event_category=VALUES, serious="no"
    )[list(events)]
    events.to_csv(root / "lock" / FILE, index=False)
    people.loc[0, "age"] = "110"  # a warning, which names its participant
    people.to_csv(root / "lock" / "participants.csv", index=False)
    settings = {"name": NAME, "source": SOURCE, "tables": {"adverse_events": FILE}}
    (root / "lock" / "lock.yml").write_text(yaml.safe_dump(settings))
    lock = shutil.make_archive(root / "lock", "zip", root / "lock")
    call = ["define", "--lock", lock, "--out", root / "out", "--only", "adverse_events"]
    run = sapbook("build", *call, "--strict", "--workers", "1")
    assert run.returncode == 0, run.stderr
    return root / "out", list(people["participant_id"])


@pytest.fixture(scope="module")
def pdf_text(built):
    return "".join(page.extract_text() for page in PdfReader(built[0] / "define/report.pdf").pages)


def test_markup_shows_as_typed_in_the_html(built):
    pages = "".join(page.read_text("utf-8") for page in (built[0] / "html/define").glob("*.html"))
    shown = html.unescape(re.sub(r"<[^>]*>", "", pages))
    for text in [NAME, SOURCE, FILE, *VALUES]:
        assert text in shown
    assert not re.search(r"<script>alert|<img src=x|<b>May", pages)


def test_markup_shows_as_typed_in_the_pdf(pdf_text):
    for text in [NAME, SOURCE, FILE, *VALUES]:
        assert squeezed(text) in squeezed(pdf_text)


def test_a_formula_is_text_in_the_csv_outputs(built):
    for file in ("results.csv", "derived/adverse_events.csv"):
        text = (built[0] / "define" / file).read_text("utf-8")
        assert "'=1+1" in text and not re.search('(^|,)"?=', text, re.MULTILINE)


def test_no_participant_id_is_in_the_html_or_the_pdf(built, pdf_text):
    out, ids = built
    an_id = re.compile("|".join(map(re.escape, ids)), re.IGNORECASE)
    assert an_id.search((out / "define/derived/participants.csv").read_text("utf-8"))
    files = [path for path in (out / "html").rglob("*") if path.is_file()]
    assert {"searchindex.js", "adverse_events.html"} <= {path.name for path in files}
    assert [p.name for p in files if an_id.search(p.read_text("utf-8", "replace"))] == []
    assert not an_id.search(pdf_text)


def test_the_data_page_counts_conversions_but_not_those_that_would_reveal_a_small_cell(tmp_path):
    book = find_book("bilateral")
    write_sample(book.load_trial().sample, tmp_path, n=20)
    people = pd.read_csv(tmp_path / "participants.csv", dtype=str, keep_default_na=False)
    people.loc[:2, "race"], people.loc[:1, "gender"] = "Asian", "Female"
    people.to_csv(tmp_path / "participants.csv", index=False)
    study = open_study(book, tmp_path, {})
    query = Problem("participants.csv", "is odd", 2, "RACE", "3", warning=True, variable="race")
    blocks = data_chapter(replace(study, lock=replace(study.lock, warnings=[query]))).blocks
    rows = [list(row.cells) for block in blocks if isinstance(block, Table) for row in block.rows]
    assert ["Label in place of its code", "gender (2), race (not counted)", "2"] in rows
    assert ["participants.csv", "RACE", "is odd", "not counted"] in rows


def test_the_data_page_names_the_instruments_that_a_lock_lacks(tmp_path):
    book = find_book("define")
    write_sample(book.load_trial().sample, tmp_path, n=20)
    visits = pd.read_csv(tmp_path / "visits.csv")[["participant_id", "visit"]]
    visits.assign(tfi=50).to_csv(tmp_path / "visits.csv", index=False)
    blocks = data_chapter(open_study(book, tmp_path, {})).blocks
    said = " ".join(block.text for block in blocks if isinstance(block, Sentence))
    assert re.search("finished scores, and no items, for: [^.]*(TFI|Tinnitus)", said)
    assert re.search("neither items nor scores for: EQ-5D-5L, ", said)
