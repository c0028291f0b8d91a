"""What a section will import, read from its code, so that the fork server has it ready."""

import ast
import re
import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from pkgutil import resolve_name

from sapbook.study.book_code import compiled
from sapbook.study.catalog import Book

ALWAYS = [
    "sapbook.notebook",
    "sapbook.report.pivot",
    "sapbook.stats.imputation.pooled_fit",
    "great_tables",
    # Each kernel would import this at its first result.
    "pandas.core.methods.to_dict",
]
# The library imports seaborn only as it draws, which a call by one of these names may do.
_DRAWS = re.compile(r"figure|flow|show_\w+")
# Libraries that start no thread as they load, and so are safe to fork.
_SAFE = {"sapbook", "formulaic", "great_tables", "matplotlib", "scipy", "seaborn", "statsmodels"}


def names_used(book: Book, notebooks: Iterable[str]) -> set[str]:
    """Dotted names, of modules and of what is taken from them: `sb.fit_cox` is sapbook.fit_cox."""
    paths = [*map(book.notebook, notebooks), *book.helpers().values()]
    found: set[str] = set()
    for path in (path for path in paths if path.suffix == ".py"):
        # The fault is reported when the file is run.
        with suppress(SyntaxError, ValueError):
            found |= _safe_names(path.read_bytes())
    return found


@lru_cache(maxsize=512)
def _safe_names(source: bytes) -> frozenset[str]:
    return frozenset(name for name in _names(ast.parse(source)) if name.split(".")[0] in _SAFE)


def _names(tree: ast.AST) -> Iterator[str]:
    nodes = list(ast.walk(tree))
    modules: dict[str, str] = {}
    for node in nodes:
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
            modules |= {alias.asname or alias.name: alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom) and not node.level:
            taken = {a.asname or a.name: f"{node.module}.{a.name}" for a in node.names}
            yield from (str(node.module), *taken.values())
            modules |= taken
    for node in nodes:
        match node:
            case ast.Attribute(ast.Name(name), attribute) if name in modules:
                yield f"{modules[name]}.{attribute}"
            case ast.Call(ast.Attribute(attr=called)) if _DRAWS.fullmatch(called):
                yield "seaborn"


class _WithoutPolars:
    """statsmodels imports polars if it can, and that starts threads."""

    @staticmethod
    def find_spec(name: str, *_: object) -> None:
        if name == "polars":
            raise ModuleNotFoundError(name=name)


def load(names: Iterable[str]) -> None:
    sys.meta_path.insert(0, _WithoutPolars)
    for name in names:
        # A name that cannot be loaded fails again in its notebook, which gives the line.
        with suppress(Exception):
            resolve_name(name)
    sys.meta_path.remove(_WithoutPolars)


def compile_code(paths: Iterable[str]) -> None:
    """A book's modules, which are not run here. One with a fault is left for its kernel to tell."""
    for path in paths:
        with suppress(Exception), warnings.catch_warnings(action="error"):
            compiled(Path(path).read_bytes(), path)
