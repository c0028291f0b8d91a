"""sapbook preview"""

import gc
import time
from argparse import Namespace
from contextlib import suppress

from rich.console import Console

from sapbook.build.document import printable
from sapbook.build.pipeline import refuse_bad_places
from sapbook.build.preview import Preview, Source, file_states
from sapbook.errors import BuildError, InputError
from sapbook.study.catalog import find_book

_PAUSE = 0.04
# Listing a folder costs more than looking at its files, so it is done at one look in so many.
_LOOKS_PER_LISTING = 25


def run(options: Namespace) -> int:
    book, console = find_book(options.trial), Console(stderr=True, highlight=False, soft_wrap=True)
    refuse_bad_places([], options.lock, options.out)
    source = Source(options.lock, dict(options.parameters), options.masking)
    with Preview(book, options.section, source, options.out, console) as preview:
        if options.watch:
            console.print("Watching for saves. Ctrl-C ends this.")
            with suppress(KeyboardInterrupt):
                _watch(preview, console)
        else:
            preview.write()
            print(preview.page)
    return 0


def _watch(preview: Preview, console: Console) -> None:
    while True:
        # Taken first, so that a save while the page is being made is not missed.
        before = _states(preview)
        try:
            preview.write(reloading=True)
        except (InputError, BuildError, OSError) as error:
            console.print(printable(str(error)), markup=False)
        print(preview.page, flush=True)
        gc.collect()  # while nobody waits
        while _states(preview) == before:
            for _ in range(_LOOKS_PER_LISTING):
                time.sleep(_PAUSE)
                if file_states(before) != before:
                    break


def _states(preview: Preview) -> dict:
    try:
        return file_states(preview.inputs())
    except OSError:
        return {}
