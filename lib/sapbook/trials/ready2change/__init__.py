"""Ready2Change: telephone counselling against check-in calls, for problem alcohol use."""

from sapbook.trials.ready2change.derive import derive
from sapbook.trials.ready2change.dictionary import DICTIONARY
from sapbook.trials.ready2change.simulate import simulate
from sapbook.trials.trial import Sample, Trial

SOURCE = "Simulated at item level, with a planted effect. No value comes from the real trial."
TRIAL = Trial(
    DICTIONARY, derive, Sample(simulate, "Ready2Change simulated lock", SOURCE, n=344, seed=4)
)
