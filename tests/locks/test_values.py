import datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from locks.small_trial import column_of, counts, read, refusal, rows, values
from sapbook.locks.values.dates import Calendar, read_date
from sapbook.locks.values.numbers import read_number


def test_ids_stay_text():
    lock = read(participants='participant_id,arm\n007,0\n7,0\n331-1,1\n1e3,1\nNA,0\n"=""08""",1\n')
    assert list(lock.tables["participants"].participant_id) == [
        "007",
        "08",
        "1e3",
        "331-1",
        "7",
        "NA",
    ]


def test_people_whose_household_is_missing_do_not_share_one():
    assert values("household", "NA", ".", "H1") == [None, None, "H1"]


def test_none_is_a_category_and_marks_are_missing():
    cells = ["None", " none ", "MILD", ".", "NA", "n/a", ".a", "._", "#N/A", ""]
    assert values("hearing", *cells) == ["None", "None", "Mild", *[None] * 7]
    assert "found 'None'" in refusal(participants=column_of("weight", "None"))


def test_labels_stand_for_codes():
    cells = ["1", "2.0", "female", "2 - Male", "Male (2)", "1, Female"]
    assert values("sex", *cells) == ["Female", "Male", "Female", "Male", "Male", "Female"]
    assert values("diabetes", "Y", "FALSE", "Checked", "no") == ["Yes", "No", "Yes", "No"]
    assert "found '1 - Male'" in refusal(participants=column_of("sex", "1 - Male"))


def test_a_label_that_is_also_a_code_goes_by_its_column():
    assert values("children", "0", "1", "2") == ["1", "2", "3 or more"]
    assert values("children", "1", "2", "3 or more") == ["1", "2", "3 or more"]
    message = refusal(participants=column_of("children", "0", "1", "3 or more"))
    assert "is both a code and another code's label" in message


def test_a_mark_stands_beside_a_missing_number():
    lock = read(participants=column_of("threshold", "nr", "35", ""))
    assert rows(lock, "participants", "threshold", "threshold_mark") == [
        (None, "NR"),
        (35, None),
        (None, None),
    ]


def test_a_mark_that_the_file_also_uses_for_missing_values_is_a_warning():
    people = "participant_id,arm,threshold,weight\nA,0,NA,NA\nB,0,NA,70\n"
    (warning,) = read(participants=people).warnings
    assert "column threshold: is read as 'no ear'" in str(warning)
    assert not read(participants=people.replace("NA,NA", "NA,")).warnings
    lock = read(participants=people, lock="codes: {threshold: {NA: null}}")
    assert (rows(lock, "participants", "threshold_mark"), lock.warnings) == ([(None,)] * 2, [])


def test_missing_codes_yield_to_the_dictionarys_own():
    lock = "missing_codes: [-1, -999, UNK]"
    assert values("weight", "-999.0", "-1", "unk", "70", lock=lock) == [None, None, None, 70]
    assert values("race", "-1", "-999", lock=lock) == ["Other", None]


def test_a_missing_code_that_could_be_a_value_is_a_warning():
    lock = read(participants=column_of("age", "99", "999"), lock="missing_codes: [99, 999]")
    assert [(w.row, w.found) for w in lock.warnings] == [(2, "99")]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["70,5", "1,234", ",34"], [70.5, 1.234, 0.34]),
        (["70.5", "1,234", ".34"], [70.5, 1234, 0.34]),
        (["1.234,5", "1.234"], [1234.5, 1234]),
        (["1,234,567", "1,234"], [1234567, 1234]),
        (["1 234", "1\u202f234,5", "1'234.5"], [1234, 1234.5, 1234.5]),
        (["\u22125", "+5", "5E-1", "0,123", "\uff17\uff10"], [-5, 5, 0.5, 0.123, 70]),
        (["1.234", "5"], [1.234, 5]),
    ],
)
def test_a_column_shows_its_own_decimal_mark(cells, expected):
    assert values("weight", *cells) == expected


def test_a_number_with_two_readings_stops_and_names_the_setting():
    assert refusal(participants=column_of("weight", "1,234", "2,345")).count("set `decimal`") == 1
    assert "set `decimal`" in refusal(participants=column_of("weight", "1.234", separator=";"))
    assert "set `decimal`" in refusal(participants=column_of("weight", "1.234", "1,5", "1.5"))
    assert values("weight", "1,234", "22.1", lock='decimal: ","') == [1.234, 22.1]
    assert values("weight", "1,234", lock='decimal: "."') == [1234]


