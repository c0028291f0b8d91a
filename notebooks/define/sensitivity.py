# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
# ---

# %% [markdown]
# # 2.4.4 Sensitivity analyses
#
# **Plan.** To see whether the results hang on the choice of population, repeat these analyses, each
# with the covariates of its main analysis. Row 1.1 is run if over 10% of changes are missing.
#
# | Analysis | ITT, imputed | PP | CC |
# |---|---|---|---|
# | Non-inferiority in TFI change | 1.1 | 1.2 | 1.3 |
# | Superiority in TFI change | | 2.1 | 2.2 |
# | The eight TFI subscales | | 3.1 | 3.2 |
# | The EQ-5D-5L and HUI3 utilities | | 4.1 | 4.2 |

# %% tags=["parameters"]
lock = None
margin = None
not_normal = None

# %% tags=["hide-input"]
from functools import partial

from sapbook.errors import NotEstimable
from sapbook.notebook import open_section
from sapbook.report.forest_panels import forest_panels
from sapbook.report.prose import listing
from sapbook.report.results import ESTIMATE, Result
from sapbook.report.tables import results_table
from sapbook.trials.define.comparisons import (
    adjusted_difference,
    noninferiority,
    noninferiority_imputed,
    repeated_difference,
)
from sapbook.trials.define.dictionary import TFI_SUBSCALES, UTILITIES
from sapbook.trials.define.wording import (
    ADJUSTED,
    DIRECTION,
    TEST_COLUMNS,
    TFI_DIRECTION,
    methods_note,
    model_notes,
    on_two_scales,
)

page = open_section("define", "sensitivity", globals())
settings, results = page.parameters, page.results
rule = results.one("missing_rule")

# %%
if rule["exceeded"]:
    with page.analysis("sensitivity", outcome="tfi_change", group="ITT", term="1.1") as record:
        if reason := results.one("imputation").reason:
            raise NotEstimable(reason)
        imputed = page.shared("missing", "imputations")
        record(noninferiority_imputed(imputed, "tfi_change", settings.margin))

strata = "age_group + sex + hearing_band"
rows_of = {"PP": ("1.2", "2.1", "3.1", "4.1"), "CC": ("1.3", "2.2", "3.2", "4.2")}
for population, (first, second, third, fourth) in rows_of.items():
    people = page.data["participants"].query(population.lower())
    visits = page.data["visits"].query(population.lower())
    analysis = partial(page.analysis, "sensitivity", group=population)
    normal = "tfi_change" not in settings.not_normal

    with analysis(term=first, outcome="tfi_change") as record:
        record(noninferiority(people, "tfi_change", settings.margin, normal=normal))
    with analysis(term=second, outcome="tfi_change") as record:
        record(adjusted_difference(people, f"tfi_change ~ arm + {strata}", normal=normal))
    for outcome in [*TFI_SUBSCALES, *UTILITIES]:
        with analysis(term=fourth if outcome in UTILITIES else third, outcome=outcome) as record:
            formula = f"{outcome} ~ arm * visit + {strata}"
            normal = outcome not in settings.not_normal
            record(repeated_difference(visits, formula, normal=normal, at="6 months"))


# %% tags=["hide-input"]
def row(number, **keys):
    return results.one("sensitivity", term=number, **keys)


verdicts = {
    "ITT": results.one("primary"),
    "1.1 Imputed": row("1.1") if rule["exceeded"] else Result(),
    "1.2 PP": row("1.2"),
    "1.3 CC": row("1.3"),
}
notes = [
    f"ITT is the main analysis. Unadjusted. {methods_note({'ITT': verdicts['ITT']})} "
    f"{TFI_DIRECTION} The margin is "
    f"+{settings.margin:g}. The effect size is Cohen's d, or for ranks the rank-biserial r."
]
if not rule["exceeded"]:
    notes.append(
        rule.fill(
            "Row 1.1 was not needed: {percent}% of changes are missing, not over {threshold}%."
        )
    )
elif "fmi" in row("1.1"):
    notes.append(
        row("1.1").fill(
            "Row 1.1 pools Welch's test over {imputations:0} imputations by Rubin's rules "
            "({df} df). "
            "The fraction of missing information is {fmi:2}, and the estimate's Monte Carlo error "
            "{mc_error:2}. It assumes that values are missing at random."
        )
    )
columns = {
    "N": "{n}",
    "Difference (95% CI)": ESTIMATE,
    "Effect size": "{effect_size:2}",
    "Verdict": "{verdict}",
}
page.table(results_table(verdicts, columns), "Rows 1.1 to 1.3: non-inferiority", notes)
where = {"1.1 Imputed": "after imputation", "1.2 PP": "per protocol", "1.3 CC": "in complete cases"}
found = [
    f"{'not estimable' if verdicts[name].reason else verdicts[name]['verdict']} {words}"
    for name, words in where.items()
    if verdicts[name].entries
]
page.say(f"In the sensitivity analyses, the verdict on Oto is {listing(found)}.", summary=True)

superiority = {"ITT": results.one("superiority"), "2.1 PP": row("2.1"), "2.2 CC": row("2.2")}
page.table(
    results_table(superiority, TEST_COLUMNS),
    "Rows 2.1 and 2.2: superiority",
    [
        f"ITT is the main analysis; all are {ADJUSTED}. {methods_note(superiority)} "
        f"{TFI_DIRECTION} No p-value on this page is adjusted for multiplicity.",
        *model_notes(superiority),
    ],
)
panels = {"Non-inferiority": verdicts, "Superiority": superiority}
for population, place in [("PP", 1), ("CC", 2)]:
    rows = {}
    for family, outcomes in [(3, TFI_SUBSCALES), (4, UTILITIES)]:
        for name in outcomes:
            label, number = results.label(name), f"{family}.{place}"
            rows[label] = row(number, outcome=name)
            panels.setdefault(label, {"ITT": results.one("repeated", outcome=name)})
            panels[label][f"{number} {population}"] = rows[label]
    page.table(
        results_table(rows, TEST_COLUMNS),
        f"Rows 3.{place} and 4.{place}: subscales and utilities in the {population} population",
        [
            f"Population: {population}. Differences in change at 6 months, from the model with "
            f"visit and group by visit, {ADJUSTED}. {methods_note(rows)} {DIRECTION}",
            *model_notes(rows),
        ],
    )

page.figure(
    forest_panels(on_two_scales(panels), margins={"Non-inferiority": settings.margin}),
    "All nine sensitivity analyses beside the main ones",
    [
        f"Differences in change at 6 months with 95% intervals, from the tables above. {DIRECTION} "
        "The dashed line is the margin."
    ],
    alt="Twelve small forest plots that set each ITT estimate beside its sensitivity analyses.",
)
