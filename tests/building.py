"""Running a book, or the command, from a test."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd

from sapbook.build.execute import run_sections
from sapbook.build.jobs import plan_jobs
from sapbook.build.render import page_warnings
from sapbook.build.stage import stage_trial
from sapbook.build.workspace import read_executed
from sapbook.locks.settings import LockSettings
from sapbook.locks.writer import write_lock
from sapbook.study.catalog import find_book
from sapbook.study.study import open_study


def build(trial, tables=None, only=(), **parameters):
    """results.csv of a build with no HTML or PDF, which must give no warning.

    `tables` are a lock's tables, as a simulator gives them, or the path of a lock.
    """
    with tempfile.TemporaryDirectory() as folder:
        lock = tables
        if isinstance(tables, dict):
            lock = Path(folder, "lock")
            write_lock(lock, tables, LockSettings(simulated=True))
        study = open_study(find_book(str(trial)), lock, parameters)
        jobs = plan_jobs(study, Path(folder, "sections"))
        wanted = [jobs[name] for name in study.plan.with_needs(only or jobs) if name in jobs]
        run_sections(wanted)
        assert page_warnings(study, {job.name: read_executed(job.folder) for job in wanted}) == []
        stage_trial(study, jobs, Path(folder, "out"))
        return read_results(Path(folder, "out"))


def wait_until(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def read_results(folder):
    types = dict.fromkeys(["outcome", "visit", "group", "term", "text"], str) | {"value": float}
    return pd.read_csv(
        folder / "results.csv",
        dtype=types,
        keep_default_na=False,
        na_values={"value": [""]},
    )


def _number_or_text(row):
    return row.text if pd.isna(row.value) and row.text else row.value


def values(results, analysis, **keys):
    """The statistics of one result: each number, or its text where it has one."""
    rows = results[results["analysis"] == analysis]
    for key, wanted in keys.items():
        rows = rows[rows[key] == wanted]
    assert len(rows) and rows["statistic"].is_unique, rows
    return {row.statistic: _number_or_text(row) for row in rows.itertuples()}


def sapbook(*arguments, **options):
    command = [sys.executable, "-m", "sapbook", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, **options)
