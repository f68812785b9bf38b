"""The one default model finds out from the labels what kind of graph it is on."""

import pickle

import numpy as np
import pytest
import scipy.sparse as sp
from scipy.sparse.csgraph import shortest_path
from sklearn.datasets import load_digits
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score
from sklearn.preprocessing import scale

from skmemc import Graph, MEMCQueryStrategy, SemiSupervisedSDPClassifier, run_active_learning
from skmemc.datasets import make_sbm


def some(y, count, seed=0):
    return np.random.default_rng(seed).choice(len(y), count, replace=False)


def fit(graph, y, count, seed=0, **parameters):
    known = some(y, count, seed)
    return SemiSupervisedSDPClassifier(graph, random_state=seed, **parameters).fit(known, y[known])


def accuracy(graph, y, count):
    return np.mean([fit(graph, y, count, seed).transduction_ == y for seed in range(3)])


def drawn(rates):
    return sp.csr_array(np.triu(np.random.default_rng(0).random(rates.shape) < rates, 1))


def telling(y, width, signal):
    features = np.random.default_rng(1).standard_normal((len(y), width))
    return features + signal * np.eye(width)[y]


@pytest.mark.parametrize("width", [6, 60])
@pytest.mark.parametrize("rate", [0, 0.01], ids=["no edges", "random edges"])
def test_features_tell_what_the_links_do_not(rate, width):
    y = np.arange(900) % 3
    features, known = telling(y, width, 3), some(y, 90)
    fitted = fit(Graph(drawn(np.full((900, 900), rate)), features=features), y, 90)
    peer = LogisticRegression().fit(features[known], y[known])
    assert np.mean(fitted.transduction_ == y) > peer.score(features, y) - 0.03
    assert fitted.reliance_["features"] > 0.7
    assert fitted.reliance_["links"] < 0.1


@pytest.mark.parametrize("width", [10, 60])
@pytest.mark.parametrize("stretch", [lambda x: np.exp(3 * x), lambda x: x**7])
def test_features_with_long_tails_tell_as_much_as_without(width, stretch):
    y = np.arange(900) % 3
    links, features = drawn(np.full((900, 900), 0.01)), telling(y, width, 2)
    plain, stretched = (Graph(links, features=X) for X in (scale(features), stretch(features)))
    assert accuracy(stretched, y, 90) > accuracy(plain, y, 90) - 0.05 > 0.55


@pytest.mark.parametrize("rule", ["the neighbours' features", "a middle range"])
def test_classes_that_are_no_straight_function_of_a_node_s_own_features(rule):
    links, features = drawn(np.full((900, 900), 0.01)), telling(np.zeros(900, int), 8, 0)
    y = abs(features[:, 0]) < 0.67 if "range" in rule else (links + links.T) @ features[:, 0] > 0
    assert accuracy(Graph(links + links.T, features=features), y, 90) > 0.82


def test_weak_features_and_weak_links_add_up():
    adjacency, y = make_sbm(900, 3, 9, 3, random_state=0)
    features = telling(y, 8, 1.2)
    alone = Graph(adjacency), Graph(sp.csr_array((900, 900)), features=features)
    both = accuracy(Graph(adjacency, features=features), y, 60)
    assert both > max(accuracy(graph, y, 60) for graph in alone) + 0.03


def test_one_heavier_edge_keeps_the_features():
    y = np.arange(900) % 3
    links, features = drawn(np.full((900, 900), 0.01)).astype(float), telling(y, 6, 3)
    plain = accuracy(Graph(links, features=features), y, 90)
    links.data[0] = 2
    assert accuracy(Graph(links, features=features), y, 90) > plain - 0.01 > 0.9


@pytest.mark.parametrize("width", [6, 60])
def test_useless_features_cost_little(width):
    adjacency, y = make_sbm(900, 3, 16, 3, random_state=0)
    graph = Graph(adjacency, features=telling(y, width, 0))
    assert accuracy(graph, y, 60) > accuracy(Graph(adjacency), y, 60) - 0.02
    assert fit(graph, y, 60).reliance_.idxmax() == "links"


