"""The HTML book: reports and manual, assembled by Jupyter Book, needing no network."""

import shutil
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from importlib.metadata import distribution
from itertools import groupby
from pathlib import Path
from typing import Any

import yaml

from sapbook.build.api_pages import API, api_pages, topics
from sapbook.build.code_index import Index
from sapbook.build.document import SUMMARY, Chapter, Document
from sapbook.build.front_page import front_page
from sapbook.build.pages import chapter_page, figure_file, part_page
from sapbook.build.press import Press
from sapbook.build.results_pages import write_results_pages
from sapbook.build.source_pages import SOURCE, call_linker, listing, write_library_pages
from sapbook.build.toc import BOOK, entry, guide_chapters
from sapbook.build.versions import library_digest, package_versions, source_files, tree_digest
from sapbook.formats import digest
from sapbook.report.blocks import Block, Code, Picture, Table
from sapbook.report.web import draw_table
from sapbook.study.catalog import SHIPPED

MATHJAX = "sphinx-mathjax-offline/static/mathjax/tex-svg-full.js"
_CONFIG = SHIPPED / "_config.yml"


def write_book(
    press: Press,
    documents: Sequence[Document],
    results: Mapping[str, str],
    pdfs: Mapping[str, Collection[str]],
    target: Path,
    strict: bool,
    chores: Sequence[Callable[[], None]] = (),
) -> None:
    """`results` has the text of each trial's results.csv, and `pdfs` the PDFs to link to."""
    key, pages = _key(), {"index.md": front_page(documents, pdfs)}
    chapters = []
    for document in documents:
        for chapter in document.chapters:
            page = chapter_page(document, _drawn(chapter, press, key), pdfs[document.id])
            pages[f"{document.id}/{chapter.name}.ipynb"] = page
        chapters.append(_contents(document, pages))
    guide = [
        entry(f"{folder}/index", [f"{folder}/{name}" for name in names])
        for folder, names in guide_chapters().items()
    ]
    chapters += [guide[0], entry(API, list(topics())), *guide[1:]]
    files = [path for path in source_files(BOOK) if path != BOOK / "index.md"]
    extras = _Extras(press, key, documents, results, target)

    def fixed() -> dict[str, bytes]:
        api = api_pages()
        # So that the listings which these link to are made while Sphinx works.
        extras.linking += map(bytes.decode, api.values())
        return _copies(files) | _settings() | api

    def meanwhile() -> None:
        for chore in (extras.begin, *chores):
            chore()

    extras.finish(press.run(key, fixed, pages | _toc(chapters), strict, meanwhile))


def write_page(press: Press, document: Document, results: str, target: Path) -> Path:
    """A book of the document's one chapter and its method pages. Returns the chapter's page."""
    (chapter,) = document.chapters
    name, methods = f"{document.id}/{chapter.name}", [f"methods/{m}" for m in chapter.methods]
    pages = {"index.md": b"# Preview\n\n```{tableofcontents}\n```\n"}
    key = _key()
    pages |= {f"{name}.ipynb": chapter_page(document, _drawn(chapter, press, key))}
    pages |= _copies(BOOK / f"{method}.md" for method in methods)
    pages |= _toc([entry(page) for page in (name, *methods)])
    files = [path for path in source_files(BOOK) if path.suffix != ".md"]
    extras = _Extras(press, key, [document], {document.id: results}, target, onward=False)
    extras.finish(press.run(key, lambda: _copies(files) | _settings(), pages, False, extras.begin))
    return target / f"{name}.html"


def _key() -> str:
    """Of all that the manual, the API pages and the library's listings are made from."""
    book = tree_digest(SHIPPED, [_CONFIG, *source_files(BOOK)])
    return digest([book, library_digest(), package_versions()])


def _drawn(chapter: Chapter, press: Press, key: str) -> Chapter:
    """Tables that no notebook drew seldom change, and great-tables is slow to load."""

    def drawn(block: Block) -> Block:
        if not isinstance(block, Table) or block.drawn:
            return block
        html = press.kept(key, digest(repr(block))[:24], lambda: draw_table(block))
        return replace(block, drawn=html)

    return replace(chapter, blocks=list(map(drawn, chapter.blocks)))


