"""Bias, coverage and power by simulation: `make simulate`, or `ARGS="hears define"` for some.

Each module of studies/ has `TRIALS`, `SCENARIOS` (a label for each effect) and
`one_trial(seed, effect)`, which returns that trial's findings.
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module
from math import sqrt
from pathlib import Path

import pandas as pd

from sapbook.errors import NotEstimable
from validation.pages import write_table

HEADERS = ["Analysis", "Scenario", "Trials", "Truth", "Bias", "Coverage, %", "Rejected, %"]


def attempt(name, seed, effect):
    try:
        return import_module(f"validation.studies.{name}").one_trial(seed, effect)
    except NotEstimable:
        return []


def percent(hits):
    return f"{100 * hits.mean():.1f} ({100 * hits.std(ddof=0) / sqrt(len(hits)):.1f})"


def summarize(scenario, findings, trials):
    """An analysis with several findings in a trial, as the lasso has, counts each of them."""
    for analysis, rows in findings.groupby("analysis", sort=False):
        covered = rows["truth"].between(rows["ci_low"], rows["ci_high"])
        off = abs(covered.mean() - 0.95) > 3 * sqrt(0.95 * 0.05 / len(rows))
        error = rows["estimate"] - rows["truth"]
        tested = [percent(covered) + (" †" if off else ""), percent(rows["rejects"])]
        yield [
            analysis,
            scenario,
            str(trials) if len(rows) == trials else f"{trials} ({len(rows)} intervals)",
            f"{rows['truth'].iloc[0]:.3g}" if rows["truth"].nunique() == 1 else "varies",
            f"{error.mean():.3f} ({error.sem():.3f})",
            *(tested if rows["ci_low"].notna().any() else ["–", "–"]),
        ]


def run_study(name, workers, trials):
    study = import_module(f"validation.studies.{name}")
    count, rows = trials or study.TRIALS, []
    with ProcessPoolExecutor(workers) as pool:
        for at, (scenario, effect) in enumerate(study.SCENARIOS.items(), 1):
            seeds = range(at * 100_000, at * 100_000 + count)
            found = pool.map(attempt, [name] * count, seeds, [effect] * count, chunksize=5)
            rows += summarize(scenario, pd.DataFrame([f for fs in found for f in fs]), count)
    print(pd.DataFrame(rows, columns=HEADERS).to_string(index=False), flush=True)
    if not trials:
        write_table("operating-characteristics", name, HEADERS, rows)


if __name__ == "__main__":
    every = sorted(path.stem for path in Path(__file__).with_name("studies").glob("*.py"))
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("studies", nargs="*", default=every)
    parser.add_argument("--workers", type=int)
    parser.add_argument("--trials", type=int, help="a short try, which leaves the book alone")
    options = parser.parse_args()
    for name in options.studies:
        run_study(name, options.workers, options.trials)
