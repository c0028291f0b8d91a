"""Which variable a column is, and for wide data, at which visit."""

import re
from collections.abc import Iterator, Sequence

from sapbook.locks.dictionary import Table
from sapbook.locks.problems import refusal
from sapbook.locks.settings import SETTINGS_FILE, Source
from sapbook.locks.spelling import Renames, as_text, fold_name

_PLACEHOLDER = re.compile(r"\{([^{}]*)\}")
_LONGEST_NAME = 300


class Names:
    """One table's variables, under the names that one source gives them."""

    def __init__(self, table: Table, source: Source) -> None:
        self._table, self._source = table, source
        self._renames = Renames(source.columns)
        self._folded = {fold_name(name): name for name in table.variables}
        self.occasions = [name for name in table.key if table.variables[name].kind != "id"]

    def renamed(self, *spellings: str) -> str | None:
        """The first spelling after lock.yml's `columns`; None if that leaves the column out."""
        mapped, new = self._renames.find(*spellings)
        return new if mapped else spellings[0]

    def variable(self, name: str) -> str | None:
        return name if name in self._table.variables else self._folded.get(fold_name(name))

    def wide(self, keys: Sequence[str]) -> Iterator["WideNames"]:
        """The ways to name a column in a file that has none for these keys."""
        slots = [f"{{{name}}}" for name in ["column", *keys]]
        usual = ["_".join(slots[:end]) for end in range(len(slots), 1, -1)]
        for pattern in [self._source.wide] if self._source.wide and keys else usual:
            yield WideNames(self._table, self._source, pattern)


class WideNames:
    """Names such as aphab_global_3m, by a pattern such as '{column}_{visit}'."""

    def __init__(self, table: Table, source: Source, pattern: str) -> None:
        parts = _PLACEHOLDER.split(pattern)
        self._slots = parts[1::2]
        if sorted(self._slots) != sorted({"column", *self._slots} & {"column", *table.key}):
            keys = ", ".join(f"{{{key}}}" for key in table.key[1:]) or "no key"
            rule = (
                f"`wide` for {table.name} takes {{column}} and {keys}, once each, not '{pattern}'"
            )
            raise refusal(SETTINGS_FILE, rule)
        tokens = {slot: _spellings(slot, table, source) for slot in self._slots}
        tokens["column"] = (n for n in table.variables if n not in [*table.key[:1], *self._slots])
        self._tokens = {slot: {fold_name(t): t for t in each} for slot, each in tokens.items()}
        self._pattern = re.compile(
            "".join(
                self._choices(part) if at % 2 else re.escape(re.sub(r"[-._]", " ", part.casefold()))
                for at, part in enumerate(parts)
            )
        )

    def _choices(self, slot: str) -> str:
        tokens = sorted(self._tokens[slot], key=len, reverse=True)
        return f"({'|'.join(map(re.escape, tokens)) or '[0-9]+'})"

    def split(self, name: str) -> tuple[str, tuple[tuple[str, str], ...]] | None:
        """The variable, and each key with its value as the name spells it."""
        match = self._pattern.fullmatch(fold_name(name)) if len(name) < _LONGEST_NAME else None
        if match is None:
            return None
        found = {
            slot: self._tokens[slot].get(text, text)
            for slot, text in zip(self._slots, match.groups(), strict=True)
        }
        return found.pop("column"), tuple(found.items())


def _spellings(key: str, table: Table, source: Source) -> Iterator[str]:
    if (variable := table.variables[key]).levels or variable.values:
        yield from variable.levels.values()
        yield from map(str, variable.levels)
        yield from (as_text(float(value)) for value in variable.values)
        yield from (old for old in source.codes_of(key) if "*" not in old)