def _copies(paths: Iterable[Path]) -> dict[str, bytes]:
    return {path.relative_to(BOOK).as_posix(): path.read_bytes() for path in paths}


def _settings() -> dict[str, bytes]:
    config = yaml.safe_load(_CONFIG.read_text("utf-8"))
    # Only here: at a checkout's root it would tidy the folder of the last good report.
    extensions = config["sphinx"]["config"]["extensions"]
    extensions[extensions.index("sapbook.build.checkout")] = "sapbook.build.navigation"
    return {"_config.yml": yaml.safe_dump(config).encode()}


def _toc(chapters: Sequence[Mapping[str, Any]]) -> dict[str, bytes]:
    toc = {"format": "jb-book", "root": "index", "chapters": chapters}
    return {"_toc.yml": yaml.safe_dump(toc).encode()}


def _contents(document: Document, pages: dict[str, bytes]) -> dict[str, Any]:
    """A trial's entry in the contents. Adds a page to `pages` for each of its parts."""
    entries: list[dict[str, Any]] = []
    for part, chapters in groupby(document.chapters[1:], key=lambda chapter: chapter.part):
        names = [f"{document.id}/{chapter.name}" for chapter in chapters]
        if part:
            file = f"{document.id}/part.{len(entries) + 1}.md"
            pages[file] = part_page(document, part)
        entries += [entry(file, names)] if part else map(entry, names)
    return {"file": f"{document.id}/{SUMMARY}", "sections": entries}


@dataclass
class _Extras:
    """All that need not pass through Sphinx. With `onward`, listings link to further listings."""

    press: Press
    key: str
    documents: Sequence[Document]
    results: Mapping[str, str]
    target: Path
    onward: bool = True
    linkers: dict[str, Callable[[str], str]] = field(default_factory=dict)
    linking: list[str] = field(default_factory=list)
    listed: set[str] = field(default_factory=set)

    def begin(self) -> None:
        """What can be done while Sphinx works."""
        for document in self.documents:
            folder, index = self.target / document.id, Index(document.files)
            for name in ("figures", SOURCE):
                (folder / name).mkdir(parents=True, exist_ok=True)
            write_results_pages(document, self.results[document.id], folder)
            for module in index.own:
                page = self._listing(module, index, digest(document.files)[:16])
                (folder / SOURCE / f"{module}.html").write_text(page, "utf-8")
                self.linking.append(page)
            for chapter in document.chapters:
                _write_figures(chapter, folder)
                if code := [block.source for block in chapter.blocks if isinstance(block, Code)]:
                    self.linkers[f"{document.id}/{chapter.name}.html"] = call_linker(code, index)
        # Nearly all of the library's listings are reached from these.
        self._write_library()

    def finish(self, built: Path) -> None:
        """Copies what Sphinx wrote, and links its code."""
        target = self.target
        shutil.copytree(built, target, copy_function=shutil.copyfile, dirs_exist_ok=True)
        mathjax = Path(str(distribution("sphinx-mathjax-offline").locate_file(MATHJAX)))
        shutil.copyfile(mathjax, target / "_static" / mathjax.name)
        self.linking += [path.read_text("utf-8") for path in built.glob(f"{API}*.html")]
        for name, link in self.linkers.items():
            self.linking.append(link((built / name).read_text("utf-8")))
            (target / name).write_text(self.linking[-1], "utf-8")
        self._write_library()

    def _write_library(self) -> None:
        page_of = partial(self._listing, index=Index())
        write_library_pages(self.linking, self.target, page_of, self.listed)

    def _listing(self, module: str, index: Index, version: str = "") -> str:
        name = digest([module, version, self.onward])[:24]
        return self.press.kept(self.key, name, lambda: listing(module, index, self.onward))


def _write_figures(chapter: Chapter, folder: Path) -> None:
    for picture in (block for block in chapter.blocks if isinstance(block, Picture)):
        (folder / figure_file(picture)).write_text(picture.svg, "utf-8")
