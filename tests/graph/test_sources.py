"""Other libraries' graphs and tables, and lists of edges that could be misread."""

import io
from collections import Counter

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from numpy.testing import assert_allclose

from skmemc.graph import Graph

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

TREES = [("ash", "birch", 2), ("ash", "cedar", 1), ("birch", "cedar", 1), ("cedar", "elm", 3)]
PAIRS = [(u, v) for u, v, count in TREES for _ in range(count)]
MATRIX = nx.to_pandas_adjacency(nx.Graph([(u, v, {"weight": w}) for u, v, w in TREES]))
TABLE = {"id": [1, 2, 3, 4], "type": ["link"] * 4}
TABLE |= dict(zip(["from", "to", "weight"], map(list, zip(*TREES, strict=True)), strict=True))


def edges_of(graph):
    keys, entries = graph.nodes[:, 0].tolist(), graph.adjacency.tocoo()
    return [
        (keys[row], keys[column], round(float(weight) * graph.weight_unit, 4))
        for row, column, weight in zip(entries.row, entries.col, entries.data, strict=True)
        if row < column
    ]


def network(attribute, **others):
    return nx.Graph([(u, v, {attribute: w, **others}) for u, v, w in TREES])


@pytest.mark.parametrize(
    "build",
    [
        lambda: Graph(network("Weight", value=9)),
        lambda: Graph(network("value", id=4, kind="link")),
        lambda: Graph(network("calls", weight=9), weight="calls"),
        lambda: Graph(igraph.Graph.TupleList(TREES, weights=True)),
        lambda: Graph(igraph.Graph.TupleList(TREES, edge_attrs="calls"), weight="calls"),
        lambda: Graph(igraph.Graph.TupleList(PAIRS, directed=True)),
        lambda: Graph(igraph.Graph.from_networkx(network("Weight"))),
        lambda: Graph.from_edges(network("Weight").edges(data=True)),
        lambda: Graph.from_edges(network("calls").edges(data=True), weight="calls"),
        lambda: Graph.from_edges(nx.MultiGraph(PAIRS).edges(keys=True, data=True)),
        lambda: Graph.from_edges(list(nx.MultiGraph(PAIRS).edges), weight=False),
        lambda: Graph.from_edges(Counter(PAIRS)),
        lambda: Graph.from_edges(pd.DataFrame(PAIRS).groupby([0, 1]).size()),
        lambda: Graph.from_edges(pd.Series(PAIRS)),
        lambda: Graph.from_edges(pd.DataFrame(TABLE)),
        lambda: Graph.from_edges(pl.DataFrame(TABLE)),
        lambda: Graph.from_edges(pl.LazyFrame(TABLE)),
        lambda: Graph.from_edges(pa.table(TABLE)),
        lambda: Graph.from_edges(pd.DataFrame(TREES)[[2, 0, 1]], columns=(0, 1), weight=2),
        lambda: Graph.from_matrix(MATRIX),
        lambda: Graph.from_matrix(MATRIX.iloc[:, ::-1]),
        lambda: Graph.from_matrix(pl.read_csv(io.StringIO(MATRIX.to_csv()))),
    ],
)
def test_every_source_gives_the_same_graph(build):
    assert edges_of(build()) == TREES


@pytest.mark.parametrize("weight", [False, None])
def test_weights_can_be_ignored(weight):
    assert not Graph(network("weight"), weight=weight).weighted


@pytest.mark.parametrize("attribute", ["km", "value"])
def test_an_attribute_that_may_be_no_weight_is_named_and_not_used(attribute):
    source = nx.Graph([(0, 1, {attribute: -1}), (1, 2, {attribute: 4})])
    with pytest.warns(UserWarning, match=f"{attribute}.*weight="):
        assert not Graph(source).weighted


