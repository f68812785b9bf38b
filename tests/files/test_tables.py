import io
import warnings

import numpy as np
import pandas as pd
import pytest

from skmemc import Graph, read_nodes

pytestmark = pytest.mark.filterwarnings("error")

PEOPLE = {"007": [1.5, "a, b; c"], "7": [1200.0, "Zoë"], "NA": [3.0, "two\nlines"]}
FRAME = pd.DataFrame.from_dict(PEOPLE, "index", columns=["size", "about"]).rename_axis("id")


def nodes(text, **options):
    return read_nodes(io.StringIO(text), **options)


def rows_of(table):
    return {node: row.tolist() for node, row in table.iterrows()}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(("sep", "decimal"), [",.", ";,", "\t.", "|.", " ."])
def test_a_saved_frame_comes_back(sep, decimal, encoding):
    data = FRAME.to_csv(sep=sep, decimal=decimal).encode(encoding)
    pd.testing.assert_frame_equal(read_nodes(io.BytesIO(data)), FRAME)


@pytest.mark.parametrize(
    "text",
    [
        "People\n\n" + FRAME.to_csv(),
        "# saved today, by me\nClub,2024,\n" + FRAME.to_csv(),
        "sep=;\n" + FRAME.to_csv(sep=";"),
        FRAME.reset_index().to_csv(),
        FRAME.reset_index()[["about", "id", "size"]].to_csv(index=False),
        FRAME.rename_axis(None).to_csv(),
        FRAME.rename_axis("person").to_csv(),
        "#" + FRAME.to_csv(),
    ],
)
def test_the_header_and_the_ids_are_found(text):
    assert rows_of(nodes(text)[["size", "about"]]) == PEOPLE


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1", "-2"], [1, -2]),
        (["1", "NA", "", "#DIV/0!"], [1.0, None, None, None]),
        (["1.234,5", "2"], [1234.5, 2.0]),
        (["$1,200.50", "$3"], [1200.5, 3.0]),
        (["5%", "7,5 %"], [5.0, 7.5]),
        (["02134", "10001"], ["02134", "10001"]),
        ([str(10**17 + 1), ""], [str(10**17 + 1), None]),
        (["TRUE", "false"], [True, False]),
        (["True", ""], [True, None]),
        (["left", "NA", "None"], ["left", None, "None"]),
        (["EU", "NA"], ["EU", "NA"]),
        (["2024-02-01", ""], [pd.Timestamp(2024, 2, 1), None]),
        (["1/2/2024", "13/2/2024"], [pd.Timestamp(2024, 2, 1), pd.Timestamp(2024, 2, 13)]),
        (["1.2.2024", "NA"], [pd.Timestamp(2024, 2, 1), None]),
        (["1 Feb 2024", "Feb 1, 2024"], [pd.Timestamp(2024, 2, 1)] * 2),
    ],
)
def test_values_get_their_type(cells, expected):
    column = nodes("id;x\n" + "".join(f"n{at};{cell}\n" for at, cell in enumerate(cells)))["x"]
    found = [None if pd.isna(value) else value for value in column.astype(object)]
    assert found == expected
    assert list(map(type, found)) == list(map(type, expected))


@pytest.mark.parametrize(
    ("text", "message", "expected"),
    [
        ("id,x\n,kg\na,1\nb,2", "Line 2", {"a": [1], "b": [2]}),
        ("id,x\na,1\nb,3\nMean,2", "Line 4", {"a": [1], "b": [3]}),
        ("id,x\na,1\nb,2\nTotal,3", "Line 4", {"a": [1], "b": [2]}),
        ("id,x\na,1\nb,2\n\nSource: a survey", "Line 5", {"a": [1], "b": [2]}),
        ("id,x\na,1\nid,x\nb,2", "Line 3", {"a": [1], "b": [2]}),
        ("id,x\na,1\nb,2\na,1", "Line 4", {"a": [1], "b": [2]}),
        ("id,x\na,1\nb,2\nc,few", "'few' in line 4", {"a": ["1"], "b": ["2"], "c": ["few"]}),
        ("id,x\na,1/2/2024", "day or the month", {"a": ["1/2/2024"]}),
        (",name\n0,a\n1,b", "id_column='name'", {"0": ["a"], "1": ["b"]}),
    ],
)
def test_what_is_dropped_or_doubted_is_said(text, message, expected):
    with pytest.warns(UserWarning, match=message):
        assert rows_of(nodes(text)) == expected


def test_empty_cells_between_single_spaces():
    frame = pd.DataFrame({"age": [1, None, 3, 4], "town": ["Ely", "St Ives", np.nan, "Ely"]})
    frame.index = list("abcd")
    pd.testing.assert_frame_equal(nodes(frame.to_csv(sep=" ")), frame)
    with pytest.warns(UserWarning, match="Line 3 has fewer than 3 cells"):
        nodes("id age town\na 1 Ely\nb 2\nc 3 Ely")


