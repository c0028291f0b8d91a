"""What a lock holds. Names and codes are the plans'; levels are in the order of their shells."""

from dataclasses import replace

import pandas as pd

from sapbook.instruments import ghabp
from sapbook.instruments.aphab import aphab
from sapbook.instruments.audiogram import THRESHOLD_MARKS
from sapbook.instruments.hearing_aids import HHI_E, IOI_HA, NOT_APPLICABLE, SSQ, WARRM, echo, sadl
from sapbook.instruments.moca import MOCA
from sapbook.instruments.scorer import Item
from sapbook.instruments.tfi import tfi
from sapbook.locks.dictionary import Rule, Table, Tables, not_before
from sapbook.locks.variables import (
    Variable,
    category,
    date,
    identifier,
    integer,
    number,
    text,
    yes_no,
)

UNILATERAL, BILATERAL = "Unilateral", "Bilateral"
UNDISCLOSED = "Prefer not to answer"
EARS = {"r": "Right", "l": "Left"}
FITTED_FREQUENCIES = (250, 500, 750, 1000, 1500, 2000, 3000, 4000, 6000, 8000)
TESTED_FREQUENCIES = (*FITTED_FREQUENCIES, 12000)
THRESHOLDS = {f"audio_{ear}_{hz}": (ear, hz) for ear in EARS for hz in TESTED_FREQUENCIES}
VISITS = {"base": "Baseline", "3m": "3 Months", "6m": "6 Months"}
FITTINGS = {"fit": "Fitting", "3m": "3 Months"}
CONFIGURATIONS = {
    "Left": "Unilateral Left",
    "Right": "Unilateral Right",
    "Both": BILATERAL,
    "None": "None",
}
EMA_EVENTS = [f"EMA {day}{prompt}" for day in range(1, 15) for prompt in "abcde"]
EMA_FORMS = {
    "Duke": replace(ghabp.AIDED, label="EMA, Duke", suffix=""),
    "Vanderbilt": replace(ghabp.AIDED, label="EMA, Vanderbilt", suffix="_v2"),
}
SPEECH_IN_NOISE = {
    "collocated": "0 Degrees (Co-located)",
    "left": "Speech Left, Noise Right",
    "right": "Noise Left, Speech Right",
}

# The plan lets seven items be omitted, one more than the instrument does.
TFI = tfi(18, prefix="tfi", overall="tfi_overall_score", subscales=False)


def _optional_items(label: str, items: list[Item]) -> list[Variable]:
    return [
        integer(item.name, f"{label} item", values=sorted(item.points), optional=True)
        for item in items
    ]


CHARACTERISTICS = [
    category("which_site", "Clinical Site", {2: "Duke", 1: "Vanderbilt"}, required=True),
    category("gender", "Gender", {2: "Female", 1: "Male", 3: "Other", 99: "Declined"}),
    category(
        "race",
        "Race",
        {
            4: "American Indian/Alaska Native",
            3: "Asian",
            1: "Black or African American",
            2: "White",
            6: "More than one race",
            5: "Native Hawaiian/Pacific Islander",
            99: "Declined",
        },
        hide_below=10,
    ),
    category(
        "ethnicity",
        "Ethnicity",
        {1: "Hispanic or Latino", 2: "Not Hispanic or Latino", 999: "Declined"},
        hide_below=10,
    ),
    category(
        "income",
        "Personal Income Last Year",
        {
            0: "$0",
            1: "$1 to $9999",
            2: "$10,000 to $24,999",
            3: "$25,000 to $49,999",
            4: "$50,000 to $74,999",
            5: "$75,000 to $99,999",
            6: "$100,000 to $149,999",
            7: "$150,000 or greater",
            999: UNDISCLOSED,
        },
    ),
    category(
        "benefits", "Hearing Aid Health Insurance Benefits", {0: "No", 1: "Yes", 998: "Not sure"}
    ),
    category(
        "marital",
        "Marital Status",
        {
            1: "Married",
            2: "Widowed",
            3: "Divorced",
            4: "Separated",
            5: "Never married",
            999: UNDISCLOSED,
        },
    ),
    category(
        "living",
        "Living Arrangements",
        {1: "Alone", 2: "With spouse", 3: "With spouse and others", 888: "Other", 999: UNDISCLOSED},
    ),
    category(
        "education",
        "Education",
        {
            1: "Less than high school",
            2: "High school",
            3: "Some college",
            4: "4-year degree",
            5: "Graduate degree",
            888: "Other",
            999: UNDISCLOSED,
        },
    ),
]

