import networkx as nx
import numpy as np
import pytest

from skmemc import Graph
from skmemc._sdp.assortativity import is_assortative
from skmemc.datasets import make_sbm


@pytest.mark.parametrize(("a", "b"), [(5, 2), (10, 4), (4, 4), (40, 10), (1, 8), (10, 40)])
def test_the_edges_alone_show_the_sign(a, b):
    for seed in range(10):
        graph = Graph(make_sbm(400, 2, a, b, random_state=seed)[0])
        assert is_assortative(graph, np.full(400, -1)) == (a >= b)


def test_labels_show_a_sign_that_the_edges_hide():
    adjacency, y = make_sbm(2000, 2, 0.4, 2, random_state=0)
    assert is_assortative(Graph(adjacency), np.full(2000, -1))
    assert not is_assortative(Graph(adjacency), np.where(np.arange(2000) % 3, y, -1))


@pytest.mark.parametrize(
    "graph", [nx.path_graph(9), nx.grid_2d_graph(12, 12), nx.balanced_tree(3, 4)]
)
def test_paths_grids_and_trees_are_not_split_like_a_chessboard(graph):
    assert is_assortative(Graph(graph), np.full(len(graph), -1))


def test_labels_along_a_border_do_not_turn_the_sign():
    adjacency, y = make_sbm(4000, 2, 16, 0.1, random_state=0)
    sources, targets = adjacency.nonzero()
    on_border = np.isin(np.arange(4000), sources[y[sources] != y[targets]])
    # Of those, only nodes with no such neighbour in their own class: every linked pair disagrees.
    inside = on_border[sources] & on_border[targets] & (y[sources] == y[targets])
    on_border[sources[inside]] = False
    assert is_assortative(Graph(adjacency), np.where(on_border, y, -1))


@pytest.mark.parametrize("size", [10, 25])
def test_a_clique_does_not_decide_for_the_rest(size):
    for seed in range(5):
        graph = nx.from_scipy_sparse_array(make_sbm(600, 2, 1.8, 8.4, random_state=seed)[0])
        graph = nx.disjoint_union(graph, nx.complete_graph(size))
        graph.add_edge(0, 600)
        assert not is_assortative(Graph(graph), np.where(np.arange(600 + size) < 600, -1, 0))
