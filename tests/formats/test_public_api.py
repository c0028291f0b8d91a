"""A program written against a release must keep working: the public API may only grow."""

import json
import re

import pytest

from formats.public_api import MEMBERS, RECORD, current, exported
from outside import ROOT

MANUAL = (ROOT / "book/manual/estimators.md").read_text("utf-8")


def breaks(released, now):
    positional = [each for each in released if not each.startswith("*")]
    required = [each for each in now if each not in released and "=" not in each]
    return now[: len(positional)] != positional or not set(released) <= set(now) or bool(required)


@pytest.mark.parametrize(
    ("now", "broken"),
    [
        ("a b=1 c=2 *k=0", False),
        ("b=1 a *k=0", True),
        ("a b=2 *k=0", True),
        ("a b=1 *k=0 *z", True),
    ],
)
def test_only_optional_additions_are_compatible(now, broken):
    assert breaks(["a", "b=1", "*k=0"], now.split()) == broken


def test_every_released_call_still_works():
    now, released = current(), json.loads(RECORD.read_text("utf-8"))
    assert [name for name in released if name not in now or breaks(released[name], now[name])] == []


def test_the_manual_names_all_that_is_public():
    words = set(re.findall(r"\w+", " ".join(re.findall(r"`[^`\n]+`", MANUAL))))
    public = {name for _, name in exported()} | set(" ".join(MEMBERS.values()).split())
    assert public - words == set()


@pytest.mark.parametrize("source", ["template", "book/manual"])
def test_what_users_are_shown_is_public(source):
    text = "".join(path.read_text("utf-8") for path in (ROOT / source).glob("*.*"))
    imports = re.findall(r"^from (sapbook\S*) import (.+)", text, re.M)
    used = {(module, name) for module, names in imports for name in names.split(", ")}
    assert used and used <= {(module.__name__, name) for module, name in exported()}
