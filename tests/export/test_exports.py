import json
import shutil
import zipfile

import docx
import pytest
from PIL import Image
from python_calamine import CalamineWorkbook

from building import read_results, sapbook, values
from sapbook.build.stored import find_builds
from sapbook.export.workbook import write_workbook
from sapbook.report.blocks import Table


@pytest.fixture(scope="module")
def exports(jobs2_built, tmp_path_factory):
    folder = shutil.copytree(jobs2_built / "jobs2", tmp_path_factory.mktemp("out") / "jobs2")
    run = sapbook("export", folder.parent)
    assert run.returncode == 0, run.stderr
    return folder / "exports"


def cells(table):
    return [[cell.text for cell in row.cells] for row in table.rows]


def test_word_and_workbook_hold_the_recorded_primary_result(exports):
    primary = values(read_results(exports.parent), "primary")
    shown = "{estimate:.3f} ({ci_low:.3f}, {ci_high:.3f})".format(**primary)
    (single,) = exports.glob("tables/*_primary_table-3-1.docx")
    for file in (exports / "report.docx", single):
        *_, header, row = cells(docx.Document(file).tables[0])
        assert row[header.index("Difference (95% CI)")] == shown
    sheet = CalamineWorkbook.from_path(exports / "tables.xlsx").get_sheet_by_name(single.stem)
    assert shown in sheet.to_python()[3]
    body = zipfile.ZipFile(exports / "report.docx").read("word/document.xml")
    assert b"<m:oMath" in body and b"<w:tblHeader" in body and b"SAPBOOK" not in body


def test_each_figure_is_a_vector_file_and_300_dpi(exports):
    images = sorted(exports.glob("figures/*.png"))
    assert len(images) == 2
    for path in images:
        with Image.open(path) as image:
            assert round(image.info["dpi"][0]) == 300 and image.width >= 6.7 * 300
        assert path.with_suffix(".pdf").read_bytes().startswith(b"%PDF")
        assert "<svg" in path.with_suffix(".svg").read_text()


def test_the_registry_entry_agrees_with_the_data(exports):
    entry = json.loads((exports / "clinicaltrials-gov.json").read_text())
    (measure,) = entry["resultsSection"]["outcomeMeasuresModule"]["outcomeMeasures"]
    assert [group["title"] for group in measure["groups"]] == ["Workshop", "Booklet"]
    assert [count["value"] for count in measure["denoms"][0]["counts"]] == ["600", "299"]
    assert (measure["type"], measure["analyses"][0]["paramValue"]) == ("PRIMARY", "-0.049")


def test_exports_say_simulated_and_go_when_the_results_change(tiny):
    assert sapbook("export", tiny.out).returncode == 0
    exports = tiny.out / "tiny" / "exports"
    for file in exports.rglob("*.docx"):
        assert "Simulated" in docx.Document(file).sections[0].header.paragraphs[0].text
    book = CalamineWorkbook.from_path(exports / "tables.xlsx")
    for name in book.sheet_names:
        assert "Simulated" in str(book.get_sheet_by_name(name).to_python())
    assert tiny.build("-p", "shift", "1", "--no-pdf").returncode == 0
    assert not exports.exists()


def test_no_cell_of_the_workbook_is_a_formula(tiny_built, tmp_path):
    document = find_builds(tiny_built / "out")["tiny"].document()
    table = next(block for block in document.chapters[1].blocks if isinstance(block, Table))
    table.rows[0].cells[:2] = ["=1+1", "{=SUM(A1)}"]
    object.__setattr__(document, "title", "{=1}")
    write_workbook(document, tmp_path)
    archive = zipfile.ZipFile(tmp_path / "tables.xlsx")
    assert all(b"<f" not in archive.read(n) for n in archive.namelist() if "worksheets/s" in n)
    assert b"=1+1" in archive.read("xl/sharedStrings.xml")
