from building import build, values
from outside import agree, recorded

R = recorded("double_ready2change")
TOLERANCES = dict.fromkeys(["estimate", "se", "ci_low", "ci_high"], 1e-4)
TOLERANCES |= {"df": 0.01, "p_value": 1e-6, "n": 0}


def test_the_primary_result_matches_r_from_the_raw_files():
    results = build("ready2change", only=["primary"])
    source = {"data": "ready2change sample lock", "reference": "double_ready2change.R"}
    for covariance, aic in R["aic"].items():
        found = values(results, "declared", term=covariance)["aic"]
        agree(found, aic, what=f"Ready2Change: AIC, {covariance}", abs=1e-4, **source)
    assert values(results, "declared", term="")["covariance"] == R["chosen"]
    primary = values(results, "primary")
    for name, tolerance in TOLERANCES.items():
        expected = R["kenward_roger"][name]
        agree(primary[name], expected, what=f"Ready2Change: {name}", abs=tolerance, **source)
