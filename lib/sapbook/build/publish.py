"""Putting finished folders in place without harming the last good ones, or anyone else's files.

Each folder that sapbook writes has a ledger of its files and their digests. A file that is not
in the ledger, or no longer matches it, is someone else's. Some ways of copying a folder leave
out hidden files, so a published folder also has its digests in plain sight.
"""

import json
import shutil
import signal
import threading
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from sapbook.errors import InputError
from sapbook.formats import file_digest

WORK = ".sapbook"
IN_USE = "in-use"
HTML = "html"
FAILED = "failed"
EXPORTS = "exports"
PDF_FILE = "report.pdf"
PDF_FILES = ("results.pdf", PDF_FILE)
LEDGER = ".sapbook-files.json"
CHECKSUMS = "SHA256SUMS"
_HEADER = "# The files that sapbook wrote here. `sha256sum --check` reads this list."


def section_cache(out: Path, trial: str) -> Path:
    return out.resolve() / WORK / "sections" / trial


def list_files(folder: Path) -> dict[str, Path]:
    found = (path for path in folder.rglob("*") if path.is_symlink() or not path.is_dir())
    return {path.relative_to(folder).as_posix(): path for path in found if path != folder / LEDGER}


def read_ledger(folder: Path) -> dict[str, str]:
    """A trial's exports are its own too. Format 1 listed them with its other files."""
    listed = _listed(folder)
    if folder.name == EXPORTS and not listed:
        inside = (e for e in _listed(folder.parent).items() if e[0].startswith(f"{EXPORTS}/"))
        return {name.removeprefix(f"{EXPORTS}/"): sha for name, sha in inside}
    exports = _listed(folder / EXPORTS) | _digests(folder / EXPORTS, [LEDGER])
    return listed | {f"{EXPORTS}/{name}": sha for name, sha in exports.items()}


def _listed(folder: Path) -> dict[str, str]:
    with suppress(OSError, ValueError, TypeError):
        return dict(json.loads((folder / LEDGER).read_bytes()))
    with suppress(OSError, ValueError):
        header, *lines = (folder / CHECKSUMS).read_text("utf-8").splitlines()
        if header == _HEADER:
            return {line[66:]: line[:64] for line in lines} | _digests(folder, [CHECKSUMS])
    return {}


def _digests(folder: Path, names: Iterable[str]) -> dict[str, str]:
    paths = {name: folder / name for name in sorted(names)}
    return {n: file_digest(p) for n, p in paths.items() if p.is_file() and not p.is_symlink()}


def write_ledger(folder: Path) -> None:
    digests = _digests(folder, list_files(folder).keys() - {CHECKSUMS})
    lines = [_HEADER, *(f"{sha}  {name}" for name, sha in digests.items()), ""]
    (folder / CHECKSUMS).write_bytes("\n".join(lines).encode())
    (folder / LEDGER).write_text(json.dumps(digests | _digests(folder, [CHECKSUMS]), indent=0))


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
    with _uninterrupted():
        try:
            for name, path in names.items():
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(path, folder / name)
                kept[name] = file_digest(path)
        finally:
            (folder / LEDGER).write_text(json.dumps(kept, indent=0))


def publish(staged: Mapping[str, Path], out: Path, previous: Path) -> None:
    """Swap each staged folder for `out/<name>`, carrying over other people's files."""
    for name, folder in staged.items():
        target = out / name
        if target.is_symlink():
            raise InputError(f"{target} is a link, where sapbook needs a folder of its own.")
        write_ledger(folder)
        refuse_overwrite(target, list_files(folder))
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
            # All go out before any comes in: Windows moves no folder in which a file is open.
            for name in staged:
                if (out / name).exists():
                    rename(out / name, previous / name)
            for name, folder in staged.items():
                rename(folder, out / name)
        except OSError as error:
            restore(out, previous)
            raise InputError(
                f"{out / name} could not be replaced ({error.strerror}), and is as it was. If one "
                "of its files is open in another program, close that and try again."
            ) from error
        rename(previous, previous.with_suffix(".discarded"))
    shutil.rmtree(previous.with_suffix(".discarded"), ignore_errors=True)


def rename(folder: Path, target: Path) -> None:
    """On Windows, a virus scanner or an indexer holds new files for a moment."""
    for pause in (0.1, 0.4, 1):
        try:
            folder.rename(target)
        except PermissionError:
            time.sleep(pause)
        else:
            return
    folder.rename(target)


def restore(out: Path, previous: Path) -> None:
    """Undo a swap that was cut short, so that all folders are of one build again."""
    discarded = previous.with_suffix(".discarded")
    shutil.rmtree(discarded, ignore_errors=True)
    if previous.is_dir():
        discarded.mkdir(exist_ok=True)
        for folder in previous.iterdir():
            if (out / folder.name).exists():
                rename(out / folder.name, discarded / folder.name)
            rename(folder, out / folder.name)
        previous.rmdir()
        shutil.rmtree(discarded, ignore_errors=True)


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
    """The swap is a few renames, so Ctrl-C, `kill` and a closed terminal are let pass."""
    in_main = threading.current_thread() is threading.main_thread()
    names = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK") if in_main else ()
    numbers = [getattr(signal, name) for name in names if hasattr(signal, name)]
    handlers = {number: signal.signal(number, signal.SIG_IGN) for number in numbers}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
