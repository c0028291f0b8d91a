import shutil

import pytest

from locks.small_trial import counts, read, refusal, rows
from outside import SHARED_DATA
from sapbook.locks.dictionary import Dictionary, Table
from sapbook.locks.reader import read_lock
from sapbook.locks.variables import category, date, identifier, integer, number, yes_no

CODEBOOK = """\
\ufeff"Variable / Field Name","Form Name","Field Type","Field Label",\
"Choices, Calculations, OR Slider Labels","Text Validation Type OR Show Slider Number"
study_id,entry,text,Study ID,,
arm,entry,radio,<b>Arm</b>,"1, Control | 2, Treated",
weight,entry,text,Weight,,number_comma_decimal
intro,history,descriptive,Please answer,,
race,history,checkbox,Race,"0, Asian | 1, Black | -1, Other",
ills,history,checkbox,Illness,"D, Diabetes, any type | x, Other",
mood1,mood,radio,How often?,"0, Never | 1, 2 | 2, 3 | 3, Always",
mood2,mood,radio,How often?,"0, Never | 1, 2 | 2, 3 | 3, Always",
mood,mood,calc,Total,"sum([mood1],[mood2])",
term,harm,text,What happened?,,
"""
EVENTS = "event_name,arm_num,unique_event_name\nBaseline,1,basel_arm_1\n3 Months,1,3_months_arm_1\n"
RAW = """\
study_id,redcap_event_name,redcap_repeat_instrument,redcap_repeat_instance,arm,weight,\
entry_complete,race___0,race___1,race____1,race___unk,ills___d,ills___x,history_complete,\
mood1,mood2,mood,mood_complete,term,harm_complete
007,basel_arm_1,,,1,"1,234",2,1,0,0,0,0,0,2,0,1,1,2,,
007,3_months_arm_1,,,,,,,,,,,,,2,3,5,2,,
007,3_months_arm_1,harm,1,,,,,,,,,,,,,,,Fall,2
007,3_months_arm_1,harm,3,,,,,,,,,,,,,,,Rash,2
331-1,basel_arm_1,,,2,NASK,2,0,0,0,0,0,0,0,3,,3,0,,
331-1,3_months_arm_1,,,,,,,,,,,,,,,0,0,,
a,basel_arm_1,,,2,,0,0,0,1,0,1,0,0,,,0,0,,
b,basel_arm_1,,,1,,2,0,0,0,1,0,1,2,,,0,0,,
"""
LABELLED = """\
Study ID,Event Name,Repeat Instrument,Repeat Instance,Arm,Weight,Complete?,Race (choice=Asian),\
Race (choice=Black),Race (choice=Other),Race (choice=Unknown),\
"Illness (choice=Diabetes, any type)",Illness (choice=Other),Complete?,How often?,How often?,\
Total,Complete?,What happened?,Complete?
007,Baseline (Arm 1: All),,,Control,"1,234",Complete,C,U,U,U,U,U,Complete,Never,2,1,Complete,,
007,3 Months (Arm 1: All),,,,,,,,,,,,,3,Always,5,Complete,,
007,3 Months (Arm 1: All),Harm,1,,,,,,,,,,,,,,,Fall,Complete
007,3 Months (Arm 1: All),Harm,3,,,,,,,,,,,,,,,Rash,Complete
331-1,Baseline (Arm 1: All),,,Treated,NASK,Complete,U,U,U,U,U,U,Incomplete,Always,,3,Incomplete,,
331-1,3 Months (Arm 1: All),,,,,,,,,,,,,,,0,Incomplete,,
a,Baseline (Arm 1: All),,,Treated,,Incomplete,U,U,C,U,C,U,Incomplete,,,0,Incomplete,,
b,Baseline (Arm 1: All),,,Control,,Complete,U,U,U,C,U,C,Complete,,,0,Incomplete,,
""".replace(",U", ",Unchecked").replace(",C,", ",Checked,")
MAPPING = "columns: {ills___d: diabetes}\n"


def export(data=RAW, lock=""):
    return {
        "Trial_DATA_2024-05-01_0930.csv": data,
        "Trial_DataDictionary_2024-05-01.csv": CODEBOOK,
        "event.csv": EVENTS,
        "lock": MAPPING + lock,
    }


def with_header_of(header, body):
    return header.split("\n")[0] + "\n" + body.split("\n", 1)[1]


