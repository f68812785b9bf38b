"""The Bayesian ridge's shortcuts, against scikit-learn's ridge regression and plain inverses."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import multivariate_normal
from sklearn.linear_model import Ridge

from skmemc import Graph, SemiSupervisedSDPClassifier
from skmemc._learners.evidence import _gradient_terms, log_bayes_factor
from skmemc._learners.ridge import one_hot
from skmemc._model.default import DefaultModel
from skmemc._tuning import Tuning
from skmemc.datasets import make_sbm
from skmemc.query._change.estimate import estimate_change
from skmemc.query._change.random_share import random_share


def fitted(n_nodes, n_labels):
    adjacency, y = make_sbm(n_nodes, 3, 12, 3, random_state=0)
    known = np.random.default_rng(0).choice(n_nodes, n_labels, replace=False)
    return SemiSupervisedSDPClassifier(Graph(adjacency), random_state=0).fit(known, y[known]).model_


@pytest.fixture(scope="module", params=[30, 600], ids=["few labels", "more labels than columns"])
def linear(request):
    whole = fitted(800, request.param).ensemble.ridge
    assert (len(whole.nodes) > len(whole.variances)) == (request.param == 600)
    precision = np.random.default_rng(0).uniform(0.1, 1, request.param)
    return whole.solve(whole.embeddings, whole.nodes, whole.responses, whole.variances, precision)


def ridge_scores(linear, kept):
    rows = linear.embeddings.values * np.sqrt(linear.variances)
    ridge = Ridge(1, fit_intercept=False)
    return ridge.fit(
        rows[linear.nodes[kept]], linear.responses[kept], linear.precision[kept]
    ).predict(rows)


def covariance(linear):
    rows = linear.embeddings.values[linear.nodes].astype(float)
    return np.linalg.inv(np.diag(1 / linear.variances) + (rows.T * linear.precision) @ rows)


def test_scores_are_a_weighted_ridge_regression(linear):
    every = slice(None)
    np.testing.assert_allclose(linear.scores_of(every), ridge_scores(linear, every), atol=1e-4)


def test_held_out_scores_are_those_of_a_fit_without_the_label(linear):
    for place in range(5):
        scores = ridge_scores(linear, np.arange(len(linear.nodes)) != place)
        np.testing.assert_allclose(linear.held_out[place], scores[linear.nodes[place]], atol=1e-4)


def test_covariance_is_the_inverse_of_the_precision(linear):
    rows = linear.embeddings.values[:20]
    np.testing.assert_allclose(linear.times_covariance(rows), rows @ covariance(linear), atol=1e-5)


def test_a_question_knows_how_an_answer_moves_the_other_nodes():
    model = fitted(200, 20)
    linear, nodes = model.ensemble.ridge, np.flatnonzero(model.problem.is_open)
    change = estimate_change(model, nodes, 1, np.random.default_rng(0))._estimate
    rows = linear.embeddings.values * np.sqrt(linear.variances)
    taught = np.append(linear.nodes, nodes[0])
    # A surprise of one at the node that is asked about, and none elsewhere.
    moved = Ridge(1, fit_intercept=False).fit(rows[taught], taught == nodes[0]).predict(rows)
    expected = linear.embeddings.values @ change._moves[0] / change._variances[0]
    np.testing.assert_allclose(expected, moved, atol=1e-4)


ROWS = np.random.default_rng(0).standard_normal((12, 5), np.float32)
TARGETS = one_hot(np.arange(12) % 3, 3)
WEIGHTS = np.random.default_rng(1).random(6) + 0.1  # The last is the noise.


def log_likelihood(weights):
    """That of one column of the targets, at the likeliest overall scale."""
    kernel = (ROWS * weights[:-1]) @ ROWS.T + weights[-1] * np.eye(12)
    scale = np.trace(TARGETS.T @ np.linalg.solve(kernel, TARGETS)) / TARGETS.size
    return multivariate_normal(cov=scale * kernel).logpdf(TARGETS.T).mean()


def test_the_weights_climb_the_marginal_likelihood():
    steps = np.exp(1e-4 * np.eye(6))
    slopes = [(log_likelihood(WEIGHTS * s) - log_likelihood(WEIGHTS / s)) / 2e-4 for s in steps]
    used, spent = _gradient_terms(ROWS, TARGETS, WEIGHTS)
    np.testing.assert_allclose((used - spent) / 2, slopes, atol=1e-3)


def test_the_evidence_is_a_ratio_of_marginal_likelihoods():
    gain = log_likelihood(WEIGHTS) - log_likelihood(WEIGHTS * [0, 0, 0, 0, 1, 1])
    found = log_bayes_factor(ROWS, TARGETS, WEIGHTS[:-1] / WEIGHTS[-1])
    assert found == pytest.approx(2 * gain, abs=1e-3)  # Three classes span two dimensions.


@pytest.mark.parametrize(("n_labels", "prefers_ties"), [(4, False), (120, True)])
def test_questions_prefer_ties_only_once_the_model_beats_chance(n_labels, prefers_ties):
    model = fitted(300, n_labels)
    nodes, rng = np.flatnonzero(model.problem.is_open), np.random.default_rng(0)
    blind = DefaultModel(replace(model.problem, tuning=Tuning(margin_power=0)))
    factors = np.divide(*(estimate_change(each, nodes, 1, rng).scores for each in (model, blind)))
    assert (factors.max() > 2 * factors.min()) == prefers_ties


def test_questions_are_random_while_unproven_features_stand_alone():
    adjacency, _ = make_sbm(600, 3, 12, 3, random_state=0)
    rng = np.random.default_rng(0)
    y = rng.integers(3, size=600)  # The links say nothing of it.
    graph = Graph(adjacency, features=rng.normal(np.eye(3, 40)[y] * 2.5))

    def share(n_labels):
        model = SemiSupervisedSDPClassifier(graph).fit(range(n_labels), y[:n_labels]).model_
        return random_share(model.ensemble)

    assert share(10) > 0.5 and share(200) < 0.1
