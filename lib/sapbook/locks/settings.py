"""lock.yml: what a lock says about itself."""

import datetime
from pathlib import Path
from typing import Any

from pydantic import Field

from sapbook.errors import InputError
from sapbook.formats import NEWEST_FORMAT, Strict, load, parse_yaml

SETTINGS_FILE = "lock.yml"


class LockSettings(Strict):
    format: int = Field(default=NEWEST_FORMAT, ge=1)
    name: str | None = None
    date: datetime.date | None = None
    simulated: bool = False
    source: str = ""
    missing_codes: list[str] = []
    parameters: dict[str, Any] = {}


def read_settings(folder: Path) -> LockSettings:
    path = folder / SETTINGS_FILE
    if not path.is_file():
        return LockSettings()
    try:
        text = path.read_text(encoding="utf-8-sig")
    except UnicodeDecodeError as error:
        raise InputError(f"{SETTINGS_FILE} must be saved as UTF-8.") from error
    return load(LockSettings, parse_yaml(text, SETTINGS_FILE), SETTINGS_FILE)
