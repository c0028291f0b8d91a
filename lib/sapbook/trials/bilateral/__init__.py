"""Unilateral against bilateral hearing aids for age-related hearing loss (NCT04739436)."""

from sapbook.locks.dictionary import Dictionary
from sapbook.trials.bilateral.derive import derive
from sapbook.trials.bilateral.derived_variables import DERIVED
from sapbook.trials.bilateral.dictionary import TABLES
from sapbook.trials.bilateral.rules import RULES
from sapbook.trials.bilateral.simulate import simulate
from sapbook.trials.trial import Sample, Trial

TRIAL = Trial(
    Dictionary(TABLES, DERIVED, RULES, arm="assign"),
    derive,
    Sample(
        simulate,
        name="Simulated lock",
        source="Simulated at item level. One aid leaves the APHAB global score 5 points higher "
        "than two at 3 months, at both sites and in every subgroup.",
        n=276,
        date="2024-10-17",
    ),
)
