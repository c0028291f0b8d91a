"""The ACHIEVE book beside R: `python benchmarks/achieve.py [--quick]`.

The whole build (sections, HTML and PDF, one worker) is timed against lmer fitting the book's mixed
models alone. R is handed each finished design matrix, and computes no degrees of freedom. That
takes some minutes; --quick uses two imputations and three models, and judges no target.
"""

import contextlib
import io
import os
import runpy
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any
from unittest import mock

import pandas as pd
import psutil

from harness import meets, r_seconds
from sapbook.build.execute import run_sections
from sapbook.build.jobs import plan_jobs
from sapbook.build.workspace import TASK_VARIABLE, write_task
from sapbook.stats.design import build_design
from sapbook.stats.imputation import Imputations
from sapbook.study.catalog import find_book
from sapbook.study.study import open_study
from sapbook.trials.achieve import trajectories

Model = tuple[pd.DataFrame, str, bool]
"""A model's table (y0, y1... x0, x1... and grouping columns), its slopes, and if it is REML."""


def time_build(folder: Path, parameters: dict[str, int]) -> tuple[float, float]:
    """Wall seconds, and the peak gigabytes resident in the command and its kernels together."""
    command = [sys.executable, "-m", "sapbook", "build", "achieve", "--out", str(folder)]
    options = [word for name, value in parameters.items() for word in ("-p", name, str(value))]
    start, peak = time.perf_counter(), 0
    build = psutil.Popen([*command, "--workers", "1", *options], stdout=subprocess.DEVNULL)
    while build.poll() is None:
        with contextlib.suppress(psutil.NoSuchProcess):
            family = [build, *build.children(recursive=True)]
            peak = max(peak, sum(process.memory_info().rss for process in family))
        time.sleep(0.1)
    if build.returncode:
        sys.exit("The build failed.")
    return time.perf_counter() - start, peak / 1e9


def models_of_the_book(folder: Path, parameters: dict[str, int]) -> list[Model]:
    """Run each notebook again in this process, and note every mixed model that it fits."""
    models: list[Model] = []
    fit = trajectories.fit_mixed_imputed

    def noting(data: Any, formula: str, subject: str, **options: Any) -> Any:
        fits = fit(data, formula, subject, **options)
        rows, outcome = fits.rows, formula.split("~")[0].strip()
        y = (
            data.values(outcome)[:, rows.index].T
            if isinstance(data, Imputations)
            else rows[outcome]
        )
        slopes = [options["slope"]] if isinstance(options["slope"], str) else options["slope"]
        parts = {"y": y, "x": build_design(rows, formula).x}
        table = [pd.DataFrame(pd.DataFrame(v).to_numpy()).add_prefix(k) for k, v in parts.items()]
        table.append(rows[[subject, "household", *slopes]].reset_index(drop=True))
        models.append((pd.concat(table, axis=1), " + ".join(slopes), options["method"] == "reml"))
        return fits

    study = open_study(find_book("achieve"), None, parameters)
    jobs = plan_jobs(study, folder / "sections")
    run_sections([jobs[name] for name in study.plan.with_needs(["multiplicity", "sensitivity"])])
    for name, job in jobs.items():
        write_task(job.task(folder / name), folder / "task")
        with (
            mock.patch.dict(os.environ, {TASK_VARIABLE: str(folder / "task")}),
            mock.patch.object(trajectories, "fit_mixed_imputed", noting),
            contextlib.redirect_stdout(io.StringIO()),
        ):
            runpy.run_path(str(study.book.notebook(name)))
    return models


def lmer_seconds(table: pd.DataFrame, slopes: str, reml: bool) -> float:
    setup = f"""
        suppressMessages(library(lme4))
        X <- as.matrix(rows[grep("^x[0-9]", names(rows))])
        fit <- function(y) suppressMessages(suppressWarnings(lmer(
            y ~ 0 + X + (1 | household) + ({slopes} | participant_id), cbind(rows, y = y),
            REML = {str(reml).upper()}, control = lmerControl(check.nobs.vs.nRE = "ignore"))))
        invisible(lmer(Reaction ~ Days + (Days | Subject), sleepstudy))
    """
    return r_seconds(setup, 'for (y in rows[grep("^y[0-9]", names(rows))]) fit(y)', rows=table)


def compare(quick: bool) -> bool:
    parameters = {"imputations": 2} if quick else {}
    with tempfile.TemporaryDirectory() as folder:
        ours, gigabytes = time_build(Path(folder, "out"), parameters)
        models = models_of_the_book(Path(folder), parameters)[: 3 if quick else None]
    fits = sum(table.filter(regex=r"^y\d").shape[1] for table, _, _ in models)
    theirs = sum(lmer_seconds(*model) for model in models)
    print(f"sapbook, the whole book: {ours:.0f} s and {gigabytes:.2f} GB")
    print(f"lmer, {fits} fits of {len(models)} models: {theirs:.0f} s")
    return quick or all(
        [
            meets("times faster than lmer's fits alone", theirs / ours, at_least=1),
            meets("peak memory, GB", gigabytes, under=3),
        ]
    )


if __name__ == "__main__":
    sys.exit(not compare("--quick" in sys.argv))
