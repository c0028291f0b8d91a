# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
# ---

# %% [markdown]
# # 6c Secondary and exploratory outcomes
#
# **Plan.** Table 4 lists 11 secondary and 4 exploratory outcomes, each with its range. All are
# changes from baseline, except for hearing knowledge. Each is analysed as the primary outcome is,
# with its own baseline value, age and pure-tone average as covariates. These analyses generate
# hypotheses: they have 95% intervals, with no adjustment for multiplicity.

# %% tags=["parameters"]
lock = None
n_boot = None
seed = None

# %% tags=["hide-input"]
from sapbook.notebook import open_section
from sapbook.report.descriptive import descriptive_table
from sapbook.report.forest import forest_plot
from sapbook.report.prose import excludes, listing
from sapbook.report.tables import results_table, text_table
from sapbook.stats import dr_wls
from sapbook.stats.describe import describe
from sapbook.trials.hears.notes import COLUMNS, MODEL, replicates_note, standardize
from sapbook.trials.hears.outcomes import EXPLORATORY, PRIMARY, SECONDARY

page = open_section("hears", "secondary", globals())
people, settings = page.data["participants"], page.parameters

families = {"Primary": [PRIMARY], "Secondary": SECONDARY, "Exploratory": EXPLORATORY}
listed = {
    outcome.label: [
        family,
        "Change from baseline" if outcome.is_change else "Untransformed score",
        f"[{-outcome.span if outcome.is_change else 0}, {outcome.span}]",
        outcome.better.capitalize(),
    ]
    for family, outcomes in families.items()
    for outcome in outcomes
}
page.table(
    text_table(["Outcome", "Type", "Transformation", "Range (points)", "Better"], listed),
    "The trial's outcomes",
    number="4",
)

# %%
for family, outcomes in {"secondary": SECONDARY, "exploratory": EXPLORATORY}.items():
    for outcome in outcomes:
        with page.analysis(family, outcome=outcome.name) as record:
            low, high = outcome.bounds(people)
            fit = dr_wls(
                people,
                outcome=outcome.name,
                arm="treated",
                covariates=[outcome.baseline, "age", "pta"],
                bounds=(low, high),
                n_boot=settings.n_boot,
                seed=settings.seed,
            )
            record(fit)
            record({"bound_low": low, "bound_high": high, **standardize(fit, outcome, people)})

with page.analysis("observed_others") as record:
    record(describe(people, [outcome.name for outcome in (*SECONDARY, *EXPLORATORY)], by="arm"))

# %% tags=["hide-input"]
rows = {name: page.results.by("outcome", name.lower()) for name in ("Secondary", "Exploratory")}
found = rows["Secondary"] | rows["Exploratory"]
estimated = {label: result for label, result in found.items() if not result.reason}
widened = [
    o.label for o in SECONDARY if o.label in estimated and found[o.label]["bound_high"] > o.span
]
notes = [
    f"{MODEL} Differences are immediate minus delayed, in points. Lower is better for loneliness "
    f"and the PHQ-9, and higher for the rest. {replicates_note(found.values())}"
]
if widened:
    notes.append(f"A change lay outside Table 4's range, so it is widened for: {listing(widened)}.")
page.table(
    results_table(rows, {"Range used": "[{bound_low:1}, {bound_high:1}]", **COLUMNS}),
    "Effects on the secondary and exploratory outcomes at 3 months",
    notes,
)
page.figure(
    forest_plot(
        rows,
        "Benefit, in baseline standard deviations",
        favours=("delayed", "immediate"),
        columns={"Difference in points\n(95% CI)": COLUMNS["Difference (95% CI)"]},
        prefix="benefit_",
    ),
    "Effects on the secondary and exploratory outcomes, on one scale",
    [
        f"{MODEL} The plot divides each difference by its score's standard deviation at baseline, "
        "and turns the sign for loneliness and the PHQ-9, so that benefit is always to the right."
    ],
    alt="Forest plot of the 15 secondary and exploratory outcomes, as in the table above.",
)
clear = {label: result for label, result in estimated.items() if excludes(result)}
better = [k for k, r in clear.items() if (r["ci_high"] < 0) == (r.variable.better == "lower")]
page.say(
    f"The whole interval favours the immediate arm for {listing(better, 'no outcome')}; and the "
    f"delayed arm for {listing([k for k in clear if k not in better], 'no outcome')}."
)
page.table(
    descriptive_table(
        page.results,
        "observed_others",
        summary={"Mean (SD); n": "{mean} ({sd}); {n}"},
        missing="never",
    ),
    "Secondary and exploratory outcomes as observed",
    ["Population: those with each outcome. Changes from baseline, with no weights or adjustment."],
)
