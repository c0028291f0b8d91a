"""Writing tables as the CSV files of a lock."""

from pathlib import Path

import pandas as pd
import yaml

from sapbook.locks.dictionary import Tables
from sapbook.locks.settings import SETTINGS_FILE, LockSettings


def write_lock(folder: Path, tables: Tables, settings: LockSettings) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, table in tables.items():
        write_csv(table, folder / f"{name}.csv")
    content = {"format": settings.format} | settings.model_dump(exclude_defaults=True)
    text = yaml.safe_dump(content, sort_keys=False, allow_unicode=True)
    (folder / SETTINGS_FILE).write_text(text, encoding="utf-8", newline="\n")


def write_csv(table: pd.DataFrame, path: Path) -> None:
    """Full precision, whole numbers without a decimal point, and the same bytes on any system."""
    table.to_csv(
        path,
        index=False,
        lineterminator="\n",
        date_format="%Y-%m-%d",
        float_format=lambda value: repr(float(value) + 0.0).removesuffix(".0"),
    )