def test_paper_mode_ignores_features():
    adjacency, y = make_sbm(200, 2, 8, 2, random_state=0)
    graphs = Graph(adjacency), Graph(adjacency, features=telling(y, 4, 3))
    fits = (fit(graph, y, 20, refine=False, degree_correction=False) for graph in graphs)
    np.testing.assert_array_equal(*(fitted.label_distributions_ for fitted in fits))


def test_some_classes_link_inwards_and_some_outwards():
    y = np.arange(800) % 4
    pattern = np.array([[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 0, 1], [0, 0, 1, 0]])
    assert accuracy(Graph(drawn((0.005 + 0.06 * pattern)[y][:, y])), y, 40) > 0.95


def test_classes_that_differ_only_in_degree():
    y = np.arange(800) % 2
    fitted = fit(Graph(drawn(0.008 * np.outer(1 + 2 * y, 1 + 2 * y)), directed=False), y, 40)
    assert np.mean(fitted.transduction_ == y) > 0.93
    assert fitted.reliance_.idxmax() == "degrees"


def test_two_modes_with_labels_on_one():
    y, is_paper = np.arange(900) % 3, np.arange(900) < 450
    rates = np.where(y[:, None] == y, 0.04, 0.004) * (is_paper[:, None] != is_paper)
    fitted = fit(drawn(rates), y[:450], 30)
    assert np.mean(fitted.transduction_[:450] == y[:450]) > 0.9


def test_links_that_say_nothing_leave_the_commonest_class():
    adjacency, _ = make_sbm(1000, 2, 12, 2, random_state=0)
    y = (np.random.default_rng(5).random(1000) < 0.2).astype(int)
    model = SemiSupervisedSDPClassifier(Graph(adjacency), random_state=0)
    fitted = run_active_learning(model, y, 100, batch_size=5, random_state=0).estimator
    assert np.mean(fitted.transduction_ == y) > np.mean(y == 0) - 0.02
    assert fitted.expected_accuracy_ < np.mean(y == 0) + 0.08
    assert fitted.reliance_.sum() < 0.2


def test_dozens_of_classes_with_one_label_each():
    adjacency, y = make_sbm(1600, 40, 600, 1, random_state=0)
    known = np.unique(y, return_index=True)[1]
    fitted = SemiSupervisedSDPClassifier(adjacency, random_state=0).fit(known, y[known])
    assert np.mean(fitted.transduction_ == y) > 0.95


def test_isolated_nodes_get_no_confidence_and_do_no_harm():
    adjacency, y = make_sbm(600, 3, 24, 3, random_state=0)
    fitted = fit(sp.block_diag([adjacency, sp.csr_array((300, 300))]), y, 45)
    assert np.mean(fitted.transduction_[:600] == y) > 0.97
    assert fitted.label_distributions_[600:].max() < 0.8


@pytest.mark.parametrize("is_attached", [False, True])
def test_a_clique_that_is_labelled_whole_does_no_harm(is_attached):
    y, losses = np.append(np.arange(600) % 2, np.zeros(10, int)), []
    for seed in range(8):
        rates = np.where(y[:600, None] == y[:600], 0.003, 0.014)
        links = sp.csr_array(np.triu(np.random.default_rng(seed).random(rates.shape) < rates, 1))
        both = sp.block_diag([links + links.T, 1 - np.eye(10)]).tolil()
        both[20, 600] = both[600, 20] = is_attached
        scores = [
            SemiSupervisedSDPClassifier(both.tocsr(), random_state=0)
            .fit(known, y[known])
            .score(range(600), y[:600])
            for known in (np.r_[:10], np.r_[:10, 600:610])
        ]
        losses.append(scores[0] - scores[1])
    assert max(losses) < 0.05


def test_labels_reach_along_a_deep_tree_and_the_estimate_knows_it():
    rng = np.random.default_rng(0)
    nodes, y = np.arange(1, 4000), np.zeros(4000, int)
    parents = rng.integers(np.maximum(nodes - 60, 0), nodes)
    for node, parent in zip(nodes, parents, strict=True):
        y[node] = node % 6 if node <= 300 else y[parent]
    graph = Graph.from_edges(np.c_[nodes, parents], nodes=range(4000))
    distances = shortest_path(graph.adjacency, indices=some(y, 60))
    nearest = np.mean(y[some(y, 60)][distances.argmin(axis=0)] == y)
    model = fit(graph, y, 60)
    right = np.mean(model.transduction_ == y)
    assert right > nearest - 0.02
    assert abs(model.expected_accuracy_ - right) < 0.06


