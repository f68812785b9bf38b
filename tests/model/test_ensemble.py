"""Plain rules that one learner finds must reach the predictions, and noise must cost nothing."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn.ensemble import HistGradientBoostingClassifier
from sklearn.metrics import roc_auc_score
from sklearn.preprocessing import normalize

from skmemc import Graph, MEMCQueryStrategy, SearchQueryStrategy, SemiSupervisedSDPClassifier
from skmemc.datasets import make_sbm

N = 1500
NODES = np.arange(N)


def linked(sources, targets, n=N):
    one_way = sparse.csr_array((np.ones(len(sources)), (sources, targets)), shape=(n, n))
    return ((one_way + one_way.T) > 0).astype(float)


NOISE = linked(*np.random.default_rng(0).integers(N, size=(2, 3 * N)))


def fit(graph, y, count, **parameters):
    model = SemiSupervisedSDPClassifier(graph, random_state=0, **parameters)
    return model.fit(NODES[:count], y[:count])


def columns(width, seed=1):
    return np.random.default_rng(seed).normal(size=(N, width))


RULES = {
    "threshold": (150, lambda X: X[:, 7] > 0.3),
    "band": (40, lambda X: abs(X[:, 7]) < 0.7),
    "pair": (6, lambda X: X[:, 0] * X[:, 1] > 0),
    "three classes": (20, lambda X: (X[:, 2] > 0) * (1 + (X[:, 5] > 0))),
}


@pytest.mark.parametrize("rule", RULES)
def test_a_rule_on_the_features_is_learned_as_well_as_by_boosting(rule):
    width, classes_of = RULES[rule]
    ours, boosting = [], []
    for X in columns(width, 1), columns(width, 2):
        y = classes_of(X).astype(int)
        model = fit(Graph(NOISE, features=X), y, 400)
        boosted = HistGradientBoostingClassifier(max_iter=40).fit(X[:400], y[:400])
        ours.append(model.score(NODES[400:], y[400:]))
        boosting.append(boosted.score(X[400:], y[400:]))
        assert model.reliance_.idxmax() == "features"
        assert model.expected_accuracy_ == pytest.approx(model.score(NODES, y), abs=0.05)
    assert np.mean(ours) > np.mean(boosting) - 0.03 > 0.9


@pytest.mark.parametrize("n_labels", [30, 60, 61, 100])
@pytest.mark.parametrize("width", [30, 33, 66, 300])
def test_one_column_that_is_the_class_is_found_at_any_size(width, n_labels):
    X, y = columns(width), np.random.default_rng(2).integers(2, size=N)
    X[:, 3] = y
    assert fit(Graph(NOISE, features=X), y, n_labels).score(NODES, y) > 0.95


def test_questions_go_where_the_trees_doubt():
    X = columns(40)
    model = fit(Graph(NOISE, features=X), abs(X[:, 7]) < 0.7, 300)
    asked = MEMCQueryStrategy(random_state=0)(model, NODES, 10)[0]
    distances = abs(abs(X[:, 7]) - 0.7)
    assert np.median(distances[asked]) < np.quantile(distances, 0.15)


def test_a_search_and_the_reliance_follow_the_rule_of_a_rare_class():
    X = columns(10)
    y = (abs(X[:, 0]) < 0.25) & (abs(X[:, 1]) < 0.5)
    model = fit(Graph(NOISE, features=X), y, 600)
    found = SearchQueryStrategy(True, random_state=0)(model, NODES, 30)[0]
    assert y.mean() < 0.1 and y[found].mean() > 0.85
    assert model.reliance_["features"] > 0.5


def test_features_that_count_a_class_among_the_neighbours():
    rng = np.random.default_rng(3)
    links, y = linked(*rng.integers(N, size=(2, 3 * N))), rng.random(N) < 0.25
    shares = normalize(links, "l1") @ y
    model = fit(Graph(links, features=shares[:, None]), y, 1100)
    assert roc_auc_score(y[1100:], model.predict_proba(NODES[1100:])[:, 1]) > 0.95


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("size", "k"), [(75, 2), (30, 3)])
def test_one_label_in_each_clear_community(size, k, seed):
    rng, group, known = np.random.default_rng(seed), NODES // size, NODES[::size]
    y, sources = rng.integers(k, size=len(known))[group], rng.integers(N, size=5 * N)
    inside = group[sources] * size + rng.integers(size, size=5 * N)
    links = linked(sources, np.where(rng.random(5 * N) < 0.95, inside, rng.permutation(sources)))
    model = SemiSupervisedSDPClassifier(Graph(links), random_state=0).fit(known, y[known])
    assert model.score(NODES, y) > 0.95


def test_weights_that_say_nothing_cost_little():
    links, y = make_sbm(N, 3, 26, 2, random_state=0)
    weights = sparse.triu(links).tocsr().astype(float)
    weights.data = 10 ** np.random.default_rng(0).uniform(0, 6, weights.nnz)
    known = np.random.default_rng(0).choice(N, 60, replace=False)
    model = SemiSupervisedSDPClassifier(Graph(weights + weights.T)).fit(known, y[known])
    assert model.score(NODES, y) > 0.96


def test_nodes_that_are_alike_do_not_give_their_held_out_labels_away():
    """Leaving out one label moves its twins' mean against it, which trees could read."""
    rng = np.random.default_rng(0)
    hub = rng.integers(12, size=N)
    y = rng.random(N) < np.where(hub % 2, 0.7, 0.3)
    graph = Graph(linked(NODES, N + hub, N + 12), features=pd.DataFrame({"g": [*"ab" * 756]}))
    model = fit(graph, y, 600, targets=NODES)
    assert model.score(NODES[600:], y[600:]) > 0.66
    assert 0.64 < 1 - model.expected_errors_ / (N - 600) < 0.75