def test_another_column_confirms_a_decimal_comma_but_never_a_thousands_mark():
    header = "participant_id;arm;weight;income\n"
    assert rows(read(participants=header + "A;0;70,5;1,234"), "participants", "income") == [
        (1.234,)
    ]
    assert "set `decimal`" in refusal(participants=header + "A;0;70,5;1.234")


@pytest.mark.parametrize(
    "cell", ["inf", "1e999", "1_000", "0x10", "١٢", "1,2,3", "12 5", "5%", "<5"]
)
def test_what_is_no_number_is_refused(cell):
    assert "must be a number" in refusal(participants=column_of("weight", cell))


@pytest.mark.parametrize(
    "cell",
    [
        *["2024-01-31", "2024/1/31", "20240131", "2024-01-31 13:05", "2024-01-31T23:05:59.5Z"],
        *["31/01/2024", "1/31/2024 1:05 PM", "31.01.2024", "31JAN2024", "31JAN2024:13:05:00"],
        *["31-Jan-2024", "January 31st, 2024", "Wed, 31 Jan 2024", "45322", "45322.75"],
    ],
)
def test_a_date_with_one_reading_needs_no_setting(cell):
    assert values("randomized", cell) == ["2024-01-31"]


def test_day_and_month_that_cannot_be_told_apart_stop_and_name_the_setting():
    cells = ["01/02/2024", "03/04/2024"]
    assert refusal(participants=column_of("born", *cells)).count("set `date_order`") == 1
    assert values("born", *cells, lock="date_order: mdy") == ["2024-01-02", "2024-03-04"]
    assert values("born", *cells, "13/04/2024")[0] == "2024-02-01"
    assert "set `date_order`" in refusal(participants=column_of("born", "13/01/2024", "01/13/2024"))
    wrong = refusal(participants=column_of("born", "13/01/2024"), lock="date_order: mdy")
    assert "this column is read month first" in wrong


def test_a_century_is_never_guessed():
    assert "set `year_cutoff`" in refusal(participants=column_of("born", "31-Jan-45"))
    cells = ["31-Jan-45", "31-Jan-24"]
    assert values("born", *cells, lock="year_cutoff: 1930") == ["1945-01-31", "2024-01-31"]


@pytest.mark.parametrize(
    ("origin", "cell"),
    [("sas", "23406"), ("r", "19753"), ("excel1904", "43860"), ("spss", "13926038400")],
)
def test_day_numbers_count_from_their_programs_origin(origin, cell):
    assert values("born", cell, lock=f"date_origin: {origin}") == ["2024-01-31"]


def test_a_day_number_of_two_programs_stops_and_names_the_setting():
    assert "set `date_origin`" in refusal(participants=column_of("born", "23406"))


def test_each_conversion_is_counted():
    people = "participant_id;arm;weight;born\nA;treated;70,5;31.01.1950\n\nB;1;.;01.02.1950\n"
    assert counts(read(participants=people)) == {
        ("Files split at semicolons", ""): 1,
        ("Blank rows skipped", ""): 1,
        ("Label in place of its code", "arm"): 1,
        ("Decimal comma", "weight"): 1,
        ("Missing mark, such as '.' or 'NA'", "weight"): 1,
        ("Date read as day first", "born"): 2,
    }


@settings(derandomize=True, deadline=None, database=None)
@given(st.floats(allow_nan=False, allow_infinity=False), st.sampled_from(".,"))
def test_any_number_comes_back_exactly(number, mark):
    assert read_number(repr(number).replace(".", mark), lambda written: mark).value == number


@settings(derandomize=True, deadline=None, database=None)
@given(
    st.dates(datetime.date(1900, 1, 1), datetime.date(2100, 12, 31)),
    st.sampled_from(["%Y-%m-%d", "%d/%m/%Y", "%d%b%Y", "%B %d, %Y", "%Y%m%d", "%d.%m.%Y 09:30"]),
)
def test_any_date_comes_back_exactly(day, pattern):
    reading = read_date(day.strftime(pattern), Calendar(lambda: "dmy", lambda: None, None))
    assert reading.value == (day - datetime.date(1970, 1, 1)).days


@settings(derandomize=True, deadline=None, database=None, max_examples=300)
@given(st.text("0123456789-/.,: eEJanT+", max_size=14) | st.floats(allow_nan=False))
def test_no_cell_crashes_a_reader(cell):
    reading = read_date(cell, Calendar(lambda: "mdy", lambda: "excel", 1930))
    assert (reading.value is None) == bool(reading.fault)
    number = read_number(str(cell), lambda written: None)
    assert number is None or number.filled
