import pytest

from building import build, read_results, values
from outside import recorded

R = recorded("dr_wls")["estimates"]["whole"]


def test_the_book_reports_what_r_finds(jobs2_built):
    results = read_results(jobs2_built / "jobs2")
    primary = values(results, "primary")
    assert primary["estimate"] == pytest.approx(R["bounded"], abs=1e-6)
    assert (primary["n"], primary["n_boot"]) == (899, 10_000)
    assert values(results, "complier")["estimate"] == pytest.approx(R["principal_score"], abs=1e-6)


def test_results_do_not_depend_on_the_number_of_workers(jobs2_built):
    assert build("jobs2").equals(read_results(jobs2_built / "jobs2"))
