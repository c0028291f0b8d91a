"""A list of differences, for the terminal and for a page."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

from sapbook.report.plain_page import plain_table


@dataclass(frozen=True)
class Differences:
    """Each row says what differs, then gives the old and the new."""

    title: str
    rows: Sequence[tuple[str, str, str]]

    def lines(self, most: int) -> Iterator[str]:
        yield f"{self.title}: {len(self.rows)}"
        for what, old, new in self.rows[:most]:
            yield f"  {what}: {old} -> {new}" if old else f"  {what}: {new}"
        if len(self.rows) > most:
            yield f"  and {len(self.rows) - most} more"

    def html(self) -> str:
        heading = f"<h3>{escape(self.title)}: {len(self.rows)}</h3>"
        return heading + plain_table(["What", "Old", "New"], self.rows)


def changed_values(title: str, old: Mapping[str, Any], new: Mapping[str, Any]) -> Differences:
    def show(values: Mapping[str, Any], name: str) -> str:
        text = str(values.get(name, "(absent)"))
        return text[:12] if len(text) == 64 and text.isalnum() else text

    names = [name for name in {**old, **new} if old.get(name, ...) != new.get(name, ...)]
    return Differences(title, [(name, show(old, name), show(new, name)) for name in names])
