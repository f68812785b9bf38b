"""Rows that `fit` never saw, and rows that it saw more than once."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from sklearn.datasets import load_digits, make_blobs

from skmemc import SemiSupervisedSDPClassifier

N, FITTED = 600, 500
PATTERNS = {
    "alike": 0.006 + 0.04 * np.eye(3),
    "opposite": [[0.003, 0.04], [0.04, 0.003]],
    "core and periphery": [[0.1, 0.04], [0.04, 0.004]],
    "one alike, two opposite": [[0.06, 0.004, 0.004], [0.004, 0.004, 0.06], [0.004, 0.06, 0.004]],
}


def blocks(rates):
    y = np.arange(N) % len(rates)
    upper = np.triu(np.random.default_rng(0).random((N, N)) < np.array(rates)[y][:, y], 1)
    return upper.astype(float), y


def by_links(matrix, y):
    labels = np.where(np.arange(FITTED) < 60, y[:FITTED], -1)
    model = SemiSupervisedSDPClassifier(affinity="precomputed", random_state=0)
    return model.fit(matrix[:FITTED, :FITTED], labels), matrix[FITTED:, :FITTED]


@pytest.mark.parametrize("heaviest", [1, 1e9])
@pytest.mark.parametrize("pattern", PATTERNS)
def test_new_rows_are_about_as_right_as_fitted_ones(pattern, heaviest):
    upper, y = blocks(PATTERNS[pattern])
    upper[0, upper[0].argmax()] = heaviest
    model, rows = by_links(upper + upper.T, y)
    right = np.mean(model.transduction_ == y[:FITTED])
    assert model.score(rows, y[FITTED:]) > max(right - 0.06, 0.85)


@pytest.mark.parametrize("told_by", ["direction", "signs"])
def test_new_rows_keep_their_direction_and_signs(told_by):
    upper, y = blocks(np.full((2, 2), 0.05))
    matrix, differ = upper + upper.T, y[:, None] != y
    # Either way the links themselves are the same for both classes.
    matrix = np.where(differ, -matrix if told_by == "signs" else matrix * y[:, None], matrix)
    model, rows = by_links(matrix, y)
    assert model.graph_.directed == (told_by == "direction")
    assert model.graph_.kinds == (["positive", "negative"] if told_by == "signs" else [])
    model.fit(matrix[:FITTED, :FITTED], y[:FITTED])
    assert model.score(rows, y[FITTED:]) > 0.95


def test_pickling_changes_no_new_row_of_a_weighted_graph():
    upper, y = blocks(PATTERNS["alike"])
    upper *= np.random.default_rng(1).lognormal(0, 2.5, (N, N))
    model, rows = by_links(upper + upper.T, y)
    opened = pickle.loads(pickle.dumps(model))
    assert_array_equal(opened.predict_proba(rows), model.predict_proba(rows))


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
def test_the_order_of_repeated_rows_does_not_change_the_graph(form):
    rng = np.random.default_rng(0)
    X, y = rng.integers(4, size=(150, 3)).astype(float), np.r_[0, 1, np.full(148, -1)]
    order = rng.permutation(150)
    first, second = (
        SemiSupervisedSDPClassifier().fit(form(X[rows]), y[rows]).graph_.adjacency.toarray()
        for rows in (slice(None), order)
    )
    assert_allclose(second, first[np.ix_(order, order)], rtol=1e-5)


@pytest.mark.parametrize("copies", [3, 40])
def test_repeating_every_row_loses_no_accuracy(copies):
    X, y = make_blobs(200, cluster_std=1.5, random_state=1)
    labels = np.where(np.arange(100 * copies) < 12, np.tile(y[:100], copies), -1)
    once = SemiSupervisedSDPClassifier(random_state=0).fit(X[:100], labels[:100])
    often = SemiSupervisedSDPClassifier(random_state=0).fit(np.tile(X[:100], (copies, 1)), labels)
    assert often.score(X, y) > once.score(X, y) - 0.03


@pytest.mark.parametrize("offsets", [1e10, np.eye(30)[0] * 1e12])
def test_wide_rows_far_from_zero_keep_their_neighbours(offsets):
    X, y = make_blobs(200, n_features=30, random_state=0)
    labels = np.where(np.arange(150) < 15, y[:150], -1)
    model = SemiSupervisedSDPClassifier(random_state=0).fit(X[:150] + offsets, labels)
    assert_array_equal(model.predict(X + offsets), y)


@pytest.mark.parametrize("n_labels", [100, 1300])
def test_new_feature_rows_are_about_as_right_as_fitted_ones(n_labels):
    X, y = load_digits(return_X_y=True)
    order = np.random.default_rng(0).permutation(len(y))
    X, y = X[order], y[order]
    labels = np.where(np.arange(len(y)) < n_labels, y, -1)
    inside, outside = (
        SemiSupervisedSDPClassifier(random_state=0).fit(X[:stop], labels[:stop])
        for stop in (None, 1300)
    )
    assert outside.score(X[1300:], y[1300:]) > inside.score(X[1300:], y[1300:]) - 0.02


def test_a_new_row_is_classified_on_its_own_however_wild_the_others():
    X, y = make_blobs(90, n_features=40, random_state=0)
    model = SemiSupervisedSDPClassifier(random_state=0).fit(X[:80], y[:80])
    together = model.predict_proba(np.r_[X[80:], np.full((1, 40), 1e25)])
    assert_allclose(together.sum(axis=1), 1)
    alone = [pickle.loads(pickle.dumps(model)).predict_proba([row])[0] for row in X[80:82]]
    assert_allclose(alone, together[:2], atol=1e-5)
