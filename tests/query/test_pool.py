import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from modAL.models import ActiveLearner
from numpy.testing import assert_array_equal
from scipy import sparse
from scipy.stats import chisquare
from skactiveml.classifier import SklearnClassifier
from sklearn.calibration import CalibratedClassifierCV
from sklearn.datasets import load_digits, make_blobs
from sklearn.decomposition import PCA
from sklearn.feature_selection import SelectKBest, chi2
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler

from skmemc import (
    EntropyQueryStrategy,
    MEMCQueryStrategy,
    RandomQueryStrategy,
    SemiSupervisedSDPClassifier,
)

KNOWN = np.arange(0, 60, 5)
UNKNOWN = np.setdiff1d(np.arange(60), KNOWN)
NODES = np.arange(60).reshape(-1, 1)


@pytest.fixture
def unfitted(blocks):
    return SemiSupervisedSDPClassifier(blocks[0], n_communities=3, random_state=0)


@pytest.fixture
def fitted(blocks, unfitted):
    return unfitted.fit(KNOWN, blocks[1][KNOWN])


def test_every_form_of_a_pool_gives_the_same_batch(strategy, fitted):
    positions, scores = strategy(fitted, NODES, n_instances=4)
    assert len(set(positions)) == len(scores) == 4
    frame = pd.DataFrame(NODES, index=np.arange(60)[::-1])
    for pool in NODES.ravel(), NODES.tolist(), range(60), frame, frame[0], sparse.coo_array(NODES):
        assert_array_equal(strategy(fitted, pool, n_instances=4)[0], positions)


def test_positions_refer_to_the_pool_as_passed(strategy, fitted):
    pool = np.array([5, 41, 0, 7, 41, 7, 10, 33])
    positions, _ = strategy(fitted, pool, n_instances=100)
    assert sorted(positions) == [1, 3, 7]
    scores = strategy.scores(fitted, pool)
    assert_array_equal(np.isneginf(scores), pool % 5 == 0)
    assert (scores[1], scores[3]) == (scores[4], scores[5])


def test_one_question_is_the_best_by_score(strategy, fitted):
    scores = strategy.scores(fitted, NODES)
    (position,), (score,) = strategy(fitted, NODES)
    assert scores[position] == scores.max() == pytest.approx(score)


def test_a_shrunken_pool_gives_the_same_node(strategy, fitted):
    assert UNKNOWN[strategy(fitted, UNKNOWN)[0]] == strategy(fitted, NODES)[0]


@pytest.mark.parametrize(
    ("pool", "n_instances", "message"),
    [
        ([], 1, "empty"),
        (NODES[:0], 1, "empty"),
        (KNOWN, 1, "Nothing is left"),
        (7, 1, "sequence of rows"),
        ([1, 60], 1, "60"),
        (np.ones((4, 3)), 1, "node ids"),
        (NODES, 0, "n_instances.*0"),
        (NODES, 1.5, "n_instances.*1.5"),
    ],
)
def test_bad_calls_name_their_cause(strategy, fitted, pool, n_instances, message):
    with pytest.raises(ValueError, match=message):
        strategy(fitted, pool, n_instances)


def test_a_call_leaves_the_learner_as_it_was(strategy, blocks, unfitted):
    for _ in ("unfitted", "fitted"):
        before = dict(vars(unfitted))
        strategy(unfitted, NODES, 3)
        assert vars(unfitted).keys() == before.keys()
        assert all(vars(unfitted)[name] is value for name, value in before.items())
        unfitted.fit(KNOWN, blocks[1][KNOWN])
    probabilities = unfitted.predict_proba(NODES)
    strategy(unfitted, NODES, 3)
    assert_array_equal(unfitted.predict_proba(NODES), probabilities)


def test_a_pickled_strategy_asks_the_same(strategy, fitted):
    positions, _ = strategy(fitted, NODES, 3)
    assert_array_equal(pickle.loads(pickle.dumps(strategy))(fitted, NODES, 3)[0], positions)


@pytest.mark.parametrize("graph", [nx.empty_graph(5), nx.Graph([(0, 1), (2, 3), (4, 4)])])
@pytest.mark.parametrize("y", [None, ["a"] + [None] * 4])
def test_graphs_in_pieces_have_finite_scores(strategy, graph, y):
    model = SemiSupervisedSDPClassifier(graph, random_state=0).fit(range(5), y)
    assert np.isfinite(strategy.scores(model, [1, 2, 3, 4])).all()


