"""Direction, kinds and signs, by every way in, against plain counting."""

import io
import pickle
import tracemalloc
from collections import Counter

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import sparse
from scipy.io import mmwrite

from skmemc import Graph

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

ROWS = [
    ("ash", "elm", 2, "funds"),
    ("ash", "elm", 1, "funds"),
    ("elm", "ash", 5, "funds"),
    ("elm", "ash", 1, "follows"),
    ("oak", "elm", 4, "follows"),
    ("oak", "oak", 9, "likes"),
    ("oak", "yew", 1, None),
]
TABLE = pd.DataFrame(ROWS, columns=["source", "target", "weight", "tie"])
RECORDS = [(u, v, {"weight": w} | ({"tie": tie} if tie else {})) for u, v, w, tie in ROWS]
SIGNED = np.array([[-9, 2, 0], [2, 0, -1], [0, -1, 0]])


def arcs_of(graph):
    """Return each (kind, source, target) with its weight in the user's unit."""
    arcs, names = graph.arcs, graph.nodes[:, 0].tolist()
    codes = np.zeros_like(arcs.sources) if arcs.kinds is None else arcs.kinds
    assert [part.dtype for part in (arcs.sources, arcs.targets, codes)] == [np.int32] * 3
    assert not any(part.flags.writeable for part in arcs if part is not None)
    keys = list(zip(codes.tolist(), arcs.sources.tolist(), arcs.targets.tolist(), strict=True))
    assert keys == sorted(set(keys))
    weights = [None] * len(keys) if arcs.weights is None else arcs.weights.astype(float)
    kinds = graph.kinds or [None]
    return {
        (kinds[kind], names[source], names[target]): weight and round(weight * graph.weight_unit, 4)
        for (kind, source, target), weight in zip(keys, weights, strict=True)
    }


@pytest.mark.parametrize(
    "build",
    [
        lambda: Graph(nx.MultiDiGraph(RECORDS), kind="tie"),
        lambda: Graph(igraph.Graph.from_networkx(nx.MultiDiGraph(RECORDS)), kind="tie"),
        lambda: Graph.from_edges(RECORDS, directed=True, kind="tie"),
        lambda: Graph.from_edges(ROWS, directed=True, kind=3),
        lambda: Graph.from_edges([(u, v, k, w) for u, v, w, k in ROWS], directed=True, kind=2),
        lambda: Graph.from_edges(TABLE, directed=True, kind="tie"),
        lambda: Graph.from_edges(TABLE.astype({"tie": "category"}), directed=True, kind="tie"),
        lambda: Graph.from_edges(TABLE.iloc[:, ::-1], directed=True, kind="tie"),
        lambda: Graph.from_edges(pl.from_pandas(TABLE), directed=True, kind="tie"),
        lambda: Graph.from_edges(TABLE.to_dict("records"), directed=True, kind="tie"),
        lambda: Graph.read_edges(io.StringIO(TABLE.to_csv()), directed=True, kind="tie"),
        lambda: Graph.read_edges(
            io.StringIO(TABLE.to_csv(header=False, index=False)), directed=True, kind=3
        ),
        lambda: Graph.read_edges(
            io.StringIO(TABLE.rename(columns={"tie": "Kind"}).assign(Type="Directed").to_csv())
        ),
    ],
)
def test_every_way_in_gives_the_same_arcs(build):
    graph = build()
    plain = Graph.from_edges([row[:3] for row in ROWS], directed=False)
    features = pd.DataFrame({"age": [1, 2]}, index=["fir", "ash"])
    assert graph.fingerprint == plain.fingerprint
    for same in graph, pickle.loads(pickle.dumps(graph)), Graph(graph, features=features):
        assert same.directed
        assert same.kinds == ["follows", "funds", "(no kind)"]
        assert arcs_of(same) == {
            ("funds", "ash", "elm"): 3,
            ("funds", "elm", "ash"): 5,
            ("follows", "elm", "ash"): 1,
            ("follows", "oak", "elm"): 4,
            ("(no kind)", "oak", "yew"): 1,
        }


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("n_kinds", [2, 200])
def test_arcs_agree_with_counting(directed, n_kinds):
    rng = np.random.default_rng(0)
    rows = np.c_[rng.integers(12, size=(900, 2)), rng.integers(-3, 4, 900)]
    rows = np.c_[rows, rng.integers(n_kinds, size=900)]
    sums = Counter()
    for source, target, weight, kind in rows.tolist():
        if weight and source != target:
            sign = "negative" if weight < 0 else "positive"
            sums[f"{kind} ({sign})", source, target] += abs(weight)
    if not directed:
        sums = {(k, *sorted((u, v))): max(sums[k, u, v], sums[k, v, u]) for k, u, v in sums}
    for order in rows, rows[::-1]:
        graph = Graph.from_edges(order, directed=directed, kind=3, weight=True)
        assert arcs_of(graph) == sums
    sizes = Graph.from_edges(np.abs(rows[:, :3]), directed=False, weight=True)
    assert graph.fingerprint == sizes.fingerprint


