"""What a spreadsheet shows is what is read, or there is a message."""

import io
import zipfile

import openpyxl
import pandas as pd
import pytest

from skmemc import Graph, read_nodes
from skmemc._answers.sheet_reader import read_sheet
from skmemc._tables.sheet_writer import write_sheet

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def workbook(rows, merged=(), edits=(), title="Sheet", others=()):
    book = openpyxl.Workbook()
    book.active.title = title
    for page, content in [(book.active, rows), *((book.create_sheet(t, 0), r) for t, r in others)]:
        for row in content:
            page.append(row)
    for cells in merged:
        book[title].merge_cells(cells)
    book.save(saved := io.BytesIO())
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(file := io.BytesIO(), "w") as new:
        for name in old.namelist():
            content = old.read(name).decode().replace("<v></v>", "<v/>").replace("<v />", "<v/>")
            for before, after in edits:
                content = content.replace(before, after)
            new.writestr(name, content)
    return io.BytesIO(file.getvalue())


FORMULAS = [["id", "size"], ["a", "=1-1"], ["b", 2]]
SAVED_BY_EXCEL = (' fullCalcOnLoad="1"', "")


@pytest.mark.parametrize("edits", [[], [SAVED_BY_EXCEL], [("<v/>", "<v>0</v>")]])
def test_a_formula_that_was_never_calculated_is_refused(edits):
    with pytest.raises(ValueError, match="B2 was never calculated. Open .* save it"):
        read_nodes(workbook(FORMULAS, edits=edits))


def test_a_calculated_formula_gives_its_result():
    zero = [("<v/>", "<v>0</v>"), SAVED_BY_EXCEL]
    assert read_nodes(workbook(FORMULAS, edits=zero))["size"].tolist() == [0, 2]
    nothing = [('<c r="B2"', '<c r="B2" t="str"')]
    assert read_nodes(workbook(FORMULAS, edits=nothing))["size"].isna().tolist() == [True, False]


def test_an_error_cell_is_no_value_and_no_node():
    with pytest.warns(UserWarning, match="Row 2 .* #REF!"):
        table = read_nodes(workbook([["id", "side"], ["a", "#REF!"], ["b", "left"]]))
    assert table["side"].dropna().to_dict() == {"b": "left"}
    with pytest.warns(UserWarning), pytest.raises(ValueError, match="line 2 has no id"):
        read_nodes(workbook([["id", "side"], ["#N/A", "right"], ["b", "left"]]))
    with pytest.warns(UserWarning):
        graph = Graph.read_edges(workbook([["source", "target"], ["a", "b"], ["b", "#N/A"]]))
    assert graph.nodes.ravel().tolist() == ["a", "b"]


def test_merged_cells_share_their_value_but_a_title_stays_one():
    rows = [["Members"], ["id", "then", "now"], ["a", "left", "x"], ["b", None, "y"], ["c", "up"]]
    table = read_nodes(workbook(rows, merged=["A1:C1", "B3:B4", "B5:C5"]))
    assert table.to_dict("list") == {"then": ["left", "left", "up"], "now": ["x", "y", "up"]}


@pytest.mark.parametrize("decimal", [None, ","])
def test_numeric_cells_have_no_decimal_mark(decimal):
    rows = [["id", "size"], ["a", "2,5"], ["b", 1.234], ["c", 0.5]]
    assert read_nodes(workbook(rows), decimal=decimal)["size"].tolist() == [2.5, 1.234, 0.5]
    edges = [
        ["source", "target", "weight"],
        ["a", "b", 1.234],
        ["b", "c", "2,468"],
        ["c", "d", "0,5"],
    ]
    weights = Graph.read_edges(workbook(edges), decimal=decimal).adjacency
    assert weights[1, 2] / weights[0, 1] == pytest.approx(2)


@pytest.mark.parametrize("decimal", [None, ","])
def test_labels_are_read_as_the_spreadsheet_shows_them(decimal, tmp_path):
    cells = {
        "5%": (0.05, "0%"),
        "7%": (0.07, "0%"),
        "5.50%": (0.055, "0.00%"),
        "1.10": (1.1, "0.00"),
        "1.1": (1.1, "General"),
        "007": (7, "000"),
        "1.14": (1.14, "0.0"),  # Not rounded, or it would join 1.1.
    }
    book = openpyxl.Workbook()
    book.active.append(["node", "share", "Label"])
    for at, (value, form) in enumerate(cells.values()):
        book.active.append([f"n{at}", value, value])
        for cell in book.active[at + 2][1:]:
            cell.number_format = form
    book.save(path := tmp_path / "a.xlsx")
    table = read_nodes(path, text_columns=["Label"], decimal=decimal)
    assert table["Label"].tolist() == [entry.label for entry in read_sheet(path, ())] == list(cells)
    assert table["share"].tolist() == [value for value, _ in cells.values()]


def test_escapes_are_undone_and_text_that_looks_like_one_is_kept(tmp_path):
    assert read_nodes(workbook([["id"], ["a_x001b_b"]])).index.tolist() == ["a\x1bb"]
    ids = ["a\x1bb", "_x0041_"]
    write_sheet(pd.DataFrame({"id": ids}), tmp_path / "a.xlsx")
    assert read_nodes(tmp_path / "a.xlsx").index.tolist() == ids


def test_text_that_no_cell_can_hold_is_cut_with_a_warning(tmp_path):
    with pytest.warns(UserWarning, match="cut to the 32,767"):
        write_sheet(pd.DataFrame({"id": ["a"], "about": "x" * 40_000}), tmp_path / "a.xlsx")
    assert read_nodes(tmp_path / "a.xlsx")["about"].item() == "x" * 32_766 + "…"


def test_strict_open_xml_is_named():
    strict = (
        "schemas.openxmlformats.org/officeDocument/2006",
        "purl.oclc.org/ooxml/officeDocument",
    )
    with pytest.raises(ValueError, match="Strict Open XML"):
        read_nodes(workbook([["id"], ["a"]], edits=[strict]))


def test_nodexl_has_two_rows_of_header_and_columns_of_its_own():
    rows = [
        [None, "Visual Properties", "Do Not Edit", "Other Columns"],
        ["Vertex", "Color", "ID", "Age"],
        ["ash", "red", 3, 40],
        ["elm", None, 4, 50],
    ]
    table = read_nodes(workbook(rows, title="Vertices", others=[("Edges", [["Vertex 1"]])]))
    assert table.to_dict() == {"Age": {"ash": 40, "elm": 50}}


def test_a_drop_down_offers_any_classes_and_allows_others(tmp_path):
    classes = ["=sum", "Lee, Ann", "007", *(f"a long name of class {n}" for n in range(100))]
    table = pd.DataFrame({"node": ["a", "b"], "label": [None, "new"]})
    write_sheet(table, path := tmp_path / "a.xlsx", comes_back=True, choices={"label": classes})
    book = openpyxl.load_workbook(path)
    (rule,) = book.active.data_validations.dataValidation
    title, cells = rule.formula1.split("!")
    assert [cell.value for (cell,) in book[title][cells]] == classes
    assert (rule.type, str(rule.sqref), rule.showErrorMessage) == ("list", "B2:B3", False)
    assert read_nodes(path)["label"].dropna().to_dict() == {"b": "new"}
