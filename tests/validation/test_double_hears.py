from building import build, values
from outside import agree, recorded

R = recorded("double_hears")
# The two bootstraps draw different samples. A 2.5% quantile of 10,000 replicates has a standard
# error of 0.027 of their SD, so four standard errors of the difference of two come to 0.15 SD.
LIMIT_TOLERANCE = round(0.15 * R["se"], 2)
TOLERANCES = {"estimate": 1e-6, "ci_low": LIMIT_TOLERANCE, "ci_high": LIMIT_TOLERANCE}


def test_the_primary_result_matches_r_from_the_raw_files():
    primary = values(build("hears", only=["primary"]), "primary")
    source = {"data": "hears sample lock", "reference": "double_hears.R"}
    for name, tolerance in (TOLERANCES | {"n": 0, "n_observed": 0}).items():
        agree(primary[name], R[name], what=f"Baltimore HEARS: {name}", abs=tolerance, **source)
