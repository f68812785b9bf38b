import copy
import os
import pickle
import subprocess
import sys
import tracemalloc
import weakref

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from scipy.spatial.distance import cdist

from skmemc.datasets import make_sbm
from skmemc.graph import Graph

pytestmark = pytest.mark.filterwarnings("ignore:These edges are probably directed")

KARATE = nx.to_numpy_array(nx.karate_club_graph())
# A repeat, a pair in both directions, a one-sided edge, a loop and a zero.
MESSY = [(0, 1, 1), (0, 1, 2), (1, 2, 4), (2, 1, 5), (3, 2, 1), (3, 3, 99), (0, 3, 0)]
TIDY = np.array([[0, 3, 0, 0], [3, 0, 5, 0], [0, 5, 0, 1], [0, 0, 1, 0]]) / 3


def messy_coo():
    rows, columns, weights = zip(*MESSY, strict=True)
    return sparse.coo_array((weights, (rows, columns)))


def assert_clean(graph, dense):
    adjacency = graph.adjacency
    assert type(adjacency) is sparse.csr_array
    assert_allclose(adjacency.toarray(), dense / dense[dense > 0].mean(), rtol=1e-6)
    assert_array_equal(adjacency.indices, np.nonzero(dense)[1])
    assert (adjacency.dtype, adjacency.indices.dtype, adjacency.indptr.dtype) == ("f4", "i4", "i4")
    for array in adjacency.data, adjacency.indices, adjacency.indptr, graph.nodes, graph.degrees:
        assert not array.flags.writeable


@pytest.mark.filterwarnings("ignore::scipy.sparse.SparseEfficiencyWarning")
@pytest.mark.parametrize("kind", ["array", "matrix"])
@pytest.mark.parametrize("format", ["csr", "csc", "coo", "bsr", "dia", "lil", "dok"])
@pytest.mark.parametrize("dtype", [np.uint8, np.int64, np.float32, np.float64, np.longdouble])
def test_every_sparse_format(kind, format, dtype):
    graph = Graph(getattr(sparse, f"{format}_{kind}")(KARATE.astype(dtype)))
    assert_clean(graph, KARATE)
    assert graph.fingerprint == Graph(KARATE).fingerprint


@pytest.mark.parametrize("dtype", ["f2", ">f8", object, bool])
@pytest.mark.parametrize("form", [np.asfortranarray, np.ndarray.tolist, pd.DataFrame])
def test_dense_forms(form, dtype):
    assert_clean(Graph(form(KARATE.astype(dtype))), KARATE.astype(dtype).astype(float))


def test_untidy_storage_is_read_and_left_alone():
    parts = np.array([0.5, 1, 0.5, 0, 1, 1]), np.array([2, 1, 2, 2, 0, 0]), np.array([0, 3, 5, 6])
    matrix = sparse.csr_array(tuple(part.copy() for part in parts))
    assert_clean(Graph(matrix), np.array([[0, 1, 1], [1, 0, 0], [1, 0, 0]]))
    for before, after in zip(parts, (matrix.data, matrix.indices, matrix.indptr), strict=True):
        assert_array_equal(before, after)


@pytest.mark.parametrize("weighted", [False, True])
def test_one_entry_without_its_mirror_is_noticed(weighted):
    dense = KARATE if weighted else np.sign(KARATE)
    for row, column in np.argwhere(dense)[::7]:
        spoilt = dense.copy()
        spoilt[row, column] *= weighted / 2
        assert_clean(Graph(sparse.csr_array(spoilt)), dense)
    cycle = np.roll(np.eye(5), 1, axis=1)
    cycle[1, 0] = 1
    assert_clean(Graph(sparse.csr_array(cycle)), np.maximum(cycle, cycle.T))


def test_shares_no_memory_with_its_source():
    matrix = sparse.csr_array(KARATE.astype(np.float32))
    graph = Graph(matrix)
    matrix.data[:], matrix.indices[:], matrix.indptr[:] = 0, 0, 0
    assert_clean(graph, KARATE)


