"""Features as arrays, and how a table's rows find their nodes."""

import pickle
import pickletools
import tracemalloc

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse

from skmemc.graph import Graph

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

PATH = [("ann", "bo"), ("bo", "cy")]
VALUES = np.array([[1.0, 0], [0, -2], [3, 4]])
AGES = pd.DataFrame({"age": [40.0, 20, 30]}, index=["cy", "ann", "bo"])
SCALED = np.sqrt(1.5) * np.array([-1, 0, 1])


def only_block(graph):
    (block,) = graph.features.blocks
    assert block.dtype == np.float32
    assert not (block.data if sparse.issparse(block) else block).flags.writeable
    return block.toarray() if sparse.issparse(block) else block


@pytest.mark.parametrize(
    "form", [np.float32, np.ndarray.tolist, sparse.csr_array, sparse.lil_matrix]
)
def test_a_matrix_is_kept_as_given_by_every_constructor(form, tmp_path):
    path = tmp_path / "edges.csv"
    path.write_text("source,target\nann,bo\nbo,cy\n")
    features, network = form(VALUES), nx.Graph(PATH)
    for graph in (
        Graph(np.ones((3, 3)), features=features),
        Graph(network, features=features),
        Graph(Graph(network, features=AGES), features=features),
        Graph(Graph(network, features=features)),
        Graph.from_edges(PATH, features=features),
        Graph.from_matrix(nx.to_pandas_adjacency(network), features=features),
        Graph.read_edges(path, features=features),
    ):
        assert_array_equal(only_block(graph), VALUES)


@pytest.mark.parametrize("form", [np.float32, lambda values: sparse.csr_array(values, dtype="f4")])
def test_gaps_stay_gaps_and_the_original_is_left_alone(form):
    features = form(np.array([[1, np.nan], [np.nan, np.nan], [0, 4], [0, 0]]))
    graph = Graph(np.ones((4, 4)), features=features)
    assert_array_equal(only_block(graph), [[1, np.nan], [np.nan, np.nan], [0, 4], [0, 0]])
    assert np.isnan(features[0, 1])
    features *= 2
    assert only_block(graph)[0, 0] == 1


def test_an_array_costs_one_copy_and_a_sparse_matrix_stays_sparse():
    links, dense = Graph(sparse.csr_array((5000, 5000))), np.ones((5000, 400), np.float32)
    words = sparse.eye_array(5000, 100_000, format="csr")
    frame = pd.DataFrame.sparse.from_spmatrix(words[:, :2000])
    for features in dense, words, frame:
        tracemalloc.start()
        graph = Graph(links, features=features)
        _, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        assert peak < (30e6 if features is frame else 1.1 * dense.nbytes)
        assert graph.features.blocks[0].shape == features.shape


@pytest.mark.parametrize(
    "table",
    [
        AGES,
        AGES["age"],
        pl.DataFrame({"age": [40, 20, 30], "who": ["cy", "ann", "bo"]}),
        pl.Series("age", [20, 30, 40]),
        pa.Table.from_pandas(AGES),
        pa.table({"age": [20, 30, 40]}),
        np.array([["20"], ["30"], ["40"]]),
    ],
)
def test_a_table_is_matched_by_name_if_it_has_names(table):
    assert_allclose(only_block(Graph.from_edges(PATH, features=table))[:, 0], SCALED, atol=1e-6)


@pytest.mark.parametrize(("edge", "index"), [(("7", "8"), [9, 7]), ((7, 8), ["9", "7"])])
def test_nodes_join_from_the_table_and_others_have_gaps(edge, index):
    graph = Graph.from_edges([edge], features=pd.Series([5.5, 1.5], index, name="size"))
    assert graph.nodes.ravel().tolist() == [*edge, type(edge[0])(9)]
    assert_array_equal(graph.degrees, [1, 1, 0])
    assert_array_equal(only_block(graph), [[-1], [np.nan], [1]])
    assert graph.feature_columns.to_dict("index") == {"size": {"read_as": "amount", "missing": 1}}


