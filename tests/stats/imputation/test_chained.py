import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

from sapbook.errors import InputError, NotEstimable
from sapbook.stats.imputation import Equation, chained, draws, impute
from sapbook.stats.imputation.pooled_fit import fit_imputed
from sapbook.stats.regression import fit_linear

EFFECT = 2.0


def trial(seed=0, n=120):
    """Two visits with a planted effect, and dropout that depends on the baseline."""
    rng = np.random.default_rng(seed)
    treated, baseline = np.arange(n) % 2, rng.normal(size=n)
    first = baseline + EFFECT * treated + rng.normal(size=n)
    second = first + rng.normal(size=n)
    income = pd.Categorical.from_codes(
        np.digitize(baseline + rng.normal(size=n), [-1, 1]), [*"abc"]
    )
    data = pd.DataFrame(
        {
            "arm": pd.Categorical.from_codes(treated, ["Control", "Treated"]),
            "baseline": baseline,
            "income": income,
            "first": first,
            "second": second,
        }
    )
    for name in ["income", "first", "second"]:
        data.loc[rng.random(n) < special.expit(baseline - 1.2), name] = np.nan
    return data


CHAIN = [
    Equation("income", ["baseline", "first"]),
    Equation("first", ["arm", "baseline", "income", "second"]),
    Equation("second", ["arm", "first", "arm:first"], "linear"),
]


@pytest.mark.parametrize("seed", range(5))
def test_fills_what_is_missing_and_touches_nothing_else(seed):
    data = trial(seed).sample(frac=1, random_state=seed)
    before = data.copy()
    imputations = impute(data, CHAIN, m=3, iterations=3, seed=seed)
    pd.testing.assert_frame_equal(data, before)
    for completed in imputations:
        assert completed.notna().all(axis=None)
        pd.testing.assert_frame_equal(completed.where(data.notna()), data)
        assert completed["first"].isin(data["first"]).all()
    last = imputations.trace.query("variable == 'second' and iteration == 3")
    filled = imputations.values("second")[:, data["second"].isna()]
    np.testing.assert_allclose(last[["mean", "sd"]].T, [filled.mean(1), filled.std(1, ddof=1)])


def test_the_seed_decides_and_more_imputations_extend_fewer():
    few, many, other = (
        impute(trial(), CHAIN, m=m, iterations=3, seed=seed).values("second")
        for m, seed in [(3, 1), (8, 1), (3, 2)]
    )
    np.testing.assert_allclose(few, many[:3], atol=1e-9)
    assert not np.allclose(few, other)


def test_linear_draws_follow_the_exact_predictive_t():
    data = pd.DataFrame({"x": [0, 1, 2, 3, 4, 5, 9.0], "y": [1, 0, 4, 2, 6, 5, np.nan]})
    drawn = impute(data, [Equation("y", ["x"], "linear")], m=20_000).values("y")[:, -1]
    line = stats.linregress(data.dropna()["x"], data.dropna()["y"])
    scale = line.stderr * np.sqrt(17.5 * (1 + 1 / 6) + (9 - 2.5) ** 2)
    assert stats.kstest(drawn, stats.t(4, line.intercept + 9 * line.slope, scale).cdf).pvalue > 0.01


def test_intervals_cover_a_planted_effect():
    covered = []
    for seed in range(150):
        equation = Equation("first", ["arm", "baseline"], "linear")
        imputations = impute(trial(seed, n=60), [equation], m=20, seed=seed)
        pooled = fit_imputed(fit_linear, imputations, "first ~ arm + baseline").contrast(
            "arm[T.Treated]"
        )
        covered.append(pooled.ci_low < EFFECT < pooled.ci_high)
    assert stats.binomtest(sum(covered), len(covered), 0.95).pvalue > 0.01


@pytest.mark.parametrize("x", [-5, 0.2, 7.3, 18.6, 40])
def test_donors_are_the_nearest_and_equally_likely(x):
    data = pd.DataFrame({"x": [*range(20), x], "y": [*range(20), np.nan]})
    drawn = impute(data, [Equation("y", ["x"])], m=2000).values("y")[:, -1]
    donors, counts = np.unique(drawn, return_counts=True)
    assert set(donors) == set(np.argsort(abs(np.arange(20) - x))[:5])
    assert stats.chisquare(counts).pvalue > 0.001


def test_tied_donors_are_not_chosen_by_row_order():
    data = pd.DataFrame({"y": [*range(50), np.nan]})
    assert len(np.unique(impute(data, [Equation("y", [])], m=1000).values("y")[:, -1])) == 50


def test_categories_follow_a_planted_model():
    rng = np.random.default_rng(1)
    x = np.r_[rng.normal(size=20_000), 1.0]
    truth = special.softmax(np.c_[0 * x, x - 0.5, 0.5 - x], axis=1)
    codes = (rng.random((len(x), 1)) > truth.cumsum(axis=1)).sum(axis=1)
    codes[-1] = -1
    data = pd.DataFrame({"x": 2000 + x, "y": pd.Categorical.from_codes(codes, [*"abc", "unused"])})
    drawn = impute(data, [Equation("y", ["x"])], m=3000).values("y")[:, -1]
    assert np.bincount(drawn.astype(int)) / 3000 == pytest.approx(truth[-1], abs=0.03)


def test_separation_does_not_scramble_the_imputations():
    data = pd.DataFrame({"x": [0] * 50 + [1] * 51, "y": [0] * 50 + [1] * 50 + [np.nan]})
    drawn = impute(data, [Equation("y", ["x"], "logistic")], m=1000).values("y")[:, -1]
    assert 0.95 < drawn.mean() < 1


