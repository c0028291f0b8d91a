from fractions import Fraction
from math import floor, inf, nan

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sapbook.report.numbers import fixed, p_clause, p_value


@pytest.mark.parametrize(
    ("value", "digits", "text"),
    [
        (1.25, 1, "1.3"),
        (-1.25, 1, "-1.3"),
        (2.5, 0, "3"),
        (1.005, 2, "1.01"),
        (0.1 + 0.35, 1, "0.5"),
        (-0.04, 1, "0.0"),
        (1e30, 1, "1" + "0" * 30 + ".0"),
        (nan, 1, "–"),
        (-inf, 1, "-∞"),
    ],
)
def test_rounds_as_sas_does(value, digits, text):
    assert fixed(value, digits) == text


@settings(derandomize=True, database=None, deadline=None)
@given(st.integers(-(10**7), 10**7), st.integers(0, 3))
def test_agrees_with_exact_arithmetic(thousandths, digits):
    size = floor(Fraction(abs(thousandths), 1000) * 10**digits + Fraction(1, 2))
    expected = Fraction(size if thousandths > 0 else -size, 10**digits)
    assert Fraction(fixed(thousandths / 1000, digits)) == expected


def test_p_values():
    shown = [p_value(p) for p in (0.00099, 0.001, 0.0125, 0.9996, 1, nan)]
    assert shown == ["<0.001", "0.001", "0.013", ">0.999", "1.000", "–"]
    assert [p_clause(1e-9), p_clause(0.2)] == ["p < 0.001", "p = 0.200"]
