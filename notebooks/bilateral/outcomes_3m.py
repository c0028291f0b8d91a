# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
# ---

# %% [markdown]
# # B4.1 Outcomes at 3 months
#
# **Plan.** Compare the arms on each outcome, among those with its 3-month score (Table 1), and draw
# box plots. The null hypothesis is equal means. Use a t-test where the outcome looks normal, and
# the Kruskal-Wallis test otherwise. The outcomes are: the Glasgow Hearing Aid Benefit Profile
# (GHABP), aided questions 3 to 6, each scaled as $25(x - 1)$ and averaged over those of the four
# standard scenarios that happen; Satisfaction with Amplification in Daily Life (SADL), the mean of
# 15 items from 1 to 7, with 2, 4, 7 and 13 reversed, and without 11 and 14 where they do not apply;
# the change in the Hearing Handicap Inventory for the Elderly (HHI-E), a sum of 25 items worth 0, 2
# or 4; the International Outcome Inventory for Hearing Aids (IOI-HA), a sum of seven items from 1
# to 5; the change in the Speech, Spatial and Qualities scale (SSQ), a mean of 49 items, where an
# item ticked as not applicable is dropped only if its value is 50; the change in co-located speech
# in noise; the changes in auditory working memory, recognition and recall, each a percentage of 20;
# and the daily hours of use of each aid.

# %% tags=["parameters"]
lock = None
normality_alpha = None
equal_variance = None
t_test_for = None
kruskal_wallis_for = None

# %% tags=["hide-input"]
from sapbook.notebook import open_section
from sapbook.report.boxes import BOX_NOTE, box_plot
from sapbook.trials.bilateral import shells, views
from sapbook.trials.bilateral.comparisons import compare_groups, describe_outcomes

page = open_section("bilateral", "outcomes_3m", globals())
people = page.data["participants"]
settings = page.parameters

# %%
with page.analysis("outcomes_3m") as record:
    record(describe_outcomes(people, shells.OUTCOMES_3M, by="assign"))

for outcome in shells.OUTCOMES_3M:
    with page.analysis("tests_3m", outcome=outcome) as record:
        record(compare_groups(people, outcome, "assign", settings))

# %% tags=["hide-input"]
population = "Population: everyone randomized; each test uses those with that score."
page.table(
    shells.tested_table(page.results, "outcomes_3m", "tests_3m"),
    "Distributions of 3-Month Outcomes or Benefit Scores by Assigned Treatment Group",
    [
        "*T-test/Kruskal Wallis",
        f"{population} Hours of use are missing for an ear with no aid.",
        shells.DIRECTIONS,
    ],
    number="1",
)
page.say(views.tests_sentence(page.results, "tests_3m", "the arms"))
page.table(
    views.choice_of_test_table(page.results, "tests_3m", list(page.colours)),
    "The choice between the t-test and the Kruskal-Wallis test",
    [population, views.choice_of_test_note(list(page.colours), settings)],
)
page.figure(
    box_plot(people, shells.OUTCOMES_3M, "assign", page.colours, columns=4, panel_height=1.6),
    "Outcomes at 3 months by arm",
    ["Population: those with each score; N and directions are in Table 1.", BOX_NOTE],
    alt="Box plots by arm of the thirteen 3-month outcomes of Table 1.",
)
