"""A plan's parameters: their declarations, and the values that a build uses."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import Field, TypeAdapter, ValidationError, model_validator

from sapbook.errors import InputError, suggest
from sapbook.formats import Strict, number_text
from sapbook.locks.runs import fold_runs
from sapbook.locks.variables import describe_range

_TYPES: dict[str, tuple[Any, str]] = {
    "integer": (int, "a whole number"),
    "number": (Annotated[float, Field(allow_inf_nan=False)], "a number"),
    "boolean": (bool, "true or false"),
    "choice": (str, "one of"),
    "list": (list[str], "a comma-separated list from"),
}


class Parameter(Strict):
    """A number whose default is null may be left unset. Free text is never a parameter."""

    type: Literal["integer", "number", "boolean", "choice", "list"]
    default: Any
    description: str
    minimum: float = float("-inf")
    maximum: float = float("inf")
    choices: list[str] = []

    @model_validator(mode="after")
    def _check_default(self) -> Self:
        self.parse(self.default)
        return self

    @property
    def allowed(self) -> str:
        listing = f" {', '.join(fold_runs(self.choices))}" if self.choices else ""
        unset = ", or none" if self.default is None else ""
        return _TYPES[self.type][1] + describe_range(self.minimum, self.maximum) + listing + unset

    def parse(self, given: Any) -> Any:
        """The typed value of what a file or the command line gave."""
        if self.default is None and str(given).lower() in ("none", "null"):
            return None
        refusal = f"must be {self.allowed}; found '{given}'."
        if self.type == "list" and isinstance(given, str):
            given = [part.strip() for part in given.split(",") if part.strip()]
        try:
            typed = TypeAdapter(_TYPES[self.type][0])
            value = typed.validate_python(given if self.type == "list" else str(given))
        except ValidationError as error:
            raise ValueError(refusal) from error
        if self.type in ("integer", "number") and not self.minimum <= value <= self.maximum:
            raise ValueError(refusal)
        for choice in {"choice": [value], "list": value}.get(self.type, []):
            if choice not in self.choices:
                raise ValueError(f"{refusal} {suggest(choice, self.choices)}")
        return value


def resolve_parameters(
    declared: Mapping[str, Parameter], layers: Mapping[str, Mapping[str, Any]]
) -> tuple[dict[str, Any], dict[str, str]]:
    """Each parameter's value and its source. Later layers win, and all of them are checked."""
    values = {name: parameter.parse(parameter.default) for name, parameter in declared.items()}
    sources = dict.fromkeys(declared, "plan.yml")
    refusals = []
    for source, given in layers.items():
        for name, value in given.items():
            if name not in declared:
                refusals.append(f"{source}: unknown parameter '{name}'. {suggest(name, declared)}")
                continue
            try:
                values[name], sources[name] = declared[name].parse(value), source
            except ValueError as error:
                refusals.append(f"{source}: parameter '{name}' {error}")
    if refusals:
        raise InputError("\n".join(refusals))
    return values, sources


class WatchedParameters(Mapping[str, Any]):
    """Parameter values that remember which of them were read."""

    def __init__(self, values: Mapping[str, Any]) -> None:
        self._values = values
        self.read: dict[str, Any] = {}

    def __getitem__(self, name: str) -> Any:
        return self.read.setdefault(name, self._values[name])

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)


def show_value(value: Any) -> str:
    """A value as it would be typed after -p."""
    if isinstance(value, list):
        return ", ".join(value) or '""'
    if value is None or isinstance(value, bool):
        return str(value).lower()
    return number_text(value) if isinstance(value, float) else str(value)
