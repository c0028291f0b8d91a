# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
# ---

# %% [markdown]
# # 5b Participant flow
#
# **Plan.** The CONSORT diagram counts those screened, excluded (for each of eight reasons),
# consented and randomized. In each arm it counts those who completed the intervention within a
# month of baseline (of the repeat baseline, in the delayed arm), later, or never. It then counts
# those lost to follow-up (no contact more than 6 months after the intervention), those who
# discontinued (for each of seven reasons), those with no primary outcome, those excluded from
# analysis, and those analysed, within or outside the window. The primary report stops at 3 months;
# later attrition is given by visit.

# %% tags=["parameters"]
lock = None

# %% tags=["hide-input"]
from sapbook.notebook import open_section
from sapbook.report.descriptive import descriptive_table
from sapbook.stats.describe import describe
from sapbook.stats.flow import Exit, Stage, count_flow
from sapbook.trials.hears.populations import (
    before_randomization,
    reasons_missing,
    timing_of_primary,
)

page = open_section("hears", "flow", globals())
people, screening = page.data["participants"], page.data["screening"]

# %%
in_each_arm = [
    Stage("Allocated", people["delivery"]),
    Exit("Missing primary outcome", people["hhie_s_3m"].isna(), reasons_missing(people)),
    Exit("Excluded from analysis: no baseline HHIE-S", people["hhie_s_base"].isna()),
    Stage("Analysed", timing_of_primary(people)),
]
with page.analysis("flow") as record:
    if len(screening):
        record(count_flow(screening, before_randomization(screening)))
    record(count_flow(people, [Stage("Randomized")]))
    record(count_flow(people, in_each_arm, by="arm"))

with page.analysis("attrition") as record:
    record(describe(page.data["attendance"], ["attendance"], by="arm", visit="visit"))

# %% tags=["hide-input"]
notes = [
    "Analysed means with an observed change in HHIE-S. The estimator uses the baseline data of "
    "everyone randomized. The delayed arm receives the intervention after the primary endpoint."
]
notes += [] if len(screening) else ["The lock has no screening data."]
page.flow("flow", "CONSORT diagram, up to the primary endpoint", notes)

analysed = page.results.by("group", "flow", outcome="Analysed", term="")
page.say(
    f"Of {page.results.one('flow', outcome='Randomized').show('n')} randomized, the change in "
    f"HHIE-S was observed for {analysed['Immediate'].show('n')} in the immediate arm and "
    f"{analysed['Delayed'].show('n')} in the delayed arm."
)
page.table(
    descriptive_table(page.results, "attrition"),
    "Withdrawals, missed visits and loss to follow-up, by visit",
    [
        "Population: everyone randomized. Counts of those who left are cumulative. Only the "
        "delayed arm has a separate visit 3 months after intervention, about 6 months after "
        "enrolment."
    ],
)