def test_a_node_may_be_called_total():
    assert len(nodes("id,x\nShell,1\nBP,2\nTotal,7")) == 3
    assert len(nodes("id,x,land\nShell,1,NL\nBP,2,UK\nTotal,3,FR")) == 3


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("ann,left\nbob,left", {"header": False}, {"ann": ["left"], "bob": ["left"]}),
        ("side,who\nleft,ann\nleft,bob", {"id_column": "who"}, {"ann": ["left"], "bob": ["left"]}),
        ("id;x\na;1.500", {"decimal": ","}, {"a": [1500]}),
    ],
)
def test_a_doubt_names_the_argument_that_settles_it(text, options, expected):
    with pytest.raises(ValueError, match=f"{next(iter(options))}="):
        nodes(text)
    assert rows_of(nodes(text, **options)) == expected


@pytest.mark.parametrize("ids", [["node 0", "node 1"], ["Ann Lee", "Bo Ray"], ["Lee, Ann", "Bo"]])
def test_one_column_of_ids_with_blanks(ids):
    assert nodes(pd.Series(ids, name="id").to_csv(index=False)).index.tolist() == ids


def test_numbered_nodes_need_no_header():
    assert nodes("0 1\n1 1\n2 21\n")[1].to_dict() == {"0": 1, "1": 1, "2": 21}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("id,x\n", "no nodes"),
        ('[\n{"id": 1},\n{"id": 2}\n]', "JSON"),
        ('<?xml version="1.0"?>\n<a>\n<b id="1"/>\n</a>', "XML"),
        ("id,x\na,1\n,2\nc,3", "line 3 has no id"),
        ("id,x\na,1\nb,2\na,3", "lines 2 and 4"),
        ("id,x,x\na,1,2", "called 'x'"),
        ("id,x\na,1\nb,2,5\nc,3", "line 3"),
        ('id,x\na,"1\nb,2', "line 2 has a quote"),
    ],
)
def test_a_fault_is_named(text, message):
    with pytest.raises(ValueError, match=message):
        nodes(text)


def test_a_title_as_wide_as_the_table_may_be_data():
    with pytest.warns(UserWarning, match=r"Left out as a title: line 1 \(\['ash', 'red'"):
        assert rows_of(nodes("ash,red\nid,side\nelm,blue")) == {"elm": ["blue"]}


@pytest.mark.parametrize(
    ("text", "ids"),
    [
        ("review\ngood, really\nbad film\nso so", ["0", "1", "2"]),
        ("text,stars\ngood film,5\ngood film,5\nbad: no,", ["0", "1", "2"]),
        ("x,y,z\n1.5,2,3\n2.5,2,3", ["0", "1"]),
        ("x,y,z\n,?,3\n2.5,2,3\n,2,3", ["0", "1", "2"]),
        ("name,x\nAnn Lee,1\nBo,2", ["Ann Lee", "Bo"]),
        ("x,id\n1,a\n1,b", ["a", "b"]),
    ],
)
def test_a_table_may_have_no_ids(text, ids):
    assert nodes(text, id_column=...).index.tolist() == ids
    numbered = nodes(text, id_column=False)
    assert numbered.index.tolist() == list(map(str, range(len(ids))))
    assert list(numbered) == text.split("\n")[0].split(",")


@pytest.mark.parametrize("late", ["007", "few", str(10**17 + 1)])
def test_a_code_far_down_keeps_a_column_text(late):
    body = "".join(f"n{at},a,{at},{at}.05\n" for at in range(3000))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        table = nodes(f"id,x,code,size\n{body}n3000,a,{late},NA\n")
    assert table["code"].tolist()[-2:] == ["2999", late]
    assert table["size"].dropna().tolist() == [float(f"{at}.05") for at in range(3000)]


def test_a_long_name_far_down_is_not_cut():
    names = [f"n{at}" for at in range(3000)] + ["n" + "1" * 40, "n" + "1" * 39 + "2"]
    table = nodes(pd.DataFrame({"id": names, "x": np.arange(len(names))}).to_csv(index=False))
    assert table.index.tolist() == names


@pytest.mark.parametrize(
    ("header", "drawing"),
    [
        ("Label timeset age X Y Size Color", "X Y Size Color"),
        ("timeset size X Y Z Size", "X Y Z Size"),
        ("age X Y Color", "X Y Color"),
        ("timeset age Size", ""),
        ("X Y Size", ""),
        ("x y size Color", ""),
    ],
)
def test_gephis_drawing_is_no_feature_but_an_ordinary_tables_columns_are(header, drawing):
    special = {"Label": ["Ash", "Elm", "Oak"], "timeset": "", "Color": ["#ff0000", "#00ff00", ""]}
    cells = {name: special.get(name, [1.5, -2, 7]) for name in header.split()}
    table = nodes(pd.DataFrame(cells, pd.Index(list("abc"), name="Id")).to_csv())
    graph = Graph.from_edges([("a", "b"), ("b", "c")], features=table)
    read_as = graph.feature_columns["read_as"]
    assert list(read_as.index[read_as == "drawing"]) == drawing.split()
    assert (f"no features: {drawing.split()}" in graph.describe()) == bool(drawing)
    without = Graph(graph, features=table.drop(columns=drawing.split()))
    assert [b.shape for b in graph.features.blocks] == [b.shape for b in without.features.blocks]
