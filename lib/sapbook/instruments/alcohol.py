"""Alcohol measures: the AUDIT with its risk categories, and the 30-day Timeline Follow-back."""

from collections.abc import Callable, Sequence
from math import ceil, inf

import numpy as np
import pandas as pd

from sapbook.instruments.scorer import Instrument, Item, Scale, coded_item

_FIVE_POINT = ("howoft", "howmny", "bingfreq", "nostop", "failexp", "morn", "guilt", "mem")
_ITEMS = [
    *(coded_item(f"aud_{name}", range(5)) for name in _FIVE_POINT),
    *(coded_item(f"aud_{name}", (0, 2, 4)) for name in ("inj", "concern")),
]


def _prorated(name: str, label: str, items: Sequence[Item]) -> Scale:
    return Scale(name, label, items, min_answered=ceil(len(items) / 2), better="lower", digits=2)


AUDIT = Instrument(
    "AUDIT",
    [
        _prorated("TotalScore", "AUDIT total", _ITEMS),
        _prorated("HazardousAU", "AUDIT hazardous use", _ITEMS[:3]),
        _prorated("DependenceSymp", "AUDIT dependence symptoms", _ITEMS[3:6]),
        _prorated("HarmfulAU", "AUDIT harmful use", _ITEMS[6:]),
    ],
)
AUDIT_CATEGORIES = ("Low-risk", "Risky", "Harmful/hazardous", "Probable dependence")


def fill_audit_skips(answers: pd.DataFrame) -> pd.DataFrame:
    """Score 0 for the items that the interview skips, where all of them were left blank.

    It skips items 2 to 8 for those who never drink, and 4 to 8 when items 2 and 3 are both 0.
    """
    names = [item.name for item in _ITEMS]
    items = answers.reindex(columns=names)
    items.loc[items[names[0]].eq(0) & items[names[1:8]].isna().all(axis=1), names[1:8]] = 0
    skipped = items[names[1:3]].eq(0).all(axis=1) & items[names[3:8]].isna().all(axis=1)
    items.loc[skipped, names[3:8]] = 0
    return answers.assign(**{name: items[name] for name in names})


def audit_category(total: pd.Series, male: pd.Series) -> pd.Series:
    """Categories start at 8 (7 for all but men), 16 and 20, so a prorated total has one too."""
    limits = np.column_stack([np.where(male, 8, 7), np.tile([16, 20], (len(total), 1))])
    codes = np.where(total.isna(), -1, (total.to_numpy()[:, None] >= limits).sum(axis=1))
    return pd.Series(pd.Categorical.from_codes(codes, AUDIT_CATEGORIES), total.index)


DIARY_DAYS = 30
_DIARY = [Item(f"tlf_day_{day}", bounds=(0, 100)) for day in range(1, DIARY_DAYS + 1)]


def _days_over(drinks: float) -> Callable[[pd.DataFrame], pd.Series]:
    return lambda diary: diary.gt(drinks).sum(axis=1).astype(float)


def _days(name: str, label: str, drinks: float) -> Scale:
    bounds = (0, DIARY_DAYS)
    return Scale(name, label, _DIARY, _days_over(drinks), bounds=bounds, better="lower", digits=2)


TLFB = Instrument(
    "Timeline Follow-back",
    [
        _days("tlf_drinkdays_fix", "Drinking days", 0),
        _days("tlf_days_2stand_fix", "Days with over 2 drinks", 2),
        _days("tlf_days_4stand_fix", "Days with over 4 drinks", 4),
        Scale("tlf_totalmonth_fix", "Drinks in the month", _DIARY, bounds=(0, inf), better="lower"),
    ],
)
