"""The manual's examples of lock.yml."""

import re

import pandas as pd
import pytest

from locks.redcap_project import export
from locks.test_round_trips import assert_same, clean
from outside import ROOT
from sapbook.formats import load, parse_yaml
from sapbook.locks.settings import LockSettings, Redcap, Source


def page(name):
    return (ROOT / "book" / "manual" / f"{name}.md").read_text("utf-8")


def examples(name):
    return re.findall(r"```yaml\n(.*?)```", page(name), re.DOTALL)


@pytest.mark.parametrize("name", ["lock-yml", "redcap"])
def test_every_example_is_valid(name):
    inline = re.findall(r"`((?:columns|codes|visits|redcap): \{.*?\})`", page(name))
    assert inline and examples(name)
    for text in examples(name) + inline:
        assert load(LockSettings, parse_yaml(text, name), name).model_fields_set


def test_every_setting_is_described():
    settings = {*LockSettings.model_fields, *Source.model_fields, *Redcap.model_fields}
    assert {name for name in settings if f"`{name}`" not in page("lock-yml")} == set()


def test_the_walk_from_redcap_gives_the_samples_tables(tmp_path):
    lock = export(*clean("bilateral"), tmp_path / "lock", labelled=False)
    (data_file,), (codebook,) = lock.glob("*_DATA_*"), lock.glob("*_DataDictionary_*")
    data = pd.read_csv(data_file, dtype=str, keep_default_na=False)
    events = {"3_months_arm_1": "month_3_arm_1", "6_months_arm_1": "month_6_arm_1"}
    screened = {"record_id": "S1", "redcap_event_name": "screening_arm_1", "audio_r_250": "20"}
    data = pd.concat([data.replace({"redcap_event_name": events}), pd.DataFrame([screened])])
    data.rename(columns={"assign": "randomization"}).to_csv(data_file, index=False)
    codebook.write_bytes(codebook.read_bytes().replace(b"\nassign,", b"\nrandomization,"))
    (lock / "event.csv").unlink()
    (lock / "lock.yml").write_text(examples("redcap")[1])
    assert data["redcap_event_name"].str.fullmatch("ema_14e_arm_1").any()
    assert {"ghaba1a", "ghaba1a_v2"} <= set(data)
    assert_same(lock, "bilateral")