def test_a_stage_never_sees_a_later_value():
    def staged(data):
        first = impute(data, [Equation("first", ["arm", "baseline"])], m=4)
        return first, impute(first, [Equation("second", ["arm", "first"], "linear")])

    data = trial()
    first, both = staged(data)
    _, changed = staged(data.assign(second=data["second"].shift(1)))
    np.testing.assert_array_equal(both.values("first"), first.values("first"))
    np.testing.assert_array_equal(both.values("first"), changed.values("first"))
    assert first.completed(0)["second"].isna().any()
    assert set(both.trace["iteration"]) == {1}


def test_each_imputation_carries_on_from_its_own_values():
    data = trial().assign(second=lambda data: 2 * data["first"])
    first = impute(data, [Equation("first", ["baseline"])], m=4)
    first = first.with_column("half", first.values("first") / 2)
    both = impute(first, [Equation("second", ["half"], "linear")])
    np.testing.assert_allclose(both.values("second"), 2 * both.values("first"), atol=1e-9)


def test_rows_outside_fill_stay_missing():
    data = trial()
    alive = data.index >= 30
    equations = [
        Equation("first", ["baseline"], fill=alive),
        Equation("second", ["first"], fill=alive),
    ]
    completed = impute(data, equations, m=2).completed(1)
    assert completed["second"].isna().equals(data["second"].isna() & ~alive)


@pytest.mark.parametrize("how", ["fit_on", "predict_as"])
def test_control_based_imputation_removes_the_effect(how):
    data = trial(n=4000)
    control = data["arm"] == "Control"
    option = {"fit_on": control, "predict_as": {"arm": "Control"}}[how]
    equation = Equation("first", ["arm", "baseline"], "linear", **{how: option})
    imputations = impute(data, [equation], m=20)
    gain = imputations.values("first") - data["baseline"].to_numpy()
    assert gain[:, data["first"].isna() & ~control].mean() == pytest.approx(0, abs=0.1)
    assert imputations.left_out == {"fit_on": (("first", "arm[Treated]"),), "predict_as": ()}[how]


def test_arms_can_have_an_equation_each():
    data = trial(n=4000)
    arms = [data["arm"] == arm for arm in ["Control", "Treated"]]
    equations = [Equation("first", ["baseline"], fill=arm, fit_on=arm) for arm in arms]
    fits = fit_imputed(fit_linear, impute(data, equations, m=5), "first ~ arm + baseline")
    assert fits.contrast("arm[T.Treated]").estimate == pytest.approx(EFFECT, abs=0.1)


@pytest.mark.parametrize("variable", ["first", "income"])
def test_useless_predictors_are_named_and_do_no_harm(variable):
    data = trial().assign(same=0.1, double=lambda data: 2 * data["baseline"] + 1e6)
    data["lost"] = data[variable].isna()
    imputations = impute(data, [Equation(variable, ["baseline", "same", "double", "lost"])], m=300)
    assert [term for _, term in imputations.left_out] == ["same", "double", "lost[True]"]
    plain = impute(data, [Equation(variable, ["baseline"])], m=300)
    assert imputations.trace["mean"].mean() == pytest.approx(plain.trace["mean"].mean(), abs=0.08)


def test_inverse_root_inverts():
    x = np.random.default_rng(0).normal(size=(3, 30, 6))
    root = draws.inverse_root(x.mT @ x)
    np.testing.assert_allclose(root @ root.mT, np.linalg.inv(x.mT @ x), atol=1e-12)


@pytest.mark.parametrize(
    ("equations", "message"),
    [
        ([Equation("frist", [])], "nearest is 'first'"),
        ([Equation("first", "baseline")], "come as a list"),
        ([Equation("first", ["arm:first"])], "its own predictors"),
        ([Equation("first", ["second"])], "'second' predicts 'first', but stays missing"),
        ([Equation("first", []), Equation("first", [])], "same rows"),
        ([Equation("first", [], "norm")], "no method 'norm'"),
        ([Equation("income", [], "linear")], "needs a number"),
        ([Equation("income", [], "logistic")], "needs two values"),
        ([Equation("first", [], fill=[0, 1])], "true or false for each"),
        ([Equation("first", [], fit_on=pd.Series(True, range(1, 121)))], "index of the data"),
        ([Equation("first", ["arm"], predict_as={"arm": "Sham"})], "found 'Sham'"),
        ([Equation("first", [], predict_as={"arm": "Control"})], "must name a predictor"),
    ],
)
def test_wrong_equations_are_refused(equations, message):
    with pytest.raises(InputError, match=message):
        impute(trial(), equations, m=2)


@pytest.mark.parametrize(("y", "message"), [([np.nan] * 3, "no observed"), ([1, 2, None], "few")])
def test_too_little_data_is_not_estimable(y, message):
    with pytest.raises(NotEstimable, match=message):
        impute(pd.DataFrame({"x": [1, 2, 3], "y": y}), [Equation("y", ["x"])], m=2)


@pytest.mark.parametrize("seed", range(3))
def test_designs_kept_between_cycles_draw_what_designs_made_afresh_do(seed, monkeypatch):
    kept = impute(trial(seed), CHAIN, m=4, iterations=4, seed=seed)
    monkeypatch.setattr(chained, "MOST_KEPT", 0)
    afresh = impute(trial(seed), CHAIN, m=4, iterations=4, seed=seed)
    for name in kept.draws:
        assert kept.values(name) == pytest.approx(afresh.values(name), rel=1e-9)
