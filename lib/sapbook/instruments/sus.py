"""The System Usability Scale: ten items, from 1 (strongly disagree) to 5 (strongly agree)."""

from sapbook.instruments.scorer import Instrument, Scale, numbered_items

_ANSWERS = range(1, 6)
_NEGATIVELY_WORDED = (2, 4, 6, 8, 10)

SUS = Instrument(
    "SUS",
    [
        Scale(
            "sus",
            "SUS, even items reversed",
            numbered_items("sus_", 10, _ANSWERS, reverse=_NEGATIVELY_WORDED),
            multiplier=2.5,
            offset=-25,
            better="higher",
        ),
        Scale(
            "sus_literal",
            "SUS, no item reversed",
            numbered_items("sus_", 10, _ANSWERS),
            multiplier=2.5,
            offset=-25,
        ),
    ],
    coding="1 is strongly disagree and 5 strongly agree, for every item",
)
