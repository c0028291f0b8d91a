"""Putting finished folders in place without harming the last good ones, or anyone else's files.

Each folder that sapbook writes has a ledger of its files and their digests. A file that is not
in the ledger, or no longer matches it, is someone else's.
"""

import json
import shutil
import signal
import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from sapbook.errors import InputError
from sapbook.formats import file_digest

WORK = ".sapbook"
IN_USE = "in-use"
HTML = "html"
FAILED = "failed"
EXPORTS = "exports"
PDF_FILE = "report.pdf"
LEDGER = ".sapbook-files.json"


def list_files(folder: Path) -> dict[str, Path]:
    found = (path for path in folder.rglob("*") if path.is_symlink() or not path.is_dir())
    return {path.relative_to(folder).as_posix(): path for path in found if path != folder / LEDGER}


def read_ledger(folder: Path) -> dict[str, str]:
    try:
        return dict(json.loads((folder / LEDGER).read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}


def _digests(folder: Path, names: Iterable[str]) -> dict[str, str]:
    paths = {name: folder / name for name in sorted(names)}
    return {n: file_digest(p) for n, p in paths.items() if p.is_file() and not p.is_symlink()}


def write_ledger(folder: Path) -> None:
    (folder / LEDGER).write_text(json.dumps(_digests(folder, list_files(folder)), indent=0))


def own_files(folder: Path) -> set[str]:
    """The files that are still as sapbook wrote them."""
    ledger = read_ledger(folder)
    present = _digests(folder, ledger.keys() & list_files(folder).keys())
    return {name for name, sha in present.items() if ledger[name] == sha}


def refuse_overwrite(folder: Path, names: Iterable[str]) -> None:
    """Raise if writing these files would replace anything that sapbook did not write."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file, where sapbook needs a folder.")
    others = list_files(folder).keys() - own_files(folder)
    clashes = {
        folder / part
        for name in names
        for part in (Path(name), *Path(name).parents)
        if part.as_posix() in others or (part == Path(name) and (folder / part).is_dir())
    }
    if clashes:
        lines = ["sapbook did not write these, or they were changed since, so it leaves them be:"]
        advice = "\nMove them, or choose another --out."
        raise InputError("\n  ".join([*lines, *sorted(map(str, clashes))]) + advice)


def copy_into(staged: Path, folder: Path) -> None:
    """Add files to a folder that may be anyone's, such as the target of `sapbook sample`."""
    names = list_files(staged)
    refuse_overwrite(folder, names)
    kept = {name: read_ledger(folder)[name] for name in own_files(folder)}
    folder.mkdir(parents=True, exist_ok=True)
    for name, path in names.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, folder / name)
    (folder / LEDGER).write_text(json.dumps(kept | _digests(staged, names), indent=0))


def publish(staged: Mapping[str, Path], out: Path, previous: Path) -> None:
    """Swap each staged folder for `out/<name>`, carrying over other people's files."""
    for name, folder in staged.items():
        target = out / name
        if target.is_symlink():
            raise InputError(f"{target} is a link, where sapbook needs a folder of its own.")
        refuse_overwrite(target, list_files(folder))
        write_ledger(folder)
        own = own_files(target)
        empty = (p for p in target.rglob("*") if p.is_dir() and not any(p.iterdir()))
        for path in empty:
            (folder / path.relative_to(target)).mkdir(parents=True, exist_ok=True)
        for file, path in list_files(target).items():
            if file not in own:
                (folder / file).parent.mkdir(parents=True, exist_ok=True)
                shutil.copy2(path, folder / file, follow_symlinks=False)
    previous.mkdir(exist_ok=True)
    with _uninterrupted():
        try:
            for name, folder in staged.items():
                if (out / name).exists():
                    (out / name).rename(previous / name)
                folder.rename(out / name)
        except OSError:
            restore(out, previous)
            raise
        previous.rename(previous.with_suffix(".discarded"))
    shutil.rmtree(previous.with_suffix(".discarded"))


def restore(out: Path, previous: Path) -> None:
    """Undo a swap that was cut short, so that all folders are of one build again."""
    discarded = previous.with_suffix(".discarded")
    shutil.rmtree(discarded, ignore_errors=True)
    if previous.is_dir():
        discarded.mkdir()
        for folder in previous.iterdir():
            if (out / folder.name).exists():
                (out / folder.name).rename(discarded / folder.name)
            folder.rename(out / folder.name)
        previous.rmdir()
        shutil.rmtree(discarded)


def remove_own(folder: Path) -> None:
    """Delete what sapbook wrote in a folder, and the folder if that empties it."""
    if not (folder / LEDGER).is_file():
        return
    for name in [*own_files(folder), LEDGER]:
        (folder / name).unlink()
    for path in [*sorted(folder.rglob("*"), reverse=True), folder]:
        if path.is_dir() and not path.is_symlink() and not any(path.iterdir()):
            path.rmdir()


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """The swap is a few renames, so Ctrl-C and `kill` are let pass."""
    in_main = threading.current_thread() is threading.main_thread()
    numbers = (signal.SIGINT, signal.SIGTERM) if in_main else ()
    handlers = {number: signal.signal(number, signal.SIG_IGN) for number in numbers}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