def test_igraph_without_names_has_row_numbers():
    source = igraph.Graph(4, [(2, 0)])
    assert Graph(source).nodes.ravel().tolist() == [0, 1, 2, 3]
    assert edges_of(Graph(source)) == [(0, 2, 1)]


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Graph(network("calls"), weight="call"), r"'call'.*\['calls'\]"),
        (lambda: Graph(np.eye(2), weight="calls"), "only for a networkx"),
        (lambda: Graph(igraph.Graph(2, vertex_attrs={"name": ["a", "a"]})), "named 'a'"),
        (lambda: Graph(np.ones((2, 9))), r"edges\.T"),
        (lambda: Graph(MATRIX.rename(columns={"ash": "oak"}).iloc[:, ::-1]), "from_matrix"),
        (lambda: Graph.from_edges(MATRIX.iloc[:3, :3]), "from_matrix"),
        (lambda: Graph.from_edges(np.sign(MATRIX[:2]).reset_index()), "from_matrix"),
        (lambda: Graph.from_matrix(np.eye(2)), r"Graph\(matrix\)"),
        (lambda: Graph.from_edges(list(nx.MultiGraph(PAIRS).edges)), "keys.*weight=False"),
        (lambda: Graph.from_edges(list(nx.MultiGraph([(0, 1)]).edges)), "keys"),
        (lambda: Graph.from_edges(np.array([[0, 1, 0], [0, 1, 1], [1, 2, 0]])), "keys"),
        (lambda: Graph.from_edges([(0, 1, 0), (0, 1, 2), (1, 2, 0), (2, 3, 1)]), "keys"),
        (lambda: Graph.from_edges([(0, 1, "road")]), "weight=False"),
        (lambda: Graph.from_edges([[0, 1, 2, 3, 4], [1, 2, 3, 4, 0]]), r"zip\(\*edges\)"),
        (lambda: Graph.from_edges({(0, 0): [(0, 1)]}), "neighbours"),
    ],
)
def test_what_cannot_be_read_is_refused(build, message):
    with pytest.raises(ValueError, match=message):
        build()


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Graph.from_edges(np.array([[0, 1, 2], [1, 2, 3]])), "transpose"),
        (lambda: Graph.from_edges([(0, 1, 2), (1, 2, np.nan), (2, 3)]), "NaN in 1 of 3"),
        (lambda: Graph.from_edges(Counter(PAIRS).most_common()), r"dict\(edges\)"),
        (lambda: Graph.from_edges(np.array([[10**17 + 1, 5, 0.5]])), "lose digits"),
        (lambda: Graph(MATRIX.set_axis(list("wxyz"), axis=1)), "from_matrix"),
    ],
)
def test_a_second_reading_is_told(build, message):
    with pytest.warns(UserWarning, match=message):
        build()


def test_weights_of_zero_and_one_are_no_keys():
    assert Graph.from_edges([(0, 1, 0), (1, 2, 1), (2, 3, 0)]).n_edges == 1
    assert Graph.from_edges([(0, 1, 0), (0, 1, 1)], weight=True).n_edges == 1


@pytest.mark.parametrize(
    "frame",
    [
        MATRIX.iloc[:, [2, 0, 3, 1]],
        MATRIX.reset_index(drop=True),
        MATRIX.set_axis([1, 2, 3, 4], axis=1).reset_index(drop=True),
        MATRIX.set_axis([7, 5, 6, 8]).set_axis(list("7568"), axis=1).sort_index(axis=1),
    ],
)
def test_a_frame_is_matched_by_name_and_keeps_row_numbers(frame):
    graph = Graph(frame)
    assert_allclose(graph.adjacency.toarray() * graph.weight_unit, MATRIX, rtol=1e-6)
    assert graph.nodes.ravel().tolist() == [0, 1, 2, 3]


def test_a_two_mode_frame():
    clubs = pd.DataFrame({"chess": [1, 1], "choir": [np.nan, 2]}, index=["m1", "m2"])
    expected = [("m1", "chess", 1), ("m2", "chess", 1), ("m2", "choir", 2)]
    assert edges_of(Graph.from_matrix(clubs)) == expected


@pytest.mark.parametrize("first", [2**63 - 2, 10**19, 10**20])
@pytest.mark.parametrize("form", [list, pd.DataFrame])
def test_long_ids_stay_distinct(first, form):
    ids = [first, first + 1, first + 2, 5]
    graph = Graph.from_edges(form(list(zip(ids, ids[1:], strict=False))))
    assert graph.nodes.ravel().tolist() == ids
    assert graph.index_of([first + 2, str(first + 1)]).tolist() == [2, 1]


