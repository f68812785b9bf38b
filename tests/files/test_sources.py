import datetime
import gzip
import io
import tracemalloc
import zipfile

import openpyxl
import pandas as pd
import pytest

from skmemc import Graph, read_nodes

TEXT = "source,target,weight\nZoë,007,1.5\n007,7,2\n"
ROWS = [["source", "target", "weight"], ["Zoë", "007", 1.5], ["007", 7, 2]]
EXPECTED = Graph.from_edges([("Zoë", "007", 1.5), ("007", "7", 2)]).fingerprint


def workbook(**sheets):
    book = openpyxl.Workbook()  # whose first sheet stays empty
    for title, rows in sheets.items():
        page = book.create_sheet(title)
        for row in rows:
            page.append(row)
    book.save(file := io.BytesIO())
    file.seek(0)
    return file


def with_sheet(xml):
    file = io.BytesIO()
    with (
        zipfile.ZipFile(workbook()) as old,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for name in old.namelist():
            new.writestr(name, xml if name.endswith("sheet1.xml") else old.read(name))
    file.seek(0)
    return file


def test_open_files(tmp_path):
    path = tmp_path / "edges.csv"
    path.write_text(TEXT, encoding="utf-8-sig")
    with path.open("rb") as binary, path.open(encoding="utf-8") as text:
        packed = io.BytesIO(gzip.compress(TEXT.encode()))
        for source in (binary, text, packed, io.StringIO(TEXT), workbook(edges=ROWS)):
            assert Graph.read_edges(source).fingerprint == EXPECTED
            assert not source.closed


def test_sheets_are_chosen_by_name():
    sheets = {"edges": [["Friends"], [], *([None, *row] for row in ROWS)], "nodes": [["id"], [7]]}
    assert Graph.read_edges(workbook(**sheets)).fingerprint == EXPECTED
    assert read_nodes(workbook(**sheets)).index.tolist() == ["7"]
    others = {"2023": sheets["edges"], "2024": sheets["nodes"]}
    with pytest.warns(UserWarning, match="sheet=") as caught:
        assert Graph.read_edges(workbook(**others)).fingerprint == EXPECTED
    assert caught[0].filename == __file__
    assert read_nodes(workbook(**others), sheet="2024").index.tolist() == ["7"]
    with pytest.raises(ValueError, match="'people' is none of .*'nodes'"):
        read_nodes(workbook(**sheets), sheet="people")


def test_a_workbooks_cells_keep_their_meaning():
    day = datetime.datetime(2024, 2, 1)
    rows = [["id", "size", "day", "paid", "about"], [1.0, 1.234, day, True, 'a "b",\nc'], ["#2", 5]]
    table = read_nodes(workbook(nodes=rows))
    assert table.index.tolist() == ["1", "#2"]
    assert table.loc["1"].tolist() == [1.234, day, True, 'a "b",\nc']
    assert table.loc["#2"].isna().tolist() == [False, True, True, True]


def test_a_matrix_in_a_workbook(tmp_path):
    frame = pd.DataFrame([[0, 2, 0], [2, 0, 1], [0, 1, 0]], list("abc"), list("abc"))
    frame.to_excel(tmp_path / "a.xlsx")
    expected = Graph.from_edges([("a", "b", 2), ("b", "c", 1)])
    assert Graph.read_edges(tmp_path / "a.xlsx").fingerprint == expected.fingerprint


@pytest.mark.parametrize(
    "make",
    [
        lambda: io.BytesIO(gzip.compress(b"1,2\n" * 2**20) * 200),
        lambda: with_sheet(b" " * 130 * 2**20),
    ],
    ids=["gzip", "workbook"],
)
def test_what_unpacks_past_the_limit_is_refused_before_the_memory_is_taken(make):
    source = make()
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match="more than 128 MiB"):
            Graph.read_edges(source)
        assert tracemalloc.get_traced_memory()[1] < 20 * 2**20
    finally:
        tracemalloc.stop()


MERGED = '<mergeCells><mergeCell ref="A1:XFD1048576"/></mergeCells>'
SHEET = (
    '<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">'
    "<sheetData>{}</sheetData></worksheet>"
)


@pytest.mark.parametrize(
    ("xml", "message"),
    [
        (SHEET.format('<row r="900000000"><c r="A900000000"><v>1</v></c></row>'), "limit"),
        (SHEET.format('<row><c r="XFD1"><v>1</v></c></row>' * 4000), "limit"),
        (SHEET.format("").replace("</worksheet>", MERGED + "</worksheet>"), "merges more"),
        ('<!DOCTYPE a [<!ENTITY b "c">]>' + SHEET.format("&b;"), "no sound"),
        (SHEET.format("<row>"), "no sound"),
    ],
    ids=["far row", "far columns", "merged", "entities", "cut short"],
)
def test_a_small_workbook_cannot_stand_for_a_vast_one(xml, message):
    with pytest.raises(ValueError, match=message):
        read_nodes(with_sheet(xml))
