import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import optimize

from outside import public_data
from sapbook.errors import InputError, NotEstimable
from sapbook.stats.mixed import fit_mixed, fit_mmrm

SAME = 1e-4  # between two routes to one optimum
NESTED = {"subject": "id", "slope": "years", "cluster": "home"}


def simulate(seed, n=24, home=0.5, slope=0.3, most_rows=5):
    rng = np.random.default_rng(seed)
    ids = np.repeat(np.arange(n), rng.integers(1, most_rows + 1, n))
    homes, years = ids * 2 // 3, rng.uniform(0, 3, len(ids))
    y = home * rng.normal(size=n)[homes] + rng.normal(size=n)[ids] + rng.normal(0, 0.5, len(ids))
    y += (slope * rng.normal(size=n)[ids] - 0.2) * years
    return pd.DataFrame({"id": ids, "home": homes, "years": years, "y": y})


def dense_deviance(data, theta):
    """-2 REML from the textbook formula, for Cholesky factors and standard deviations."""
    ids, homes, years, y = data[["id", "home", "years", "y"]].to_numpy().T
    x = np.column_stack([np.ones(len(y)), years])
    loadings = x @ [[theta[0], 0], [theta[1], theta[2]]]
    v = (ids[:, None] == ids) * (loadings @ loadings.T) + (homes[:, None] == homes) * theta[3] ** 2
    v += theta[4] ** 2 * np.eye(len(y))
    information = x.T @ np.linalg.solve(v, x)
    r = y - x @ np.linalg.solve(information, x.T @ np.linalg.solve(v, y))
    logs = np.linalg.slogdet(v)[1] + np.linalg.slogdet(information)[1]
    return logs + r @ np.linalg.solve(v, r) + (len(y) - 2) * np.log(2 * np.pi)


@pytest.mark.parametrize("seed", range(8))
def test_the_optimum_is_that_of_a_general_optimizer_on_or_off_a_bound(seed):
    data = simulate(seed, home=seed % 2, slope=0.3 * (seed % 4 > 1))
    best = optimize.minimize(lambda theta: dense_deviance(data, theta), [1, 0, 0.3, 0.5, 0.5])
    assert fit_mixed(data, "y ~ years", **NESTED).deviance == approx(best.fun, abs=SAME)


