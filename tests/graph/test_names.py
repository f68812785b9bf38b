import networkx as nx
import numpy as np
import pandas as pd
import pytest
from modAL.utils.data import data_vstack, retrieve_rows
from numpy.testing import assert_array_equal
from scipy import sparse

from skmemc.graph import Graph

KEYS = {
    "rows": [0, 1, 2],
    "shuffled rows": [2, 0, 1],
    "other integers": [10**15, -1, 5],
    "floats": [0.5, 2.0, 7.25],
    "strings": ["007", "7", ""],
    "mixed": [1, "a", 2.5],
    "tuples": [(0, 0), (0, 1), (1, 0)],
    "mixed tuples": [("a", 1), ("a", 2), ("b", 1)],
    "nested tuples": [((0, 0), (0, 1)), ((0, 1), (0, 0)), ((1, 1), (1, 1))],
    "single tuples": [(5,), (6,), (7,)],
    "sets": [frozenset("ab"), frozenset("bc"), frozenset()],
}


@pytest.mark.parametrize("keys", [*KEYS.values(), [7, "7", (7,)], [(0, 1), 2**70, ((0, 1), 2)]])
def test_any_keys(keys):
    graph = Graph(nx.path_graph(keys))
    assert graph.nodes.shape == (3, 1)
    for X in graph.nodes, graph.nodes.ravel(), keys, [[key] for key in keys]:
        assert_array_equal(graph.index_of(X[::-1]), [2, 1, 0])
    assert_array_equal(graph.index_of(pd.DataFrame(graph.nodes)), [0, 1, 2])
    assert len(graph.index_of([])) == 0


@pytest.mark.parametrize("keys", KEYS.values(), ids=KEYS)
def test_keys_after_modal_has_stacked_them(keys):
    graph = Graph(nx.path_graph(keys))
    for pool in graph.nodes, graph.nodes.tolist(), keys, np.array(keys):
        asked = [retrieve_rows(pool, np.array([position])) for position in (2, 0, 1)]
        assert_array_equal(graph.index_of(data_vstack(asked)), [2, 0, 1])


@pytest.mark.parametrize(
    "X",
    [
        range(3),
        np.arange(3, dtype=np.uint8),
        np.arange(3.0),
        np.arange(3).astype(object),
        pd.Series([0, 1, 2], index=[9, 8, 7], dtype="Int64"),
        sparse.csr_matrix([[0], [1], [2]]),
        nx.path_graph(3).nodes,
    ],
)
def test_forms_of_row_numbers(X):
    assert_array_equal(Graph(np.ones((3, 3))).index_of(X), [0, 1, 2])


@pytest.mark.parametrize(
    ("X", "message"),
    [
        ([0, 3], "Unknown node 3.*0 to 2"),
        ([-1], "Unknown node -1"),
        ([0.5], "Unknown node 0.5.*affinity='knn'"),
        ([np.nan], "NaN"),
        (["01"], "Unknown node '01'.*Nearest to it: 1"),
        ([10**400], "Unknown node 1000"),
        ([None], "Unknown node None"),
        ([True, False, True], "mask"),
        (np.ones((3, 4)), r"\(3, 4\).*node ids.*affinity='knn'"),
        (sparse.eye_array(3), "affinity='precomputed'"),
        (2, "sequence"),
    ],
)
def test_bad_row_numbers(X, message):
    with pytest.raises(ValueError, match=message):
        Graph(np.ones((3, 3))).index_of(X)


@pytest.mark.parametrize("X", [[0], [7.5], [True], ["07"], np.ones((2, 5)), [{}]])
def test_a_named_graph_does_not_guess(X):
    with pytest.raises(ValueError, match="Unknown node.*'007'"):
        Graph(nx.path_graph(KEYS["strings"])).index_of(X)


@pytest.mark.parametrize(
    ("keys", "X", "rows"),
    [
        (["12", "007", "7"], [7, 12], [2, 0]),
        (["12", "007", "7"], np.array([[7.0], [12.0]]), [2, 0]),
        (["12", "007", "7"], pd.Series([7, 12], dtype="Int64"), [2, 0]),
        (["0.5", "-3", str(10**20 + 1)], [10**20 + 1, np.int8(-3), 0.5], [2, 1, 0]),
        ([12, 5, 7], ["7", "12"], [2, 0]),
        ([0, 1, 2], np.array(["2", "0"]), [2, 0]),
        ([0, 1, 2], ["2", 0], [2, 0]),
        ([7, "7", "8"], ["7", 7, 8], [1, 0, 2]),
    ],
)
def test_a_number_and_its_text_find_each_other(keys, X, rows):
    assert_array_equal(Graph(nx.path_graph(keys)).index_of(X), rows)


@pytest.mark.parametrize(
    ("keys", "node"),
    [
        (["007", "8"], 7),
        ([7, 8], "007"),
        ([7, 8], " 7"),
        ([10, 8], "1_0"),
        ([str(2**60), "8"], 2.0**60),
    ],
)
def test_other_spellings_are_other_nodes(keys, node):
    with pytest.raises(ValueError, match="Unknown node"):
        Graph(nx.path_graph(keys)).index_of([node])


@pytest.mark.parametrize("n_others", [0, 5000])
@pytest.mark.parametrize(
    ("node", "nearest"), [("brich", "'birch'"), ("Cedar ", "'cedar'"), (7, "'007'")]
)
def test_an_unknown_id_is_told_with_the_nearest_and_a_count(node, nearest, n_others):
    keys = ["ash", "birch", "cedar", "007", *(f"n{number}" for number in range(n_others))]
    with pytest.raises(ValueError, match=f"Nearest to it: {nearest}.* 2 of the 3 ids"):
        Graph.from_edges([], nodes=keys).index_of(["ash", node, "oak"])
