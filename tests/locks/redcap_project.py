"""Saving a lock's typed tables as one REDCap export, with a form for each table."""

import datetime
import re

import pandas as pd
import yaml

from locks.deliveries import as_typed, label_of, present

FIELD_HEADERS = [
    "Variable / Field Name",
    "Form Name",
    "Field Type",
    "Field Label",
    "Choices, Calculations, OR Slider Labels",
    "Text Validation Type OR Show Slider Number",
]
SYSTEM = {
    "record_id": "Record ID",
    "redcap_event_name": "Event Name",
    "redcap_repeat_instrument": "Repeat Instrument",
    "redcap_repeat_instance": "Repeat Instance",
}


def layout_of(table):
    kinds = [table.variables[name].kind for name in table.key[1:]]
    if table.key[:1] and table.key[0] == "participant_id" and len(kinds) <= 1:
        return {"category": "events", "integer": "repeats"}.get(kinds[0]) if kinds else "once"
    return None


def export(lock, dictionary, folder, labelled):
    """Tables that no form can hold stay as files beside the export."""
    folder.mkdir()
    fields = [["record_id", "participants", "text", "Record ID", "", ""]]
    headers, events, rows, settings = dict(SYSTEM), {"enrol_arm_1": "Enrol"}, {}, {}
    for table, columns in present(lock, dictionary):
        layout, status = layout_of(table), f"{table.name}_complete"
        names = [name for name in columns if name not in table.key]
        lines = [
            dict(zip(columns, line, strict=True)) for line in zip(*columns.values(), strict=True)
        ]
        if not layout or not all(any(line[n] is not None for n in names) for line in lines):
            pd.DataFrame(columns).to_csv(folder / f"{table.name}.csv", index=False)
            continue
        field_of = {name: f"{name}_2" if name in headers else name for name in names}
        taken = {name: None for name in names if name in headers}
        settings[table.name] = {"columns": taken | {f: n for n, f in field_of.items() if f != n}}
        choices = {name: label_of(table.variables[name]) for name in names}
        for name, field in field_of.items():
            listed = " | ".join(f"{at}, {label}" for at, label in enumerate(choices[name].values()))
            headers[field] = table.variables[name].label
            fields.append(
                [field, table.name, "radio" if listed else "text", headers[field], listed, ""]
            )
        headers[status] = "Complete?"
        for line in lines:
            place = ["enrol_arm_1", "", ""]
            if layout == "events":
                label = label_of(table.variables[table.key[1]])[as_typed(line[table.key[1]])]
                place[0] = re.sub(r"\W+", "_", label.lower()) + "_arm_1"
                label = events.setdefault(place[0], label)
            elif layout == "repeats":
                place[1:] = table.name, as_typed(line[table.key[1]])
            key = (line["participant_id"], *place)
            row = rows.setdefault(key, dict(zip(SYSTEM, key, strict=True)))
            row[status] = "Complete" if labelled else "2"
            row["redcap_event_name"] = events[place[0]] if labelled else place[0]
            for name in (name for name in names if line[name] is not None):
                row[field_of[name]] = cell(line[name], choices[name], labelled)
    data = pd.DataFrame(list(rows.values()), columns=list(headers), dtype=object)
    name = f"Trial_DATA{'_LABELS' * labelled}_2024-05-01_0930.csv"
    data.to_csv(folder / name, index=False, header=list(headers.values()) if labelled else True)
    codebook = pd.DataFrame(fields, columns=FIELD_HEADERS)
    codebook.to_csv(
        folder / "Trial_DataDictionary_2024-05-01.csv", index=False, encoding="utf-8-sig"
    )
    listed = {"event_name": events.values(), "arm_num": 1, "unique_event_name": list(events)}
    pd.DataFrame(listed).to_csv(folder / "event.csv", index=False)
    if mapped := {name: source for name, source in settings.items() if source["columns"]}:
        (folder / "lock.yml").write_text(yaml.safe_dump({"tables": mapped}))
    return folder


def cell(value, choices, labelled):
    """The project numbers each field's choices from 0, whatever the dictionary's codes."""
    if choices:
        return choices[as_typed(value)] if labelled else list(choices).index(as_typed(value))
    return value.isoformat() if isinstance(value, datetime.date) else as_typed(value)
