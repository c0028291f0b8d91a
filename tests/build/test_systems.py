"""Builds on machines unlike the developer's."""

import os
import signal
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import psutil
import pytest

from building import read_results, values, wait_until
from outside import ROOT
from sapbook.build import publish
from sapbook.errors import InputError

# Kernels that start afresh take longer.
wait_long = partial(wait_until, seconds=180)
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="other systems take their own path")


def command(system, *arguments):
    start = ["-m", "sapbook"] if system == "linux" else [ROOT / "tests/pretend.py", system]
    return [sys.executable, *map(str, [*start, *arguments])]


@on_linux
def test_awkward_paths_and_encodings_give_no_traceback(tiny_book, tmp_path):
    book = tiny_book.rename(tmp_path / "étude Ω")
    temporary, out = tmp_path / ("t" * 100), tmp_path / "{draft} résumé Ω"
    temporary.mkdir()
    plain = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    env = os.environ | plain | {"TMPDIR": str(temporary), "PYTHONIOENCODING": "cp1252"}
    call = command("linux", "build", book, "--out", out, "--strict")
    run = subprocess.run(call, env=env, capture_output=True, encoding="cp1252")
    assert run.returncode == 0, run.stderr
    assert "résumé \\u03a9" in run.stdout and (out / "tiny/report.pdf").is_file()
    assert values(read_results(out / "tiny"), "scaled") == {"mean": 9, "total": 45}


@on_linux
@pytest.mark.parametrize(
    ("system", "how"), [("win32", "SIGKILL"), ("darwin", "SIGHUP"), ("linux", "SIGKILL")]
)
def test_a_build_that_is_ended_leaves_no_kernel_and_no_data_astray(
    tiny_book, tmp_path, system, how
):
    temporary, pid_file = tmp_path / "tmp", tiny_book / "kernel.pid"
    temporary.mkdir()
    call = ["build", tiny_book, "--out", tmp_path / "out", "--only", "last", "-p", "fault", "hang"]
    env = os.environ | {"TMPDIR": str(temporary)}
    with subprocess.Popen(command(system, *call), env=env, stderr=subprocess.PIPE) as build:
        wait_long(lambda: build.poll() is not None or (pid_file.exists() and pid_file.read_text()))
        assert build.poll() is None, build.stderr.read()
        kernel = psutil.Process(int(pid_file.read_text()))
        assert ("sapbook.build.fork_server" in kernel.cmdline()) == (system == "linux")
        assert not [path for path in temporary.rglob("*") if path.is_file()]
        build.send_signal(getattr(signal, how))
        said = build.communicate(timeout=60)[1].lower()
    assert b"traceback" not in said and b"warning" not in said, said
    wait_long(lambda: not Path(f"/proc/{kernel.pid}/cwd").exists())
    wait_long(lambda: not list((tmp_path / "out/.sapbook").glob("sap*")))


@on_linux
def test_a_section_that_hangs_is_ended_where_kernels_do_not_fork(tiny_book, tmp_path):
    call = ["build", tiny_book, "--out", tmp_path / "out", "-p", "fault", "hang", "--only", "last"]
    run = subprocess.run(command("win32", *call, "--timeout", 1), capture_output=True, text=True)
    assert run.returncode == 1 and "Traceback" not in run.stderr, run.stderr
    assert "last.py, line 11" in run.stderr and "after 1 s, the --timeout" in run.stderr


def test_a_report_that_is_open_elsewhere_stays_whole(tmp_path, monkeypatch):
    def stage(text):
        for name in ("trial", "html"):
            (tmp_path / text / name).mkdir(parents=True)
            (tmp_path / text / name / "file").write_text(text)
        return {name: tmp_path / text / name for name in ("trial", "html")}

    def refuse_html(path, target, rename=Path.rename):
        if path == out / "html":
            raise PermissionError(13, "Access is denied")
        return rename(path, target)

    (out := tmp_path / "out").mkdir()
    publish.publish(stage("old"), out, tmp_path / "previous")
    monkeypatch.setattr(Path, "rename", refuse_html)
    monkeypatch.setattr(time, "sleep", lambda seconds: None)
    with pytest.raises(InputError, match="open in another program"):
        publish.publish(stage("new"), out, tmp_path / "previous")
    assert [path.read_text() for path in out.glob("*/file")] == ["old", "old"]
