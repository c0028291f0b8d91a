"""Linking each call on a page to its source, which is shown inside the book.

The library's pages are in source/, and those of a trial's own code in <trial>/source/.
"""

import keyword
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import pandas as pd
import pygments
from pygments.formatters import HtmlFormatter
from pygments.token import Token

from sapbook.build.code_index import Index, Place, parse
from sapbook.report.plain_page import plain_page

SOURCE = "source"
_DOT, _NAME = '<span class="o">.</span>', r'<span class="n">(\w+)</span>'
_JOIN = re.escape(_DOT)
# Dotted names in highlighted code: the dot before them, and a bracket or equals sign after them.
_CHAIN = re.compile(
    rf"(?P<dot>{_JOIN})?(?P<names>{_NAME}(?:{_JOIN}{_NAME})*)"
    r'(?=<span class="[po]">(?P<next>\(|=<)|)'
)
_LIBRARY_LINK = re.compile(r'href="(?:[./]+source/)?(sapbook[\w.]*)\.html#')
# Methods by these names may belong to something that is not ours.
_AMBIGUOUS = {name for kind in (pd.DataFrame, pd.Series, dict, list, str) for name in dir(kind)}
_PAGE = "sapbook.notebook.page"
_WITH_METHODS = ("sapbook.stats", "sapbook.notebook", "sapbook.report.results")
# Pygments's own lexer takes seconds over the library, to tell apart what listings show alike.
_KINDS = {
    r"#[^\n]*": Token.Comment.Single,
    r"""[rbfRBF]{0,2}(?P<quote>"{3}|'{3}|["'])(?:\\.|[^\\])*?(?P=quote)""": Token.String,
    rf"(?:{'|'.join(keyword.kwlist)})\b": Token.Keyword,
    r"(?:(?<=def )|(?<=class ))\w+": Token.Name.Function,
    r"[^\W\d]\w*": Token.Name,
    r"[=!<>]?=|\.": Token.Operator,
    r"\(": Token.Punctuation,
    r"\w+|\s+|.": Token.Text,
}
_TOKEN = re.compile("|".join(f"(?P<k{at}>{kind})" for at, kind in enumerate(_KINDS)), re.S)


def address(place: Place, folder: str = "") -> str:
    return f"{folder}{place.module}.html#line-{place.line or 1}"


def _link(
    html: str,
    index: Index,
    paths: Mapping[str, str],
    folders: tuple[str, str],
    method: Callable[[str, str], Place | None] = lambda owner, name: None,
) -> str:
    """`paths` says what each name stands for. `folders` hold the book's pages and the library's."""

    def anchors(match: re.Match[str]) -> str:
        names = re.findall(_NAME, match["names"])
        places: list[Place | None] = [None] * len(names)
        is_keyword = len(names) == 1 and match["next"] == "=<"
        if names[0] in paths and not match["dot"] and not is_keyword:
            # Of `sb.fit_mmrm`, the function is linked, and not the package.
            for at in reversed(range(len(names))):
                places[at] = index.find(".".join([paths[names[0]], *names[1 : at + 1]]))
                if places[at]:
                    break
        if match["next"] == "(" and (match["dot"] or len(names) > 1) and not places[-1]:
            is_foreign = names[0] in paths and not match["dot"] and not any(places)
            places[-1] = None if is_foreign else method(".".join(names[:-1]), names[-1])
        spans = [f'<span class="n">{name}</span>' for name in names]
        for at, place in enumerate(places):
            if place and place != Place("sapbook"):
                target = address(place, folders[place.module not in index.own])
                spans[at] = f'<a class="sap-source" href="{target}">{spans[at]}</a>'
        return (match["dot"] or "") + _DOT.join(spans)

    return _CHAIN.sub(anchors, html)


def call_linker(code: Iterable[str], index: Index) -> Callable[[str], str]:
    """A function that adds the links to a trial's built page, which shows this code."""
    code = list(code)
    paths = {name: path for cell in code for name, path in parse(cell).imports.items()}
    dotted = re.findall(r"(?<![\w.])(\w+)\.(\w+)", "\n".join(code))
    named = {*paths.values(), *(f"{paths[head]}.{name}" for head, name in dotted if head in paths)}
    used = {place.module for place in map(index.find, named) if place} - {"sapbook"}
    methods: dict[str, list[Place]] = {}
    for module in index.reachable([_PAGE, *used]):
        if module.startswith(_WITH_METHODS) or module in index.own:
            for name, lines in index[module].methods.items():
                methods.setdefault(name, []).extend(Place(module, line) for line in lines)

    of_page = index.methods(index.find(f"{_PAGE}.Page"))

    def method(owner: str, name: str) -> Place | None:
        """With no types to go by, only where one class has the name."""
        if owner == "page" and name in of_page:
            return Place(of_page[name][0], of_page[name][1].lineno)
        found = [] if name in _AMBIGUOUS else methods.get(name, [])
        return found[0] if len(found) == 1 else None

    return lambda html: _link(html, index, paths, (f"{SOURCE}/", f"../{SOURCE}/"), method)


def _tokens(code: str) -> Iterator[tuple[Any, str]]:
    kinds = {f"k{at}": kind for at, kind in enumerate(_KINDS.values())}
    return ((kinds[str(found.lastgroup)], found[0]) for found in _TOKEN.finditer(code))


def listing(module: str, index: Index, onward: bool = True) -> str:
    """A module's page. With `onward`, its own calls are linked in turn."""
    is_own, parsed = module in index.own, index[module]
    paths = {**parsed.imports, **{name: f"{module}.{name}" for name in parsed.names}}
    formatter = HtmlFormatter(linenos="inline", linespans="line")
    code = pygments.format(_tokens(parsed.text), formatter)
    folders = ("", f"../../{SOURCE}/" if is_own else "")
    linked = _link(code, index, paths, folders) if onward else code
    home = f'<p><a href="../{"../" * is_own}index.html">Back to the reports</a></p>'
    return plain_page(index.own.get(module, module), [home, linked])


def write_library_pages(
    pages: Iterable[str], html: Path, page_of: Callable[[str], str], written: set[str]
) -> None:
    """Each module that these pages link to, and so on, unless it is among those `written`."""
    index = Index()
    waiting = [module for page in pages for module in _LIBRARY_LINK.findall(page)]
    (html / SOURCE).mkdir(exist_ok=True)
    while waiting:
        if (module := waiting.pop()) not in written and module in index:
            written.add(module)
            page = page_of(module)
            (html / SOURCE / f"{module}.html").write_text(page, "utf-8")
            waiting += _LIBRARY_LINK.findall(page)
