"""dr_wls beside R's boot with glm: one HEARS outcome, n = 151, 10,000 replicates."""

import sys
from pathlib import Path

import pandas as pd

from harness import meets, peak_megabytes, python_seconds, r_seconds
from sapbook.stats import dr_wls
from sapbook.study.catalog import find_book
from sapbook.study.study import open_study

COVARIATES = ["baseline", "age", "pta"]
R_FUNCTIONS = Path(__file__).parents[1] / "tests" / "reference" / "functions" / "dr_wls.R"


def primary_outcome() -> pd.DataFrame:
    people = open_study(find_book("hears"), None, {}).data["participants"]
    named = people.rename(columns={"hhie_s_change": "y", "hhie_s_base": "baseline"})
    return named[["y", "treated", *COVARIATES]]


def r_boot_seconds() -> float:
    """The unit of the whole-book targets too. glm keeps its default, looser, convergence."""
    return r_seconds(
        R_FUNCTIONS.read_text(),
        "suppressWarnings(boot::boot(d, function(d, i) dr_wls(d[i, ], 'y', 'treated', "
        "c('baseline', 'age', 'pta'), c(-40, 40), control = glm.control()), R = 10000))",
        d=primary_outcome(),
    )


def compare() -> tuple[float, bool]:
    """R's seconds, and whether the targets are met."""
    data = primary_outcome()
    ours = python_seconds(lambda: dr_wls(data, "y", "treated", COVARIATES, (-40, 40), 10_000))
    theirs = r_boot_seconds()
    print(f"n = {len(data)}: sapbook {ours:.3f} s, R {theirs:.1f} s")
    met = [meets("times faster", theirs / ours, 100), meets("MB", peak_megabytes(), under=500)]
    return theirs, all(met)


if __name__ == "__main__":
    sys.exit(not compare()[1])
