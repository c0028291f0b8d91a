"""sapbook verify"""

import tempfile
from argparse import Namespace
from pathlib import Path

from sapbook.build import publish
from sapbook.build.execute import default_workers, run_sections
from sapbook.build.jobs import plan_jobs
from sapbook.build.manifest import read_manifest
from sapbook.build.stage import RESULTS_FILE, stage_trial
from sapbook.build.stored import StoredBuild, find_builds
from sapbook.compare import results
from sapbook.compare.builds import code_changes
from sapbook.compare.differences import Differences, changed_values
from sapbook.compare.locks import changed_cells, read_checked
from sapbook.errors import InputError
from sapbook.formats import file_digest
from sapbook.locks.problems import LockRefused
from sapbook.study.catalog import Book, find_book
from sapbook.study.study import open_study

MOST_SHOWN = 25


def run(options: Namespace) -> int:
    book = find_book(options.trial) if options.trial else None
    builds = find_builds(options.build, [book.plan.id] if book else None)
    if options.lock and len(builds) > 1:
        builds = _made_from(options.lock, builds)
    verified = [
        _verify(build, book or find_book(build.manifest.code.folder or trial), options.lock)
        for trial, build in builds.items()
    ]
    return int(not all(verified))


def _made_from(lock: Path, builds: dict[str, StoredBuild]) -> dict[str, StoredBuild]:
    """The trial that shares a file with this lock."""
    files = {file_digest(path) for path in [lock, *lock.glob("*")] if path.is_file()}
    found = {t: b for t, b in builds.items() if files & set(b.manifest.lock.files.values())}
    if len(found) != 1:
        raise InputError(f"Say with --trial whose lock this is: {', '.join(builds)}.")
    return found


def _verify(stored: StoredBuild, book: Book, lock: Path | None) -> bool:
    past, entries = stored.manifest, stored.entries()
    print(f"== {past.trial}")
    try:
        study = open_study(book, lock, past.parameters)
    except LockRefused as refused:
        print(
            f"NOT verified: the build's lock passed its checks, and this one does not.\n{refused}"
        )
        return False
    with tempfile.TemporaryDirectory() as scratch:
        jobs, folder = plan_jobs(study, Path(scratch, "sections")), Path(scratch, "rerun")
        built = [n for n in jobs if n in past.sections and past.sections[n].status == "built"]
        run_sections([jobs[name] for name in study.plan.with_needs(built)], default_workers())
        stage_trial(study, jobs, folder)
        rerun = StoredBuild(folder, read_manifest(folder))
        edited = _edited_files(stored)
        # An edit may be smaller than the tolerance, and must still be found.
        pairs = results.moved(entries, rerun.entries(), exact=RESULTS_FILE in edited)
        faults = [
            changed_values("Files of the lock that differ", past.lock.files, study.lock.files),
            Differences("Files edited since the build", [(name, "", "changed") for name in edited]),
            results.moved_results("Results that differ (stored -> rerun)", pairs, figures=15),
        ]
        if faults[0].rows and (kept := read_checked(stored.folder)):
            keys = {table.name: table.key for table in study.dictionary.tables}
            faults.insert(1, changed_cells(kept, read_checked(folder), keys))
    for differences in [*faults, *code_changes(past, rerun.manifest)]:
        if differences.rows:
            print("\n".join(differences.lines(MOST_SHOWN)))
    if any(differences.rows for differences in faults):
        print("NOT verified.")
        return False
    print(
        f"Verified: the lock is the same, and a rerun gives all {len(entries)} results within a "
        f"tolerance of {results.RELATIVE_TOLERANCE:g} relative or "
        f"{results.ABSOLUTE_TOLERANCE:g} absolute."
    )
    return True


def _edited_files(stored: StoredBuild) -> list[str]:
    """A file that was removed, as derived/ is before a build is shared, is not an edit.

    Exports are there to be edited.
    """
    folder = stored.folder
    edited = {name for name in _changed(folder) if not name.startswith(f"{publish.EXPORTS}/")}
    pages = _changed(folder.resolve().parent / publish.HTML)
    edited |= {f"{publish.HTML}/{n}" for n in pages if n.startswith(f"{stored.manifest.trial}/")}
    if file_digest(folder / RESULTS_FILE) != stored.manifest.results:
        edited.add(RESULTS_FILE)
    return sorted(edited)


def _changed(folder: Path) -> set[str]:
    present = {name for name in publish.read_ledger(folder) if (folder / name).exists()}
    return present - publish.own_files(folder)
