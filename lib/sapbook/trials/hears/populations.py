"""Who was eligible, how people moved through the trial, and who lacks what."""

import pandas as pd

from sapbook.stats.flow import Exit, Stage
from sapbook.trials.derivation import first_true
from sapbook.trials.hears import dictionary as d
from sapbook.trials.hears.outcomes import OUTCOMES, PRIMARY

CRITERION = ["Met", "Not met", "Unknown"]
DISCONTINUED = "Discontinued study"


def check_eligibility(people: pd.DataFrame) -> pd.DataFrame:
    """The arm, and a column for each criterion and for all of them together."""
    ears = people[["pta_right", "pta_left"]]
    tests = {
        "Aged 60 or older": (people["age"] >= 60, people["age"] < 60),
        "PTA over 25 dB in both ears": ((ears > 25).all(axis=1), (ears <= 25).any(axis=1)),
        "HHIE-S of 8 or more": (people[PRIMARY.baseline] >= 8, people[PRIMARY.baseline] < 8),
    }
    for name, (label, wanted) in d.ELIGIBILITY_ANSWERS.items():
        met = people[name] == wanted
        tests[f"{label}: {wanted.lower()}"] = (met, people[name].notna() & ~met)
    found = pd.DataFrame({label: first_true(test, CRITERION) for label, test in tests.items()})
    overall = [(found == "Met").all(axis=1), (found == "Not met").any(axis=1)]
    return found.assign(**{"All criteria": first_true(overall, CRITERION)}, arm=people["arm"])


def before_randomization(screening: pd.DataFrame) -> list[Stage | Exit]:
    return [
        Stage("Assessed for eligibility"),
        Exit("Excluded", screening["exclusion"].notna(), screening["exclusion"]),
        Exit("Eligible, did not consent", screening["consented"] != "Yes"),
        Stage("Consented"),
        Exit("Not randomized", screening["participant_id"].isna()),
    ]


def reasons_missing(people: pd.DataFrame) -> dict[str, pd.Series]:
    """Why a 3-month HHIE-S may be missing. The kinds of discontinuation follow their total."""
    left, attended = people["left_before_3m"], people["attended_3m"]
    kinds = [reason for reason in d.EXITS.values() if reason != d.LOST]
    return {
        d.LOST: left == d.LOST,
        DISCONTINUED: left.isin(kinds),
        **{f"{DISCONTINUED}: {kind}": left == kind for kind in kinds},
        "Missed the visit": left.isna() & ~attended,
        "Attended, HHIE-S incomplete": attended,
    }


def timing_of_primary(people: pd.DataFrame) -> pd.Series:
    timing = people["timing"]
    in_window, late = timing == d.TIMING[0], timing.isin(d.TIMING[1:3])
    return first_true([in_window, late], ["Collected within window", "Collected outside window"])


def missing_patterns(people: pd.DataFrame) -> pd.DataFrame:
    """The arm, and what each participant lacks: for the primary model, and of all outcomes."""
    inputs = {
        PRIMARY.baseline: "baseline HHIE-S",
        "age": "age",
        "pta": "PTA",
        PRIMARY.follow_up: "3-month HHIE-S",
    }
    return pd.DataFrame(
        {
            "arm": people["arm"],
            "Variables of the primary analysis": _patterns(people, inputs),
            "Outcomes of Table 4": _patterns(people, {o.name: o.label for o in OUTCOMES}),
        }
    )


def _patterns(people: pd.DataFrame, labels: dict[str, str]) -> pd.Series:
    """The commonest pattern comes first."""

    def name(lacks: pd.Series) -> str:
        if lacks.all() or not lacks.any():
            return "All missing" if lacks.all() else "None missing"
        if lacks.mean() > 0.75:
            return "All missing but " + ", ".join(lacks.index[~lacks])
        return "Missing " + ", ".join(lacks.index[lacks])

    patterns = people[list(labels)].rename(columns=labels).isna().apply(name, axis=1)
    order = patterns.value_counts().sort_index().sort_values(ascending=False, kind="stable").index
    return patterns.astype(pd.CategoricalDtype(order))


def by_missingness(people: pd.DataFrame) -> pd.DataFrame:
    """Everyone twice: with a `status` within their arm, and with one overall."""
    seen = people[PRIMARY.follow_up].notna().map({True: "observed", False: "missing"})
    groups = [*people["arm"].cat.categories, "Total"]
    levels = [f"{group}, {state}" for group in groups for state in ("observed", "missing")]
    status = pd.concat([people["arm"].astype(str) + ", " + seen, "Total, " + seen])
    return pd.concat([people, people]).assign(status=pd.Categorical(status, levels))
