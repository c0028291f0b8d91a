import numpy as np
import pandas as pd
import pytest

import sapbook as sb
from sapbook.stats.regression.residuals import ResidualShape, residual_shape
from sapbook.stats.regression.scale_choice import favoured_scale


def shape(y, group):
    fitted = pd.Series(y).groupby(group).transform("mean")
    return residual_shape(pd.DataFrame({"fitted": fitted, "scaled": y - fitted}))


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("used", ["raw", "sqrt"])
def test_the_scale_on_which_the_errors_were_planted_is_favoured(seed, used):
    rng, group = np.random.default_rng(seed), np.repeat(np.arange(9), 100)
    even = 5 + group**2 / 2 + rng.normal(size=len(group))
    for planted, y in [("raw", even), ("sqrt", even**2)]:
        shapes = {"raw": shape(y, group), "sqrt": shape(np.sqrt(y), group)}
        assert favoured_scale(shapes, used) == planted


@pytest.mark.parametrize(
    ("raw", "other"),
    [((0.3, 0, 1.4), (0, 0, 1)), ((0.25, 0.1, 1.7), (-0.6, 0.7, 0.7))],
    ids=["a mild departure", "a fault traded for its opposite"],
)
def test_a_small_gain_is_no_clear_case(raw, other):
    shapes = {"raw": ResidualShape(*raw, 900), "logit": ResidualShape(*other, 900)}
    assert favoured_scale(shapes, "raw") == "raw"


def test_the_sd_ratio_finds_a_planted_fan():
    fitted = np.tile([1, 2, 3], 5000)
    scaled = fitted * np.random.default_rng(0).normal(size=len(fitted))
    found = residual_shape(pd.DataFrame({"fitted": fitted, "scaled": scaled}))
    assert (found.sd_ratio, found.skewness, found.kurtosis) == pytest.approx((3, 0, 1.5), abs=0.2)


@pytest.mark.parametrize(
    ("scale", "expected"),
    [("raw", [10, 30, 50]), ("sqrt", np.sqrt([0, 20, 40])), ("logit", np.log([1 / 81, 1, 81]))],
)
def test_a_scale_measures_from_the_least_value_and_is_finite_at_both_ends(scale, expected):
    data = pd.DataFrame({"k10": [10, 30, 50, np.nan]})
    model = sb.on_scale(
        sb.Model(sb.fit_linear, "{outcome} ~ 1"), sb.number("k10", "", 10, 50), scale
    )
    assert model.fit(data).design.y.tolist() == pytest.approx(expected)


def test_the_square_root_needs_no_upper_bound_but_the_logit_does():
    model, drinks = sb.Model(sb.fit_linear, "y ~ arm"), sb.number("y", "Drinks", 0, np.inf)
    assert sb.on_scale(model, drinks, "sqrt").formula == "sqrt(y) ~ arm"
    with pytest.raises(sb.InputError, match="finite bounds"):
        sb.on_scale(model, drinks, "logit")


@pytest.mark.parametrize("seed", range(5))
def test_rounding_error_in_tied_fitted_values_does_not_move_the_sd_ratio(seed):
    rng = np.random.default_rng(seed)
    fitted, scaled = np.repeat([1.0, 2.0], 30), rng.normal(size=60)
    blurred = pd.DataFrame({"fitted": fitted + rng.normal(0, 1e-15, 60), "scaled": scaled})
    by_hand = scaled[40:].std() / scaled[:20].std()
    assert residual_shape(blurred).sd_ratio == pytest.approx(by_hand)