def as_market(matrix):
    file = io.BytesIO()
    mmwrite(file, sparse.coo_array(matrix))
    return Graph.read_edges(io.BytesIO(file.getvalue()))


MATRIX_WAYS = [
    Graph,
    lambda matrix: Graph(sparse.csr_array(matrix)),
    lambda matrix: Graph(sparse.csc_matrix(matrix)),
    lambda matrix: Graph.from_matrix(pd.DataFrame(matrix, list("abc"), list("abc"))),
    lambda matrix: Graph.read_edges(
        io.StringIO(pd.DataFrame(matrix, list("abc"), list("abc")).to_csv())
    ),
    as_market,
]


@pytest.mark.parametrize("build", MATRIX_WAYS)
def test_a_matrix_is_directed_unless_it_is_symmetric(build):
    graph = build(np.array([[0, 2, 0], [1, 0, 0], [0, 3, 0]]))
    a, b, c = graph.nodes[:, 0].tolist()
    assert arcs_of(graph) == {(None, a, b): 2, (None, b, a): 1, (None, c, b): 3}
    rounded = build(np.abs(SIGNED) + np.triu(np.abs(SIGNED)) * 1e-6)
    assert (rounded.directed, rounded.kinds, rounded.arcs) == (False, [], None)


@pytest.mark.parametrize("build", MATRIX_WAYS)
def test_signs_become_kinds(build):
    graph = build(SIGNED)
    a, b, c = graph.nodes[:, 0].tolist()
    assert not graph.directed
    assert arcs_of(graph) == {("positive", a, b): 2, ("negative", b, c): 1}
    assert graph.fingerprint == build(np.abs(SIGNED)).fingerprint
    assert build(np.array([[0, 2, 0], [-2, 0, 1], [0, 1, 0]])).directed
    assert build(np.abs(SIGNED) - 20 * np.eye(3)).kinds == []


def test_direction_and_kinds_can_be_ignored():
    source = nx.MultiDiGraph(RECORDS)
    full = Graph(source, kind="tie")
    for graph in Graph(source, directed=False), Graph(full, directed=False, kind=False):
        assert (graph.directed, graph.kinds, graph.arcs) == (False, [], None)
        assert graph.fingerprint == full.fingerprint
    assert arcs_of(Graph(full, kind=False)) == arcs_of(Graph(source))
    assert arcs_of(Graph(full, directed=False)) == arcs_of(
        Graph(source, kind="tie", directed=False)
    )
    assert Graph(SIGNED, kind=False).arcs is None


def test_an_undirected_edge_goes_both_ways_among_directed_ones():
    mixed = Graph.read_edges(io.StringIO("Source,Target,Type\na,b,Directed\nb,c,Undirected"))
    assert set(arcs_of(mixed)) == {(None, "a", "b"), (None, "b", "c"), (None, "c", "b")}
    assert set(arcs_of(Graph(nx.path_graph(2), directed=True))) == {(None, 0, 1), (None, 1, 0)}


