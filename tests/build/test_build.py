import hashlib
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import jupytext
import nbformat
import pytest
from pypdf import PdfReader

from building import read_results, sapbook, values, wait_until
from sapbook.report.outputs import recorded_entries


def published(out):
    paths = [path for name in ("html", "tiny") for path in (out / name).rglob("*")]
    return {path: path.read_bytes() for path in paths if path.is_file()}


def test_results_and_manifest(tiny_built):
    folder = tiny_built / "out" / "tiny"
    results = read_results(folder)
    assert values(results, "scaled") == {"mean": 9, "total": 45}
    assert values(results, "empty") == {"not_estimable": "the group is empty"}
    assert results["simulated"].all()
    manifest = json.loads((folder / "manifest.json").read_text())
    for file, recorded in manifest["lock"]["files"].items():
        assert recorded == hashlib.sha256((tiny_built / "lock" / file).read_bytes()).hexdigest()
    assert manifest["format"] == 1 and manifest["parameters"]["factor"] == 2


def test_pages_say_simulated_show_readings_and_failures_and_hold_no_ids_or_paths(tiny_built):
    html = tiny_built / "out" / "html"
    pages = {path.stem: path.read_text("utf-8") for path in (html / "tiny").glob("*.html")}
    assert all("Simulated data" in page for page in pages.values())
    assert "the group is empty" in pages["summary"] and "the group is empty" in pages["last"]
    assert "They have no unit." in pages["mean"]
    for path in filter(Path.is_file, html.rglob("*")):
        content = path.read_bytes()
        assert b"secret00" not in content and str(tiny_built).encode() not in content, path


def test_pdf_pages_carry_the_lock_a_number_and_repeated_headers(tiny_built):
    pages = [page.extract_text() for page in PdfReader(tiny_built / "out/tiny/report.pdf").pages]
    for number, page in enumerate(pages, 1):
        assert "Tiny sample" in page and "Simulated data" in page and f"Page {number} of" in page
    with_rows = [page for page in pages if "4.5 (-0.5, 9.5)" in page]
    assert len(with_rows) > 1 and all("Repeated header" in page for page in with_rows)
    assert "Contents" in pages[1] and "open_section" in pages[-1]


@pytest.mark.parametrize("fault", ["raise", "exit", "die"])
def test_a_failing_section_is_named_and_the_last_report_stays(tiny, fault):
    before = published(tiny.out)
    run = tiny.build("-p", "fault", fault, "-p", "factor", "7")
    assert run.returncode == 1 and "section 3 Last" in run.stderr and "Traceback" not in run.stderr
    if fault != "die":
        assert nbformat.read(tiny.out / "failed/tiny/last.ipynb", 4).cells
    assert published(tiny.out) == before


def test_a_failure_publishes_nothing_of_a_trial_that_had_finished(tiny, tmp_path):
    first, out = tmp_path / "first", tmp_path / "both"
    assert sapbook("new", first).returncode == 0
    run = sapbook("build", first, tiny.book, "--out", out, "--workers", "1", "-p", "fault", "raise")
    assert run.returncode == 1 and "section 3 Last" in run.stderr
    assert {path.name for path in out.iterdir()} == {".sapbook", "failed"}
    assert [path.name for path in (out / "failed").iterdir() if path.is_dir()] == ["tiny"]


def test_strict_makes_an_error_of_a_warning(tiny):
    run = tiny.build("-p", "fault", "warn", "--strict")
    assert run.returncode == 1 and "UserWarning: planted" in run.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="looks for the kernel in /proc")
@pytest.mark.parametrize("how", ["SIGKILL", "SIGTERM"])
def test_a_kill_harms_nothing_and_a_second_build_is_kept_out(tiny, how):
    before, pid_file = published(tiny.out), tiny.book / "kernel.pid"
    call = [sys.executable, "-m", "sapbook", *map(str, tiny.call), "-p", "fault", "hang"]
    with subprocess.Popen(call, stderr=subprocess.PIPE, text=True) as build:
        wait_until(lambda: pid_file.exists() and pid_file.read_text())
        second = tiny.build()
        os.kill(build.pid, getattr(signal, how))
        assert "Traceback" not in build.communicate(timeout=60)[1]
    assert second.returncode == 2 and "Another build" in second.stderr
    kernel = Path("/proc", pid_file.read_text())
    wait_until(lambda: not (kernel / "cwd").exists())
    assert published(tiny.out) == before
    assert tiny.build().returncode == 0


