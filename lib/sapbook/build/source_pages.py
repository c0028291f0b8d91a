"""Linking each library call on a page to its source, shown inside the book."""

import ast
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import pandas as pd
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from sapbook.report.plain_page import plain_page
from sapbook.study.catalog import PACKAGE

SOURCE = "source"
# A name in highlighted code, with the dot before it and the bracket after it, if any.
_NAME = re.compile(
    r'(<span class="o">\.</span>)?<span class="n">(\w+)</span>(?=(<span class="p">\()?)'
)
# Methods by these names may belong to something that is not ours.
_AMBIGUOUS = {name for kind in (pd.DataFrame, pd.Series, dict, list, str) for name in dir(kind)}
_PAGE_MODULES = ("sapbook.notebook.page", "sapbook.report.results")

Place = tuple[str, int]
"""A module and a line."""


@dataclass(frozen=True)
class Module:
    """`names` and `methods` give the line of each definition; `imports`, each name's origin."""

    text: str
    names: Mapping[str, int]
    methods: Mapping[str, list[int]]
    imports: Mapping[str, tuple[str, str]]


@cache
def _paths() -> dict[str, Path]:
    files = (
        path for path in PACKAGE.rglob("*.py") if "shipped" not in path.relative_to(PACKAGE).parts
    )
    names = {".".join(p.relative_to(PACKAGE.parent).with_suffix("").parts): p for p in files}
    return {name.removesuffix(".__init__"): path for name, path in sorted(names.items())}


def _parse(text: str) -> Module:
    names: dict[str, int] = {}
    imports: dict[str, tuple[str, str]] = {}
    methods: dict[str, list[int]] = {}
    for node in ast.parse(text).body:
        if isinstance(node, ast.ImportFrom) and node.module in _paths():
            imports |= {a.asname or a.name: (str(node.module), a.name) for a in node.names}
        elif isinstance(node, ast.FunctionDef | ast.ClassDef):
            names[node.name] = node.lineno
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            targets = node.targets if isinstance(node, ast.Assign) else [node.target]
            found = (n for target in targets for n in ast.walk(target) if isinstance(n, ast.Name))
            names |= {name.id: node.lineno for name in found}
        if isinstance(node, ast.ClassDef) and not node.name.startswith("_"):
            for member in node.body:
                if isinstance(member, ast.FunctionDef):
                    methods.setdefault(member.name, []).append(member.lineno)
    return Module(text, names, methods, imports)


@cache
def _module(name: str) -> Module:
    return _parse(_paths()[name].read_text("utf-8"))


def _definition(module: str, name: str) -> Place | None:
    """Follows re-exports, and looks through a package that loads its names lazily."""
    if f"{module}.{name}" in _paths():
        return f"{module}.{name}", 1
    if name in _module(module).names:
        return module, _module(module).names[name]
    if name in _module(module).imports:
        return _definition(*_module(module).imports[name])
    inner = (other for other in _paths() if other.startswith(f"{module}."))
    return next(((m, _module(m).names[name]) for m in inner if name in _module(m).names), None)


def _imported(module: Module) -> dict[str, Place]:
    found = {name: _definition(*origin) for name, origin in module.imports.items()}
    return {name: place for name, place in found.items() if place}


def _reachable(modules: Iterable[str]) -> set[str]:
    found, waiting = set(), list(modules)
    while waiting:
        if (name := waiting.pop()) not in found:
            found.add(name)
            waiting += [module for module, _ in _imported(_module(name)).values()]
    return found


def _methods(used: Iterable[str]) -> dict[str, Place]:
    """Methods of the page and of the estimators' results, where only one has the name."""
    estimators = [m for m in _reachable(used) if m.startswith("sapbook.stats")]
    places: dict[str, list[Place]] = {}
    for module in [*_PAGE_MODULES, *estimators]:
        for name, lines in _module(module).methods.items():
            places.setdefault(name, []).extend((module, line) for line in lines)
    return {n: found[0] for n, found in places.items() if len(found) == 1 and n not in _AMBIGUOUS}


def _link(html: str, names: Mapping[str, Place], methods: Mapping[str, Place], folder: str) -> str:
    def anchor(match: re.Match[str]) -> str:
        dot, name, called = match.groups()
        place = (methods.get(name) if called else None) if dot else names.get(name)
        if place is None:
            return match[0]
        target = f"{folder}{place[0]}.html#line-{place[1]}"
        return f'{dot or ""}<a class="sap-source" href="{target}"><span class="n">{name}</span></a>'

    return _NAME.sub(anchor, html)


def link_calls(page: Path, code: Iterable[str]) -> set[str]:
    """Adds the links to a built page that shows this code. Returns the modules linked to."""
    imports: dict[str, tuple[str, str]] = {}
    for cell in code:
        # A cell with IPython's own syntax is not Python, and keeps its calls unlinked.
        try:
            imports |= _parse(cell).imports
        except SyntaxError:
            continue
    names = _imported(Module("", {}, {}, imports))
    methods = _methods(module for module, _ in names.values())
    linked = _link(page.read_text("utf-8"), names, methods, f"../{SOURCE}/")
    page.write_text(linked, "utf-8")
    return set(re.findall(rf'href="\.\./{SOURCE}/([\w.]+)\.html#', linked))


def write_source_pages(modules: Iterable[str], html: Path) -> None:
    """A page for each module, and for all that it imports, with its own calls linked in turn."""
    (html / SOURCE).mkdir()
    formatter = HtmlFormatter(linenos="inline", linespans="line")
    for name in _reachable(modules):
        module = _module(name)
        names = _imported(module) | {own: (name, line) for own, line in module.names.items()}
        listing = _link(highlight(module.text, PythonLexer(), formatter), names, {}, "")
        home = '<p><a href="../index.html">Back to the reports</a></p>'
        (html / SOURCE / f"{name}.html").write_text(plain_page(name, [home, listing]), "utf-8")
