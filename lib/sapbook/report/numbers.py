"""Numbers as SAS prints them: ties away from zero, no negative zero, a floor on p-values."""

from decimal import ROUND_HALF_UP, Context, Decimal
from math import isinf, isnan

BLANK = "–"


def fixed(value: float, digits: int = 1) -> str:
    if isnan(value):
        return BLANK
    if isinf(value):
        return "∞" if value > 0 else "-∞"
    # Fourteen figures, so that a tie which floating point stores as 1.00499999… is still a tie.
    exact = Decimal(f"{value:.14g}")
    rounded = exact.quantize(Decimal(1).scaleb(-digits), ROUND_HALF_UP, Context(prec=400))
    return f"{abs(rounded) if rounded == 0 else rounded:f}"


def p_value(value: float) -> str:
    if value < 0.001:
        return "<0.001"
    return ">0.999" if 0.999 < value < 1 else fixed(value, 3)


def p_clause(value: float) -> str:
    """'p = 0.031' or 'p < 0.001'."""
    text = p_value(value)
    return f"p {text[0]} {text[1:]}" if text[0] in "<>" else f"p = {text}"