@pytest.mark.parametrize("text", ["source,target\n7,x\n8,7\n", pd.DataFrame(TABLE).to_csv()])
def test_a_frame_and_its_file_agree(text, tmp_path):
    path = tmp_path / "edges.csv"
    path.write_text(text)
    assert edges_of(Graph.from_edges(pd.read_csv(path))) == edges_of(Graph.read_edges(path))


@pytest.mark.parametrize(
    ("row", "message"), [("c,a,", "missing in 1 of 3"), (",,7", "dropped"), ("Total,,7", "dropped")]
)
def test_a_frame_and_its_file_agree_on_gaps_and_totals(row, message):
    text = f"source,target,weight\na,b,2\nb,c,5\n{row}\n"
    with pytest.warns(UserWarning, match=message):
        of_frame = Graph.from_edges(pd.read_csv(io.StringIO(text)))
    with pytest.warns(UserWarning, match=message):
        assert edges_of(of_frame) == edges_of(Graph.read_edges(io.StringIO(text)))


def test_given_nodes_follow_the_rule_of_names():
    assert edges_of(Graph.from_edges([(7, 8)], nodes=["007", "8", "7"])) == [("8", "7", 1)]


@pytest.mark.parametrize(
    "rows",
    [
        "a,b,2\nb,c,5\nTotal,all,7",
        "1,2,2\n2,3,5\nTotal,,7",
        "name,name,kg\na,b,2\nb,c,5",
        "a,b,2\nb,c,5\nSource: our survey,,",
    ],
)
def test_a_frame_and_its_file_drop_the_same_rows(rows):
    text = f"source,target,weight\n{rows}"
    with pytest.warns(UserWarning, match="dropped"):
        of_frame = edges_of(Graph.from_edges(pd.read_csv(io.StringIO(text))))
    with pytest.warns(UserWarning, match="dropped"):
        assert of_frame == edges_of(Graph.read_edges(io.StringIO(text)))
    assert [weight for *_, weight in of_frame] == [2, 5]


@pytest.mark.parametrize(
    "edges",
    [
        pd.DataFrame(TABLE).assign(weight=["2,0", "1", "1", "3"]),
        pd.DataFrame(TABLE).to_dict("records"),
        pd.DataFrame(TREES, columns=["to", "from", "weight"]),
        pd.DataFrame(TREES, columns=["u", "w", "weight"]).assign(kind="link"),
        pa.Table.from_pandas(pd.DataFrame(TREES, [4, 9, 2, 7], ["u", "v", "weight"])),
    ],
)
def test_more_tables_give_the_same_graph_in_the_same_order(edges):
    assert edges_of(Graph.from_edges(edges)) == TREES


def test_a_stored_index_is_no_weight_and_a_weight_may_be_text():
    table = pa.Table.from_pandas(pd.DataFrame(TREES, [4, 9, 2, 7], list("uvw")).drop(columns="w"))
    assert not Graph.from_edges(table).weighted
    assert edges_of(Graph(nx.Graph([(u, v, {"Weight": str(w)}) for u, v, w in TREES]))) == TREES


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("source,target\na,b\n,b\nb,c", "Edge 1 lacks a node"),
        ('source,target,weight\na,b,"1,500"', "decimal="),
        (",101,102,103\n101,0,1,0\n102,1,0,1\n103,0,1,0", "from_matrix"),
        (",x,y,z\n1,0,1,0\n2,1,0,1\n3,0,1,0\n4,1,1,0", "from_matrix"),
        ("plant,bee,fly,moth\niris,0,12,0\nrose,3,0,7\nlily,0,0,1", "from_matrix"),
    ],
)
def test_a_frame_that_is_no_plain_list_is_refused(text, message):
    with pytest.raises(ValueError, match=message):
        Graph.from_edges(pd.read_csv(io.StringIO(text), keep_default_na=False))


