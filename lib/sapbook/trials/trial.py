"""What a trial's code gives the build. Each trial's package has one `TRIAL`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from sapbook.locks.dictionary import Dictionary, Tables

__all__ = ["Sample", "Trial"]


@dataclass(frozen=True)
class Sample:
    """The default lock. `make(seed, n)` gives its tables, holding codes as a lock's files do.

    `source` says where the data come from. `n` is None for real data, whose size is fixed.
    """

    make: Callable[..., Tables]
    name: str
    source: str
    simulated: bool = True
    n: int | None = None
    seed: int = 1
    date: str | None = None


def _as_checked(tables: Tables, parameters: Mapping[str, Any]) -> dict[str, pd.DataFrame]:
    return dict(tables)


@dataclass(frozen=True)
class Trial:
    """`derive(tables, parameters)` turns the checked lock into the analysis data, once a build.

    Sections see only what it returns. A table named `score_disagreements`, as `score_table`
    makes it, is counted on the book's data page.
    """

    dictionary: Dictionary
    derive: Callable[[Tables, Mapping[str, Any]], dict[str, pd.DataFrame]] = _as_checked
    sample: Sample | None = None
