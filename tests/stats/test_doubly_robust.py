import numpy as np
import pandas as pd
import pytest
from scipy.special import expit

from outside import agree, public_data, recorded
from sapbook.errors import InputError
from sapbook.stats import NotEstimable, dr_wls
from sapbook.stats.inference.bootstrap import bca_interval

R = recorded("dr_wls")
ESTIMATE_TOLERANCE = 1e-6
LIMIT_TOLERANCE = 1e-10
COVARIATES = ["depress1", "age", "econ_hard"]
MODELS = {
    "bounded": {"bounds": (-4, 4)},
    "linear": {},
    "principal_score": {"bounds": (-4, 4), "adherence": "comply"},
    "inverse": {"bounds": (-4, 4), "adherence": "comply", "complier_weights": "inverse"},
}


def jobs(variant="whole"):
    """The data sets of tests/reference/dr_wls.R."""
    data = public_data("mediation/jobs").eval("change = depress2 - depress1")
    row, depress = data["rownames"], data["depress1"]
    lost = {
        "whole": row < 0,
        "holed": (row % 7 == 0) | ((depress > 2.5) & (row % 2 == 0)),
        "capped": (depress > 1.7) & (row % 25 != 0),
        "separated": (data["treat"] == 1) & (row % 5 == 0),
    }[variant]
    holes = {"age": 11, "econ_hard": 13, "comply": 17} if variant == "holed" else {}
    blanked = {name: data[name].mask(row % step == 0) for name, step in holes.items()}
    return data.assign(change=data["change"].mask(lost), **blanked)


def fit(data, **options):
    return dr_wls(data, "change", "treat", COVARIATES, **{"n_boot": 0, **options})


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("variant", R["estimates"])
def test_estimate_matches_glm(variant, model):
    found = fit(jobs(variant), **MODELS[model]).estimate
    data = "JOBS II" if variant == "whole" else "JOBS II, values removed"
    what = "dr_wls: " + ("complier effect" if "adherence" in MODELS[model] else "estimate")
    expected = R["estimates"][variant][model]
    agree(found, expected, what=what, data=data, reference="R glm", abs=ESTIMATE_TOLERANCE)


def test_weights_are_capped_and_keep_the_rows_order():
    data = jobs("capped").sample(frac=1, random_state=0)
    data.loc[data.index[::9], "age"] = np.nan
    result = fit(data)
    assert result.n_capped == (result.weights["weight"] == 20).sum() > 0
    assert ((result.weights["weight"] == 0) == data["change"].isna()).all()


@pytest.mark.parametrize("level", R["bootstrap"]["limits"])
def test_bca_limits_match_boot_ci(level):
    boot = R["bootstrap"]
    replicates, influence = np.array(boot["replicates"]), np.array(boot["influence"])
    found = bca_interval(boot["estimate"], replicates, influence, float(level))
    source = {"data": "JOBS II, 120 rows", "reference": "R boot.ci", "abs": LIMIT_TOLERANCE}
    agree([found.ci_low, found.ci_high], boot["limits"][level], what="dr_wls: BCa limits", **source)


def test_replicates_and_influence_match_refits_in_r(monkeypatch):
    """R copies rows and imputes within each copy; we weight them."""
    boot, found = R["bootstrap"], []

    def use_counts_from_r(statistic, n, n_boot, seed):
        found.extend(statistic(np.array(boot["first_counts"], dtype=float)))
        return np.array(boot["replicates"])

    monkeypatch.setattr("sapbook.stats.causal.doubly_robust.resample", use_counts_from_r)
    result = fit(jobs("holed").head(120), bounds=(-4, 4), n_boot=499)
    assert found == pytest.approx(boot["replicates"][:10], abs=ESTIMATE_TOLERANCE)
    assert result.influence == pytest.approx(boot["influence"], abs=ESTIMATE_TOLERANCE)
    assert [result.ci_low, result.ci_high] == pytest.approx(boot["limits"]["0.95"], abs=1e-6)


@pytest.mark.parametrize("seed", range(8))
def test_the_p_value_is_the_level_at_which_a_limit_is_zero(seed):
    rng = np.random.default_rng(seed)
    replicates = rng.gamma(9, size=4000) - rng.uniform(5, 13)
    estimate, influence = np.quantile(replicates, 0.45), rng.gamma(2, size=40) - 2
    p_value = bca_interval(estimate, replicates, influence).p_value
    at_p = bca_interval(estimate, replicates, influence, 1 - p_value)
    assert min(abs(at_p.ci_low), abs(at_p.ci_high)) < 1e-8


def planted(n, outcome_curve, missing_curve, seed=0):
    """The effect is 2. A curve in x makes that part's working model wrong."""
    rng = np.random.default_rng(seed)
    x, arm = rng.uniform(-1.5, 1.5, n), rng.integers(2, size=n)
    y = (
        2 * arm
        + 3 * x
        + outcome_curve * (np.exp(x) - np.sinh(1.5) / 1.5) * arm
        + rng.normal(size=n)
    )
    seen = rng.random(n) < expit(1.5 - x - 0.7 * arm - missing_curve * arm * (x**2 + x))
    return pd.DataFrame({"y": np.where(seen, y, np.nan), "arm": arm, "x": x})


