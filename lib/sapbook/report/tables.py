"""Tables of results: one row a result, one column a template."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

from sapbook.report.blocks import Row, Spanner, Table
from sapbook.report.numbers import BLANK
from sapbook.report.results import Result
from sapbook.report.templates import ESTIMATE

__all__ = ["results_table", "text_table"]

ResultRows = Mapping[str, Any]
"""Results by row label. A mapping in place of a result makes a heading over its own rows."""

Header = str | tuple[str, str]
"""A column's label, or (spanner, label)."""

EFFECT_COLUMNS: Mapping[Any, str] = {
    "N": "{n}",
    "Difference (95% CI)": ESTIMATE,
    "P-value": "{p_value}",
}


def walk(rows: Mapping[str, Any], indent: int = 0) -> Iterator[tuple[str, Any, int]]:
    """Each row's label, content (None for a heading) and depth."""
    for label, content in rows.items():
        if isinstance(content, Mapping):
            yield label, None, indent
            yield from walk(content, indent + 1)
        else:
            yield label, content, indent


def make_table(
    headers: Iterable[Header], rows: Iterable[Row], notes: Iterable[str] = (), text_columns: int = 1
) -> Table:
    pairs = [header if isinstance(header, tuple) else ("", header) for header in headers]
    spanners = []
    for label, run in groupby(enumerate(pairs), key=lambda column: column[1][0]):
        positions = [at for at, _ in run]
        spanners += [Spanner(label, positions[0], positions[-1])] if label else []
    return Table(
        [label for _, label in pairs],
        list(rows) or [Row(["None"])],
        spanners,
        text_columns,
        notes=list(dict.fromkeys(notes)),
    )


def text_table(
    headers: Sequence[Header], rows: Mapping[str, Any], *, text_columns: int = 1
) -> Table:
    """Rows of ready text by label, such as `result.fill(...)` gives, or the plan's own terms."""
    lines = [
        Row([label], "heading", indent) if cells is None else Row([label, *cells], "body", indent)
        for label, cells, indent in walk(rows)
    ]
    return make_table(headers, lines, text_columns=text_columns)


def results_table(
    rows: ResultRows, columns: Mapping[Any, str] = EFFECT_COLUMNS, stub: str = ""
) -> Table:
    """`columns` maps each header to a template for `Result.fill`.

    A row is one result, or a list with one result for each column. One that was not estimated
    says so, and a note gives the reason.
    """
    templates = list(columns.values())
    lines, wanted, filled = [], set(), set()
    failed: dict[str, dict[str, None]] = {}
    for label, content, indent in walk(rows):
        if content is None:
            lines.append(Row([label], "heading", indent))
            continue
        results = [content] * len(templates) if isinstance(content, Result) else list(content)
        cells = []
        for at, result in enumerate(results):
            if result.reason:
                own = [column for column, other in enumerate(results) if other is result]
                main = next((column for column in own if "{estimate" in templates[column]), own[0])
                cells.append("Not estimable" if at == main else BLANK)
                failed.setdefault(result.reason, {})[label] = None
            elif result.can_fill(templates[at]):
                cells.append(result.fill(templates[at]))
                filled.add(templates[at])
            else:
                cells.append(BLANK)
                wanted |= {templates[at]} if result.entries else set()
        lines.append(Row([label, *cells], "body", indent))
    # A failed row may be the only one that a column was meant for.
    if wanted - filled and not failed:
        raise KeyError(f"No row has the statistics for {sorted(wanted - filled)}.")
    notes = [f"{'; '.join(labels)}: not estimable, as {why}." for why, labels in failed.items()]
    return make_table([stub, *columns], lines, notes)


def listing_table(
    title: str,
    headers: Sequence[str],
    rows: Iterable[Row],
    notes: Sequence[str] = (),
    text_columns: int | None = None,
) -> Table:
    """An unnumbered table of text, as the pages about a build have."""
    return replace(make_table(headers, rows, notes, text_columns or len(headers)), title=title)