@pytest.mark.parametrize(
    "data",
    [RAW, LABELLED, with_header_of(RAW, LABELLED), with_header_of(LABELLED, RAW)],
    ids=["raw", "labels", "label values", "label headers"],
)
def test_an_export_gives_every_table(data):
    lock = read(export(data))
    assert rows(lock, "participants", "participant_id", "arm", "weight", "race", "diabetes") == [
        ("007", "Control", 1.234, "Asian", "No"),
        ("331-1", "Treated", None, None, None),  # an untouched form is not a "no"
        ("a", "Treated", None, "Other", "Yes"),
        ("b", "Control", None, None, "No"),
    ]
    assert rows(lock, "visits", "participant_id", "visit", "mood1", "mood2", "mood") == [
        ("007", "Baseline", 0, 1, 1),
        ("007", "3 Months", 2, 3, 5),
        ("331-1", "Baseline", 3, None, 3),
    ]
    assert rows(lock, "adverse_events", "event_number", "term") == [(1, "Fall"), (3, "Rash")]
    assert counts(lock)["Untouched REDCap forms read as missing", ""] == 4
    assert counts(lock)["Rows that gave no table any data", ""] == 1
    assert (len(lock.files), lock.warnings, lock.hints) == (4, [], [])


def test_a_raw_export_needs_no_dictionary():
    data = (
        "record_id,redcap_event_name,arm,entry_complete,race___0,race____1,history_complete,mood\n"
    )
    data += "1,baseline_arm_1,0,2,0,1,2,3\n2,baseline_arm_2,1,2,0,0,0,\n2,3m_arm_2,,,,,,4\n"
    lock = read(dump=data, lock="{redcap: {data: dump.csv}, columns: {race___0: diabetes}}")
    assert rows(lock, "participants", "race", "diabetes") == [("Other", "No"), (None, None)]
    assert rows(lock, "visits", "visit", "mood") == [("Baseline", 3), ("3 Months", 4)]


def test_a_fields_validation_never_makes_a_number_a_thousand_times_larger():
    files = export() | {
        "Trial_DataDictionary_2024-05-01.csv": CODEBOOK.replace("_comma_decimal", "")
    }
    assert "set `decimal`" in refusal(files)


def test_several_ticks_need_a_code():
    data = RAW.replace("2,1,0,0,0,0,0,2", "2,1,1,0,0,0,0,2")
    assert "column race: must be one of" in refusal(export(data))
    lock = read(export(data, 'codes: {race: {"* + *": 6}}'))
    assert rows(lock, "participants", "race")[0] == ("Several",)


def test_a_missing_code_ticked_makes_the_other_boxes_missing():
    files = export() | {"lock": "columns: {race___1: diabetes}"}
    assert rows(read(files), "participants", "diabetes") == [("No",), (None,), ("No",), (None,)]


def test_no_row_vanishes_with_an_event_that_is_no_visit():
    data = RAW + "a,extra_arm_1,,,,,,,,,,,,,1,1,2,2,,\n"
    assert "row 10, column redcap_event_name: must be one of" in refusal(export(data))
    assert len(read(export(data, "visits: {extra_arm_1: null}")).tables["visits"]) == 3
    assert len(read(export(data, "visits: {extra: 3m}")).tables["visits"]) == 4


def test_a_record_with_nothing_entered_is_a_participant_unless_left_out():
    data = RAW + "c,3_months_arm_1,,,,,,,,,,,,,,,0,0,,\n"
    assert "row 10, column arm: must have a value" in refusal(export(data))
    lock = read(export(data, 'tables: {participants: {where: {arm: "*"}}}'))
    assert [len(table) for table in lock.tables.values()] == [4, 3, 2]


def test_a_repeated_row_or_visit_is_a_duplicate():
    assert "duplicate of row 3" in refusal(export(RAW + RAW.split("\n")[2]))
    second = RAW + "007,3_months_arm_1,,2,,,,,,,,,,,1,1,2,2,,\n"
    assert "row 10, column study_id + redcap_event_name: must be unique" in refusal(export(second))
    lock = read(export(second, 'tables: {visits: {where: {redcap_repeat_instance: ["", 1]}}}'))
    assert len(lock.tables["visits"]) == 3


def test_a_value_asked_at_two_events_must_agree_or_be_chosen():
    data = RAW.replace("007,3_months_arm_1,,,,", "007,3_months_arm_1,,,,80")
    assert "row 3, column weight: must agree with" in refusal(export(data))
    lock = read(export(data, "tables: {participants: {where: {redcap_event_name: basel_arm_1}}}"))
    assert rows(lock, "participants", "weight")[0] == (1.234,)


