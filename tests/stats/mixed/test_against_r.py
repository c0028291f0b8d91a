"""nlme, lmerTest, pbkrtest and emmeans on real data: tests/reference/mixed_models.R."""

import numpy as np
import pytest
from pytest import approx

from outside import agree, public_data, recorded
from sapbook.stats.mixed import fit_mixed, fit_mmrm

R = recorded("mixed_models")
MODEL = "bdi ~ drug + arm * C(month)"
DEVIANCE, NLME_ESTIMATE = 1e-5, 2e-4  # absolute
LMER_ESTIMATE, VARIANCE, DF = 1e-5, 1e-4, 1e-4  # relative


@pytest.mark.parametrize("method", ["reml", "ml"])
@pytest.mark.parametrize("covariance", ["cs", "ar1", "ar1+subject", "un"])
def test_repeated_measures_match_nlme(blues, covariance, method):
    fit = fit_mmrm(blues, MODEL, "id", "month", covariance, method=method)
    expected = R["nlme"][method][covariance]
    source = {"data": "Beat the Blues", "reference": "R nlme"}
    agree(fit.deviance, expected["deviance"], what="fit_mmrm: deviance", abs=DEVIANCE, **source)
    agree(fit.params, expected["params"], what="fit_mmrm: estimates", abs=NLME_ESTIMATE, **source)
    if method == "reml":  # under ML, gls rescales its standard errors and SAS does not
        assert np.sqrt(np.diag(fit.vcov)) == approx(expected["se"], abs=NLME_ESTIMATE)
    if covariance in ("ar1", "un"):  # for the others, nlme does not scale by the Cholesky factor
        scaled = fit.residuals()["scaled"][:12].tolist()
        assert scaled == approx(expected["scaled"], abs=NLME_ESTIMATE)


@pytest.mark.parametrize("method", ["reml", "ml"])
@pytest.mark.parametrize("name", ["blues", "sleep", "bent", "pastes", "pixel"])
def test_random_effects_match_lmertest(blues, name, method):
    if name == "blues":
        fit = fit_mixed(blues, MODEL, "id", method=method)
    elif name == "sleep":
        data = public_data("lme4/sleepstudy")
        fit = fit_mixed(data, "Reaction ~ Days", "Subject", slope="Days", method=method)
    elif name == "bent":  # the first subject keeps two rows, for three random effects
        data = public_data("lme4/sleepstudy").drop(range(2, 10))
        data["late"] = (data["Days"] - 4).clip(lower=0)
        slopes = ["Days", "late"]
        fit = fit_mixed(data, "Reaction ~ Days + late", "Subject", slope=slopes, method=method)
    elif name == "pastes":
        data = public_data("lme4/Pastes")
        fit = fit_mixed(data, "strength ~ 1", "sample", cluster="batch", method=method)
    else:
        data = public_data("nlme/Pixel").assign(node=lambda d: d["Dog"].astype(str) + d["Side"])
        formula = "pixel ~ day + I(day**2)"
        fit = fit_mixed(data, formula, "node", slope="day", cluster="Dog", method=method)
    expected, table = R["lmer"][name][method], fit.coefficients()
    source = {"data": "Beat the Blues, sleepstudy, Pastes, Pixel", "reference": "R lmerTest"}
    agree(fit.deviance, expected["deviance"], what="fit_mixed: deviance", abs=DEVIANCE, **source)
    for column, key, what, tolerance in [
        ("estimate", "params", "estimates and SEs", LMER_ESTIMATE),
        ("se", "se", "estimates and SEs", LMER_ESTIMATE),
        ("df", "df", "Satterthwaite df", DF),
    ]:
        theirs = np.atleast_1d(expected[key])
        agree(table[column], theirs, what=f"fit_mixed: {what}", rel=tolerance, **source)
    assert sorted(fit.covariance_parameters) == approx(sorted(expected["variances"]), rel=VARIANCE)
    assert fit.residuals()["residual"][:12].tolist() == approx(expected["residual"], rel=VARIANCE)


def test_predicted_means_match_emmeans(blues):
    means = fit_mmrm(blues, MODEL, "id", "month", "cs").means("arm", "month")
    assert means["month"].tolist() == [0, 2, 4, 6, 8] * 2
    for statistic, expected in R["means"].items():
        source = {"data": "Beat the Blues", "reference": "R emmeans"}
        agree(
            means[statistic],
            expected,
            what="fit_mmrm: predicted means",
            rel=LMER_ESTIMATE,
            **source,
        )


def test_satterthwaite_f_matches_lmertest(blues):
    test = fit_mixed(blues, MODEL, "id").f_test("arm:C(month)")
    assert test.df_numerator == 4
    assert [test.test_statistic, test.df, test.p_value] == approx(R["satterthwaite_f"], rel=DF)


def test_kenward_roger_f_matches_pbkrtest(blues):
    complete = blues[blues.groupby("id")["bdi"].transform("count") == 5]
    fit = fit_mixed(complete, "bdi ~ arm * C(month)", "id", df_method="kenward-roger")
    test = fit.f_test([name for name in fit.params.index if name.startswith("arm")])
    found, source = (
        [test.test_statistic, test.df, test.p_value],
        {"data": "Beat the Blues", "reference": "R pbkrtest"},
    )
    agree(found, R["kenward_roger_f"], what="fit_mixed: Kenward-Roger F", rel=DF, **source)