_BASELINE_TESTS = [
    *(
        number(
            f"binaural_{side}_base",
            f"Binaural Loudness Summation: {label} (Baseline)",
            plausible=(20, 110),
            optional=True,
        )
        for side, label in (EARS | {"both": "Both"}).items()
    ),
    *(
        number(
            f"dichotic_{task}_base",
            f"Dichotic Digits: {label} (Baseline)",
            0,
            plausible=(0, 100),
            optional=True,
        )
        for task, label in {
            "r": "Right Ear Directed",
            "l": "Left Ear Directed",
            "free_both": "Free Recall Both",
            "free_r": "Free Recall Right",
            "free_l": "Free Recall Left",
        }.items()
    ),
]

_PARTICIPANTS = Table(
    "participants",
    "Everyone randomized, with what is measured once.",
    ["participant_id"],
    [
        identifier(),
        category("assign", "Hearing Aid Assignment", {1: UNILATERAL, 2: BILATERAL}, required=True),
        *CHARACTERISTICS,
        date("dob", "Date of birth"),
        date("apha_base_date", "Date of the baseline APHAB"),
        date("date_moca", "Date of the MoCA"),
        MOCA.columns(),
        integer("moca31", "MoCA education point", 0, 1),
        yes_no("tfiyn", "Tinnitus Presence (Baseline)", optional=True),
        TFI.columns(optional=True),
        echo().columns(optional=True),
        *(text(f"ghabp_goal{s}", "Nominated scenario", optional=True) for s in ghabp.NOMINATED),
        *_BASELINE_TESTS,
        category("hafitwhich", "Ear Fitted", {1: "Right", 2: "Left", 3: "Both"}),
        yes_no("hafitrealear", "Real-Ear Measurement at Fitting", optional=True),
        category("re_wrecd", "WRECD Used at Fitting", ["Average", "Measured"], optional=True),
        *(
            variable
            for ear, side in EARS.items()
            for variable in [
                number(
                    f"{ear}_avg_hrs_3m",
                    f"Average Hours of Hearing Aid Use At 3-Month Visit: {side} Ear",
                    0,
                    24,
                    marks=NOT_APPLICABLE,
                    optional=True,
                ),
                integer(f"{ear}_avg_hrs_3m_na", f"No aid in the {side} ear", 0, 1, optional=True),
            ]
        ),
        *(
            category(name, label, CONFIGURATIONS | {"Missing": "Missing"}, optional=True)
            for name, label in [
                ("ha_config_3m", "Configuration chosen at 3 months"),
                ("ha_final_choice_6m", "Configuration chosen at 6 months"),
            ]
        ),
    ],
)

_VISITS = Table(
    "visits",
    "Questionnaires and listening tests: unaided at baseline, aided at 3 and 6 months.",
    ["participant_id", "visit"],
    [
        identifier(),
        category("visit", "Visit", VISITS, required=True),
        aphab().columns(),
        *(each.columns(optional=True) for each in (IOI_HA, sadl(), SSQ, HHI_E, WARRM)),
        *(
            integer(f"{item.name}_na", "SSQ item ticked as not applicable", 0, 1, optional=True)
            for item in SSQ.items
        ),
        *(
            number(f"sin_{place}", f"Speech in noise: {label}", plausible=(-25, 25), optional=True)
            for place, label in SPEECH_IN_NOISE.items()
        ),
        # The two forms have a question 2 and 3 each, so one pair of finished scores serves both.
        *_optional_items(ghabp.UNAIDED.label, ghabp.UNAIDED.items(range(1, 7))),
        *_optional_items(ghabp.AIDED.label, ghabp.AIDED.items(range(1, 7))),
        *(replace(scale.variable, optional=True) for scale in ghabp.AIDED.instrument().scales),
    ],
)

