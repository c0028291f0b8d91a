"""Loneliness and social network measures."""

import pandas as pd

from sapbook.instruments.scorer import Instrument, Item, Scale, numbered_items

UCLA_LONELINESS = Instrument(
    "UCLA Loneliness Scale",
    [
        Scale(
            "ucla",
            "UCLA Loneliness Scale",
            numbered_items("ucla_", 20, range(1, 5), reverse=(1, 5, 6, 9, 10, 15, 16, 19, 20)),
            better="lower",
        )
    ],
    coding="1 is never and 4 always, as answered (scoring reverses some)",
)

_TOP_CODE = 7
_GROUPS = [f"sni_12{group}" for group in "abcde"]
_WORK = ["sni_9a", "sni_9b"]
_PARENTS_SEEN = {0: 0, 1: 1, 2: 1, 3: 2}
# Each item scores the people whom it counts. A question skipped by design is entered as 0.
_NETWORK_ITEMS = [
    Item("sni_1", {1: 1, 2: 0, 3: 0, 4: 0, 5: 0}),
    Item("sni_3a", _PARENTS_SEEN),
    Item("sni_4a", _PARENTS_SEEN),
    *(
        Item(f"sni_{number}", {people: people for people in range(_TOP_CODE + 1)})
        for number in ("2a", "5a", "6a", "7a", "8a", "9a", "9b", "10", "11a")
    ),
    *(Item(name, bounds=(0, 9999)) for name in _GROUPS),
]


def _count_roles(people: pd.DataFrame) -> pd.Series:
    has = people > 0
    single_item_roles = has.drop(columns=[*_WORK, *_GROUPS]).sum(axis=1)
    return single_item_roles + has[_WORK].all(axis=1) + has[_GROUPS].any(axis=1)


def _count_people(people: pd.DataFrame) -> pd.Series:
    return people.clip(upper=_TOP_CODE).sum(axis=1)


SOCIAL_NETWORK_INDEX = Instrument(
    "Social Network Index",
    [
        Scale(name, label, _NETWORK_ITEMS, combine, bounds=(0, most), better="higher")
        for name, label, combine, most in (
            ("sni_diversity", "SNI network diversity", _count_roles, 12),
            ("sni_size", "SNI network size", _count_people, 103),
        )
    ],
)