def test_instances_that_start_again_at_each_event_are_all_kept():
    lock = read(export(RAW + "007,basel_arm_1,harm,1,,,,,,,,,,,,,,,Fall,2\n"))
    assert rows(lock, "adverse_events", "event_number", "term") == [
        (1, "Fall"),
        (2, "Rash"),
        (3, "Fall"),
    ]


def test_a_label_open_to_two_fields_is_read_as_neither():
    data = "Study ID,Event Name,Arm,How often?,Total\n1,Baseline,Control,Never,2\n"
    assert rows(read(export(data)), "visits", "mood1", "mood2", "mood") == [(None, None, 2)]


def test_values_that_could_be_codes_or_labels_stop_and_name_the_setting():
    files = export("study_id,redcap_event_name,mood1,mood2\nA,base_arm_1,2,2\n")
    files["participants"] = "participant_id,arm\nA,0\n"
    assert "set `values` in lock.yml" in refusal(files)
    assert rows(read(files, lock="redcap: {values: labels}"), "visits", "mood1") == [(1,)]


def real_export(name, tmp_path, tables, lock=""):
    folder = SHARED_DATA.parent / "redcap" / name
    if not folder.exists():
        pytest.skip("REDCapR's exports are other people's data, and ../shared is absent")
    shutil.copytree(folder, tmp_path / name, copy_function=shutil.copyfile).chmod(0o755)
    (tmp_path / name / "lock.yml").write_text(lock)
    declared = [
        Table(
            table, "", ["participant_id", *(key.name for key in keys)], [identifier(), *keys, *more]
        )
        for table, (keys, more) in tables.items()
    ]
    return read_lock(tmp_path / name, Dictionary(declared))


def test_real_checkboxes(tmp_path):
    boxes = [yes_no("check_one___1", ""), yes_no("check_two___b", "")]
    lock = real_export("checkboxes-1", tmp_path, {"participants": ([], boxes)})
    assert rows(lock, "participants", "check_one___1", "check_two___b") == [
        ("Yes", "No"),
        ("No", "Yes"),
        ("Yes", "No"),
        (None, None),
    ]


def test_real_decimal_commas(tmp_path):
    names = ["height_dot", "height_comma", "weight_comma", "bmi_comma"]
    tables = {"participants": ([], [number(name, "") for name in names])}
    lock = real_export("decimal-comma-and-dot", tmp_path, tables)
    assert rows(lock, "participants", *names)[0] == (1.54, 1.54, 52.3, 22.1)


def test_real_text_in_validated_fields(tmp_path):
    fields = [date("date_before_validation", ""), integer("integer_before_validation", "")]
    with pytest.raises(ValueError, match="has 4 errors"):
        real_export("potentially-problematic-values", tmp_path, {"participants": ([], fields)})


def test_real_repeating_forms(tmp_path):
    tables = {
        "participants": ([], [number("age", "")]),
        "pressures": ([integer("reading", "")], [number("bp_systolic", "")]),
    }
    lock = real_export("repeating-instruments-sparse", tmp_path, tables)
    assert rows(lock, "participants", "age")[:3] == [(8.9,), (9.6,), (None,)]
    assert rows(lock, "pressures", "participant_id", "reading", "bp_systolic") == [
        ("1", 1, 110),
        ("1", 2, 111),
        ("1", 3, 112),
        ("2", 1, 114),
    ]


def test_real_events_in_two_arms(tmp_path):
    doses = category("visit", "", ["Dose 1", "Visit 1", "Dose 2", "Visit 2"])
    tables = {
        "participants": ([], [category("sex", "", ["Female", "Male"]), date("dob", "")]),
        "visits": ([doses], [integer("pmq1", "")]),
    }
    lock = real_export(
        "longitudinal", tmp_path, tables, "visits: {first_visit: Visit 1, First dose: Dose 1}"
    )
    assert rows(lock, "participants", "participant_id", "sex", "dob")[:2] == [
        ("100", "Male", "1983-09-23"),
        ("220", "Female", "2011-02-12"),
    ]
    assert len(lock.tables["visits"]) == 10
    assert rows(lock, "visits", "visit", "pmq1")[:2] == [("Dose 1", 2), ("Visit 1", 1)]
