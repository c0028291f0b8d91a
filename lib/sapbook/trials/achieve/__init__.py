"""ACHIEVE: a hearing intervention against health education, to slow cognitive decline."""

from sapbook.trials.achieve.derive import derive
from sapbook.trials.achieve.dictionary import DICTIONARY
from sapbook.trials.achieve.simulate import PARTICIPANTS, simulate
from sapbook.trials.trial import Sample, Trial

TRIAL = Trial(
    DICTIONARY,
    derive,
    Sample(
        simulate,
        name="ACHIEVE simulated lock",
        source="Simulated test by test, with known effects. No row describes a real person.",
        n=PARTICIPANTS,
    ),
)