def test_precomputed_pools_are_rows_of_the_matrix(strategy, blocks):
    graph, labels = blocks
    y = np.where(np.arange(60) % 5 == 0, labels, -1)
    model = SemiSupervisedSDPClassifier(affinity="precomputed").fit(graph.adjacency, y)
    positions, _ = strategy(model, graph.adjacency[[3, 5, 8]], 3)
    assert sorted(positions) == [0, 2]


def test_wrappers_are_looked_through(blocks, unfitted):
    labels = blocks[1]
    masked = np.where(np.arange(60) % 5 == 0, labels, -1)
    strategy = RandomQueryStrategy(0)
    for wrapper, X, y in [
        (make_pipeline("passthrough", unfitted), NODES[KNOWN], labels[KNOWN]),
        (GridSearchCV(unfitted, {"refine": [True, False]}, cv=2), NODES[KNOWN], labels[KNOWN]),
        (SklearnClassifier(unfitted, classes=[0, 1, 2], missing_label=-1), NODES, masked),
    ][::-1]:
        assert len(strategy(wrapper, NODES, 60)[0]) == 60
        assert_array_equal(np.sort(strategy(wrapper.fit(X, y), NODES, 60)[0]), UNKNOWN)


def test_a_pipeline_transforms_the_pool(blocks, unfitted):
    frame = pd.DataFrame({"age": 30, "id": np.arange(60)[::-1]})
    pipeline = make_pipeline(FunctionTransformer(lambda rows: rows[["id"]]), unfitted)
    pipeline.fit(frame.iloc[:10], blocks[1][frame["id"][:10]])
    assert sorted(RandomQueryStrategy()(pipeline, frame, 60)[0]) == list(range(10, 60))


def test_the_steps_of_an_unfitted_pipeline_stay_unfitted():
    X, _ = make_blobs(40, random_state=0)
    pipeline = make_pipeline(StandardScaler(), PCA(2), SemiSupervisedSDPClassifier())
    RandomQueryStrategy()(pipeline, X)
    assert not hasattr(pipeline[0], "mean_")


def test_learners_whose_labels_are_unknown_are_refused(blocks, unfitted):
    with pytest.raises(ValueError, match="LogisticRegression"):
        RandomQueryStrategy()(make_pipeline(LogisticRegression()), NODES)
    calibrated = CalibratedClassifierCV(unfitted, cv=2).fit(NODES, blocks[1])
    with pytest.raises(ValueError, match="CalibratedClassifierCV is fitted"):
        RandomQueryStrategy()(calibrated, NODES)


def test_a_batch_by_entropy_is_the_best_by_score(fitted):
    strategy = EntropyQueryStrategy(random_state=0)
    best = np.sort(strategy.scores(fitted, NODES))[::-1]
    for count in 1, 7, 48:
        assert_array_equal(strategy(fitted, NODES, count)[1], best[:count])


def test_ties_are_broken_evenly():
    model = SemiSupervisedSDPClassifier(nx.empty_graph(5), random_state=0).fit([1, 4], ["a", "b"])
    picks = [EntropyQueryStrategy(random_state=seed)(model, range(4))[0][0] for seed in range(300)]
    assert chisquare(np.bincount(picks)[[0, 2, 3]]).pvalue > 0.001


def textbook_loop(estimator, form, n_rounds):
    """Return a learner that was taught as in modAL's own examples, and the digits."""
    X, y = load_digits(return_X_y=True)
    learner = ActiveLearner(estimator, MEMCQueryStrategy(random_state=0), form(X[:10]), y[:10])
    left = np.arange(10, len(y))
    for _ in range(n_rounds):
        positions, rows = learner.query(form(X[left]), n_instances=5)
        learner.teach(rows, y[left[positions]])
        left = np.delete(left, positions)
    return learner, form(X), y


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("form", [np.asarray, pd.DataFrame, sparse.csr_matrix])
@pytest.mark.parametrize("steps", [[], [FunctionTransformer()]])
def test_a_modal_learner_of_feature_rows_learns_from_its_pool(form, steps):
    classifier = SemiSupervisedSDPClassifier(random_state=0)
    learner, X, y = textbook_loop(
        make_pipeline(*steps, classifier) if steps else classifier, form, 6
    )
    assert learner.score(X, y) > 0.95 and len(learner.y_training) == 40
    assert classifier.graph_.n_nodes == len(y)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_a_learner_that_cannot_use_its_pool_says_once_what_to_write():
    pipeline = make_pipeline(SelectKBest(chi2, k=20), SemiSupervisedSDPClassifier())
    with pytest.warns(UserWarning) as warned:
        textbook_loop(pipeline, np.asarray, 2)
    assert sum("Graph.from_features" in str(warning.message) for warning in warned) == 1