@pytest.mark.parametrize(
    "build",
    [
        lambda: Graph(messy_coo()),
        lambda: Graph(messy_coo().tocsr()),
        lambda: Graph(messy_coo().toarray()),
        lambda: Graph(nx.MultiDiGraph([(u, v, {"weight": w}) for u, v, w in MESSY])),
        lambda: Graph.from_edges(MESSY),
        lambda: Graph.from_edges(edge for edge in MESSY),
        lambda: Graph.from_edges([(u, v, {"weight": w}) for u, v, w in MESSY]),
        lambda: Graph.from_edges(np.array(MESSY, dtype=float)),
        lambda: Graph.from_edges(np.array(MESSY, dtype=str)),
        lambda: Graph.from_edges(pd.DataFrame(MESSY)),
        lambda: Graph.from_edges(
            pd.DataFrame(MESSY, columns=["Source", "Target", "Weight"]).assign(Id=7).iloc[:, ::-1]
        ),
    ],
)
def test_one_rule_by_every_route(build):
    assert_clean(build(), TIDY)


def test_a_file_follows_the_rule(tmp_path):
    path = tmp_path / "edges.csv"
    pd.DataFrame(MESSY, columns=["source", "target", "weight"]).to_csv(path, index=False)
    assert_clean(Graph.read_edges(path), TIDY)
    assert Graph.read_edges(path).nodes.ravel().tolist() == ["0", "1", "2", "3"]


def test_repeated_pairs_agree_with_parallel_edges():
    pairs = [(0, 1), (0, 1), (1, 2)]
    coo = sparse.coo_array((np.ones(3), np.transpose(pairs)), shape=(3, 3))
    multi = nx.MultiGraph(pairs)
    for graph in Graph.from_edges(pairs), Graph.from_edges(multi.edges), Graph(multi), Graph(coo):
        assert_clean(graph, np.array([[0, 2, 0], [2, 0, 1], [0, 1, 0]]))


def test_reciprocal_edges_add_no_weight():
    pairs = [(0, 1), (1, 0), (1, 2)]
    for graph in Graph.from_edges(pairs), Graph(nx.DiGraph(pairs)):
        assert not graph.weighted
        assert_array_equal(graph.degrees, [1, 2, 1])


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
@pytest.mark.parametrize("unit", [1e-300, 1e-7, 3.0, 1e300, 2e307])
def test_any_unit(form, unit):
    assert Graph(form(KARATE * unit)).fingerprint == Graph(KARATE).fingerprint
    assert not Graph(form((KARATE > 0) * unit)).weighted


def test_extreme_weights_keep_their_edges():
    graph = Graph.from_edges([(0, 1, 1e308), (0, 1, 1e308), (1, 2, 1e-300), (2, 3, 1)])
    assert graph.n_edges == 3
    assert np.isfinite(graph.degrees).all()
    assert (graph.degrees > 0).all()


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (np.ones((4, 2)), r"square.*\(4, 2\).*from_edges"),
        (np.ones(4), "two-dimensional"),
        (np.ones((0, 0)), "at least one node"),
        (nx.Graph(), "at least one node"),
        ([[0, 1], [np.nan, 0]], "NaN.*row 1, column 0"),
        (sparse.csr_array([[0, np.inf], [1, 0]]), "got inf"),
        (np.eye(2) * 1j, "complex"),
        ("edges.csv", "read_edges"),
        ({0: [1]}, "dict"),
        (nx.Graph([(0, 1, {"weight": "heavy"})]), "heavy"),
        (sparse.coo_array((2**31, 2**31)), "at most 2,147,483,647 nodes"),
    ],
)
def test_bad_graphs(source, message):
    with pytest.raises(ValueError, match=message):
        Graph(source)


@pytest.mark.parametrize(
    ("edges", "options", "message"),
    [
        ([(0, 1), (2,)], {}, r"Edge 1 .*\(2,\)"),
        (["ab"], {}, "pair or a triple"),
        ([("a", "b"), ("b", None)], {}, "Edge 1 lacks a node"),
        (np.ones((2, 9)), {}, "Transpose"),
        ([("a", "b", 2), ("a", "c", np.inf)], {}, "got inf in row 'a', column 'c'"),
        ([], {}, "at least one node"),
        ("edges.csv", {}, "read_edges"),
        (sparse.eye_array(3).tocsr(), {}, r"Graph\(\)"),
        (pd.DataFrame([[0, 1, 2, 3]]), {}, "weight="),
        (pd.DataFrame([[0, 1, 2]]), {"weight": "w"}, "'w'"),
        ([(0, 1)], {"nodes": [0, 2]}, "Node 1 .*not in nodes"),
        ([(0, 1)], {"nodes": [0, 1, 1]}, "1 is there twice"),
    ],
)
def test_bad_edges(edges, options, message):
    with pytest.raises(ValueError, match=message):
        Graph.from_edges(edges, **options)


