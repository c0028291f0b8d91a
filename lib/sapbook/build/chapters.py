"""Assembling a report: the summary, the sections, and the pages that account for them."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from sapbook.build.data_page import data_chapter
from sapbook.build.document import Chapter, Document, section_chapter
from sapbook.build.manifest import Manifest
from sapbook.build.signed_plan import SignedPlan, read_signed_plan
from sapbook.errors import InputError
from sapbook.locks.runs import fold_runs
from sapbook.report.blocks import Block, Markdown, Notice, Picture, Row, Sentence, Table
from sapbook.report.outputs import summary_blocks
from sapbook.report.prose import capital, listing
from sapbook.report.registry import outcome_measures
from sapbook.report.results import NOT_ESTIMABLE, Entry, Results, failure_notice
from sapbook.report.tables import listing_table
from sapbook.study.parameters import show_value
from sapbook.study.plan import Plan, Section
from sapbook.study.study import Study

SHOWN_PACKAGES = (
    "python numpy scipy pandas statsmodels formulaic matplotlib seaborn great-tables "
    "papermill jupytext jupyter-book typst"
)


def assemble(
    study: Study, manifest: Manifest, notebooks: Mapping[str, Any], entries: Sequence[Entry]
) -> Document:
    plan = study.plan
    wording = study.lock.signed_plan
    signed = SignedPlan({}, []) if wording is None else read_signed_plan(wording, plan)
    sections = {
        name: section_chapter(
            plan, section, notebooks.get(name, {"cells": []}), signed.quotations.get(name)
        )
        for name, section in plan.notebooks.items()
    }
    for name, record in manifest.sections.items():
        if record.reason:
            unbuilt = Notice("Not built:", f"{record.reason}.")
            sections[name] = replace(sections[name], blocks=[unbuilt])
    failures = [entry for entry in entries if entry.statistic == NOT_ESTIMABLE]
    coverage = _coverage(plan, sections, manifest, failures)
    if wording is not None:
        coverage = replace(coverage, blocks=[*coverage.blocks, _signed_coverage(plan, signed)])
    chapters = [
        Chapter("summary", "Summary", list(_summary(study, manifest, notebooks, entries))),
        *sections.values(),
        data_chapter(study),
        coverage,
        _readings(plan),
        _provenance(plan, manifest),
    ]
    day = manifest.built[:10]
    identity = (plan.id, plan.title, plan.sap, plan.registration, manifest.lock, day)
    return Document(*identity, chapters, _registry(study, manifest, entries))


def _registry(study: Study, manifest: Manifest, entries: Sequence[Entry]) -> list[dict[str, Any]]:
    variables, measures = study.dictionary.variables, study.plan.registry
    results = Results(variables, entries)
    arms = list(variables[study.dictionary.arm].levels.values())
    try:
        if not any(record.reason for record in manifest.sections.values()):
            for measure in measures:
                for selector in filter(None, [measure.arms, measure.comparison]):
                    results.levels("outcome", selector.analysis)
        return list(outcome_measures(measures, results, arms))
    except KeyError as error:
        raise InputError(f"plan.yml of {study.plan.id}, registry: {error.args[0]}") from error


def _summary(
    study: Study, manifest: Manifest, notebooks: Mapping[str, Any], entries: Sequence[Entry]
) -> Iterator[Block]:
    """The answer first; then what the reader must know before trusting it; then the flow."""
    plan = study.plan
    has_primary = [entry.section for entry in entries if entry.analysis == "primary"]
    ordered = dict.fromkeys([*has_primary, *notebooks])
    offered = [block for name in ordered for block in summary_blocks(notebooks[name])]
    if plan.about:
        yield Markdown(plan.about)
    yield from (block for block in offered if not isinstance(block, Picture))
    changed = [
        f"{name} = {show_value(value)}"
        for name, value in study.parameters.items()
        if value != plan.parameters[name].parse(plan.parameters[name].default)
    ]
    if changed:
        yield Notice("Settings other than the defaults:", f"{'; '.join(changed)}.", "note")
    unbuilt: dict[str, list[str]] = {}
    for record in manifest.sections.values():
        if record.reason:
            unbuilt.setdefault(record.reason, []).append(record.number)
    for reason, numbers in unbuilt.items():
        yield Notice(f"Not built ({_sections(numbers)}):", f"{reason}.")
    yield from _failure_notices(study, [e for e in entries if e.statistic == NOT_ESTIMABLE])
    yield from (block for block in offered if isinstance(block, Picture))


def _sections(numbers: Sequence[str]) -> str:
    return f"section{'s' * (len(numbers) > 1)} {listing(numbers)}"


def _failure_notices(study: Study, failures: Sequence[Entry]) -> Iterator[Notice]:
    """One notice for each section and reason."""
    label = Results(study.dictionary.variables).label
    alike: dict[tuple[str, str], list[Entry]] = {}
    for entry in failures:
        alike.setdefault((entry.section, entry.text), []).append(entry)
    for (section, _), found in alike.items():
        notice = failure_notice(found[0], label)
        others = f" Likewise {len(found) - 1} more in this section." if len(found) > 1 else ""
        title = f"Section {study.plan.notebooks[section].number}. {notice.title}"
        yield Notice(title, notice.text + others)


def _coverage(
    plan: Plan, chapters: Mapping[str, Chapter], manifest: Manifest, failures: Sequence[Entry]
) -> Chapter:
    def status(section: Section) -> str:
        if section.reason:
            return f"Nothing to compute. {section.reason}"
        if reason := manifest.sections[section.notebook].reason:
            return f"Not built: {reason}."
        blocks = chapters[section.notebook].blocks
        labels = [b.label.replace(" ", "\xa0") for b in blocks if isinstance(b, Table | Picture)]
        shown = ", ".join(fold_runs(sorted(labels, key=lambda label: "Table" not in label)))
        failed = sum(entry.section == section.notebook for entry in failures)
        return f"{_whole(shown) or 'Text'}." + (
            f" Results not estimable: {failed}." if failed else ""
        )

    cited = any(section.cites for section in plan.sections)
    rows, part = [], ""
    for section in plan.sections:
        if section.part and section.part != part:
            rows.append(Row([section.part], "band"))
        part = section.part
        rows.append(Row([section.heading, *[_whole(section.citation)] * cited, status(section)]))
    headers = ["Section", *["In the plan"] * cited, "In this report"]
    return Chapter("coverage", "Coverage of the plan", [listing_table(plan.sap, headers, rows)])


def _whole(text: str) -> str:
    """With hyphens at which no line breaks, for the numbers of tables and for dates."""
    return re.sub(r"-(?=\d)", "\u2011", text)


def _signed_coverage(plan: Plan, signed: SignedPlan) -> Notice:
    bare = [s.number for name, s in plan.notebooks.items() if name not in signed.quotations]
    return Notice(
        "The signed plan.",
        f"Sections for which it has no numbered heading: {listing(bare)}. "
        f"Its numbered headings that no page shows: {listing(signed.unplaced)}.",
        "note",
    )


def _readings(plan: Plan) -> Chapter:
    blocks: list[Block] = [
        Markdown(
            "Where the plan is clear, we follow it. Where it is wrong, we say so. Where it is "
            "silent or leaves a judgement open, we state the choice made."
        )
    ]
    for number, reading in enumerate(plan.readings, 1):
        numbers = [s.number for name, s in plan.notebooks.items() if name in reading.sections]
        where = f" ({capital(_sections(numbers))}.)" if numbers else ""
        blocks.append(Notice(f"Reading {number}. {reading.title}.", reading.text + where, "note"))
    return Chapter("readings", "Our readings of the plan", blocks)


def _provenance(plan: Plan, manifest: Manifest) -> Chapter:
    code = manifest.code
    settings = [
        Row([name, show_value(value), manifest.parameter_sources[name], meaning])
        for name, value in manifest.parameters.items()
        for declared in [plan.parameters[name]]
        for meaning in [f"{declared.description} Takes {declared.allowed}."]
    ]
    digests = {
        "The whole lock": manifest.lock.fingerprint,
        **manifest.lock.files,
        "plan.yml": code.plan,
        "The sapbook library": code.library,
        "results.csv": manifest.results,
    }
    versions = [f"{name} {manifest.packages.get(name, '')}" for name in SHOWN_PACKAGES.split()]
    blocks: list[Block] = [
        Sentence(
            f"Report generated on {manifest.built[:10]} by sapbook {code.sapbook}, with "
            f"{listing(versions)}. manifest.json lists every package and notebook."
        ),
        listing_table("Parameters", ["Name", "Value", "Set by", "Meaning"], settings),
        listing_table("Fingerprints", ["Of", "SHA-256"], map(Row, digests.items())),
    ]
    return Chapter("provenance", "Provenance", blocks)
