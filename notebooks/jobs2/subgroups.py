# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
# ---

# %% [markdown]
# # 5 Subgroups by sex
#
# **Plan.** Repeat the primary analysis for women and for men, and show both beside the overall
# effect in a forest plot. These estimates are exploratory.

# %% tags=["parameters"]
lock = None
n_boot = None
seed = None

# %% tags=["hide-input"]
from sapbook.notebook import open_section
from sapbook.report.forest import forest_plot
from sapbook.report.prose import effect_sentence
from sapbook.report.tables import results_table
from sapbook.stats import dr_wls

page = open_section("jobs2", "subgroups", globals())
people, settings = page.data["participants"], page.parameters

# %%
for sex in people["sex"].cat.categories:
    with page.analysis("by_sex", outcome="change", group=sex) as record:
        fit = dr_wls(
            people[people["sex"] == sex],
            outcome="change",
            arm="treated",
            covariates=["depress1", "age", "econ_hard"],
            bounds=(-4, 4),
            n_boot=settings.n_boot,
            seed=settings.seed,
        )
        record(fit)

# %% tags=["hide-input"]
by_sex = page.results.by("group", "by_sex")
rows = {"Everyone": page.results.one("primary"), "Sex": by_sex}
note = (
    "Population: everyone randomized, by recorded sex. DR-WLS with BCa intervals. Differences are "
    "workshop minus booklet; a negative one favours the workshop."
)
page.table(results_table(rows), "Effect on depressive symptoms, by sex", [note])
page.figure(
    forest_plot(rows, "Difference in change", favours=("workshop", "booklet")),
    "Effect on depressive symptoms, by sex",
    [note],
    alt="Forest plot of the difference in change, overall and by sex, as in the table above.",
)
for sex, result in by_sex.items():
    page.say(effect_sentence(result, f"change ({sex.lower()})", "the workshop", "the booklet"))
