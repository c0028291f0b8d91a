"""sapbook new"""

import re
import tempfile
from argparse import Namespace
from pathlib import Path

from sapbook.build.publish import copy_into
from sapbook.study.catalog import SHIPPED, find_book, shipped_ids
from sapbook.study.plan import RESERVED_IDS
from sapbook.study.sample import write_sample

TEMPLATE_ID = "my_trial"


def run(options: Namespace) -> int:
    folder: Path = options.folder
    name = re.sub(r"[^a-z0-9_-]+", "_", folder.resolve().name.lower())
    if not name[:1].isalpha() or name in {*RESERVED_IDS, *shipped_ids(), "null"}:
        name = f"trial_{name}"
    with tempfile.TemporaryDirectory() as scratch:
        staged = Path(scratch)
        for path in (SHIPPED / "template").glob("*.*"):
            text = path.read_text("utf-8").replace(TEMPLATE_ID, name)
            (staged / path.name).write_text(text, "utf-8")
        write_sample(find_book(scratch).load_trial().sample, staged / "lock")
        copy_into(staged, folder)
    print(f"Started a book in {folder}. Build it with:\n  sapbook build {folder.absolute()}")
    return 0
