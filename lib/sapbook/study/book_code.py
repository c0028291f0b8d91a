"""The files that lie beside a book's notebooks: listing them, and importing them.

Every book has a `trial` of its own, so one book is importable at a time.
"""

import os
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from importlib import invalidate_caches
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType, ModuleType

# A folder with one of these is another book, a build or a Python environment.
_FOREIGN = {"plan.yml", "manifest.json", ".sapbook", "SHA256SUMS", "pyvenv.cfg", "conda-meta"}


def files_in(folder: Path) -> Iterator[Path]:
    """All at the top, all that could be imported from below, and the data files of packages."""
    yield from (path for path in sorted(folder.iterdir()) if _counts(path))
    yield from _importable_below(folder, in_package=False)


def _counts(path: Path) -> bool:
    # Office leaves a ~$ file beside each document that is open.
    hidden = path.name.startswith((".", "~$")) or path.suffix in (".ipynb", ".pyc")
    return not hidden and path.is_file()


def _importable_below(parent: Path, in_package: bool) -> Iterator[Path]:
    for folder in sorted(parent.iterdir()):
        if not (folder.name.isidentifier() and folder.is_dir() and os.access(folder, os.R_OK)):
            continue
        paths = sorted(folder.iterdir())
        names = {path.name for path in paths}
        whole = in_package or "__init__.py" in names
        loops = folder.is_symlink() and parent.resolve().is_relative_to(folder.resolve())
        if not loops and (whole or not names & _FOREIGN):
            yield from (p for p in paths if (whole or p.suffix == ".py") and _counts(p))
            yield from _importable_below(folder, whole)


@dataclass
class _Code:
    """One book's modules, and the source that each was made from. It is their finder."""

    folders: Sequence[Path] = ()
    sources: dict[Path, bytes] = field(default_factory=dict)
    modules: dict[str, ModuleType] = field(default_factory=dict)

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: object = None
    ) -> ModuleSpec | None:
        """As in Jupyter, a book's module hides an installed one. A notebook hides nothing."""
        if path is None and name in sys.stdlib_module_names:
            return None
        places = map(str, self.folders) if path is None else filter(self._holds, path)
        spec = PathFinder.find_spec(name, list(places))
        if not (spec and spec.origin and isinstance(spec.loader, SourceFileLoader)):
            return None
        source = Path(spec.origin).read_bytes()
        if path is None and b"# %%" in source and b"open_section(" in source:
            return None
        self.sources[Path(spec.origin)] = source
        spec.loader = _Loader(name, spec.origin)
        return spec

    def _holds(self, path: str) -> bool:
        return any(map(Path(path).is_relative_to, self.folders))

    def enter(self) -> None:
        if not all(p.is_file() and p.read_bytes() == text for p, text in self.sources.items()):
            self.sources, self.modules = {}, {}
        sys.modules.update(self.modules)
        sys.meta_path.insert(0, self)
        # For packages with no __init__.py.
        sys.path += map(str, self.folders)
        invalidate_caches()

    def leave(self) -> None:
        folders = tuple(f"{folder}{os.sep}" for folder in self.folders)
        made = (n for n, m in list(sys.modules.items()) if _made_in(folders, n, m))
        self.modules = {name: sys.modules.pop(name) for name in made}
        sys.meta_path[:] = [finder for finder in sys.meta_path if finder is not self]
        sys.path[:] = [entry for entry in sys.path if Path(entry) not in self.folders]


def _made_in(folders: tuple[str, ...], name: str, module: ModuleType) -> bool:
    """Not every module below a book's folder is the book's: a .venv may lie there."""
    file = getattr(module, "__dict__", {}).get("__file__")
    if not (isinstance(file, str) and file.startswith(folders)):
        return False
    tops = (folder + name.partition(".")[0] for folder in folders)
    return any(file == f"{top}.py" or file.startswith(top + os.sep) for top in tops)


class _Loader(SourceFileLoader):
    """Python's compiled copies are dated to the second, so a quick edit could be missed."""

    def get_code(self, fullname: str) -> CodeType:
        return compiled(self.get_data(self.path), self.path)


@lru_cache(maxsize=512)
def compiled(source: bytes, path: str) -> CodeType:
    return compile(source, path, "exec", dont_inherit=True)


_books: dict[tuple[Path, ...], _Code] = {}


def use_folders(*folders: Path) -> None:
    """Sets the last book's modules aside. A book's come back, unless one has been edited."""
    if _books:
        next(reversed(_books.values())).leave()
    _books[folders] = _books.pop(folders, _Code(folders))
    _books[folders].enter()
