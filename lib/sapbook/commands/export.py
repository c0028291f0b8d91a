"""sapbook export"""

import tempfile
from argparse import Namespace
from contextlib import nullcontext
from pathlib import Path

from filelock import FileLock

from sapbook.build.publish import EXPORTS, IN_USE, WORK, copy_into
from sapbook.build.stored import find_builds
from sapbook.export.figures import write_figures
from sapbook.export.registry import write_registry
from sapbook.export.word import write_report, write_tables
from sapbook.export.workbook import write_workbook

WRITERS = (write_report, write_tables, write_workbook, write_figures, write_registry)


def run(options: Namespace) -> int:
    for build in find_builds(options.build, options.trials).values():
        work = build.folder.resolve().parent / WORK
        # Waits for any build that is writing here, so that exports never outlive their results.
        turn = FileLock(work / IN_USE) if work.is_dir() else nullcontext()
        with turn, tempfile.TemporaryDirectory() as staged:
            document, folder = build.document(), Path(staged, EXPORTS)
            folder.mkdir()
            for write in WRITERS:
                write(document, folder)
            copy_into(Path(staged), build.folder)
        print(build.folder / EXPORTS)
    return 0