def test_integers_stay_sorted_when_nodes_join():
    table = pd.DataFrame({"size": [0.5, 1.5, 2.5, 3.5]})
    graph = Graph.from_edges([(3, 1, 2), (1, 0, 1)], features=table)
    assert graph.fingerprint == Graph.from_edges([(3, 1, 2), (1, 0, 1)], nodes=range(4)).fingerprint
    assert (np.diff(only_block(graph)[:, 0]) > 0).all()


def test_tuples_are_matched_by_a_multiindex():
    table = pd.Series([40, 20, 30], pd.MultiIndex.from_tuples([(0, 2), (0, 0), (0, 1)]))
    assert_allclose(
        only_block(Graph(nx.grid_2d_graph(1, 3), features=table))[:, 0], SCALED, 0, 1e-6
    )


@pytest.mark.parametrize("edges", [[], pd.DataFrame(columns=["source", "target"])])
def test_features_without_edges(edges):
    assert Graph.from_edges(edges, features=AGES).nodes.ravel().tolist() == ["cy", "ann", "bo"]
    assert Graph.from_edges(edges, features=VALUES).nodes.ravel().tolist() == [0, 1, 2]
    table = pl.DataFrame({"age": [40, 20], "id": ["cy", "bo"]})
    assert Graph.from_edges(edges, features=table).nodes.ravel().tolist() == ["cy", "bo"]


@pytest.mark.parametrize(
    ("features", "message"),
    [
        (np.ones((4, 2)), "4 rows.*3 nodes"),
        (sparse.eye_array(2), "2 rows.*3 nodes"),
        (pl.DataFrame({"age": [1, 2]}), "2 rows.*3 nodes"),
        (np.ones((3, 2, 2)), r"shape \(3, 2, 2\)"),
        ([[1], [2], [3, 4]], "differ in length"),
        (VALUES * 1j, "complex"),
        (np.where(VALUES == 3, np.inf, 0), "infinite.*row 2, column 0"),
        (sparse.csr_array(np.where(VALUES < 0, -1e300, 0)), "infinite.*row 1, column 1"),
        (AGES.replace(30, np.inf), "infinite.*column 'age', for node 'bo'"),
        (AGES.set_axis(["ann", "bo", "ann"]), "'ann' is repeated, in rows 0 and 2"),
        (AGES.set_axis(["ann", 7, "7"]), "'7' is repeated"),
        (AGES.set_axis(["ann", None, "bo"]), "Row 1.*no id"),
        (AGES.rename(str.upper), "matches no node.*'CY'.*Nearest to the first: 'cy'"),
        (AGES.reset_index(drop=True), "matches no node.*set_axis"),
        (AGES.reset_index(names="who"), r"matches no node.*set_index\('who'\)"),
        (AGES[:0], "matches no node"),
        ("people.csv", "read_nodes"),
    ],
)
def test_bad_features(features, message):
    with pytest.raises(ValueError, match=message):
        Graph.from_edges(PATH, features=features)


def test_a_table_without_an_index_tells_when_its_ids_are_no_nodes():
    with pytest.warns(UserWarning, match="'id' of features does not hold"):
        Graph.from_edges(PATH, features=pl.DataFrame({"id": ["CY", "ANN", "BO"], "age": [4, 2, 3]}))


def test_row_numbers_are_not_taken_for_ids_that_count_from_one():
    edges, table = [(1, 2), (2, 3)], pd.DataFrame({"age": [20, 30, 40], "id": [1, 2, 3]})
    with pytest.raises(ValueError, match=r"set_index\('id'\)"):
        Graph.from_edges(edges, features=table)
    with pytest.raises(ValueError, match="only counts its rows"):
        Graph.from_edges(edges, features=table[["age"]])
    assert Graph.from_edges(edges, features=table.set_index("id")).n_nodes == 3
    assert Graph.from_edges(edges, features=table.rename_axis("node")).n_nodes == 4
    with pytest.warns(UserWarning, match="index is used"):
        Graph(np.ones((3, 3)), features=table.assign(id=[2, 0, 1]))


