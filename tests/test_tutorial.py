import os
import re
import subprocess
import sys
from math import exp, sqrt
from pathlib import Path

import pytest

from building import read_results, sapbook, values
from outside import ROOT

STEP = re.compile(r"```(?:bash|\{code-block\} \w+\n:caption: (\S+))\n(.*?)```", re.S)


@pytest.mark.skipif(sys.platform == "win32", reason="the tutorial's commands are for bash")
def test_the_tutorial_works_as_written(tmp_path):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    for file, text in STEP.findall((ROOT / "book/manual/tutorial.md").read_text("utf-8")):
        if file == "indo/primary.py":
            baseline = tmp_path / "indo/baseline.py"
            baseline.write_text(baseline.read_text().replace('"score_base"', '"risk"'))
        if file:
            (tmp_path / file).write_text(text)
        else:
            env = os.environ | {"PATH": path}
            subprocess.run(["bash", "-ec", text], cwd=tmp_path, env=env, check=True)
    primary = values(read_results(tmp_path / "_build/indo"), "primary")
    ratio, spread = (27 / 268) / (52 / 255), sqrt(1 / 27 + 1 / 268 + 1 / 52 + 1 / 255)
    assert primary["estimate"] == pytest.approx(ratio)
    assert primary["ci_high"] == pytest.approx(ratio * exp(1.959964 * spread))


def test_new_overwrites_nothing_and_a_slip_in_trial_py_is_explained(tmp_path):
    assert sapbook("new", "2nd Trial", cwd=tmp_path).returncode == 0
    trial = tmp_path / "2nd Trial" / "trial.py"
    trial.write_text("import pandas\nTRIAL = Trail()\n")
    assert sapbook("new", trial.parent).returncode == 2 and "Trail" in trial.read_text()
    run = sapbook("build", trial.parent, cwd=tmp_path)
    assert run.returncode == 2 and "trial.py, line 2: NameError" in run.stderr
    assert "Traceback" not in run.stderr
