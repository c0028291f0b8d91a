"""sapbook build"""

import shutil
from argparse import Namespace
from collections import Counter
from collections.abc import Iterator
from contextlib import closing

from rich.console import Console

from sapbook.build.freshness import inputs_digest, is_fresh
from sapbook.build.publish import HTML, PDF_FILES, WORK, section_cache
from sapbook.errors import InputError, NotInstalled, suggest
from sapbook.study.catalog import Book, find_book, shipped_ids
from sapbook.study.parameters import resolve_parameters
from sapbook.study.study import Study, open_study

_SHAPE_THE_OUTPUT = ("parameters", "only", "no_pdf", "strict", "allow_id", "masking")


def run(options: Namespace) -> int:
    books = [find_book(trial) for trial in dict.fromkeys(options.trials or shipped_ids())]
    for name, count in Counter(book.plan.id for book in books).items():
        if count > 1:
            raise InputError(f"Two of the plans have the id '{name}'.")
    if len(books) > 1 and (options.lock or options.only):
        raise InputError("--lock and --only apply to one trial, so name exactly one.")
    call = {name: getattr(options, name) for name in _SHAPE_THE_OUTPUT}
    console = Console(stderr=True, highlight=False, soft_wrap=True)
    if is_fresh(options.out, inputs_digest(books, options.lock, call)):
        console.print("Nothing has changed since the last build.")
    else:
        _build(books, options, call, console)
    print(options.out / HTML / "index.html")
    for path in (options.out / book.plan.id / name for book in books for name in PDF_FILES):
        if path.is_file():
            print(path)
    return 0


def _build(books: list[Book], options: Namespace, call: dict, console: Console) -> None:
    # Imported only now, so that finding nothing to do is quick.
    from sapbook.build.execute import default_workers
    from sapbook.build.kernels import open_kernels
    from sapbook.build.pipeline import Options, build, refuse_bad_places
    from sapbook.build.scratch import scratch_folder
    from sapbook.build.snapshot import take_snapshot

    refuse_bad_places(books, options.lock, options.out)
    for book in books:
        _refuse_mixing(book.plan.id, options)
    with scratch_folder(options.out / WORK) as scratch, closing(open_kernels()) as kernels:
        books = [take_snapshot(book, scratch / book.plan.id) for book in books]
        # Where every section is to run, its libraries can load while the lock is read.
        if not (options.only or section_cache(options.out, books[0].plan.id).exists()):
            kernels.prepare(books[0], books[0].plan.notebooks)
        settings = Options(
            workers=options.workers or default_workers(),
            only=options.only,
            pdf=not options.no_pdf,
            strict=options.strict,
            inputs=inputs_digest(books, options.lock, call),
            timeout=options.timeout,
            allowed_ids=options.allow_id,
        )
        build(_open_each(books, options, console), options.out, settings, console, kernels)
    # A blinded build's folder is handed on, hidden files and all.
    for book in books if options.masking else ():
        for folder in options.out.glob(f"{WORK}/preview/{book.plan.id}/*/open"):
            shutil.rmtree(folder, ignore_errors=True)


def _refuse_mixing(trial: str, options: Namespace) -> None:
    """A trial's folder stays on one side of the blind, unless it only holds a try-out."""
    from sapbook.build.manifest import MANIFEST, read_manifest

    folder = options.out / trial
    if not (folder / MANIFEST).is_file():
        return
    past = read_manifest(folder)
    if past.masking in (options.masking, "shells"):
        return
    if past.masking and (options.lock or not past.lock.simulated):
        why = "a blinded build, which may be the record of what was signed off"
    elif not past.masking and options.lock:
        why = "an unblinded build, whose results would stay beside this one's, or if this one fails"
    else:
        return
    raise InputError(f"{folder} holds {why}. Choose another --out, or delete {options.out}.")


def _open_each(books: list[Book], options: Namespace, console: Console) -> Iterator[Study]:
    """Each parameter goes to the trials that declare it."""
    given = dict(options.parameters)
    declared = {name for book in books for name in book.plan.parameters}
    for name in sorted(given.keys() - declared):
        raise InputError(f"-p: unknown parameter '{name}'. {suggest(name, declared)}")
    owns = [{n: value for n, value in given.items() if n in book.plan.parameters} for book in books]
    # A bad value is refused before any trial's sections run.
    for book, own in zip(books, owns, strict=True):
        resolve_parameters(book.plan.parameters, {"-p": own})
    any_opened = False
    for book, own in zip(books, owns, strict=True):
        try:
            study = open_study(book, options.lock, own, options.masking)
        except NotInstalled as error:
            if options.trials or (book is books[-1] and not any_opened):
                raise
            console.print(f"Skipping {book.plan.id}. {error}", markup=False)
            continue
        if count := len(study.lock.warnings):
            check = "sapbook check" + " --blind" * bool(study.masking)
            console.print(f"{study.plan.id}: `{check}` lists {count} warning(s) in the lock.")
        any_opened = True
        yield study
