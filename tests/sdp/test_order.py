"""The order of the nodes changes nothing, also where few labels leave most calls close."""

import networkx as nx
import numpy as np
import pytest
from numpy.testing import assert_allclose

from skmemc import Graph, SemiSupervisedSDPClassifier
from skmemc._sdp.order import node_keys
from skmemc.datasets import make_sbm


@pytest.mark.parametrize("refine", [True, False], ids=["default", "paper"])
@pytest.mark.parametrize("n_labels", [3, 30, 300])
def test_a_shuffled_graph_gets_the_same_probabilities(refine, n_labels):
    adjacency, y = make_sbm(600, 3, 14, 6, random_state=0)
    rng = np.random.default_rng(0)
    known, order = rng.permutation(600)[:n_labels], rng.permutation(600)
    place = np.argsort(order)
    model = SemiSupervisedSDPClassifier(refine=refine, n_communities=3, random_state=0)
    plain = model.set_params(graph=adjacency).fit(known, y[known]).label_distributions_
    model.set_params(graph=adjacency[order][:, order]).fit(place[known], y[known])
    assert_allclose(
        model.label_distributions_[place], plain, atol=0.01
    )  # Rounding can turn a vote.


@pytest.mark.parametrize("make", [nx.cycle_graph, nx.empty_graph, nx.star_graph, nx.path_graph])
def test_nodes_that_look_alike_get_different_keys(make):
    graph = Graph(make(50))
    assert len(set(node_keys(graph))) == graph.n_nodes


def test_a_new_edge_changes_few_keys():
    adjacency, _ = make_sbm(2000, 2, 10, 2, random_state=0)
    changed = adjacency.tolil()
    changed[0, 1999] = changed[1999, 0] = 1
    assert 0 < np.mean(node_keys(Graph(adjacency)) != node_keys(Graph(changed))) < 0.05
