"""Our papermill engine, against papermill's own with Jupyter's kernel."""

import os
import signal
import sys
import time
from contextlib import closing, suppress
from pathlib import Path

import nbformat
import papermill
import psutil
import pytest

from building import wait_until
from sapbook.build import children
from sapbook.build.execute import SectionFailed, run_sections
from sapbook.build.jobs import plan_jobs
from sapbook.build.kernels import open_kernels
from sapbook.build.loose_output import loose_output
from sapbook.build.workspace import EXECUTED
from sapbook.study.catalog import find_book
from sapbook.study.study import open_study

OPENING = '# %% tags=["parameters"]\nlock = None\nfactor = None\n'
CELLS = """
# %%
print("Ω", factor)

# %%

# %% tags=["skip-execution"]
raise ValueError

# %%
import pandas as pd
pd.DataFrame({"a": [1.5, None]})

# %%
_.shape;

# %%
from IPython.display import Markdown, clear_output
display("gone")
clear_output()
display(Markdown("*kept*"), {"a": 1})
display({"image/png": b"\\x89PNG", "application/json": {"b": [1, None]}}, raw=True)

# %%
for step in range(3):
    clear_output(wait=True)
    print(step)
display("kept")
clear_output(wait=True)

# %%
print("gone")
clear_output()
get_ipython().find_magic("store").__name__

# %%
import asyncio, pickle, sys
class Own: ...
print(await asyncio.sleep(0, 7), __name__, file=sys.stderr)
type(pickle.loads(pickle.dumps(Own()))).__name__

# %%
task = asyncio.create_task(asyncio.sleep(0, "later"))

# %%
await task

# %%
# %%capture caught
print("unseen")

# %%
# %matplotlib inline
import matplotlib.pyplot as plt
caught.stdout
"""


def section(book, cache, cells):
    (book / "last.py").write_text(OPENING + cells, "utf-8")
    return plan_jobs(open_study(find_book(str(book)), None, {}), cache)["last"]


def shown(cells):
    def outputs(cell):
        kinds = [each for each in cell.outputs if each.output_type != "stream"]
        streams = [each for each in cell.outputs if each.output_type == "stream"]
        texts = {n: "".join(s.text for s in streams if s.name == n) for n in ("stdout", "stderr")}
        return kinds, texts

    return [(cell.source, cell.execution_count, outputs(cell)) for cell in cells]


@pytest.fixture(params=[children.kernels_fork(), False])
def either_start(request, monkeypatch):
    monkeypatch.setattr(children, "kernels_fork", lambda: request.param)


def test_cells_give_what_they_give_in_jupyter(tiny_book, tmp_path, monkeypatch, either_start):
    job = section(tiny_book, tmp_path / "cache", CELLS)
    with monkeypatch.context() as unusual:
        # IPython warns of this as it starts, which is no cell's doing.
        unusual.setenv("IPYTHONDIR", str(tiny_book / "plan.yml" / "folder"))
        run_sections([job])
    ours = nbformat.read(job.folder / EXECUTED, 4)
    nbformat.validate(ours)
    given = {"lock": None, **job.study.derivation_parameters, **job.parameters}
    options = {"kernel_name": "python3", "language": "python", "progress_bar": False}
    theirs = papermill.execute_notebook(job.notebook, None, given, **options)
    assert shown(ours.cells[1:]) == shown(theirs.cells)
    assert ours.cells[3].outputs[0].text == "Ω 2.0\n" and ours.metadata.papermill.duration > 0


def test_a_section_sees_nothing_of_the_one_before(tiny_book, tmp_path):
    cells = "\n# %%\nimport json\nassert not hasattr(json, 'mark') and 'mark' not in globals()\n"
    cells += "json.mark = mark = 1\nget_ipython().execution_count\n"
    with closing(open_kernels()) as kernels:
        jobs = [section(tiny_book, tmp_path / cache, cells) for cache in "ab"]
        run_sections(jobs, kernels=kernels)
    first, second = (shown(nbformat.read(job.folder / EXECUTED, 4).cells[1:]) for job in jobs)
    assert first == second


def test_a_notebook_may_change_the_process_that_papermill_shares_with_it(tiny_book, tmp_path):
    cells = "\n# %%\nimport os, sys, tempfile, warnings\nwarnings.simplefilter('error')\n"
    cells += "with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as d:\n    os.chdir(d)\n"
    job = section(tiny_book, tmp_path, cells + "sys.stdout.close()\n\n# %%\ndisplay(factor)\n")
    run_sections([job])
    (output,) = nbformat.read(job.folder / EXECUTED, 4).cells[-1].outputs
    assert output.data == {"text/plain": "2.0"}


