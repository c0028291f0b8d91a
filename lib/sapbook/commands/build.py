"""sapbook build"""

from argparse import Namespace
from collections import Counter

from rich.console import Console

from sapbook.build.freshness import inputs_digest, is_fresh
from sapbook.build.publish import HTML, PDF_FILE
from sapbook.errors import InputError, NotInstalled, suggest
from sapbook.study.catalog import Book, find_book, shipped_ids
from sapbook.study.study import Study, open_study


def run(options: Namespace) -> int:
    books = [find_book(trial) for trial in dict.fromkeys(options.trials or shipped_ids())]
    for name, count in Counter(book.plan.id for book in books).items():
        if count > 1:
            raise InputError(f"Two of the plans have the id '{name}'.")
    if len(books) > 1 and (options.lock or options.only):
        raise InputError("--lock and --only apply to one trial, so name exactly one.")
    call = {name: getattr(options, name) for name in ("parameters", "only", "no_pdf", "strict")}
    inputs = inputs_digest(books, options.lock, call)
    console = Console(stderr=True, highlight=False, soft_wrap=True)
    if is_fresh(options.out, inputs):
        console.print("Nothing has changed since the last build.")
    else:
        # Imported only now, so that finding nothing to do is quick.
        from sapbook.build.execute import default_workers
        from sapbook.build.pipeline import Options, build

        workers = options.workers or default_workers()
        settings = Options(workers, options.only, not options.no_pdf, options.strict, inputs)
        build(_open_all(books, options, console), options.out, settings, console)
    print(options.out / HTML / "index.html")
    for path in (options.out / book.plan.id / PDF_FILE for book in books):
        if path.is_file():
            print(path)
    return 0


def _open_all(books: list[Book], options: Namespace, console: Console) -> list[Study]:
    """Each parameter goes to the trials that declare it."""
    given = dict(options.parameters)
    declared = {name for book in books for name in book.plan.parameters}
    for name in sorted(given.keys() - declared):
        raise InputError(f"-p: unknown parameter '{name}'. {suggest(name, declared)}")
    studies = []
    for book in books:
        own = {name: value for name, value in given.items() if name in book.plan.parameters}
        try:
            studies.append(open_study(book, options.lock, own))
        except NotInstalled as error:
            if options.trials or (book is books[-1] and not studies):
                raise
            console.print(f"Skipping {book.plan.id}. {error}", markup=False)
    for study in studies:
        if count := len(study.lock.warnings):
            console.print(f"{study.plan.id}: `sapbook check` lists {count} warning(s) in the lock.")
    return studies
