# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
# ---

# %% [markdown]
# # 2.4.3f Secondary tests with Holm's adjustment
#
# **Plan.** Primary and secondary endpoints are judged at the 5% level, and the Bonferroni-Holm
# method adjusts that level for multiple comparisons. Each test is reported with its statistic, its
# p-value and a fitting effect size.

# %% tags=["parameters"]
lock = None
holm_family = None

# %% tags=["hide-input"]
from math import nan

from sapbook.notebook import open_section
from sapbook.report.tables import results_table
from sapbook.stats.multiplicity import adjust_p_values
from sapbook.trials.define.dictionary import COMPLETION_MONTHS, TFI_SUBSCALES, UTILITIES
from sapbook.trials.define.wording import DIRECTION, TEST_COLUMNS, by_direction, methods_note

page = open_section("define", "holm", globals())
results = page.results

# %%
endpoints = {
    "superiority": {"tfi_change": results.one("superiority")},
    "subscales": {name: results.one("repeated", outcome=name) for name in TFI_SUBSCALES},
    "utilities": {name: results.one("repeated", outcome=name) for name in UTILITIES},
    "adverse_events": {"adverse_events": results.one("adverse_events")},
    "adherence": {name: results.one("adherence", outcome=name) for name in COMPLETION_MONTHS},
}
family = {
    outcome: nan if test.reason else test["p_value"]
    for endpoint in page.parameters.holm_family
    for outcome, test in endpoints[endpoint].items()
}
with page.analysis("holm") as record:
    record(adjust_p_values(family, "holm", alpha=0.05).reset_index(names="outcome"))

# %% tags=["hide-input"]
columns = {header.replace("Difference", "Estimate"): cell for header, cell in TEST_COLUMNS.items()}
tests = {name: test for group in endpoints.values() for name, test in group.items()}
adjusted = {name: results.one("holm", outcome=name) for name in family}
rows = {
    results.label(name): [*[test] * len(columns), adjusted[name]]
    if name in family and not test.reason
    else test
    for name, test in tests.items()
}
page.table(
    results_table(rows, columns | ({"Holm p": "{p_adjusted}"} if family else {})),
    "All secondary tests",
    [
        f"Population: ITT. {methods_note(rows)}",
        f"Subscales and utilities are changes at 6 months. {DIRECTION} For adverse events the "
        "estimate is the rate ratio, Oto over therapist. For completion it is in percentage "
        "points, with Newcombe's score interval.",
        "Effect sizes are standardized differences, the rate ratio, and Cramér's V for completion. "
        "Intervals are not adjusted. A test that could not be run still counts in the family.",
    ],
)
significant = {results.label(name): tests[name] for name in family if adjusted[name]["rejected"]}
estimated = sum(not tests[name].reason for name in family)
page.say(
    f"Of {len(family)} secondary tests, {estimated} could be run. Significant at 5% after Holm's "
    f"adjustment: {by_direction(significant)}."
    if family
    else "The parameter holm_family is empty, so no test is adjusted.",
    summary=True,
)
