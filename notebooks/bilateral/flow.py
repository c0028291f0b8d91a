# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
# ---

# %% [markdown]
# # A2 Study population
#
# **Plan.** Adults of 50 or over are randomized, within each of two sites, to one hearing aid or
# two. They have a mild to moderate sensorineural loss, with the ears under 20 dB apart on average
# from 500 to 4000 Hz. They have never used an aid, would accept either fitting, can read the
# questionnaires, and will buy the study's aids. Excluded are those with a suspected middle-ear or
# retrocochlear disorder, a fluctuating loss, severe tinnitus as their reason for wanting aids, or
# another illness that would hinder the study.
#
# The plan asks for no flow diagram. This one shows who enters the primary analysis.

# %% tags=["parameters"]
lock = None

# %% tags=["hide-input"]
from sapbook.notebook import open_section
from sapbook.stats.flow import Exit, Stage, count_flow

page = open_section("bilateral", "flow", globals())
people = page.data["participants"]

# %%
in_each_arm = [
    Stage("Allocated", people["which_site"]),
    Exit("No 3-month visit", people["no_visit_3m"] == 1),
    Exit("Seen, but lacks one or both APHAB scores", people["aphab_change"].isna()),
    Stage("Completers"),
]
with page.analysis("flow") as record:
    record(count_flow(people, [Stage("Randomized")]))
    record(count_flow(people, in_each_arm, by="assign"))

# %% tags=["hide-input"]
page.flow(
    "flow",
    "Participant flow to the primary analysis",
    [
        "Population: everyone randomized. Completers have an APHAB global score at baseline and at "
        "3 months."
    ],
)
completers = page.results.by("group", "flow", outcome="Completers")
page.say(
    f"The primary analysis has {completers['Unilateral'].show('n')} assigned one aid and "
    f"{completers['Bilateral'].show('n')} assigned two."
)
