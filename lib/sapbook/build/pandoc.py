"""Calling pandoc, which may read nothing but the text that it is given."""

import re
import subprocess
from collections.abc import Sequence

import pypandoc

from sapbook.errors import BuildError

MARKDOWN = "commonmark+pipe_tables+tex_math_dollars+smart"
_BREAK = "SAPBOOKNEXTTEXT"


def pandoc(text: str, source: str, target: str, *options: str) -> bytes:
    command = [pypandoc.get_pandoc_path(), "--sandbox", f"--from={source}", f"--to={target}"]
    run = subprocess.run(
        [*command, "--wrap=none", *options], input=text.encode(), capture_output=True
    )
    if run.returncode:
        raise BuildError(f"pandoc could not convert the report's text: {run.stderr.decode()}")
    return run.stdout


def convert_each(texts: Sequence[str], source: str, target: str, *options: str) -> dict[str, str]:
    """Many texts in one call, as pandoc is slow to start."""
    distinct = list(dict.fromkeys(texts))
    if not distinct:
        return {}
    separator = f"<p>{_BREAK}</p>" if source == "html" else f"\n\n{_BREAK}\n\n"
    whole = pandoc(separator.join(distinct), source, target, *options).decode()
    parts = whole.split(f"<p>{_BREAK}</p>" if target == "html" else _BREAK)
    if len(parts) != len(distinct):
        raise BuildError("A Markdown cell leaves a code block or a tag open.")
    return dict(zip(distinct, parts, strict=True))


def without_book_links(markdown: str) -> str:
    """A link to another page of the book has no target outside the HTML, so only its text stays."""
    return re.sub(r"\[([^\]]+)\]\((?!https?:)[\w./#-]+\)", r"\1", markdown)