def test_padded_ids_in_a_frame_are_told():
    with pytest.warns(UserWarning, match="'bo' and 'bo ' are two nodes"):
        assert Graph.from_edges(pd.DataFrame([("ann", "bo "), ("bo", "cy")])).n_nodes == 4


@pytest.mark.parametrize("columns", [["002", "001", "003"], [" 2", " 1", " 3"], [2.0, 1.0, 3.0]])
def test_columns_find_their_rows_however_pandas_has_read_them(columns):
    frame = pd.DataFrame([[1, 0, 0], [0, 1, 2], [2, 0, 0]], [1, 2, 3], columns)
    assert edges_of(Graph.from_matrix(frame)) == [(1, 2, 1), (2, 3, 2)]
    assert edges_of(Graph(frame)) == [(0, 1, 1), (1, 2, 2)]


def test_ids_that_were_saved_as_floats():
    saved = pd.DataFrame({"source": [1.0, 2.0], "target": [2, 3]}).to_csv(index=False)
    with pytest.warns(UserWarning, match="like '1.0'"):
        assert edges_of(Graph.read_edges(io.StringIO(saved))) == [("1", "2", 1), ("2", "3", 1)]
    assert Graph.read_edges(io.StringIO("source,target\n1.0,1.1\n2.0,1.0\n2.0,1")).n_nodes == 4
    with pytest.warns(UserWarning, match="rounded"):
        Graph.read_edges(io.StringIO("source,target\n1.23457E+11,5\n1.23457E+11,6"))


@pytest.mark.parametrize(
    "count",
    [
        lambda groups: groups.hours.agg(["count", "sum"]),
        lambda groups: groups.size().to_frame("weight"),
        lambda groups: groups.agg(weight=("hours", "size"), longest=("hours", "max")),
    ],
)
@pytest.mark.parametrize("ends", [["source", "target"], ["fan", "idol"]])
def test_the_levels_of_an_index_are_the_ends(count, ends):
    counted = count(pd.DataFrame(PAIRS, columns=ends).assign(hours=7).groupby(ends))
    assert edges_of(Graph.from_edges(counted)) == TREES
    assert edges_of(Graph.from_edges(counted, columns=ends)) == TREES
    assert edges_of(Graph.from_edges(counted.rename_axis([None, None]))) == TREES


def test_the_index_of_joined_tables_holds_no_ends():
    frame = pd.DataFrame(TREES, columns=["u", "v", "weight"])
    for names in None, ["year", "row"]:
        joined = pd.concat({2020: frame[:2], 2021: frame[2:]}, names=names)
        assert edges_of(Graph.from_edges(joined)) == TREES


@pytest.mark.parametrize("gap", [None, np.nan])
def test_an_igraph_edge_without_a_weight_weighs_one(gap):
    source = igraph.Graph.TupleList(TREES, weights=True)
    source.es[1]["weight"] = gap
    assert edges_of(Graph(source)) == TREES


@pytest.mark.parametrize("table", [pl.DataFrame, pa.table, pd.DataFrame])
def test_a_first_column_of_numbers_names_the_rows_of_a_matrix(table):
    clubs = table({"member": [11, 12, 13], "chess": [1, 0, 1], "choir": [0, 1, 0]})
    expected = [(11, "chess", 1), (12, "choir", 1), (13, "chess", 1)]
    assert edges_of(Graph.from_matrix(clubs)) == expected
    unnamed = table(MATRIX.to_dict("list"))
    assert edges_of(Graph.from_matrix(unnamed)) == TREES


@pytest.mark.parametrize("header", ["to,from", "from,to", "target,source", "weight,dst,src"])
def test_a_frame_and_its_file_agree_on_order_and_direction(header):
    text = header + ("\n1,b,a\n2,c,b" if "weight" in header else "\nb,a\nc,b")
    of_frame = Graph.from_edges(pd.read_csv(io.StringIO(text)), directed=True)
    assert of_frame.same_edges(Graph.read_edges(io.StringIO(text), directed=True))
    sources = of_frame.nodes[of_frame.arcs.sources, 0]
    assert sorted(sources) == (["b", "c"] if header == "from,to" else ["a", "b"])
