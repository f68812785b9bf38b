"""Hubs whose classes are unlike those of the nodes around them."""

import pickle

import numpy as np
import pytest
from modAL.models import ActiveLearner
from scipy import sparse

from skmemc import Graph, MEMCQueryStrategy, RandomQueryStrategy, SemiSupervisedSDPClassifier

N = 1500
GROUPS = np.arange(N) % 4


def heavy_tailed(rate):
    """Four communities with heavy-tailed degrees."""
    rng = np.random.default_rng(0)
    weights = 1 + rng.pareto(2, N)
    rates = np.outer(weights, weights) * np.where(GROUPS[:, None] == GROUPS, rate, rate / 20) / N
    links = np.triu(rng.random((N, N)) < rates, 1)
    return Graph(sparse.csr_array(links | links.T, dtype=float))


@pytest.fixture(scope="module")
def graph():
    return heavy_tailed(5)


def classes_with(hubs, graph):
    y, top = GROUPS.copy(), np.argsort(-graph.degrees, kind="stable")[: N // 12]
    y[top] = {
        "typical": y[top],
        "random": np.random.default_rng(0).integers(4, 24, len(top)),
        "one class": 4,
        "shifted": (y[top] + 1) % 4,
    }[hubs]
    return y, top


def fitted(graph, y, nodes, **settings):
    return SemiSupervisedSDPClassifier(graph, random_state=0, **settings).fit(nodes, y[nodes])


@pytest.mark.parametrize("hubs", ["typical", "random", "one class", "shifted"])
def test_the_labels_of_famous_nodes_do_no_harm(graph, hubs):
    (y, top), gains = classes_with(hubs, graph), []
    for seed in range(4):
        some = np.random.default_rng(seed).choice(np.setdiff1d(range(N), top[:20]), 30, False)
        without, with_them = (fitted(graph, y, nodes) for nodes in (some, [*some, *top[:20]]))
        gains.append(with_them.score(range(N), y) - without.score(range(N), y))
    assert np.mean(gains) > -0.01


def test_hubs_are_predicted_and_explained_by_other_hubs(graph):
    y, top = classes_with("shifted", graph)
    model = fitted(graph, y, [*top[::3], *np.setdiff1d(range(60), top)])
    hub, ordinary = top[1], np.setdiff1d(range(60, N), top)
    assert model.score(top[1::3], y[top[1::3]]) > 0.8
    assert model.score(ordinary, y[ordinary]) > 0.8
    assert model.explain(hub).index[0] in top
    assert not np.isin(model.explain(ordinary[0]).index, top).any()
    assert model.expected_errors_ == pytest.approx((model.transduction_ != y).sum(), abs=0.08 * N)
    assert np.median(model.suspect_labels(N)[1]) > 0.5
    stored = pickle.loads(pickle.dumps(model))
    np.testing.assert_array_equal(stored.predict_proba(range(N)), model.predict_proba(range(N)))


def test_declared_and_unseen_classes_keep_their_columns(graph):
    y, top = classes_with("random", graph)
    nodes = [*top[:20], *np.setdiff1d(range(40), top)]
    model = fitted(graph, y, nodes, classes=list(range(25)))
    assert model.predict_proba(range(N)).shape == (N, 25)
    np.testing.assert_allclose(model.predict_proba(range(N)).sum(axis=1), 1)
    assert model.score(range(N), y) > fitted(graph, y, nodes).score(range(N), y) - 0.01


@pytest.mark.parametrize("hubs", ["random", "shifted"])
def test_questions_beat_random_ones_after_a_start_from_hubs(graph, hubs):
    y, top = classes_with(hubs, graph)

    def accuracy(strategy):
        model, start = SemiSupervisedSDPClassifier(graph, random_state=0), top[:10]
        learner = ActiveLearner(model, strategy, X_training=start[:, None], y_training=y[start])
        for _ in range(12):
            positions, nodes = learner.query(graph.nodes, n_instances=5)
            learner.teach(nodes, y[positions])
        return learner.score(graph.nodes, y)

    ours, by_lot = (
        np.mean([accuracy(strategy(random_state=seed)) for seed in range(3)])
        for strategy in (MEMCQueryStrategy, RandomQueryStrategy)
    )
    assert ours > by_lot


def asked_model(graph, y, seed, rounds):
    """Start from ten random labels, and ask five at a time."""
    asked = np.random.default_rng(seed).choice(N, 10, False)
    strategy = MEMCQueryStrategy(random_state=seed)
    for _ in range(rounds):
        asked = np.append(asked, strategy(fitted(graph, y, asked), graph.nodes, 5)[0])
    return fitted(graph, y, asked), asked


def test_the_first_questions_do_not_favour_hubs():
    graph = heavy_tailed(2)
    y, top = classes_with("random", graph)
    asked = [asked_model(graph, y, seed, 3)[1][10:] for seed in range(8)]
    assert np.isin(asked, top).mean() < 1.5 * len(top) / N


def test_questions_do_not_talk_the_estimate_into_classes_that_follow_nothing(graph):
    excess = []
    for seed in range(24):
        y = np.random.default_rng(50 + seed).integers(2, size=N)
        model, _ = asked_model(graph, y, seed, 8)
        excess.append(model.expected_accuracy_ - model.score(range(N), y))
    assert np.mean(excess) < 0.125
