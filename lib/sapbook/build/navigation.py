"""A Sphinx extension that draws the sidebar, and rebuilds just the pages that an edit touches.

The theme's own sidebar copies and parses the whole book's contents again for every page, which
is slow. Ours unfolds only the current report.
"""

from functools import cache
from hashlib import sha256
from html import escape
from pathlib import Path
from typing import Any

from jinja2 import FileSystemBytecodeCache
from sphinx.search import js_index
from sphinx.search.en import SearchEnglish


class _English(SearchEnglish):
    """Sphinx would find each word's stem again on every page."""

    def init(self, options: dict[str, str]) -> None:
        super().init(options)
        self._stem = cache(super().stem)

    def stem(self, word: str) -> str:
        return self._stem(word)


def _descendants(children: dict[str, list[str]], page: str) -> list[str]:
    return [page, *(d for child in children.get(page, []) for d in _descendants(children, child))]


def _use_own_sidebar(app: Any, page: str, template: str, context: dict, doctree: Any) -> None:
    children, titles = app.env.toctree_includes, app.env.titles

    def entry(name: str, level: int) -> str:
        here = " current active" if name == page else ""
        link = f'<a class="reference internal{here}" href="{context["pathto"](name)}">'
        # Within the current report every part is unfolded.
        unfolded = name in children and (level > 1 or page in _descendants(children, name))
        inner = "".join(entry(child, level + 1) for child in children[name]) if unfolded else ""
        title = escape(titles[name].astext())
        below = f"<ul>{inner}</ul>" if inner else ""
        return f'<li class="toctree-l{level}{here}">{link}{title}</a>{below}</li>'

    context["sidebar_entries"] = "".join(entry(name, 1) for name in children[app.config.root_doc])


def _changed(env: Any, attribute: str, now: dict[str, Any]) -> list[str]:
    """The pages whose value differs from the one that the last build kept."""
    before = getattr(env, attribute, {})
    setattr(env, attribute, now)
    return [page for page, value in now.items() if before.get(page) != value]


def _edited(app: Any, env: Any, added: set[str], *_: object) -> set[str]:
    """By content: Sphinx goes by files' times, which a network drive may keep by another clock."""
    digests = {
        page: sha256(Path(env.doc2path(page)).read_bytes()).digest() for page in env.found_docs
    }
    return set(_changed(env, "sapbook_digests", digests)) - added


def _retitled(app: Any, env: Any) -> list[str]:
    """The pages on which another's title has changed: in the sidebar, or as previous or next."""
    children, root = env.toctree_includes, app.config.root_doc
    order = _descendants(children, root)
    shown = {}
    for chapter in [root, *children[root]]:
        unfolded = [root] if chapter == root else _descendants(children, chapter)
        for page in unfolded:
            at = order.index(page)
            named = [*children[root], *unfolded, *order[max(at - 1, 0) : at + 2]]
            shown[page] = [(name, env.titles[name].astext()) for name in named]
    return _changed(env, "sapbook_titles", shown)


def _as_at_first(app: Any) -> None:
    """myst-nb writes its style sheet last, and pages link to it otherwise if it is there."""
    for sheet in Path(app.outdir, "_static").glob("mystnb.*.css"):
        sheet.unlink()


def _keep_templates(app: Any) -> None:
    """The theme's templates take longer to compile than a page does to write."""
    folder = Path(app.doctreedir, "templates")
    folder.mkdir(parents=True, exist_ok=True)
    app.builder.templates.environment.bytecode_cache = FileSystemBytecodeCache(str(folder))


def _forget_old_words(app: Any, error: Exception | None) -> None:
    """Sphinx keeps a word in its index after the last page that had it is edited."""
    if not error:
        path = Path(app.outdir, app.builder.searchindex_filename)
        index = js_index.loads(path.read_text("utf-8"))
        for kind in ("terms", "titleterms"):
            index[kind] = {word: pages for word, pages in index[kind].items() if pages != []}
        path.write_text(js_index.dumps(index), "utf-8")


def setup(app: Any) -> dict[str, bool]:
    app.add_search_language(_English)
    # Before the theme, which drops a template that renders as nothing.
    app.connect("html-page-context", _use_own_sidebar, priority=400)
    app.connect("env-get-outdated", _edited)
    app.connect("env-updated", _retitled)
    app.connect("builder-inited", _as_at_first)
    app.connect("builder-inited", _keep_templates)
    app.connect("build-finished", _forget_old_words)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
