"""What the defaults promise beyond the paper."""

import numpy as np
import pytest
import scipy.sparse as sp
from sklearn.datasets import load_digits
from sklearn.exceptions import ConvergenceWarning
from sklearn.semi_supervised import LabelSpreading

from skmemc import Graph, SemiSupervisedSDPClassifier
from skmemc.datasets import make_sbm


def fit(adjacency, y, n_labels, seed=0, **parameters):
    known = np.random.default_rng(seed).choice(len(y), n_labels, replace=False)
    classifier = SemiSupervisedSDPClassifier(adjacency, random_state=seed, **parameters)
    return classifier.fit(known, y[known])


def planted(sizes, rates, seed):
    y = np.repeat(np.arange(len(sizes)), sizes)
    edges = np.random.default_rng(seed).random((len(y), len(y))) < np.asarray(rates)[y][:, y]
    return sp.csr_array(np.triu(edges, 1)), y


@pytest.mark.parametrize(("r", "a", "b"), [(2, 5, 2), (2, 12, 3), (5, 20, 3)])
def test_expected_accuracy_is_near_the_truth(r, a, b):
    misses = []
    for seed in range(5):
        adjacency, y = make_sbm(1000, r, a, b, random_state=seed)
        fitted = fit(adjacency, y, 150, seed)
        misses.append(fitted.expected_accuracy_ - np.mean(fitted.transduction_ == y))
    assert np.mean(np.abs(misses)) < 0.05


def test_labels_that_ignore_the_graph_get_no_confidence():
    adjacency, y = make_sbm(1000, 2, 20, 2, random_state=0)
    fitted = fit(adjacency, np.random.default_rng(0).permutation(y), 100)
    assert fitted.expected_accuracy_ < 0.7


def test_refinement_mends_the_programs_taste_for_equal_classes():
    adjacency, y = planted([700, 200, 100], 0.004 + 0.02 * np.eye(3), seed=0)
    ours, paper = fit(adjacency, y, 60), fit(adjacency, y, 60, refine=False)
    assert np.mean(ours.transduction_ == y) > np.mean(paper.transduction_ == y) + 0.1


@pytest.mark.parametrize("order", [np.arange(800), np.random.default_rng(0).permutation(800)])
def test_classes_that_mix_above_chance_are_told_apart_in_any_node_order(order):
    rates = np.kron(np.eye(2), [[0.2, 0.1], [0.1, 0.2]]) + 0.01
    adjacency, y = planted([200] * 4, rates, seed=0)
    assert np.mean(fit(adjacency[order][:, order], y[order], 40).transduction_ == y[order]) > 0.97


def test_too_many_communities_change_no_label():
    adjacency, y = make_sbm(600, 3, 14, 3, random_state=0)
    right, too_many = fit(adjacency, y, 30), fit(adjacency, y, 30, n_communities=7)
    np.testing.assert_allclose(too_many.label_distributions_, right.label_distributions_)


def test_wrong_labels_are_the_suspects():
    adjacency, y = make_sbm(600, 3, 30, 3, random_state=0)
    known, wrong = np.arange(0, 600, 10), [50, 250, 450]
    answers = np.where(np.isin(known, wrong), (y[known] + 1) % 3, y[known])
    fitted = SemiSupervisedSDPClassifier(adjacency, random_state=0).fit(known, answers)
    assert sorted(fitted.suspect_labels(3)[0]) == wrong


def test_the_embedding_is_solved_to_the_tolerance_when_read():
    adjacency, y = make_sbm(300, 3, 12, 2, random_state=0)
    rates = {"p": 0.04, "q": 0.007}
    refined, plain = fit(adjacency, y, 20, **rates), fit(adjacency, y, 20, refine=False, **rates)
    assert refined.objective_ == pytest.approx(plain.objective_, rel=1e-4)
    with pytest.warns(ConvergenceWarning, match="max_iter=2"):
        fit(adjacency, y, 20, max_iter=2)
    with pytest.warns(ConvergenceWarning, match="embedding"):
        assert fit(adjacency, y, 20, tol=1e-10, max_iter=33).duality_gap() > 0


@pytest.mark.parametrize("each", [2, 5])
def test_digits_come_out_better_than_by_label_spreading(each):
    X, y = load_digits(return_X_y=True)
    adjacency = sp.csr_matrix(Graph.from_features(X).adjacency)
    rng, leads = np.random.default_rng(0), []
    for _ in range(5):
        known = np.concatenate([rng.choice(np.flatnonzero(y == c), each) for c in range(10)])
        labels = np.where(np.isin(np.arange(len(y)), known), y, -1)
        theirs = LabelSpreading(lambda *_: adjacency, alpha=0.9, max_iter=200).fit(X, labels)
        ours = SemiSupervisedSDPClassifier(random_state=0).fit(X, labels)
        leads.append(np.mean(ours.transduction_ == y) - np.mean(theirs.transduction_ == y))
    assert np.mean(leads) >= 0


def test_one_heavier_edge_keeps_the_features():
    links, y = planted([200] * 3, 0.008 + 0.004 * np.eye(3), 0)
    hints = np.random.default_rng(0).normal(2 * np.eye(3)[y])
    links = links.astype(float)
    links.data[0] = 2
    assert np.mean(fit(Graph(links, features=hints), y, 60).transduction_ == y) > 0.8
