"""The fit that the predictions use, against an analysis of variance and the first fit alone."""

import numpy as np
from sklearn.feature_selection import f_classif

from skmemc import Graph, MEMCQueryStrategy, SemiSupervisedSDPClassifier
from skmemc._model.second_fit import separation
from skmemc._model.tuning import Tuning
from skmemc.datasets import make_sbm

ONE_FIT = Tuning(separation=0, scarce_labels=0)


def fitted(graph, nodes, y, tuning):
    classifier = SemiSupervisedSDPClassifier(graph, random_state=0)
    classifier._tuning = tuning
    return classifier.fit(nodes, y[nodes])


def test_separation_is_the_share_of_variance_between_classes():
    rng = np.random.default_rng(0)
    classes, weights = rng.choice([0, 2, 5], 200), rng.random(6)
    rows = (rng.normal(size=(200, 6)) + np.outer(classes, np.arange(6))).astype(np.float32)
    ratios = f_classif(rows.astype(float), classes)[0] * 2 / 197
    shares = ratios / (1 + ratios)
    factors = separation(rows, classes, weights)
    np.testing.assert_allclose(factors / factors.max(), shares / shares.max(), atol=1e-4)
    variances = weights * rows.var(axis=0)
    np.testing.assert_allclose(factors @ variances, variances.sum(), rtol=1e-4)


def test_one_predicted_class_leaves_the_weights_as_they_are():
    rows = np.random.default_rng(0).normal(size=(50, 4)).astype(np.float32)
    assert (separation(rows, np.zeros(50, int), np.ones(4)) == 1).all()


def test_it_gains_where_few_of_the_columns_tell_the_classes():
    adjacency, _ = make_sbm(900, 3, 12, 3, random_state=0)
    rng = np.random.default_rng(0)
    y = rng.integers(3, size=900)
    graph = Graph(adjacency, features=rng.normal(np.eye(3, 60)[y] * 3))
    gains = []
    for _ in range(8):
        nodes = rng.choice(900, 24, replace=False)
        two, one = (fitted(graph, nodes, y, tuning) for tuning in (Tuning(), ONE_FIT))
        gains.append(two.score(graph.nodes, y) - one.score(graph.nodes, y))
    assert np.mean(gains) > 0.01


def test_it_costs_little_where_unequal_classes_follow_nothing():
    graph = Graph(make_sbm(900, 3, 12, 3, random_state=0)[0])
    rng = np.random.default_rng(0)
    y = rng.choice(3, 900, p=[0.6, 0.3, 0.1])
    losses = []
    for _ in range(12):
        nodes = rng.choice(900, 40, replace=False)
        two, one = (fitted(graph, nodes, y, tuning) for tuning in (Tuning(), ONE_FIT))
        losses.append(one.score(graph.nodes, y) - two.score(graph.nodes, y))
    assert np.mean(losses) < 0.005


def test_questions_and_held_out_tests_do_not_see_it():
    """It has seen predictions that rest on every label, so it would flatter both."""
    adjacency, y = make_sbm(600, 3, 9, 3, random_state=0)
    graph, nodes = Graph(adjacency), np.random.default_rng(0).choice(600, 30, replace=False)
    two, one = (fitted(graph, nodes, y, tuning) for tuning in (Tuning(), ONE_FIT))
    assert (two.transduction_ != one.transduction_).any()
    np.testing.assert_array_equal(two.model_.label_support, one.model_.label_support)
    scores = (MEMCQueryStrategy(random_state=0).scores(each, graph.nodes) for each in (two, one))
    np.testing.assert_array_equal(*scores)