@pytest.mark.parametrize(("outcome_curve", "missing_curve"), [(2, 0), (0, 0.6)])
@pytest.mark.parametrize("bounds", [None, (-100, 100)])
def test_recovers_the_effect_when_one_model_is_wrong(outcome_curve, missing_curve, bounds):
    data = planted(200_000, outcome_curve, missing_curve)
    assert dr_wls(data, "y", "arm", ["x"], bounds, n_boot=0).estimate == pytest.approx(2, abs=0.03)
    assert abs(data.groupby("arm")["y"].mean().diff().iloc[1] - 2) > 0.3


def test_is_biased_when_both_models_are_wrong():
    assert abs(dr_wls(planted(200_000, 2, 0.6), "y", "arm", ["x"], n_boot=0).estimate - 2) > 0.1


def test_principal_scores_recover_a_planted_complier_effect_and_their_inverse_does_not():
    rng = np.random.default_rng(1)
    n = 200_000
    x, arm = rng.uniform(-1.5, 1.5, n), rng.integers(2, size=n)
    complier = rng.random(n) < expit(0.5 + x)
    effect = -10 - 4 * x
    y = 3 * x + effect * complier * arm + rng.normal(size=n)
    seen = rng.random(n) < expit(2 - 0.5 * x)
    data = pd.DataFrame({"y": np.where(seen, y, np.nan), "arm": arm, "x": x, "a": complier * arm})
    options = {"covariates": ["x"], "bounds": (-40, 40), "adherence": "a", "n_boot": 0}
    truth = effect[complier].mean()
    assert dr_wls(data, "y", "arm", **options).estimate == pytest.approx(truth, abs=0.04)
    assert (
        abs(dr_wls(data, "y", "arm", **options, complier_weights="inverse").estimate - truth) > 0.3
    )


@pytest.mark.parametrize("seed", range(5))
def test_ignores_row_order_and_units_and_flips_with_the_arms(seed):
    data = jobs("holed").sample(100, random_state=seed)
    expected = fit(data, bounds=(-4, 4)).estimate
    changed = data[::-1].assign(age=data["age"] * 365 + 1e5, treat=1 - data["treat"])
    assert fit(changed, bounds=(-4, 4)).estimate == pytest.approx(-expected, abs=1e-8)


def test_without_covariates_it_is_the_difference_in_means_with_its_usual_error():
    data = jobs()
    arms = data.groupby("treat")["change"]
    result = dr_wls(data, "change", "treat", bounds=(-4, 4), n_boot=2000)
    assert result.estimate == pytest.approx(arms.mean().diff().iloc[1], abs=1e-9)
    assert result.se == pytest.approx(np.sqrt((arms.sem() ** 2).sum()), rel=0.05)


def test_the_seed_decides_the_interval():
    first, again, other = (fit(jobs().head(80), n_boot=300, seed=seed) for seed in (1, 1, 2))
    assert first == again != other


def test_replicates_with_an_empty_arm_are_counted():
    data = jobs().head(60)
    controls = data.index[data["treat"] == 0]
    data.loc[controls[2:], "change"] = np.nan
    result = fit(data, bounds=(-4, 4), n_boot=2000)
    assert result.n_failed / 2000 == pytest.approx((1 - 2 / 60) ** 60, abs=0.025)


def test_constant_and_repeated_covariates_change_nothing():
    data = jobs("holed").assign(one=0.1, again=lambda d: d["age"] * 2)
    found = dr_wls(data, "change", "treat", [*COVARIATES, "one", "again"], (-4, 4), n_boot=0)
    assert found.estimate == pytest.approx(R["estimates"]["holed"]["bounded"], abs=1e-6)


@pytest.mark.parametrize(
    ("change", "error", "cause"),
    [
        ({"treat": lambda d: d["treat"] + 1}, InputError, "0 or 1; found 2"),
        ({"change": lambda d: d["change"] + 9}, InputError, "within the bounds"),
        ({"age": "old"}, InputError, "'age' must be numeric"),
        ({"age": np.nan}, NotEstimable, "no participant has a value of age"),
        ({"change": lambda d: d["change"].where(d["treat"] == 1)}, NotEstimable, "two control"),
        ({"change": 1.0}, NotEstimable, "the same"),
        ({"age": lambda d: d["treat"]}, NotEstimable, "cannot separate the arm"),
    ],
)
def test_bad_data_name_their_cause(change, error, cause):
    with pytest.raises(error, match=cause):
        fit(jobs().assign(**change), bounds=(-4, 4))


@pytest.mark.parametrize("seed", range(6))
def test_samples_that_lose_a_rare_covariate_give_no_warning(seed):
    rng = np.random.default_rng(seed)
    data = pd.DataFrame({"arm": np.arange(12) % 2, "age": rng.normal(size=12)})
    data["rare"], data["y"] = (data.index == 0) * 1.0, rng.normal(size=12)
    data["score"] = np.append(rng.normal(size=11), np.nan)
    found = dr_wls(data, "y", "arm", ["age", "rare", "score"], n_boot=400, seed=seed)
    assert found.ci_low < found.ci_high and found.n_failed < 200
