"""The usual ways to print a result, as templates for `Result.fill`."""

import re

__all__ = ["ESTIMATE"]

INTERVAL = "({ci_low}, {ci_high})"
ESTIMATE = "{estimate} " + INTERVAL
WITH_SE = "{estimate} ({se})"
WITH_INTERVAL = "{estimate} (95% CI {ci_low} to {ci_high})"
WITH_P_VALUE = "{estimate} (95% CI {ci_low} to {ci_high}; {p_value:p})"
COUNT = "{count} ({percent}%)"
F_TEST = "F({df_numerator:0}, {df}) = {test_statistic}"
CHI_SQUARE = "chi-square = {test_statistic} on {df:0} df"


def with_digits(template: str, digits: int) -> str:
    """The template, with these decimals for its estimate, limits and standard error."""
    return re.sub(r"\{(estimate|ci_low|ci_high|se)\}", rf"{{\1:{digits}}}", template)


# A ratio has two decimals, whatever its outcome's scale.
RATIO = with_digits(ESTIMATE, 2)
RATIO_WITH_P_VALUE = with_digits(WITH_P_VALUE, 2)
