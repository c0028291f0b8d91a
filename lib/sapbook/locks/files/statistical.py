"""SAS, Stata and SPSS files, with their value labels and special missing values."""

import io
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import pyreadstat

from sapbook.locks import limits
from sapbook.locks.files.sheet import (
    Column,
    Sheet,
    observations,
    shortest_singles,
    to_cells,
    to_labels,
)
from sapbook.locks.spelling import Cell, as_text, fold

_READERS: dict[str, tuple[Any, str]] = {
    ".sas7bdat": (pyreadstat.read_sas7bdat, "sas"),
    ".xpt": (pyreadstat.read_xport, "sas"),
    ".dta": (pyreadstat.read_dta, "stata"),
    ".sav": (pyreadstat.read_sav, "spss"),
    ".zsav": (pyreadstat.read_sav, "spss"),
}


def read_statistical(
    content: bytes, file: str, suffix: str, encoding: str | None, catalog: bytes | None
) -> Sheet:
    """`catalog` is a SAS format catalog, which is where SAS keeps value labels."""
    reader, origin = _READERS[suffix]
    options: dict[str, Any] = {"output_format": "dict", "encoding": encoding}
    _, shape = reader(io.BytesIO(content), metadataonly=True, **options)
    limits.check_shape(shape.number_rows or 0, shape.number_columns, file)
    formats = {}
    if catalog is not None:
        _, listed = pyreadstat.read_sas7bcat(io.BytesIO(catalog), **options)
        formats = {_format_name(name): labels for name, labels in listed.value_labels.items()}
    keep_missing = {} if suffix == ".xpt" else {"user_missing": True}
    data, about = reader(io.BytesIO(content), **options, **keep_missing)
    columns = []
    for name, values in data.items():
        stored = about.readstat_variable_types[name]
        format_name = _format_name(about.variable_to_label.get(name, ""))
        labels = about.variable_value_labels.get(name) or formats.get(format_name, {})
        if stored != "string":
            values = [_dotted(value) for value in values]
            labels = {_dotted(code): label for code, label in labels.items()}
        columns.append(
            Column(
                name,
                name,
                to_cells(shortest_singles(values) if stored == "float" else values),
                to_labels(labels),
                declared_missing(about.missing_ranges.get(name, [])),
                description=about.column_names_to_labels.get(name) or "",
            )
        )
    return observations(file, columns, origin)


def _format_name(written: str) -> str:
    """SEXF, sexf. and SEXF8. are one format, for a name cannot end in a digit."""
    return written.upper().rstrip("0123456789.")


def _dotted(value: Any) -> Any:
    """The library gives the special missing value .A as 'A'."""
    return f".{value}" if isinstance(value, str) and value != "." else value


def declared_missing(ranges: Sequence[Mapping[str, Any]]) -> Callable[[Cell], bool] | None:
    """SPSS's user-missing values: ranges from `lo` to `hi`, or single texts."""

    def is_missing(cell: Cell) -> bool:
        return any(
            fold(as_text(cell)) == fold(each["lo"])
            if isinstance(each["lo"], str)
            else isinstance(cell, float) and each["lo"] <= cell <= each["hi"]
            for each in ranges
        )

    return is_missing if ranges else None