def test_the_estimate_with_one_label_a_class_is_high_but_unsure():
    links, y = make_sbm(N, 10, 100, 1, random_state=0)
    known = np.unique(y, return_index=True)[1]
    model = SemiSupervisedSDPClassifier(Graph(links), random_state=0).fit(known, y[known])
    assert model.score(NODES, y) > 0.99 and model.expected_accuracy_ > 0.8
    assert model.expected_accuracy_interval_ == pytest.approx((10 / N, 1))


def test_the_interval_mostly_holds_and_narrows():
    holds, widths = [], []
    for seed in range(8):
        links, y = make_sbm(N, 3, 14 + seed, 3, random_state=seed)
        order, graph = np.random.default_rng(seed).permutation(N), Graph(links)
        for known in order[:40], order[:300]:
            model = SemiSupervisedSDPClassifier(graph, random_state=0).fit(known, y[known])
            low, high = model.expected_accuracy_interval_
            assert low <= model.expected_accuracy_ <= high
            holds.append(low <= model.score(NODES, y) <= high)
            widths.append(high - low)
    assert np.mean(holds) > 0.8
    assert np.mean(widths[1::2]) < 0.7 * np.mean(widths[::2]) < 0.2


def test_the_learner_in_the_contributors_guide_joins_the_ensemble(monkeypatch):
    guide = (Path(__file__).parents[2] / "CONTRIBUTING.md").read_text(encoding="utf-8")
    names = {}
    exec(guide.split("## Add a learner")[1].split("```python")[1].split("```")[0], names)
    monkeypatch.setattr("skmemc._learners.stacking.LEARNERS", (names["Vote"],))
    # Too many small cliques for the embeddings to tell apart.
    clique = NODES % 500
    y = np.random.default_rng(0).integers(3, size=500)[clique]
    graph = Graph(sparse.csr_array(clique[:, None] == clique))
    with_vote = fit(graph, y, 1000, p=0.001, q=0.5).score(NODES[1000:], y[1000:])
    monkeypatch.setattr("skmemc._learners.stacking.LEARNERS", ())
    assert with_vote > 0.99 > fit(graph, y, 1000, p=0.001, q=0.5).score(NODES[1000:], y[1000:])


@pytest.mark.parametrize("index_type", [np.int32, np.int64])
def test_two_words_together_among_hundreds(index_type):
    X = np.random.default_rng(0).random((N, 200)) < np.r_[0.5, 0.5, np.full(198, 0.03)]
    words = sparse.csr_array(X, dtype=float)
    indices = words.indices.astype(index_type), words.indptr.astype(index_type)
    graph = Graph(NOISE, features=sparse.csr_array((words.data, *indices), words.shape))
    assert fit(graph, X[:, 0] & X[:, 1], 300).score(NODES, X[:, 0] & X[:, 1]) > 0.97


@pytest.mark.filterwarnings("error")
def test_nearly_as_many_classes_as_labels():
    assert fit(Graph(NOISE, features=columns(3)), NODES % 70, 80).transduction_[79] == 9
