from pytest import approx

from building import build, values
from outside import recorded

R = recorded("btheb")
AIC, TEST = 1e-4, 1e-4  # absolute, and relative


def test_the_book_chooses_and_estimates_as_r_does():
    results = build("btheb", df_method="satterthwaite")
    for covariance, aic in R["aic"].items():
        assert values(results, "model", term=covariance)["aic"] == approx(aic, abs=AIC)
    assert values(results, "model", term="")["covariance"] == R["chosen"]
    primary = values(results, "primary")
    assert {name: primary[name] for name in R["primary"]} == approx(R["primary"], rel=TEST)
    assert primary["n"] == 100
    interaction = values(results, "model", term="interaction")
    assert interaction["p_value"] == approx(R["interaction"], rel=TEST)
