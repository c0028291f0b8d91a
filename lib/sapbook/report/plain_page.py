"""A self-contained HTML page, for listings too long or too many to pass through Sphinx."""

from collections.abc import Iterable, Sequence
from html import escape

_STYLE = """
:root { color-scheme: light dark; }
body { margin: 1.5rem; font: 15px/1.45 system-ui, sans-serif; }
h1 { font-size: 1.5rem; } h2 { font-size: 1.2rem; margin-top: 2rem; } h3 { font-size: 1rem; }
table { border-collapse: collapse; font-size: 0.88rem; font-variant-numeric: tabular-nums; }
th, td { padding: 0.15rem 0.6rem; text-align: left; border-bottom: 1px solid #8884; }
th { position: sticky; top: 0; background: Canvas; }
pre { font-size: 0.85rem; }
pre a { color: inherit; }
:target { background: #fc04; }
.simulated { font-weight: 600; color: light-dark(#8a3500, #ffbe8f); }
.k, .kn, .kc, .ow { color: light-dark(#6730c5, #dcc6e0); }
.s, .s1, .s2, .sd, .sa, .si { color: light-dark(#00622f, #abe338); }
.c1, .linenos { color: light-dark(#595959, #aaa); }
.nf, .nc { font-weight: 700; }
.linenos { margin-right: 1.5em; user-select: none; }
"""


def plain_page(title: str, body: Iterable[str]) -> str:
    """`title` is text; `body` is HTML."""
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(title)}</title><style>{_STYLE}</style></head>\n"
        f"<body><h1>{escape(title)}</h1>\n" + "\n".join(body) + "\n</body></html>\n"
    )


def plain_table(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def line(tag: str, cells: Sequence[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    return "\n".join(["<table>", line("th", headers), *(line("td", r) for r in rows), "</table>"])
