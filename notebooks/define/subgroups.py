# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
# ---

# %% [markdown]
# # 2.4.5 Subgroups by sex
#
# **Plan.** Run the primary and secondary analyses separately for each sex, as it was stratified, to
# describe whether the effects differ. The comparison is descriptive, so this page has no tests.

# %% tags=["parameters"]
lock = None
margin = None
not_normal = None

# %% tags=["hide-input"]
from sapbook.notebook import open_section
from sapbook.report.forest_panels import forest_panels
from sapbook.report.numbers import BLANK
from sapbook.report.results import ESTIMATE
from sapbook.report.tables import results_table, text_table
from sapbook.stats.describe import describe
from sapbook.stats.events import count_events
from sapbook.trials.define.comparisons import (
    adjusted_difference,
    event_rate_ratio,
    noninferiority,
    repeated_difference,
)
from sapbook.trials.define.dictionary import COMPLETION_MONTHS, SUS_SCORES, TFI_SUBSCALES, UTILITIES
from sapbook.trials.define.summaries import count_completion
from sapbook.trials.define.wording import DIRECTION, methods_note, model_notes, on_two_scales

page = open_section("define", "subgroups", globals())
settings, results = page.parameters, page.results

# %%
sexes = ["Male", "Female"]
strata = "age_group + hearing_band"
for sex in sexes:
    people = page.data["participants"].query("itt and sex == @sex")
    visits = page.data["visits"].query("itt and sex == @sex")
    events = page.data["adverse_events"].query("itt and sex == @sex and within_3_months")
    normal = "tfi_change" not in settings.not_normal

    with page.analysis("primary_by_sex", outcome="tfi_change", term=sex) as record:
        record(noninferiority(people, "tfi_change", settings.margin, normal=normal))
    with page.analysis("superiority_by_sex", outcome="tfi_change", term=sex) as record:
        record(adjusted_difference(people, f"tfi_change ~ arm + {strata}", normal=normal))
    for outcome in [*TFI_SUBSCALES, *UTILITIES]:
        with page.analysis("repeated_by_sex", outcome=outcome, term=sex) as record:
            formula = f"{outcome} ~ arm * visit + {strata}"
            normal = outcome not in settings.not_normal
            record(repeated_difference(visits, formula, normal=normal, at="6 months"))
    with page.analysis("event_ratio_by_sex", outcome="adverse_events", term=sex) as record:
        record(event_rate_ratio(people, f"adverse_events ~ arm + {strata}"))

    with page.analysis("described_by_sex", term=sex) as record:
        for kind, these in [("All events", events), ("Serious", events.query("serious == 'Yes'"))]:
            record(count_events(these, people, [], "arm", "participant_id"), outcome=kind)
        record(count_completion(people))
        record(describe(people[people["arm"] == "Oto"], SUS_SCORES).assign(group="Oto"))


# %% tags=["hide-input"]
def by_sex(analysis, **keys):
    return {sex: results.one(analysis, term=sex, **keys) for sex in sexes}


panels = {
    "Non-inferiority": {"All": results.one("primary"), **by_sex("primary_by_sex")},
    "Superiority": {"All": results.one("superiority"), **by_sex("superiority_by_sex")},
}
for name in [*TFI_SUBSCALES, *UTILITIES]:
    everyone = results.one("repeated", outcome=name)
    panels[results.label(name)] = {"All": everyone, **by_sex("repeated_by_sex", outcome=name)}
compared = panels | {"Adverse events, rate ratio": by_sex("event_ratio_by_sex")}
columns = {
    (sex, header): cell
    for sex in sexes
    for header, cell in [("N", "{n}"), ("Estimate (95% CI)", ESTIMATE)]
}
rows = {label: [found[sex] for sex, _ in columns] for label, found in compared.items()}
population = "Population: ITT, those whose sex is known."
page.table(
    results_table(rows, columns),
    "Oto against therapist, by sex",
    [
        f"{population} The first row is unadjusted; the others are adjusted for age group and "
        f"hearing band. {methods_note(rows)}",
        f"TFI scores and utilities are changes at 6 months. {DIRECTION} "
        "The rate ratio is Oto over therapist.",
        *(
            f"{sex}. {note}"
            for sex in sexes
            for note in model_notes({label: found[sex] for label, found in compared.items()})
        ),
    ],
)
page.figure(
    forest_panels(on_two_scales(panels), margins={"Non-inferiority": settings.margin}),
    "Differences in change at 6 months, by sex",
    [f"Population: ITT. Estimates with 95% intervals. {DIRECTION} The dashed line is the margin."],
    alt="Twelve small forest plots of the estimates in the table above, beside those for everyone.",
)
for sex, result in by_sex("primary_by_sex").items():
    with page.if_estimated():
        page.say(
            f"Among {sex.lower()} participants the primary difference was "
            + result.fill(
                "{estimate} (95% CI {ci_low} to {ci_high}), which against the margin is {verdict}."
            )
        )
page.say("The trial was not sized for either sex alone, so two verdicts can differ by chance.")

# %% [markdown]
# ## Usability, adverse events and completion

# %% tags=["hide-input"]
cells = [(sex, arm) for sex in sexes for arm in page.colours]
templates = {
    **dict.fromkeys(SUS_SCORES, ("mean (SD), n", "{mean} ({sd}), {n}")),
    **dict.fromkeys(["All events", "Serious"], ("events / participants", "{n_events} / {size}")),
    **dict.fromkeys(COMPLETION_MONTHS, ("n/N (%)", "{count}/{n} ({percent})")),
}
rows = {}
for name, (unit, template) in templates.items():
    found = [
        results.find("described_by_sex", outcome=name, term=sex, group=arm) for sex, arm in cells
    ]
    rows[f"{results.label(name)}: {unit}"] = [
        r.fill(template) if r.entries else BLANK for r in found
    ]
page.table(
    text_table(["", *cells], rows),
    "Descriptive endpoints by sex",
    [f"{population} Events are those of the first three months, over everyone in the group."],
)