@pytest.mark.parametrize("seed", range(6))
def test_blocks_of_any_mix_of_sizes_give_the_textbook_fit(seed):
    """Small blocks are padded and joined, large ones are not, and one lock may have both."""
    data = simulate(seed, n=[30, 320][seed % 2], most_rows=3 + seed % 3)
    data["home"] = np.where(data["id"] < 2 * seed, -1, data["id"] * 9 // 10)
    fit = fit_mixed(data, "y ~ years", **NESTED)
    found, (ids, homes, years, y) = fit.covariance_parameters, data.to_numpy().T
    x = np.column_stack([np.ones(len(y)), years])
    own = [[found["subject"], found["covariance"]], [found["covariance"], found["slope"]]]
    v = (ids[:, None] == ids) * (x @ own @ x.T) + (homes[:, None] == homes) * found["cluster"]
    precision = np.linalg.inv(v + found["residual"] * np.eye(len(y)))
    vcov = np.linalg.inv(x.T @ precision @ x)
    beta = vcov @ x.T @ precision @ y
    assert fit.params.to_numpy() == approx(beta)
    assert fit.vcov.to_numpy() == approx(vcov)
    conditional = found["residual"] * precision @ (y - x @ beta)
    assert fit.residuals()["residual"].to_numpy() == approx(conditional, abs=1e-9)


def test_planted_variances_are_recovered():
    fit = fit_mixed(simulate(0, n=20_000), "y ~ years", **NESTED)
    truth = {"subject": 1, "covariance": 0, "slope": 0.09, "cluster": 0.25, "residual": 0.25}
    assert fit.covariance_parameters.to_dict() == approx(truth, rel=0.15, abs=0.015)
    assert fit.params["years"] == approx(-0.2, abs=3 * fit.contrast("years").se)


def test_a_variance_at_zero_is_reported_and_leaves_least_squares():
    data = public_data("lme4/Dyestuff2")
    fit = fit_mixed(data, "Yield ~ 1", "Batch", df_method="kenward-roger")
    assert fit.covariance_parameters["subject"] == 0
    assert fit.notes == ("the variance between participants is estimated at zero",)
    mean = fit.contrast("Intercept")
    assert (mean.se, mean.df) == approx((data["Yield"].sem(), len(data) - 1), rel=SAME)


def test_a_perfect_correlation_is_reported():
    fit = fit_mixed(simulate(1, slope=0), "y ~ years", "id", slope="years")
    subject, covariance, slope, _ = fit.covariance_parameters
    assert covariance**2 == approx(subject * slope)
    assert "perfectly correlated" in fit.notes[0]


def test_the_origin_and_unit_of_time_do_not_matter():
    data = simulate(3, n=60)
    years = fit_mixed(data, "y ~ years", **NESTED).contrast("years")
    dated = data.assign(years=data["years"] * 365 + 730_000)
    days = fit_mixed(dated, "y ~ years", **NESTED).contrast({"years": 365})
    assert (days.estimate, days.se, days.df) == approx((years.estimate, years.se, years.df), SAME)


def test_clusters_of_one_leave_the_model():
    data = simulate(2).assign(home=lambda d: d["id"])
    fit = fit_mixed(data, "y ~ years", **NESTED)
    assert fit.deviance == approx(fit_mixed(data, "y ~ years", "id", slope="years").deviance)
    assert "no cluster has two participants" in fit.notes[-1]


@pytest.mark.parametrize("noise", [0.2, 50])
@pytest.mark.parametrize("seed", range(4))
def test_a_refit_is_a_fresh_fit_of_the_new_outcome(seed, noise):
    data = simulate(seed, n=60, home=0, slope=0)
    rng = np.random.default_rng(seed)
    other = data.assign(y=data["y"] + rng.normal(0, noise, 60)[data["home"]] * (1 + data["years"]))
    again = fit_mixed(data, "y ~ years", **NESTED).refit(other["y"][::-1])
    assert again.deviance == approx(fit_mixed(other, "y ~ years", **NESTED).deviance)
    with pytest.raises(InputError, match="finite outcome for each"):
        again.refit(other["y"][1:])


def test_data_that_do_not_fit_the_model_are_refused():
    data = simulate(0)
    with pytest.raises(InputError, match="must belong to one 'home'"):
        fit_mixed(data.assign(home=np.arange(len(data))), "y ~ years", **NESTED)
    with pytest.raises(NotEstimable, match="more than one observation"):
        fit_mixed(data.drop_duplicates("id"), "y ~ years", "id")
    with pytest.raises(NotEstimable, match="within participants"):
        fit_mixed(data.assign(y=data["id"]), "y ~ 1", "id")
    with pytest.raises(NotEstimable, match="too few for its terms and random effects"):
        two_visits = data.groupby("id").head(2).assign(years=lambda d: d.groupby("id").cumcount())
        fit_mixed(two_visits, "y ~ years", "id", slope="years")


@pytest.mark.parametrize("seed", range(12))
def test_terms_that_fit_each_participants_mean_leave_no_subject_variance_to_estimate(seed):
    rng = np.random.default_rng(seed)
    people = pd.DataFrame(rng.normal(size=(6, 5)), columns=list("abcde")).reset_index(names="id")
    rows = people.loc[people.index.repeat(4)].assign(y=rng.normal(size=24), visit=[1, 2, 3, 4] * 6)
    with pytest.raises(NotEstimable):
        fit_mixed(rows, "y ~ a + b + c + d + e", "id")
    for covariance in ("cs", "ar1+subject", "un"):
        with pytest.raises(NotEstimable):
            fit_mmrm(rows, "y ~ a + b + c + d + e", "id", "visit", covariance)
