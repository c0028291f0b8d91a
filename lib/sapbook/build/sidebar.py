"""A Sphinx extension that draws the sidebar with only the current report unfolded.

The theme's own sidebar copies and parses the whole book's contents again for every page, which
took over half the time of a build's HTML.
"""

from html import escape
from typing import Any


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


def setup(app: Any) -> dict[str, bool]:
    # Before the theme, which drops a template that renders as nothing.
    app.connect("html-page-context", _use_own_sidebar, priority=400)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
