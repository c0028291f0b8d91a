"""Where each name of the library, or of a book's own code, is defined. Nothing is imported."""

import ast
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NamedTuple

from sapbook.study.catalog import PACKAGE, Book


class Place(NamedTuple):
    """Line 0 stands for the module itself."""

    module: str
    line: int = 0


@dataclass(frozen=True)
class Module:
    """`names` holds each definition, and `methods` their lines. `imports` gives dotted paths."""

    text: str
    names: Mapping[str, ast.stmt]
    methods: Mapping[str, list[int]]
    imports: Mapping[str, str]
    imported: frozenset[str]


def module_name(file: str) -> str:
    return file.removesuffix(".py").removesuffix("/__init__").replace("/", ".")


@cache
def _library() -> dict[str, Path]:
    found = {
        module_name(p.relative_to(PACKAGE.parent).as_posix()): p for p in PACKAGE.rglob("*.py")
    }
    return {name: path for name, path in found.items() if not name.startswith("sapbook.shipped")}


@cache
def parse(text: str, package: str = "") -> Module:
    """Code that is not Python, as a cell with IPython's own syntax, defines nothing."""
    try:
        statements = ast.parse(text).body
    except (SyntaxError, ValueError):
        statements = []
    names: dict[str, ast.stmt] = {}
    methods: dict[str, list[int]] = {}
    for node in statements:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            names[node.name] = node
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            targets = node.targets if isinstance(node, ast.Assign) else [node.target]
            found = (n for target in targets for n in ast.walk(target) if isinstance(n, ast.Name))
            names |= {name.id: node for name in found if isinstance(name.ctx, ast.Store)}
        if isinstance(node, ast.ClassDef) and not node.name.startswith("_"):
            for member in node.body:
                if isinstance(member, ast.FunctionDef):
                    methods.setdefault(member.name, []).append(member.lineno)
    imports = list(_imports(statements, package))
    bound = {name: path for name, path in imports if name}
    return Module(text, names, methods, bound, frozenset(path for _, path in imports))


def _imports(statements: Iterable[ast.AST], package: str) -> Iterator[tuple[str, str]]:
    """Each name and its path. Those under `if TYPE_CHECKING` tell where lazy names live."""
    for node in statements:
        if isinstance(node, ast.Import):
            for alias in node.names:
                top = alias.name.partition(".")[0]
                yield alias.asname or "", alias.name
                yield from [] if alias.asname else [(top, top)]
        elif isinstance(node, ast.ImportFrom):
            above = package.split(".")[: package.count(".") + 2 - node.level] if node.level else []
            module = ".".join(filter(None, [*above, node.module]))
            yield from ((a.asname or a.name, f"{module}.{a.name}") for a in node.names)
        elif isinstance(node, ast.stmt | ast.ExceptHandler):
            yield from _imports(ast.iter_child_nodes(node), package)


def _package(file: str) -> str:
    return file.rpartition("/")[0].replace("/", ".")


@cache
def _library_module(name: str) -> Module:
    path = _library()[name]
    return parse(path.read_text("utf-8"), _package(path.relative_to(PACKAGE.parent).as_posix()))


class Index:
    """The library, and the text of a book's `files` by their paths."""

    def __init__(self, files: Mapping[str, str] | None = None) -> None:
        self._files = dict(files or {})
        self.own = {module_name(file): file for file in self._files}
        self._imported: dict[str, set[str]] = {}

    def __contains__(self, module: str) -> bool:
        return module in self.own or module in _library()

    def __getitem__(self, module: str) -> Module:
        if module in self.own:
            return parse(self._files[self.own[module]], _package(self.own[module]))
        return _library_module(module)

    def find(self, path: str, seen: frozenset[str] = frozenset()) -> Place | None:
        """What a dotted path names, through any re-exports."""
        parent, _, name = path.rpartition(".")
        outer = self.find(parent, seen) if parent and parent not in self else Place(parent)
        if outer and not outer.line and outer.module in self and path not in seen:
            module = self[outer.module]
            if name in module.names:
                return Place(outer.module, module.names[name].lineno)
            if module.imports.get(name, path) != path:
                return self.find(module.imports[name], seen | {path})
        return Place(path) if path in self else None

    def definition(self, place: Place) -> ast.stmt | None:
        return next((n for n in self[place.module].names.values() if n.lineno == place.line), None)

    def methods(self, place: Place | None) -> dict[str, tuple[str, ast.FunctionDef]]:
        """A class's public methods, with those that it inherits: each one's module and code."""
        node = place and self.definition(place)
        if not (place and isinstance(node, ast.ClassDef)):
            return {}
        found: dict[str, tuple[str, ast.FunctionDef]] = {}
        for base in reversed(node.bases):
            inherited = self.find(f"{place.module}.{ast.unparse(base)}")
            found |= self.methods(inherited) if inherited != place else {}
        own = (member for member in node.body if isinstance(member, ast.FunctionDef))
        return found | {m.name: (place.module, m) for m in own if not m.name.startswith("_")}

    def reachable(self, modules: Iterable[str]) -> set[str]:
        """With all that they import by name. A package imported whole is not followed."""
        found, waiting = set(), list(modules)
        while waiting:
            if (name := waiting.pop()) not in found:
                found.add(name)
                waiting += self._imported_by(name)
        return found

    def _imported_by(self, module: str) -> set[str]:
        if module not in self._imported:
            places = filter(None, map(self.find, self[module].imported))
            self._imported[module] = {place.module for place in places} - {"sapbook"}
        return self._imported[module]


def book_files(book: Book) -> dict[str, str]:
    """The trial's code, and whatever else beside the notebooks they or it import."""
    helpers = {file: path for file, path in book.helpers().items() if file.endswith(".py")}
    notebooks = (_read(book.notebook(name)) for name in book.plan.notebooks)
    cells = [cell for notebook in notebooks for cell in f"\n{notebook}".split("\n# %%")]
    wanted = {"trial", *(path for cell in cells for path in parse(f"#{cell}").imported)}
    files: dict[str, str] = {}
    while True:
        tops = {path.partition(".")[0] for path in wanted}
        new = [f for f in helpers.keys() - files.keys() if module_name(f).partition(".")[0] in tops]
        if not new:
            return dict(sorted(files.items()))
        for file in new:
            files[file] = _read(helpers[file])
            wanted |= parse(files[file], _package(file)).imported


def _read(path: Path) -> str:
    return path.read_text("utf-8-sig", errors="replace")