def test_features_are_stored_as_plain_arrays_and_leave_the_fingerprint_alone():
    table = AGES.assign(about=["plays chess on Sundays", "sings", None])
    graph = Graph.from_edges(PATH, features=table)
    assert graph.fingerprint == Graph.from_edges(PATH).fingerprint
    stored = pickle.dumps(graph, protocol=2)
    classes = {name for code, name, _ in pickletools.genops(stored) if code.name == "GLOBAL"}
    assert not [name for name in classes if name.startswith(("pandas", "scipy", "sklearn"))]
    assert [name.split()[1] for name in classes if name.startswith("skmemc")] == ["Graph"]
    again = pickle.loads(stored)
    assert again.feature_columns.equals(graph.feature_columns)
    for before, after in zip(graph.features.blocks, again.features.blocks, strict=True):
        assert type(before) is type(after)
        assert abs(before - after).sum() == 0


@pytest.mark.parametrize(
    ("edges", "index", "message"),
    [
        (PATH, ["ann", "Bo ", "cy"], "'Bo '.*'bo' has no row"),
        ([("007", "8"), ("8", "9")], pd.Index([7, 8, 9], name="id"), "7.*'007' has no row"),
        ([(0, 1), (1, 2)], [0, 2, 5], "set_axis"),
        ([(1, 2), (2, 3)], [0, 1], "set_axis"),
    ],
)
def test_rows_that_may_have_missed_their_nodes_are_told(edges, index, message):
    with pytest.warns(UserWarning, match=message):
        assert Graph.from_edges(edges, features=pd.Series(1.5, index)).n_nodes == 4


def test_a_structured_array_is_a_table_without_an_index():
    graph = Graph.from_edges(PATH, features=AGES.to_records())
    assert_allclose(only_block(graph).ravel(), SCALED, atol=1e-6)


LEAKS = {
    "category": ["design", "size"] * 20,
    "many levels": [f"town{letter}" for letter in "abcdefghijklmnopqrstuvwxyzαβγδεζηθικ" * 2],
    "number": np.linspace(0, 1, 40),
    "mark": ["x"] * 9,
    "text": [f"left out for the reason number {number}" for number in range(40)],
    "vector": list(np.eye(40, 3)),
}


@pytest.mark.parametrize("kind", LEAKS)
@pytest.mark.parametrize(
    "make", [Graph.from_features, lambda table: Graph(np.ones((100, 100)), features=table)]
)
def test_a_column_that_only_some_nodes_have_can_be_left_out(make, kind):
    rng = np.random.default_rng(0)
    table = pd.DataFrame(
        {"size": rng.normal(size=100), "note": pd.Series({99: 1.5, 98: 2.5})}, range(100)
    )
    table["about"] = [f"this is the text number {number % 7}" for number in range(100)]
    graph, clean = make(table.assign(reason=pd.Series(LEAKS[kind]))), make(table)
    for is_labelled in np.arange(100) < 5, np.ones(100, bool):
        assert graph.without_features_only_of(is_labelled) == (graph, [])
    found, names = graph.without_features_only_of(np.arange(100) < 80)
    assert names == ["reason"] and found is graph.without_features_only_of(np.arange(100) < 81)[0]
    assert found.feature_columns.loc["reason", "read_as"] == "left out"
    for block, wanted in zip(found.features.blocks, clean.features.blocks, strict=True):
        assert abs(block[:, : wanted.shape[1]] - wanted).max() == 0
        assert not abs(block[:, wanted.shape[1] :]).sum()
    assert found.n_edges == clean.n_edges


def test_a_column_of_an_array_can_be_left_out():
    graph = Graph(np.ones((3, 3)), features=[[1, 5], [2, np.nan], [3, np.nan]])
    found, names = graph.without_features_only_of(np.array([True, False, False]))
    assert names == [1] and np.isnan(only_block(found)).all(axis=0).tolist() == [False, True]