def test_order_of_nodes():
    assert Graph.from_edges([(30, 10), (10, 20)]).nodes.ravel().tolist() == [10, 20, 30]
    assert Graph.from_edges([("c", 7), ("007", "7")]).nodes.ravel().tolist() == ["c", 7, "007", "7"]
    assert Graph(nx.Graph([(2, 0), (0, 1)])).nodes.ravel().tolist() == [2, 0, 1]
    graph = Graph.from_edges([("b", "a", 5), ("a", "c", 1)], nodes="abcd", weight=False)
    assert_array_equal(graph.degrees, [2, 1, 1, 0])
    assert Graph.from_edges([], nodes=range(3)).n_nodes == 3


def test_components_and_degrees_agree_with_networkx():
    source = nx.disjoint_union_all([nx.karate_club_graph(), nx.empty_graph(2), nx.path_graph(3)])
    graph = Graph(source)
    found = {frozenset(np.flatnonzero(graph.components == number)) for number in range(4)}
    assert found == set(map(frozenset, nx.connected_components(source)))
    degrees = np.array([degree for _, degree in source.degree(weight="weight")])
    assert_allclose(graph.degrees, degrees / degrees.sum() * 2 * graph.n_edges, rtol=1e-6)


@pytest.mark.parametrize("form", [np.asarray, sparse.coo_array, pd.DataFrame])
def test_from_features_agrees_with_brute_force(form):
    X = np.random.default_rng(0).normal(size=(30, 4))
    distances, links = cdist(X, X, "seuclidean"), np.zeros((30, 30))
    for row, nearest in enumerate(np.argsort(distances)[:, 1:4]):
        weights = np.exp(-4 * (distances[row, nearest] / distances[row, nearest[-1]]) ** 2)
        links[row, nearest] = weights / weights.mean()
    links += links.T
    found = Graph.from_features(form(X), n_neighbors=3).adjacency.toarray()
    assert_allclose(found, links / links[links > 0].mean(), rtol=1e-4)


@pytest.mark.parametrize("n", [2, 5])
def test_from_few_features(n):
    assert Graph.from_features(np.eye(n)).n_edges == n * (n - 1) // 2


def test_immutable_and_never_copied():
    graph = Graph(KARATE)
    assert copy.copy(graph) is copy.deepcopy(graph) is weakref.ref(graph)() is graph
    with pytest.raises(AttributeError, match="read-only"):
        graph.adjacency = None


@pytest.mark.parametrize("source", [KARATE, nx.grid_2d_graph(3, 3)])
def test_pickle(source):
    graph = Graph(source)
    again = pickle.loads(pickle.dumps(graph))
    assert_clean(again, graph.adjacency.toarray())
    assert again.fingerprint == graph.fingerprint
    with pytest.raises(ValueError, match="format 99.*Upgrade"):
        again.__setstate__({**graph.__getstate__(), "_format": 99})


def test_fingerprint_tells_graphs_apart():
    paths = [[(0, 1), (1, 2)], [(0, 2), (1, 2)], [(0, 1, 2), (1, 2)], [("0", "1"), ("1", "2")]]
    assert len({Graph.from_edges(edges).fingerprint for edges in paths}) == len(paths)


def test_fingerprint_is_the_same_in_another_process():
    edges = [(frozenset("abcdef"), ("x", 1)), (("x", 1), "y")]
    code = f"from skmemc.graph import Graph; print(Graph.from_edges({edges}).fingerprint)"
    environment = {**os.environ, "PYTHONHASHSEED": "1"}
    printed = subprocess.check_output([sys.executable, "-c", code], env=environment, text=True)
    assert printed.strip() == Graph.from_edges(edges).fingerprint


def test_a_clean_matrix_takes_little_memory():
    matrix, _ = make_sbm(20_000, 2, 30, 10, random_state=0)
    tracemalloc.start()
    Graph(matrix)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 20 * matrix.nnz  # The result takes 8 bytes an entry, and so does its transpose.
