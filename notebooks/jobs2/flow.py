# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
# ---

# %% [markdown]
# # 1 Participant flow
#
# **Plan.** Count by arm those randomized, those who attended the workshop, and those whose
# outcome was observed. Everyone randomized is analysed in the arm assigned.

# %% tags=["parameters"]
lock = None

# %% tags=["hide-input"]
from sapbook.notebook import open_section
from sapbook.stats.flow import Exit, Stage, count_flow

page = open_section("jobs2", "flow", globals())
people = page.data["participants"]

# %%
in_each_arm = [
    Stage("Allocated", {"Attended the workshop": people["attended"] == 1}),
    Exit("Score missing at baseline or follow-up", people["change"].isna()),
    Stage("Outcome observed"),
]
with page.analysis("flow") as record:
    record(count_flow(people, [Stage("Randomized")]))
    record(count_flow(people, in_each_arm, by="treat"))

# %% tags=["hide-input"]
page.flow("flow", "Participant flow", ["Population: everyone randomized who is in the lock."])

randomized = page.results.one("flow", outcome="Randomized").show("n")
observed = page.results.by("group", "flow", outcome="Outcome observed")
page.say(
    f"Of {randomized} people randomized, the outcome was observed for "
    f"{observed['Workshop'].show('n')} in the workshop arm and "
    f"{observed['Booklet'].show('n')} in the booklet arm."
)
