"""Nodes, edges and rows that arrive later."""

import pickle

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from sklearn.datasets import load_wine

from skmemc import Graph, SemiSupervisedSDPClassifier
from skmemc.datasets import make_sbm

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")

N = 60
RNG = np.random.default_rng(0)
IDS = [f"p{number}" for number in range(N)]
RING = list(zip(IDS, np.roll(IDS, 1).tolist(), strict=True))
DAYS = pd.Timestamp("2020-01-01") + pd.to_timedelta(RNG.integers(900, size=N), "D")
WORDS = ["chess", "choir", "rowing", "darts", "poetry", "go"]
TABLE = pd.DataFrame(
    {
        "age": np.where(np.arange(N) % 7, RNG.integers(18, 80, N), np.nan),
        "income": np.exp(3 * RNG.normal(size=N)),
        "town": RNG.choice(["Ely", "Bath", "York"], N),
        "joined": DAYS.strftime("%d/%m/%Y"),
        "weight": [f"{kilos},5kg" for kilos in RNG.integers(50, 90, N)],
        "is_new": RNG.random(N) < 0.5,
        "star": np.where(np.arange(N) % 3, None, "x"),
        "team_id": np.arange(N) % 40,
        "vector": list(RNG.normal(size=(N, 3)) + [1e9, 0, 0]),
        "about": [" and ".join(RNG.choice(WORDS, 3)) for _ in range(N)],
        "country": "UK",
        "term": pd.Categorical(pd.to_datetime(["2020", "2021"] * (N // 2))),
    },
    IDS,
)
COUNTS = pd.DataFrame(RNG.poisson(0.2, (N, 40)), IDS).add_prefix("word")
EMBEDDING = pd.DataFrame(RNG.normal(size=(N, 40)), IDS).add_prefix("dim")


def dense(block):
    return block.toarray() if sparse.issparse(block) else block


def opened(value):
    return pickle.loads(pickle.dumps(value))


def edge_set(graph):
    edges = graph.edge_table()
    kinds = (
        [None] * len(edges.targets)
        if edges.kinds is None
        else edges.kinds.map(str, na_action="ignore")
    )
    order = tuple if graph.directed else frozenset
    ends = zip(
        edges.names[edges.sources].tolist(), edges.names[edges.targets].tolist(), strict=True
    )
    rows = zip(map(order, ends), map(str, kinds), edges.weights.round(4).tolist(), strict=True)
    return set(rows)


class Lengths:
    """An encoder that notes what it is given."""

    def __init__(self):
        self.seen = []

    def encode(self, texts):
        self.seen += texts
        return np.array([[len(text), text.count("o")] for text in texts])


@pytest.mark.parametrize("reopen", [lambda graph: graph, opened], ids=["fresh", "opened"])
@pytest.mark.parametrize("table", [TABLE, COUNTS.join(EMBEDDING)], ids=["columns", "matrices"])
def test_a_row_is_encoded_as_it_was_among_the_first(table, reopen):
    graph = reopen(Graph.from_edges(RING, features=table))
    first = graph.features.blocks
    for rows in [*([row] for row in range(12)), range(N)]:
        again = table.iloc[rows, ::-1].rename(lambda name: f"copy of {name}")
        grown = graph.extend(features=again)
        assert grown.nodes[:, 0].tolist() == [*graph.nodes[:, 0], *again.index]
        for old, new in zip(first, grown.features.blocks, strict=True):
            assert type(old) is type(new)
            assert_array_equal(dense(new)[:N], dense(old))
            assert_allclose(
                dense(new)[N:], dense(old)[graph.index_of(table.index[rows])], atol=1e-6
            )
    assert_array_equal(grown.feature_columns["missing"], 2 * graph.feature_columns["missing"])


def test_a_level_is_found_in_another_spelling_and_a_new_one_is_none_of_the_old():
    graph = Graph.from_edges(RING, features=TABLE[["town"]])
    new = pd.DataFrame({"town": ["Ely", " ELY", "Hull"]}, list("abc"))
    ely, loud, hull = graph.extend(features=new).features.blocks[0][N:]
    assert_array_equal(ely, loud)
    assert ely.max() > 0 > hull.max()


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_the_edges_are_those_of_a_graph_built_whole(directed, seed):
    rng = np.random.default_rng(seed)
    ends = rng.choice(IDS[:25], (120, 2))
    ends = ends if directed else np.sort(ends)
    edges = pd.DataFrame(
        {"x": 1, "a": ends[:, 0], "b": ends[:, 1], "size": rng.integers(1, 9, 120)}
    )
    edges["tie"] = ["funds"] * 15 + rng.choice(["funds", "cites", None], 105).tolist()
    edges.loc[100:, "size"] *= -1
    edges = edges.drop_duplicates(["a", "b", "tie"])
    options = {"columns": ("a", "b"), "weight": "size", "kind": "tie", "directed": directed}
    whole, graph = Graph.from_edges(edges, **options), Graph.from_edges(edges[:15], **options)
    grown = opened(graph.extend(edges[15:70])).extend(edges[70:])
    assert_array_equal(grown.nodes[: graph.n_nodes], graph.nodes)
    assert (edge_set(grown), grown.kinds) == (edge_set(whole), whole.kinds)
    order = grown.index_of(whole.nodes)
    assert_allclose(
        grown.adjacency[order][:, order].toarray(), whole.adjacency.toarray(), rtol=1e-5
    )


def test_new_edges_may_come_in_any_form(tmp_path):
    (first := tmp_path / "first.csv").write_text("n;m;times\nann;bo;2\n")
    (more := tmp_path / "more.csv").write_text("n;m;times\ncy;bo;3\n")
    graph = Graph.read_edges(first, columns=("n", "m"), weight="times", delimiter=";")
    table = pd.DataFrame({"n": ["cy"], "m": ["bo"], "times": [3]})
    network = nx.Graph([("cy", "bo", {"times": 3})])
    expected = edge_set(Graph.from_edges([("ann", "bo", 2), ("bo", "cy", 3)]))
    for edges in more, table, pl.from_pandas(table), [("cy", "bo", 3)], {("cy", "bo"): 3}, network:
        assert edge_set(graph.extend(edges)) == expected
    assert graph.n_nodes == 2 and graph.extend([]).fingerprint == graph.fingerprint


@pytest.mark.parametrize("edge", [("a", "b"), ("b", "a")])
def test_an_edge_that_comes_again_adds_to_its_weight(edge):
    graph = Graph.from_edges([("a", "b"), ("b", "c")]).extend([edge])
    assert edge_set(graph) == edge_set(Graph.from_edges([("a", "b", 2), ("b", "c", 1)]))


def test_plain_values_are_a_weight_or_a_kind_as_the_first_edges_had_them():
    table = pd.DataFrame({"source": [0, 1], "target": [1, 2], "tie": [7, 8], "size": [1, 3]})
    by_kind, by_both = (Graph.from_edges(table, kind="tie", weight=w) for w in (False, "size"))
    pair = frozenset([2, 3])
    for graph, edge, expected in [
        (by_kind, (2, 3, 8), (pair, "8", 1)),
        (by_kind, (2, 3), (pair, "nan", 1)),
        (by_both, (2, 3, 8), (pair, "nan", 8)),
        (by_both, (2, 3, 5, 8), (pair, "8", 5)),
    ]:
        assert edge_set(graph.extend([edge])) - edge_set(graph) == {expected}
    assert Graph(nx.path_graph(2)).extend(table[["source", "target"]]).n_edges == 2


def test_a_new_id_in_two_spellings_is_one_node():
    graph = Graph.from_edges([("1", "2")]).extend([(2, 3), ("3", 4)])
    assert graph.nodes[:, 0].tolist() == list("1234")


def test_a_network_file_is_written_with_its_new_edges(tmp_path):
    network = nx.Graph([("a", "b", {"since": 2001})])
    network.nodes["a"]["age"] = 30
    nx.write_graphml(network, path := tmp_path / "ties.graphml")
    opened(Graph.read_edges(path).extend([("b", "c", 2.5)])).write(path)
    written = nx.read_graphml(path)
    assert written.nodes["a"]["age"] == 30 and written.edges["a", "b"]["since"] == 2001
    assert written.edges["b", "c"]["weight"] == 2.5


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array, pd.DataFrame])
def test_rows_without_ids_continue_the_count(form):
    values = RNG.normal(size=(7, 2)) + [0, 1e7]
    graph = Graph(np.ones((4, 4)), features=form(values[:4]))
    grown = graph.extend([(6, 0), (1, 4)], form(values[4:]))
    assert_array_equal(grown.nodes[:, 0], range(7))
    assert (grown.degrees > 0).tolist() == [True] * 5 + [False, True]
    for column, given in zip(dense(grown.features.blocks[0]).T, values.T, strict=True):
        assert np.corrcoef(column, given)[0, 1] > 0.9999


def test_a_node_gets_its_row_after_its_edges():
    graph = Graph.from_edges(RING, features=TABLE).extend([("new", "p0")])
    assert np.isnan(graph.features.blocks[0][N]).all()
    assert graph.feature_columns.loc["town", "missing"] == 1
    graph = graph.extend(features=pl.from_pandas(TABLE[1:2].assign(who="new")))
    assert graph.n_nodes == N + 1 and graph.feature_columns.loc["town", "missing"] == 0
    assert_allclose(*graph.features.blocks[0][graph.index_of(["p1", "new"])], atol=1e-6)


def test_only_new_texts_are_encoded():
    encoder, new = Lengths(), pd.DataFrame({"about": ["go go go go"]}, ["new"])
    graph = Graph.from_edges(RING, features=TABLE[["about"]], text_encoder=encoder)
    encoder.seen.clear()
    assert graph.extend(features=new).features.blocks[0][N].tolist() == [11, 4]
    assert encoder.seen == ["go go go go"]
    with pytest.raises(ValueError, match="text_encoder"):
        opened(graph).extend(features=new)
    grown = opened(graph).extend(features=new, text_encoder=Lengths())
    assert grown.features.blocks[0][N].tolist() == [11, 4]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "needs edges, features or both"),
        ({"features": TABLE[:1]}, "'p0' has a row of features already"),
        ({"features": TABLE[:1].set_axis(["a"]).drop(columns="age")}, r"lack \['age'\]"),
        ({"features": TABLE[:1].set_axis(["a"]).assign(label=1)}, r"also have \['label'\]"),
        ({"features": TABLE[:1].set_axis(["a"]).assign(age="old")}, "'age' was read as.*'old'"),
        ({"features": TABLE[:1].set_axis(["a"]).assign(joined=7)}, "'joined' was read as date"),
        ({"features": TABLE[:1].set_axis(["a"]).assign(age=np.inf)}, "infinite.*'age'.*'a'"),
        ({"features": TABLE[:1].set_axis(["a"]).assign(vector=[[1.0, 2]])}, "3 numbers.*2"),
        ({"features": TABLE[:2].set_axis(["a", "a"])}, "'a' is repeated"),
        ({"features": TABLE[:2].reset_index(drop=True)}, "2 rows without ids, for 0 new nodes"),
        ({"edges": [("a", "p0")], "features": np.ones((1, 3))}, "must have the columns"),
        ({"edges": sparse.eye_array(N)}, "as pairs"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(ValueError, match=message):
        Graph.from_edges(RING, features=TABLE).extend(**arguments)


def test_a_table_links_its_new_rows_and_takes_no_edges():
    X = load_wine().data
    whole, graph = Graph.from_features(X, 5), opened(Graph.from_features(X[:100], 5))
    grown = graph.extend(features=X[100:])
    assert (grown.fingerprint, grown.n_neighbors) == (whole.fingerprint, 5)
    assert_array_equal(grown.row_hashes, whole.row_hashes)
    with pytest.raises(ValueError, match="takes no edges"):
        graph.extend([(0, 1)])
    with pytest.raises(ValueError, match=r"12 columns, but.*13"):
        graph.extend(features=X[100:, 1:])


def test_new_nodes_are_as_right_as_in_a_graph_built_whole():
    links, y = make_sbm(600, 3, 8, 2, random_state=0)
    table = pd.DataFrame(np.eye(3)[y] * 1.5 + RNG.normal(size=(600, 3))).rename_axis("node")
    edges, new = np.column_stack(sparse.triu(links).nonzero()), np.arange(600) % 4 == 3
    is_new = new[edges].any(axis=1)
    labels = {node: y[node] for node in np.flatnonzero(~new)[::8].tolist()}
    whole, first = (
        SemiSupervisedSDPClassifier(Graph.from_edges(pairs, features=rows), random_state=0)
        for pairs, rows in [(edges, table), (edges[~is_new], table[~new])]
    )
    first = opened(first.fit(labels))
    first.refit(first.graph_.extend(edges[is_new], table[new]))
    right = [model.score(np.flatnonzero(new), y[new]) for model in (whole.fit(labels), first)]
    assert right[1] > max(right[0] - 0.03, 0.8)
