import itertools

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from skmemc import SemiSupervisedSDPClassifier, metrics
from skmemc.graph import Graph

PATH = nx.path_graph(3)


@pytest.mark.parametrize("form", [lambda graph: graph, nx.to_numpy_array, Graph])
def test_differential_degree_agrees_with_counting_neighbours(form):
    network = nx.gnp_random_graph(60, 0.03, seed=0)
    labels = np.random.default_rng(0).choice(list("abc"), 60)
    counted = [sum(1 if labels[i] == labels[j] else -1 for j in network[i]) for i in network]
    assert nx.number_of_isolates(network) > 0
    assert metrics.differential_degree(form(network), labels).tolist() == counted
    assert metrics.has_majority(form(network), labels).tolist() == [d > 0 for d in counted]


def test_edges_count_by_weight_and_a_weighted_tie_is_no_majority():
    star = nx.Graph()
    star.add_weighted_edges_from([(0, 1, 1), (0, 2, 2), (0, 3, 4), (0, 4, 7)])
    degrees = metrics.differential_degree(star, list("aaaab"))
    assert degrees[0] == 0
    np.testing.assert_allclose(degrees[1:], np.array([1, 2, 4, -7]) / 3.5, rtol=1e-6)


def test_a_graph_without_edges_has_only_minority_nodes():
    assert not metrics.has_majority(np.zeros((3, 3)), [0, 0, 1]).any()


@pytest.mark.parametrize(
    "labels",
    [
        [-1, -1, 1],
        (True, True, False),
        np.array([[0.5], [0.5], [2.0]]),
        pd.Series(["a", "a", "b"], dtype="category", index=[7, 3, 5]),
        ["1", "1", 1],
    ],
)
def test_labels_of_any_kind(labels):
    assert metrics.differential_degree(PATH, labels).tolist() == [1, 0, -1]


@pytest.mark.parametrize(
    ("labels", "message"),
    [
        ([0, 1], r"each of the 3 nodes.*\(2,\)"),
        (np.eye(3), r"\(3, 3\)"),
        ([0, None, 1], "no label at position 1"),
        ([0, 1, np.nan], "no label at position 2"),
        ({0: "a", 1: "a", 2: "b"}, "in node order"),
    ],
)
def test_incomplete_labellings_are_refused(labels, message):
    with pytest.raises(ValueError, match=message):
        metrics.differential_degree(PATH, labels)


def test_error_types_follow_the_true_labels():
    network = nx.gnp_random_graph(80, 0.06, seed=1)
    true, predicted = np.random.default_rng(1).integers(2, size=(2, 80))
    types = metrics.error_types(network, true, predicted.astype(float))
    for node in network:
        alike = sum(true[node] == true[other] for other in network[node])
        wrong = 1 if 2 * alike > network.degree[node] else 2
        assert types[node] == (0 if true[node] == predicted[node] else wrong)
    assert set(types) == {0, 1, 2}


def test_cascade_agrees_with_a_search_among_the_changed_nodes():
    network = nx.relabel_nodes(nx.gnp_random_graph(50, 0.07, seed=2), lambda i: f"n{i}")
    before, after = np.random.default_rng(2).integers(2, size=(2, 50))
    changed = network.subgraph(np.array(network)[before != after])
    depths = set()
    for node in network:
        steps = nx.shortest_path_length(changed, node) if node in changed else {node: 0}
        found = metrics.cascade(network, node, before, after)
        assert found == (len(steps) - 1, max(steps.values()))
        depths.add(found.depth)
    assert max(depths) > 2


@pytest.mark.parametrize(("n_true", "n_found"), [(2, 2), (4, 4), (3, 5), (4, 2)])
def test_matched_accuracy_is_the_best_over_all_renamings(n_true, n_found):
    rng = np.random.default_rng(3)
    true, found = rng.integers(n_true, size=40), rng.integers(n_found, size=40)
    renamings = itertools.permutations(range(max(n_true, n_found)))
    best = max(np.mean(np.array(names)[found] == true) for names in renamings)
    assert metrics.matched_accuracy(true.astype(str), found) == pytest.approx(best)


def test_overlap_runs_from_the_largest_class_to_the_truth():
    true = list("aaaaaabbcc")
    assert metrics.overlap(true, [0] * 10) == 0
    assert metrics.overlap(true, [2] * 6 + [0, 0, 1, 1]) == 1
    assert metrics.overlap(true, [2] * 6 + [0] * 4) == pytest.approx(0.5)
    with pytest.raises(ValueError, match="at least 2 classes"):
        metrics.overlap([0, 0], [0, 1])


def test_area_is_the_mean_height_however_the_points_are_spaced():
    counts = np.random.default_rng(4).permutation(np.geomspace(1, 10, 500))
    assert metrics.area_under_learning_curve(counts, counts**2) == pytest.approx(37, rel=1e-4)
    assert metrics.area_under_learning_curve([5], [0.7]) == 0.7


def test_labels_needed_is_the_first_crossing_or_infinite():
    counts, scores = [40, 10, 20, 30], [0.95, 0.5, 0.9, 0.8]
    assert metrics.labels_needed(counts, scores, 0.9) == 20
    assert metrics.labels_needed(counts, scores, 0.99) == np.inf


def test_curves_of_several_runs_or_uneven_lengths_are_refused():
    with pytest.raises(ValueError, match="one run at a time"):
        metrics.area_under_learning_curve([1, 2, 1, 2], [0.5, 0.6, 0.4, 0.7])
    with pytest.raises(ValueError, match=r"\(2,\) and \(1,\)"):
        metrics.labels_needed([1, 2], [0.5], 0.5)


def test_a_series_is_matched_by_the_names_in_its_index():
    network = nx.path_graph("abcd")
    truth = pd.Series(list("xxxy"), list("abcd"))
    shuffled = truth[list("bdac")]
    assert metrics.differential_degree(network, shuffled).tolist() == [1, 2, 0, -1]
    assert not metrics.error_types(network, shuffled, list("xxxy")).any()
    assert metrics.matched_accuracy(truth, shuffled) == metrics.overlap(shuffled, truth) == 1


@pytest.mark.parametrize(("nodes", "index"), [(range(4), [3, 2, 1, 0]), ("abcd", list("Dcba"))])
def test_an_index_that_is_in_doubt_stays_positional_with_a_warning(nodes, index):
    with pytest.warns(UserWarning, match="labels is read by position"):
        degrees = metrics.differential_degree(nx.path_graph(nodes), pd.Series(list("xxxy"), index))
    assert degrees.tolist() == [1, 2, 0, -1]


def test_numbers_against_their_text_are_told():
    with pytest.warns(UserWarning, match="one holds strings and one numbers"):
        metrics.error_types(PATH, [0, 0, 1], ["0", "0", "1"])


def test_the_scorer_refuses_nodes_in_another_order():
    model = SemiSupervisedSDPClassifier(PATH).fit({0: "a", 2: "b"})
    with pytest.raises(ValueError, match="in the graph's order"):
        metrics.error_type_scorer(model, [2, 1, 0], ["b", "a", "a"])