def test_what_another_program_prints_is_loose_output_and_a_warning_has_its_line(
    tiny_book, tmp_path
):
    cells = "\n# %%\nimport os, warnings\nos.write(1, b'\\xff');\n\n# %%\nwarnings.warn('mind')\n"
    job = section(tiny_book, tmp_path, cells + "\n# %%\nprint('\\udc80')\n")
    run_sections([job])
    notebook = nbformat.read(job.folder / EXECUTED, 4)
    found = [line[:36] for line in loose_output(notebook, tiny_book / "last.py")]
    assert found == [
        "last.py, line 7: printed text is lef",
        "last.py, line 10: UserWarning: mind",
        "last.py, line 13: printed text is le",
    ]


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("exit()", "It exited before its last cell."),
        ("import os; os._exit(0)", "Its kernel died."),
        ("input()", "EOFError: EOF when reading a line"),
        ("# %no_such_magic", "UsageError: Line magic function `%no_such_magic` not found."),
        ("x = (", "SyntaxError: incomplete input"),
        ("raise KeyboardInterrupt", "KeyboardInterrupt: "),
    ],
)
def test_a_cell_that_does_not_end_fails_its_section(tiny_book, tmp_path, code, cause):
    job = section(tiny_book, tmp_path, f"\n# %%\n{code}\n\n# %%\nopen('reached', 'w')\n")
    with pytest.raises(SectionFailed) as failure:
        run_sections([job])
    assert str(failure.value).endswith(f"last.py, line 6\n  {cause}")
    assert not job.done and not (tiny_book / "reached").exists()


def has_ended(process):
    return not psutil.wait_procs([process], 3)[1] or process.status() == psutil.STATUS_ZOMBIE


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has neither signals nor groups")
def test_a_killed_kernel_repeats_nothing_that_it_logged_and_leaves_no_child(
    tiny_book, tmp_path, either_start
):
    cells = "\n# %%\nimport logging, os, pathlib, subprocess\nlogging.warning('secret001')\n"
    cells += "pathlib.Path('pid').write_text(str(subprocess.Popen(['sleep', '120']).pid))\n"
    job = section(tiny_book, tmp_path, cells + "os.kill(os.getpid(), 9)\n")
    with pytest.raises(SectionFailed, match=r"Its kernel died \(Killed") as failure:
        run_sections([job])
    assert "secret001" not in str(failure.value)
    assert "secret001" in Path(str(failure.value).partition("said is in ")[2][:-1]).read_text()
    with suppress(psutil.NoSuchProcess):
        assert has_ended(psutil.Process(int((tiny_book / "pid").read_text())))


def test_a_timeout_holds_while_the_build_is_busy_with_another_trial(tiny_book, tmp_path):
    cells = "\n# %%\nimport time\nopen('begun', 'w').close()\ntime.sleep(1)\n"

    def slow_to_open():
        wait_until((tiny_book / "begun").exists)
        time.sleep(2)
        yield []

    with pytest.raises(SectionFailed, match=r"after 0\.5 s, the --timeout"):
        run_sections([section(tiny_book, tmp_path, cells)], timeout=0.5, later=slow_to_open())


@pytest.mark.skipif(sys.platform != "linux", reason="kernels fork only on Linux")
def test_the_loss_of_the_fork_server_fails_a_section_and_leaves_no_kernel(tiny_book, tmp_path):
    cells = "\n# %%\nimport os, pathlib, time\npathlib.Path('pid').write_text(str(os.getpid()))\n"
    job, kernel = section(tiny_book, tmp_path, cells + "time.sleep(120)\n"), []

    def kill_its_parent(running):
        if not kernel and (tiny_book / "pid").exists() and (pid := (tiny_book / "pid").read_text()):
            kernel.append(psutil.Process(int(pid)))
            os.kill(kernel[0].ppid(), signal.SIGKILL)

    with closing(open_kernels()) as kernels:
        with pytest.raises(SectionFailed, match="Its kernel died"):
            run_sections([job], on_change=kill_its_parent, kernels=kernels)
        with pytest.raises(SectionFailed, match="Its kernel did not start"):
            run_sections([job], kernels=kernels)
        assert has_ended(kernel[0])