@pytest.mark.parametrize(
    ("text", "directed", "kinds"),
    [
        ("1 2\n2 3", False, []),
        ("1 2\n2 1\n2 3\n3 2", False, []),
        ("# Directed graph: a.txt\n1\t2\n2\t1\n2\t3", True, []),
        ("# Undirected graph: a.txt\n1\t2\n2\t1\n2\t3", False, []),
        ("% asym signed\n1 2 -1 1100000000\n2 3 1 1100000001", True, ["positive", "negative"]),
        ("Source,Target,Type\na,b,Undirected\nb,a,Undirected\nb,c,Undirected", False, []),
        ("a pp b\nb pd c", False, ["pd", "pp"]),
        ("a pp b\nb pp c", False, ["pp"]),
        (",x,y,z\na,1,0,1\nb,0,1,1", False, []),
    ],
)
def test_a_file_declares_them(text, directed, kinds):
    graph = Graph.read_edges(io.StringIO(text))
    assert (graph.directed, graph.kinds) == (directed, kinds)
    assert (graph.arcs is None) == (not directed and len(kinds) < 2)


def test_a_list_with_some_pairs_in_both_orders_is_told_once():
    pairs = [(0, 1), (1, 0), (1, 2), (3, 2)]
    with pytest.warns(
        UserWarning, match="probably directed.*1 come in both.*directed=True"
    ) as told:
        assert not Graph(Graph.from_edges(pairs)).directed
    assert len(told) == 1
    assert len(arcs_of(Graph.from_edges(pairs, directed=True))) == 4
    assert not Graph.from_edges(pairs, directed=False).directed


def test_neighbours_are_undirected():
    assert not Graph.from_features([[0.0], [1.0], [3.0]], n_neighbors=1).directed


def test_the_keys_of_a_multigraph_as_kinds():
    source = nx.MultiGraph([(0, 1, "road", {}), (1, 0, "rail", {})])
    assert set(arcs_of(Graph(source, kind="key"))) == {("rail", 0, 1), ("road", 0, 1)}


def test_nodes_that_join_between_others_leave_the_arcs_in_place():
    features = pd.DataFrame({"age": [1, 2, 3, 4]}, index=pd.Index([2, 3, 5, 9], name="id"))
    graph = Graph.from_edges([(9, 2), (2, 5)], directed=True, features=features)
    assert set(arcs_of(graph)) == {(None, 9, 2), (None, 2, 5)}


def test_other_weights_keep_direction_and_kinds():
    graph = Graph.from_edges(
        [(0, 1, 8, "a"), (1, 0, 4, "b"), (1, 2, 1, "a")], directed=True, kind=3
    )
    other = graph.reweighted(sparse.csr_array([[0, 2, 0], [2, 0, 1], [0, 1, 0]]))
    assert arcs_of(other) == {("a", 0, 1): 2, ("b", 1, 0): 1, ("a", 1, 2): 1}


def test_memory_grows_with_the_edges_and_not_with_the_kinds():
    rng, peaks = np.random.default_rng(0), []
    for n_kinds in 2, 2000:
        rows = rng.integers([20_000, 20_000, n_kinds], size=(40_000, 3))
        tracemalloc.start()
        assert len(Graph.from_edges(rows, directed=True, kind=2).kinds) == n_kinds
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.2 * peaks[0]


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Graph(SIGNED, kind="tie"), "a matrix"),
        (lambda: Graph(SIGNED, directed="yes"), "directed= must be True"),
        (lambda: Graph(nx.DiGraph(RECORDS), kind="type"), r"kind='type'.*'tie'"),
        (lambda: Graph.from_edges(TABLE, kind="type"), r"kind='type'.*'tie'"),
        (lambda: Graph.from_edges(ROWS, kind="tie"), "kind='tie' is no position"),
        (lambda: Graph.from_edges(TABLE, kind=TABLE.tie), "names a column"),
    ],
)
def test_bad_arguments(build, message):
    with pytest.raises(ValueError, match=message):
        build()
