# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
# ---

# %% [markdown]
# # C4.1 Outcomes at 6 months by assignment
#
# **Plan.** Compare the assigned arms at 6 months, among those with each score (Table 1): the
# changes from baseline in APHAB, HHI-E and SSQ, the SADL global score and the IOI-HA total. The
# null hypothesis is equal means; use a t-test where the outcome looks normal, and the
# Kruskal-Wallis test otherwise. Compare the 25-point and 15-point responders by chi-square tests,
# with counts and percentages of those eligible. Describe the 6-month totals and subscales (Table
# 2), and draw box plots of the APHAB global score and its change.

# %% tags=["parameters"]
lock = None
normality_alpha = None
equal_variance = None
t_test_for = None
kruskal_wallis_for = None

# %% tags=["hide-input"]
from sapbook.notebook import open_section
from sapbook.report.boxes import BOX_NOTE, box_plot
from sapbook.report.descriptive import descriptive_table
from sapbook.stats.describe import describe
from sapbook.trials.bilateral import shells, views
from sapbook.trials.bilateral.comparisons import compare_groups, describe_outcomes

page = open_section("bilateral", "outcomes_6m", globals())
people = page.data["participants"]
settings = page.parameters

# %%
with page.analysis("outcomes_6m") as record:
    record(describe_outcomes(people, shells.OUTCOMES_6M, by="assign"))

for outcome in shells.OUTCOMES_6M:
    with page.analysis("outcomes_6m_tests", outcome=outcome) as record:
        record(compare_groups(people, outcome, "assign", settings))

completers = people[people["aphab_global_6m"].notna()]
responders = ["aphab_responder25_6m", "aphab_responder15_6m"]
with page.analysis("completers_6m") as record:
    record(describe_outcomes(completers, responders, by="assign"))
for outcome in responders:
    with page.analysis("completers_6m_tests", outcome=outcome) as record:
        record(compare_groups(completers, outcome, "assign", settings))

with page.analysis("clinical_6m") as record:
    record(describe(people, shells.CLINICAL_6M, by="assign", total=False))

# %% tags=["hide-input"]
population = (
    "Population: everyone randomized, whatever aids they used after 3 months; each test of a "
    "score uses those who have it."
)
page.table(
    shells.tested_table(page.results, "outcomes_6m", "outcomes_6m_tests"),
    "Distributions of 6-Month Outcomes or Benefit Scores by Assigned Treatment Group",
    views.six_month_notes(page.results, "outcomes_6m_tests", population),
    number="1",
)
page.say(views.tests_sentence(page.results, "outcomes_6m_tests", "the assigned arms"))
page.table(
    views.choice_of_test_table(page.results, "outcomes_6m_tests", list(page.colours)),
    "The choice between the t-test and the Kruskal-Wallis test",
    [population, views.choice_of_test_note(list(page.colours), settings)],
)
page.table(
    shells.tested_table(page.results, "completers_6m", "completers_6m_tests"),
    "APHAB responders among those with a 6-month score",
    [
        "*Chi-Square test",
        f"**{shells.ELIGIBLE_NOTE}",
        "Population: those with a 6-month APHAB. Table 1 also counts the rest, as non-responders, "
        "so unequal dropout can make the two tables differ.",
        *views.sparse_table_notes(page.results, "completers_6m_tests"),
    ],
)
panels = {name: page.results.label(name) for name in ("aphab_global_6m", "aphab_global_change_6m")}
page.figure(
    box_plot(people, panels, "assign", page.colours, panel_height=2.5),
    "APHAB global score at 6 months, and its change, by assigned arm",
    ["Population: those with each score; N is in Tables 1 and 2. Lower is better.", BOX_NOTE],
    alt="Box plots by assigned arm of the APHAB global score at 6 months and of its change.",
)
page.table(
    descriptive_table(page.results, "clinical_6m"),
    "Distributions of Clinical Variables by Assigned Treatment",
    ["Population: everyone randomized.", shells.DIRECTIONS],
    number="2",
)
