"""The Tinnitus Functional Index: 25 items, an overall score and eight subscales, all 0 to 100."""

from sapbook.errors import InputError
from sapbook.instruments.scorer import Instrument, Item, Scale, coded_item

ITEMS = 25
PERCENT_ITEMS = (1, 3)
SUBSCALES = {
    "tfi_intrusive": ("TFI intrusive", range(1, 4)),
    "tfi_control": ("TFI sense of control", range(4, 7)),
    "tfi_cognitive": ("TFI cognitive", range(7, 10)),
    "tfi_sleep": ("TFI sleep", range(10, 13)),
    "tfi_auditory": ("TFI auditory", range(13, 16)),
    "tfi_relaxation": ("TFI relaxation", range(16, 19)),
    "tfi_quality": ("TFI quality of life", range(19, 23)),
    "tfi_emotional": ("TFI emotional", range(23, 26)),
}


def tfi(
    min_answered: int = 19,
    *,
    prefix: str = "tfi_",
    overall: str = "tfi",
    subscales: bool = True,
) -> Instrument:
    """Items are `<prefix>1` to `<prefix>25`. A subscale may lack one answer.

    The form asks items 1 and 3 in percent, and so does the lock.
    """
    if not 1 <= min_answered <= ITEMS:
        raise InputError(f"min_answered must be from 1 to {ITEMS}; found {min_answered}.")
    items = {
        number: Item(f"{prefix}{number}", {10 * points: points for points in range(11)})
        if number in PERCENT_ITEMS
        else coded_item(f"{prefix}{number}", range(11))
        for number in range(1, ITEMS + 1)
    }

    def scale(name: str, label: str, numbers: range, fewest: int) -> Scale:
        members = [items[number] for number in numbers]
        return Scale(name, label, members, "mean", fewest, multiplier=10, better="lower")

    parts = [
        scale(name, label, numbers, len(numbers) - 1)
        for name, (label, numbers) in SUBSCALES.items()
        if subscales
    ]
    return Instrument(
        "TFI", [scale(overall, "TFI overall", range(1, ITEMS + 1), min_answered), *parts]
    )
