# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
# ---

# %% [markdown]
# # D4.3 EMA answers by scenario
#
# **Plan.** For each of the four questions, plot the distribution of answers in each standard
# scenario for the one-aid and two-aid groups, without tests. The groups are by assignment up to 3
# months, and by 3-month choice afterwards. The scenarios are television at a volume set for others,
# talk with one person in quiet, talk in a busy street or shop, and talk in a group.

# %% tags=["parameters"]
lock = None

# %% tags=["hide-input"]
from sapbook.notebook import open_section
from sapbook.report.boxes import BOX_NOTE, box_plot
from sapbook.report.prose import listing
from sapbook.report.tables import results_table
from sapbook.stats.describe import describe
from sapbook.trials.bilateral.derived_variables import EMA_QUESTIONS

page = open_section("bilateral", "ema_scenarios", globals())
answers = page.data["ema"]

# %%
groups = {"0-3 Months": "assign", "3-6 Months": "ha_choice_3m"}
for period, group in groups.items():
    rows = answers[answers["period"] == period]
    with page.analysis("ema_scenarios", visit=period) as record:
        for scenario, rated in rows.groupby("scenario", observed=False):
            record(describe(rated, list(EMA_QUESTIONS), by=group, total=False), term=scenario)

# %% tags=["hide-input"]
panels = {name: page.results.label(name) for name in EMA_QUESTIONS}
note = (
    "Population: every rating of a scenario that happened, so a participant counts once for each "
    "survey. Lower is better for difficulty, and higher for the other questions."
)
for (period, group), split in zip(groups.items(), ("assignment", "3-month choice"), strict=True):
    rows = answers[answers["period"] == period]
    figure = box_plot(
        rows, panels, group, page.colours, across="scenario", columns=2, panel_height=2
    )
    for axes in figure.axes:
        axes.set(ylim=(-5, 105), yticks=range(0, 101, 25))
    page.figure(
        figure,
        f"EMA answers by scenario and {split}, {period.lower()}",
        [f"{note} N is in the table below.", BOX_NOTE],
        alt=f"Four panels, one for each question, with a box for each scenario and {split}. The "
        "table below gives the means.",
    )

lines = [(period, arm) for period in groups for arm in page.colours]
cells = {
    label: {
        scenario: [
            page.results.one("ema_scenarios", outcome=name, visit=period, group=arm, term=scenario)
            for period, arm in lines
        ]
        for scenario in answers["scenario"].cat.categories
    }
    for name, label in panels.items()
}
page.table(
    results_table(cells, dict.fromkeys(lines, "{mean} ({sd}); {n}")),
    "EMA answers by scenario",
    [f"{note} Mean (SD); number of ratings. Groups are by assignment, then by 3-month choice."],
)
difficulty = page.results.frame("ema_scenarios", outcome="ema_q5", visit="0-3 Months")
hardest = [
    f"{rated.loc[rated['mean'].idxmax(), 'term'].lower()} in the {arm.lower()} arm"
    for arm, rated in difficulty.dropna(subset="mean").groupby("group", sort=False)
]
if hardest:
    page.say(f"Before 3 months, the most difficult scenario on average was {listing(hardest)}.")