def test_a_few_very_heavy_edges_do_not_drown_the_others():
    adjacency, y = make_sbm(600, 3, 18, 3, random_state=0)
    heavy = sp.csr_array(sp.triu(adjacency), dtype=float)
    heavy.data[some(heavy.data, 20)] = 1e6
    assert accuracy(Graph(heavy), y, 30) > accuracy(Graph(adjacency), y, 30) - 0.03


def test_a_wrong_answer_keeps_its_label_and_does_not_turn_its_neighbours():
    adjacency, y = make_sbm(900, 3, 15, 1, random_state=0)
    known = some(y, 60)
    answers = np.append((y[known[:6]] + 1) % 3, y[known[6:]])
    fitted = SemiSupervisedSDPClassifier(adjacency, random_state=0).fit(known, answers)
    np.testing.assert_array_equal(fitted.predict(known), answers)
    near = np.setdiff1d(adjacency[known[:6]].indices, known)
    assert np.mean(fitted.transduction_[near] == y[near]) > 0.9
    nodes, support = fitted.suspect_labels(60)
    assert roc_auc_score(np.isin(nodes, known[6:]), support) > 0.95


@pytest.mark.parametrize("n_communities", [None, 4])
def test_novelty_points_at_the_class_without_a_label(n_communities):
    adjacency, y = make_sbm(800, 4, 30, 2, random_state=0)
    known = np.flatnonzero(y < 3)[::15]
    model = SemiSupervisedSDPClassifier(adjacency, n_communities=n_communities, random_state=0)
    novelty = model.fit(known, y[known]).novelty(np.arange(800))
    assert roc_auc_score(y == 3, novelty) > 0.95
    assert 0 == novelty[known].max() <= novelty.min() <= novelty.max() <= 1


def test_novelty_and_reliance_survive_a_pickle():
    adjacency, y = make_sbm(300, 3, 12, 3, random_state=0)
    fitted = fit(Graph(adjacency, features=telling(y, 5, 1)), y, 30)
    stored = pickle.loads(pickle.dumps(fitted))
    np.testing.assert_array_equal(stored.novelty(range(300)), fitted.novelty(range(300)))
    assert stored.reliance_.to_dict() == fitted.reliance_.to_dict()


def test_a_batch_holds_no_near_twins():
    X, y = (part[:600].repeat(3, axis=0) for part in load_digits(return_X_y=True))
    graph = Graph.from_features(X + np.random.default_rng(0).normal(0, 0.3, X.shape))
    for count in 20, 50:
        asked, _ = MEMCQueryStrategy(random_state=0)(fit(graph, y, count), graph.nodes, 10)
        assert len(set(asked // 3)) == 10


def test_a_warm_run_ends_where_a_fit_from_nothing_does():
    adjacency, y = make_sbm(800, 3, 14, 3, random_state=0)
    model = SemiSupervisedSDPClassifier(Graph(adjacency), warm_start=True, random_state=0)
    warm = run_active_learning(model, y, 50, random_state=0).estimator
    known = np.flatnonzero(warm.model_.labels.is_given)
    cold = SemiSupervisedSDPClassifier(adjacency, random_state=0).fit(known, y[known])
    assert np.mean(warm.transduction_ == cold.transduction_) > 0.95
    assert warm.expected_accuracy_ == pytest.approx(cold.expected_accuracy_, abs=0.01)


def test_too_many_communities_change_nothing_for_new_rows():
    X, y = load_digits(n_class=3, return_X_y=True)
    labels = np.where(np.arange(400) < 20, y[:400], -1)
    models = (SemiSupervisedSDPClassifier(n_communities=r, random_state=0) for r in (3, 8))
    right, too_many = (model.fit(X[:400], labels).predict_proba(X[400:]) for model in models)
    np.testing.assert_allclose(too_many, right, atol=0.01)  # Rounding moves a tree's splits.