def test_a_bad_lock_stops_the_build_with_every_problem(tiny):
    before = published(tiny.out)
    with (tiny.lock / "participants.csv").open("a") as file:
        file.write("secret001,A,1\nx,C,2\ny,A,-3\n")
    run = tiny.build()
    assert run.returncode == 2 and published(tiny.out) == before
    for part in ("row 12, column participant_id", "row 13, column arm", "row 14, column score"):
        assert f"participants.csv, {part}" in run.stderr


def test_other_peoples_files_survive_and_are_never_overwritten(tiny):
    notes = [tiny.out / name for name in ("notes.txt", "html/tiny/mine.txt", "tiny/notes/a.txt")]
    for path in notes:
        path.parent.mkdir(exist_ok=True)
        path.write_text("mine")
    assert tiny.build("--no-pdf", "-p", "factor", "3").returncode == 0
    assert all(path.read_text() == "mine" for path in notes)
    assert not (tiny.out / "tiny/report.pdf").exists(), "a stale PDF would show the old numbers"
    (tiny.out / "tiny/report.pdf").write_text("mine")
    run = tiny.build()
    assert run.returncode == 2 and "report.pdf" in run.stderr
    assert (tiny.out / "tiny/report.pdf").read_text() == "mine"


def test_only_never_mixes_in_results_of_other_settings(tiny):
    assert tiny.build("--only", "2", "-p", "shift", "1", "--no-pdf").returncode == 0
    results = read_results(tiny.out / "tiny")
    assert set(results["section"]) == {"mean", "scaled"} and values(results, "scaled")["mean"] == 11
    assert "Not built" in (tiny.out / "html/tiny/summary.html").read_text("utf-8")


def test_a_section_runs_under_plain_papermill_with_what_it_needs(tiny):
    jupytext.write(jupytext.read(tiny.book / "scaled.py"), tiny.book / "in.ipynb")
    call = ["in.ipynb", "out.ipynb", "-p", "lock", tiny.lock, "-p", "shift", "1"]
    subprocess.run([sys.executable, "-m", "papermill", *call], cwd=tiny.book, check=True)
    entries = recorded_entries(nbformat.read(tiny.book / "out.ipynb", 4))
    assert [entry.value for entry in entries] == [11, 55]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (["build", "job2"], "nearest is 'jobs2'"),
        (["build", "jobs2", "-p", "nboot", "5"], "nearest is 'n_boot'"),
        (["build", "jobs2", "-p", "n_boot", "-5"], "from 100"),
        (["build", "jobs2", "--only", "primry"], "nearest is 'primary'"),
        (["build", "jobs2", "--lock", "nowhere"], "nowhere"),
        (["build", "jobs2", "--workers", "0"], "at least 1"),
        (["build", "jobs2", "--out", "participants.csv"], "is a file"),
        (["sample", "jobs2", "--out", "new", "--n", "50"], "simulated locks"),
        (["sample", "jobs2", "--out", "."], "did not write"),
    ],
)
def test_a_wrong_call_exits_2_without_a_traceback(tmp_path, call, cause):
    (tmp_path / "participants.csv").write_text("mine")
    run = sapbook(*call, cwd=tmp_path)
    assert run.returncode == 2 and cause in run.stderr and "Traceback" not in run.stderr
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {
        "participants.csv": "mine"
    }


def test_a_build_never_writes_inside_the_lock(tiny):
    run = tiny.build("--out", tiny.lock / "report")
    assert run.returncode == 2 and not (tiny.lock / "report").exists()


def test_a_kernel_keeps_no_history_and_does_not_colour_its_tracebacks(tiny):
    with (tiny.book / "last.py").open("a") as notebook:
        notebook.write("\n# %%\nraise ValueError(get_ipython().history_manager.enabled)\n")
    assert "ValueError: False" in tiny.build("--no-pdf").stderr
    assert "u001b" not in (tiny.out / "failed/tiny/last.ipynb").read_text("utf-8")