_AUDIOGRAMS = Table(
    "audiograms",
    "Unaided air-conduction thresholds in dB HL, at screening and at baseline.",
    ["participant_id", "audiogram"],
    [
        identifier(),
        category("audiogram", "Audiogram", ["screening", "baseline"], required=True),
        *(
            number(name, f"{EARS[ear]} ear, {hz} Hz", -20, 130, marks=THRESHOLD_MARKS)
            for name, (ear, hz) in THRESHOLDS.items()
        ),
    ],
)

_REAL_EAR = Table(
    "real_ear",
    "Real-ear levels in dB SPL, a row for each aided ear and frequency.",
    ["participant_id", "fitting", "ear", "frequency"],
    [
        identifier(),
        category("fitting", "Visit", FITTINGS, required=True),
        category("ear", "Ear", EARS, required=True),
        integer("frequency", "Frequency (Hz)", values=FITTED_FREQUENCIES, required=True),
        *(
            number(name, label, 0, 150, marks=NOT_APPLICABLE | {"DNT": "did not test"})
            for name, label in {
                "target": "Target for a 65 dB SPL input",
                "output": "Output for a 65 dB SPL input",
                "ucl": "Uncomfortable loudness level",
                "mpo": "Maximum power output",
            }.items()
        ),
    ],
    optional=True,
)

_EMA = Table(
    "ema",
    "Momentary surveys. Duke's columns have no suffix; Vanderbilt's end in _v2.",
    ["participant_id", "event"],
    [
        identifier(),
        category("event", "Survey", EMA_EVENTS, required=True),
        *(
            replace(variable, optional=variable.name[5] in "56" or variable.name[6] == "b")
            for form in EMA_FORMS.values()
            for variable in _optional_items(form.label, form.items(range(1, 7)))
        ),
    ],
    optional=True,
)

TABLES = [_PARTICIPANTS, _VISITS, _AUDIOGRAMS, _REAL_EAR, _EMA]


def _fitted_against_assignment(tables: Tables) -> pd.Series:
    people = tables["participants"]
    fitted_both = people["hafitwhich"] == "Both"
    return people["hafitwhich"].notna() & (fitted_both != (people["assign"] == BILATERAL))


def _under_fifty(tables: Tables) -> pd.Series:
    people = tables["participants"]
    baseline = people["apha_base_date"].fillna(people["date_moca"])
    return baseline < people["dob"] + pd.DateOffset(years=50)


def _in_the_other_sites_columns(tables: Tables) -> pd.Series:
    surveys = tables["ema"]
    site = surveys["participant_id"].map(
        dict(tables["participants"][["participant_id", "which_site"]].to_numpy())
    )
    stray = pd.Series(False, index=surveys.index)
    for name, form in EMA_FORMS.items():
        answers = surveys[[item.name for item in form.items(range(1, 7))]]
        stray |= site.notna() & (site != name) & answers.notna().any(axis=1)
    return stray


def _answered(column: str, answer: str, statement: str) -> Rule:
    return Rule(
        "participants", column, statement, lambda t: t["participants"][column] == answer, True
    )


RULES = [
    not_before("participants", "apha_base_date", "dob"),
    not_before("participants", "date_moca", "dob"),
    Rule("participants", "dob", "should give an age of 50 or more", _under_fifty, True),
    Rule(
        "participants", "hafitwhich", "should agree with assign", _fitted_against_assignment, True
    ),
    _answered("hafitrealear", "No", "should be Yes at the first fitting"),
    _answered("re_wrecd", "Measured", "should be Average at the first fitting"),
    Rule("ema", "event", "must use the columns of its own site", _in_the_other_sites_columns),
]
