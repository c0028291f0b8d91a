# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
# ---

# %% [markdown]
# # 6e Subgroups
#
# **Plan.** Explore the effect on the HHIE-S by cognition (MoCA of 26 or more, or under 26, with a
# point added for 12 years of education or fewer), by hearing loss (better-ear pure-tone average of
# 40 dB or less, or more), and by education (high school or less, or more). Another method may be
# used in a subgroup with fewer than 30 observed outcomes, or where the weight models fail.

# %% tags=["parameters"]
lock = None
n_boot = None
seed = None

# %% tags=["hide-input"]
from contextlib import suppress

from sapbook.notebook import open_section
from sapbook.report.forest import forest_plot
from sapbook.report.prose import excludes, listing
from sapbook.report.tables import results_table
from sapbook.stats import NotEstimable, dr_wls
from sapbook.stats.regression import fit_linear
from sapbook.trials.hears.notes import COLUMNS, DIRECTION, MODEL, replicates_note

page = open_section("hears", "subgroups", globals())
people, settings = page.data["participants"], page.parameters
boot = {"n_boot": settings.n_boot, "seed": settings.seed}


# %%
def estimate(rows):
    if rows["hhie_s_change"].count() >= 30:
        with suppress(NotEstimable):
            covariates = ["hhie_s_base", "age", "pta"]
            fit = dr_wls(rows, "hhie_s_change", "treated", covariates, (-40, 40), **boot)
            return fit, {"method": "DR-WLS"}
    imputed = rows.fillna(rows[["age", "pta"]].mean())
    fit = fit_linear(imputed, "hhie_s_change ~ arm + hhie_s_base + age + pta")
    effect = fit.difference("arm", "Immediate", "Delayed")
    return effect, {"method": "ANCOVA (fallback)", "n_observed": fit.n}


factors = ["cognition", "severity_group", "schooling"]
for factor in factors:
    for level in people[factor].cat.categories:
        with page.analysis(f"by_{factor}", outcome="hhie_s_change", group=level) as record:
            for result in estimate(people[people[factor] == level]):
                record(result)

# %% tags=["hide-input"]
groups = {page.results.label(f): page.results.by("group", f"by_{f}") for f in factors}
rows = {"Everyone (primary)": page.results.one("primary"), **groups}
found = {level: result for levels in groups.values() for level, result in levels.items()}
notes = [
    f"{MODEL} {DIRECTION} {replicates_note(found.values())}",
    "A participant with no value of a factor is in neither of its subgroups. The fallback is "
    "analysis of covariance on the same terms, with a t interval; its N is those observed.",
]
title = "Effect on the change in HHIE-S, by subgroup"
page.table(results_table(rows, {"Method": "{method}", **COLUMNS}, stub="Subgroup"), title, notes)
page.figure(
    forest_plot(rows, "Difference in change in HHIE-S", favours=("immediate", "delayed")),
    title,
    notes,
    alt="Forest plot of the effect overall and in six subgroups, as in the table above.",
)
clear = [level for level, result in found.items() if not result.reason and excludes(result)]
page.say(
    f"The interval excludes zero for: {listing(clear, 'no subgroup')}. The plan has no test of "
    "whether subgroups differ from one another, and these intervals are not one."
)
