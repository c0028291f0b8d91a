"""Outcome measures of a hearing-aid fitting: IOI-HA, SADL and ECHO, SSQ, HHI-E and the WARRM."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from sapbook.instruments.scorer import Instrument, Item, Scale, coded_item, numbered_items

NOT_APPLICABLE = {"N/A": "not applicable", "NA": "not applicable"}

# Stored as 0 to 4 and scored as 1 to 5.
IOI_HA = Instrument(
    "IOI-HA",
    [
        Scale(
            "ioiha_total",
            "IOI-HA Total Score",
            numbered_items("ioiha", 7, range(5)),
            offset=7,
            better="higher",
        )
    ],
)

SATISFACTION_SUBSCALES: Mapping[str, Sequence[int]] = {
    "positive_effect": (1, 3, 5, 6, 9, 10),
    "service_cost": (12, 14, 15),
    "negative_features": (2, 7, 11),
    "personal_image": (4, 8, 13),
}


def sadl(subscales: Mapping[str, Sequence[int]] = SATISFACTION_SUBSCALES) -> Instrument:
    return _satisfaction("SADL", subscales, may_not_apply=(11, 14))


def echo(subscales: Mapping[str, Sequence[int]] = SATISFACTION_SUBSCALES) -> Instrument:
    return _satisfaction("ECHO", subscales, may_not_apply=(11,))


def _satisfaction(
    label: str, subscales: Mapping[str, Sequence[int]], may_not_apply: Sequence[int]
) -> Instrument:
    prefix = label.lower()
    items = dict(enumerate(numbered_items(prefix, 15, range(1, 8), (2, 4, 7, 13)), start=1))
    items |= {i: replace(items[i], marks=NOT_APPLICABLE) for i in may_not_apply}

    def scale(name: str, title: str, numbers: Sequence[int]) -> Scale:
        members = [items[i] for i in numbers]
        return Scale(
            f"{prefix}_{name}", f"{label} {title}", members, "mean", 1, better="higher", digits=2
        )

    parts = [
        scale(name, f"{name.replace('_', ' ').title()} Subscale", numbers)
        for name, numbers in subscales.items()
    ]
    return Instrument(label, [scale("global", "Global Score", list(items)), *parts])


SSQ_UNTOUCHED = 50
_SPEECH, _SPATIAL, _QUALITIES = (
    [Item(f"ssq_pt{part}_{i}", bounds=(0, 100)) for i in range(1, count + 1)]
    for part, count in enumerate((14, 17, 18), start=1)
)
SSQ = Instrument(
    "SSQ",
    [
        Scale(f"ssq_{name}", f"SSQ {label}", items, "mean", 1, better="higher")
        for name, label, items in [
            ("overall", "Overall Score", [*_SPEECH, *_SPATIAL, *_QUALITIES]),
            ("speech_hearing", "Speech/Hearing Subscale", _SPEECH),
            ("spatial_hearing", "Spatial/Hearing Subscale", _SPATIAL),
            ("qualities_of_hearing", "Qualities of Hearing Subscale", _QUALITIES),
        ]
    ],
)


def clear_untouched_sliders(data: pd.DataFrame) -> pd.DataFrame:
    """Blank each SSQ answer of 50 whose `<item>_na` box is ticked. Any other value stands."""
    names = [item.name for item in SSQ.items]
    ticked = data[[f"{name}_na" for name in names]].eq(1).to_numpy()
    return data.assign(**data[names].mask(ticked & data[names].eq(SSQ_UNTOUCHED).to_numpy()))


_HHIE = numbered_items("hhie", 25, (0, 2, 4))
_SITUATIONAL = [_HHIE[i - 1] for i in (1, 3, 6, 8, 10, 11, 13, 15, 16, 19, 21, 23)]
_EMOTIONAL = [item for item in _HHIE if item not in _SITUATIONAL]
HHI_E = Instrument(
    "HHI-E",
    [
        Scale("hhie_total", "HHI-E Total Score", _HHIE, better="lower"),
        Scale("hhie_situational", "HHI-E Situational Subscale", _SITUATIONAL, better="lower"),
        Scale("hhie_emotional", "HHI-E Emotional Subscale", _EMOTIONAL, better="lower"),
    ],
    coding="0 is no, 2 sometimes and 4 yes",
)

# Item k counts the right answers in the set of k words; sets of 2 to 6 make 20 words in all.
WARRM = Instrument(
    "Auditory working memory",
    [
        Scale(
            f"warrm_{task}",
            f"Auditory Working Memory - {label} Score",
            [coded_item(f"warrm_{task}{size}", range(size + 1)) for size in range(2, 7)],
            multiplier=5,
            better="higher",
        )
        for task, label in [("recog", "Recognition"), ("recall", "Recall"), ("judge", "Judgement")]
    ],
)
