# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
# ---

# %% [markdown]
# # 2.4.3b TFI subscales and quality of life
#
# **Plan.** In the ITT population, fit a linear mixed model for repeated measurements to each of
# the eight TFI subscales: intrusive, sense of control, cognitive, sleep, auditory, relaxation,
# quality of life and emotional. It has a random effect for the participant, and fixed effects for
# group, age group, sex and hearing band. Convert the EQ-5D-5L and the HUI3 to utilities by their
# value sets, and model each in the same way.

# %% tags=["parameters"]
lock = None
not_normal = None
eq5d_value_set = None

# %% tags=["hide-input"]
from sapbook.instruments.eq5d import value_set_name
from sapbook.notebook import open_section
from sapbook.report.over_time import means_over_time
from sapbook.report.prose import excludes
from sapbook.report.results import ESTIMATE
from sapbook.report.tables import results_table
from sapbook.trials.define.comparisons import course_over_time, fit_repeated, repeated_difference
from sapbook.trials.define.dictionary import TFI_SUBSCALES, UTILITIES, VISITS
from sapbook.trials.define.wording import (
    ADJUSTED,
    DIRECTION,
    TEST_COLUMNS,
    by_direction,
    methods_note,
    model_notes,
)

page = open_section("define", "repeated", globals())
results = page.results

# %%
itt = page.data["visits"].query("itt")
for outcome in [*TFI_SUBSCALES, *UTILITIES]:
    with_time = f"{outcome} ~ arm * visit + age_group + sex + hearing_band"
    as_written = f"{outcome} ~ arm + age_group + sex + hearing_band"
    normal = outcome not in page.parameters.not_normal  # a mixed model if so, else GEE

    with page.analysis("repeated", outcome=outcome) as record:
        record(repeated_difference(itt, with_time, normal=normal, at="6 months"))
    with page.analysis("repeated_course", outcome=outcome) as record:
        record(course_over_time(fit_repeated(itt, with_time, normal=normal)))
    with page.analysis("repeated_other_method", outcome=outcome) as record:
        record(repeated_difference(itt, with_time, normal=not normal, at="6 months"))
    with page.analysis("repeated_as_written", outcome=outcome) as record:
        record(repeated_difference(itt, as_written, normal=normal, at=None))

# %% tags=["hide-input"]
population = f"Population: ITT, all observed visits of those with known strata; {ADJUSTED}."


def show_tests(analysis, title, model):
    rows = results.by("outcome", analysis)
    notes = [
        f"{population} {model} {methods_note(rows)}",
        f"{DIRECTION} The effect size is the difference over the SD at baseline. P-values are "
        "before Holm's adjustment.",
        f"EQ-5D-5L utilities are by {value_set_name(page.parameters.eq5d_value_set)}.",
    ]
    page.table(results_table(rows, TEST_COLUMNS), title, [*notes, *model_notes(rows)])


show_tests(
    "repeated",
    "Difference in change from baseline to 6 months",
    "The model has visit and group by visit. Mixed models have a random intercept, REML estimates "
    "and Satterthwaite's degrees of freedom.",
)
main = results.by("outcome", "repeated")
estimated = {name: result for name, result in main.items() if not result.reason}
apart = {name: result for name, result in estimated.items() if excludes(result)}
page.say(
    f"Of the {len(estimated)} differences that could be estimated, the 95% interval excludes zero "
    f"for {by_direction(apart)}. Section 2.4.3f allows for the number of tests."
)

# %% [markdown]
# ## All visits

# %% tags=["hide-input"]
outcomes = [*TFI_SUBSCALES, *UTILITIES]
follow_up = list(VISITS.values())[1:]
rows = {
    results.label(name): [
        results.find("repeated_course", outcome=name, visit=visit, group="Difference")
        for visit in follow_up
    ]
    for name in outcomes
}
page.table(
    results_table(rows, dict.fromkeys(follow_up, ESTIMATE)),
    "Difference in change from baseline at each visit (95% CI)",
    [f"{population} The same models as above. {DIRECTION} A dash means no estimate."],
)
months = dict(zip(VISITS.values(), [0, 1, 3, 6, 12], strict=True))
for title, names, better in [
    ("subscales", TFI_SUBSCALES, "Lower"),
    ("utilities", UTILITIES, "Higher"),
]:
    panels = {}
    for name in names:
        with page.if_estimated():
            course = results.frame("repeated_course", outcome=name)
            panels[results.label(name)] = course[course["group"] != "Difference"]
    if panels:
        page.figure(
            means_over_time(
                panels, page.colours, "Mean (95% CI)", "Months", times=months, columns=3
            ),
            f"Modelled means of the {title}",
            [
                f"{population} {better} is better. Least-squares means weigh each stratum level "
                "equally, so thin levels move and widen them; the differences are not affected."
            ],
            alt=f"Each group's modelled mean of the {title} at each visit, with 95% intervals.",
        )

# %% [markdown]
# ## The other method, and the model as written

# %% tags=["hide-input"]
show_tests(
    "repeated_other_method",
    "Difference in change at 6 months, by the method not chosen",
    "Terms are as in the main model. GEE has an exchangeable correlation and sandwich errors.",
)
show_tests(
    "repeated_as_written",
    "Difference between the groups in the model as written",
    "With no term for time, the difference is an average over all visits, baseline included.",
)
