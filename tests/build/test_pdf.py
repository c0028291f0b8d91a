import re

import pytest
from pypdf import PdfReader

from sapbook.build.document import Chapter, Document
from sapbook.build.manifest import LockRecord
from sapbook.build.pdf import build_pdf
from sapbook.errors import BuildError
from sapbook.report.blocks import Markdown, Row, Sentence, Table

LOCK = LockRecord(name="Lock", simulated=True, source="", fingerprint="0" * 64, files={})


def pages_of(folder, *chapters):
    chapters = [Chapter(f"c{at}", f"Chapter {at}", blocks) for at, blocks in enumerate(chapters)]
    build_pdf(Document("t", "Trial", "SAP", "", LOCK, "2025-01-01", chapters), folder / "r", True)
    return [page.extract_text() for page in PdfReader(folder / "r").pages]


def blocks_table(count, size, notes=("The note.",)):
    rows = []
    for block in range(count):
        rows.append(Row([f"block{block}head", "0.5"], "heading"))
        rows += [Row([f"block{block}row{at}.", "1"], indent=1) for at in range(size)]
    return Table(["Name", "Value"], rows, number="1", title="Long", notes=notes)


def test_a_long_table_names_its_later_pages_and_parts_no_short_block(tmp_path):
    pages = [text for text in pages_of(tmp_path, [blocks_table(30, 6)]) if "block" in text]
    assert len(pages) > 2
    assert ["continued" in text for text in pages] == [False, *[True] * (len(pages) - 1)]
    for block in range(30):
        counts = [len(re.findall(rf"block{block}(head|row)", text)) for text in pages]
        assert [count for count in counts if count] == [7]
    assert "The note." in pages[-1]


def test_a_block_or_notes_taller_than_a_page_break_and_lose_nothing(tmp_path):
    notes = [f"note{at}." for at in range(200)]
    pages = pages_of(tmp_path, [blocks_table(1, 150, notes)])
    for lines in (notes, [f"row{at}." for at in range(150)]):
        found = [sum(line in text for line in lines) for text in pages]
        assert sum(found) == len(lines) and max(found) < 90


def test_a_long_blocks_heading_is_repeated_over_its_own_rows_only(tmp_path):
    rows = [
        Row(["Heading"], "heading"),
        *[Row(["inner", "1"], indent=1)] * 90,
        *[Row(["outer", "1"])] * 150,
    ]
    pages = pages_of(tmp_path, [Table(["Name", "Value"], rows)])
    assert ["Heading" in text for text in pages] == ["inner" in text for text in pages]
    assert sum("inner" in text for text in pages) == 2


@pytest.mark.parametrize(("blocks", "fillers"), [(2, range(24, 38)), (6, range(6, 20))])
def test_a_closing_sentence_never_has_a_page_to_itself(tmp_path, blocks, fillers):
    chapters = [
        [*[Sentence("Filler.")] * lines, blocks_table(blocks, 5), Sentence("The verdict.")]
        for lines in fillers
    ]
    closing = [text for text in pages_of(tmp_path, *chapters) if "The verdict." in text]
    assert {"Filler." in text for text in closing} == {True, False}
    assert all("The note." in text for text in closing)


def test_a_formula_that_markdown_took_for_a_list_is_refused(tmp_path):
    with pytest.raises(BuildError, match="formula"):
        pages_of(tmp_path, [Markdown("$$a\n+ b$$")])
