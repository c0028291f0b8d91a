"""The table of what `count_events` recorded."""

from typing import Any

from sapbook.report.blocks import Table
from sapbook.report.results import Result, Results
from sapbook.report.tables import results_table
from sapbook.report.templates import COUNT


def events_table(results: Results, analysis: str, any_label: str) -> Table:
    """For each group, the events and the participants with at least one."""
    overall = results.by("group", analysis, outcome="", term="")
    columns: dict[tuple[str, str], str] = {}
    for group, result in overall.items():
        spanner = f"{group} (N={result.show('size')})"
        columns |= {(spanner, "Events"): "{n_events}", (spanner, "People"): COUNT}

    def row(**keys: str) -> list[Result]:
        return [result for g in overall for result in [results.one(analysis, group=g, **keys)] * 2]

    rows: dict[str, Any] = {any_label: row(outcome="", term="")}
    for name in results.levels("outcome", analysis):
        levels = results.levels("term", analysis, outcome=name)
        rows[results.label(name)] = {level: row(outcome=name, term=level) for level in levels}
    return results_table(rows, columns)
