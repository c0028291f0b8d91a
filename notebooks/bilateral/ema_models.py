# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
# ---

# %% [markdown]
# # D4.2 EMA answers compared between groups
#
# **Plan.** Take every answer about a standard scenario that happened, scaled as $25(x - 1)$. For
# each of the four questions on use, help, remaining difficulty and satisfaction, fit a linear mixed
# model with site and group as covariates. The group is the assignment up to 3 months, and the
# 3-month choice from 3 to 6 months. Report each group's average of the within-person means, and the
# model's t-test of the group, at the 0.05 level (Table 4). The question on worry is not standard,
# and is not analysed.

# %% tags=["parameters"]
lock = None

# %% tags=["hide-input"]
from sapbook.notebook import open_section
from sapbook.report.tables import EFFECT_COLUMNS, results_table
from sapbook.stats.mixed import fit_mixed
from sapbook.trials.bilateral import shells
from sapbook.trials.bilateral.analysis import group_means
from sapbook.trials.bilateral.derived_variables import EMA_QUESTIONS

page = open_section("bilateral", "ema_models", globals())
answers = page.data["ema"]

# %%
for period, group in {"0-3 Months": "assign", "3-6 Months": "ha_choice_3m"}.items():
    rows = answers[answers["period"] == period]
    for question in EMA_QUESTIONS:
        with page.analysis("ema_model", outcome=question, visit=period) as record:
            fit = fit_mixed(
                rows,
                f"{question} ~ {group} + which_site",
                subject="participant_id",
                df_method="satterthwaite",
            )
            record(fit.contrast(fit.at(**{group: ("Bilateral", "Unilateral")})))
            record({"n_answers": fit.n_rows, "notes": "; ".join(fit.notes)})

        each_person = rows.groupby(["participant_id", group], observed=True)[question].mean()
        with page.analysis("ema_means", outcome=question, visit=period) as record:
            record(group_means(each_person.reset_index(), question, by=group))

# %% tags=["hide-input"]
periods = page.results.levels("visit", "ema_model")
titles = {name: f"{at}. {page.results.label(name)}" for at, name in enumerate(EMA_QUESTIONS, 1)}
models = {
    period: {
        title: page.results.one("ema_model", outcome=name, visit=period)
        for name, title in titles.items()
    }
    for period in periods
}
early, late = (
    {
        title: [
            *page.results.by("group", "ema_means", outcome=name, visit=period).values(),
            models[period][title],
        ]
        for name, title in titles.items()
    }
    for period in periods
)
templates = ("{estimate}", "{estimate}", "{p_value}")
assigned = [*(f"Assigned {arm}\n(Overall Mean)" for arm in page.colours), "P-Value*"]
chosen = [*(f"3M Choice: {arm}" for arm in page.colours), "P-Value*"]
population = (
    "Population: those who rated a standard scenario that happened; after 3 months, those of them "
    "who chose one aid or two, which is not a randomized comparison. Scores run from 0 to 100; "
    "lower is better for question 3, and higher for the others."
)
page.table(
    shells.stacked(
        results_table(
            {periods[0]: early}, dict(zip(assigned, templates, strict=True)), "Question & Scenarios"
        ),
        results_table(late, dict(zip(chosen, templates, strict=True)), periods[1]),
    ),
    "Repeated Measures ANOVA Comparing EMA Surveys Across Scenarios in Unilateral and Bilateral "
    "Groups",
    ["*Using T-test statistic", f"{population} N is in the next table."],
    number="4",
)
fitted = {
    f"{period}, question {title[0]}": model
    for period, by_question in models.items()
    for title, model in by_question.items()
    if not model.reason
}
page.table(
    results_table(models, {"N": "{n}", "Answers": "{n_answers}", "df": "{df}"} | EFFECT_COLUMNS),
    "The mixed models' differences",
    [
        f"{population} Differences are unilateral minus bilateral, adjusted for site, with a "
        "random intercept for each participant (REML, Satterthwaite df).",
        *(
            f"{name}: {text}."
            for name, model in fitted.items()
            if (text := model.entries["notes"].text)
        ),
    ],
)
small = [name.lower() for name, model in fitted.items() if model["p_value"] < 0.05]
page.say(
    f"Of {len(fitted)} models, with no adjustment for multiplicity, "
    f"{len(small) or 'none'} gave p < 0.05" + (f": {'; '.join(small)}." if small else ".")
)
