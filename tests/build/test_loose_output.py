import json
import os
import subprocess
import sys

import jupytext
from nbformat.v4 import new_output

from sapbook.build.document import section_chapter
from sapbook.build.loose_output import LOST_FIGURE, loose_output, without_loose_output
from sapbook.report.blocks import Sentence
from sapbook.report.outputs import block_output
from sapbook.study.catalog import find_book

NOTEBOOK = """# %% [markdown]
# people.head()

# %%
page.say("Kept.")
print(people)

people.head()

# %%
people.head()

# %%
plt.plot(x)
plt.show()

# %%
helper()
warnings.warn("careful")
"""


def executed():
    notebook = jupytext.reads(NOTEBOOK, fmt="py:percent")
    value = new_output("execute_result", {"text/plain": "secret001", "text/html": "secret001"})
    warned = '<ipython-input-4-0a1b>:2: UserWarning: careful\n  warnings.warn("careful")\n'
    outputs = [
        [
            new_output("display_data", block_output(Sentence("Kept."), None)),
            new_output("stream", text="secret001"),
            value,
        ],
        [value],
        [new_output("stream", text=LOST_FIGURE)],
        [new_output("stream", text="secret001"), new_output("stream", name="stderr", text=warned)],
    ]
    for cell, found in zip(notebook.cells[1:], outputs, strict=True):
        cell.outputs = found
    return notebook


def test_each_warning_names_its_line_and_repeats_no_output(tmp_path):
    (tmp_path / "a.py").write_text(NOTEBOOK)
    found = loose_output(executed(), tmp_path / "a.py")
    starts = ["line 6: printed", "line 8: the value", "line 11: the value", "line 15: a figure"]
    starts += ["the cell at line 18: printed", "line 19: UserWarning: careful"]
    for warning, start in zip(found, starts, strict=True):
        assert warning.startswith(f"a.py, {start}") and "secret" not in warning


def test_it_reaches_neither_the_page_nor_the_shared_notebook():
    plan = find_book("jobs2").plan
    chapter = section_chapter(plan, plan.notebooks["primary"], executed(), None)
    for shared in (repr(chapter), json.dumps(without_loose_output(executed()))):
        assert shared.count("Kept.") > 1 and "secret" not in shared and "ipython-" not in shared


def test_a_figure_shown_with_no_screen_leaves_a_trace():
    code = "import matplotlib.pyplot as plt; plt.plot([1]); plt.show()"
    backend = {"MPLBACKEND": "module://sapbook.build.no_screen"}
    shown = subprocess.check_output([sys.executable, "-c", code], env=os.environ | backend)
    assert shown.decode().strip() == LOST_FIGURE


def test_a_cell_may_end_with_a_call_that_records(tmp_path):
    source = '# %%\npage.estimate("primary", model, itt)\n\n# %%\npage.estimate("a", m, itt).rows\n'
    (tmp_path / "a.py").write_text(source)
    notebook = jupytext.reads(source, fmt="py:percent")
    for cell in notebook.cells:
        cell.outputs = [new_output("execute_result", {"text/plain": "a fit"})]
    assert [each[:12] for each in loose_output(notebook, tmp_path / "a.py")] == ["a.py, line 5"]
