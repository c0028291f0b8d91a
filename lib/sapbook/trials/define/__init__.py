"""DEFINE: the Oto app against therapist-delivered therapy for tinnitus (ISRCTN99577932)."""

from sapbook.trials.define.derive import derive
from sapbook.trials.define.dictionary import DICTIONARY
from sapbook.trials.define.simulate import make
from sapbook.trials.trial import Sample, Trial

TRIAL = Trial(
    DICTIONARY,
    derive,
    Sample(
        make,
        name="DEFINE simulated lock",
        source="Simulated by sapbook. The trial's own data are not public.",
        n=196,
    ),
)
