import pickle
import subprocess
import sys

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from modAL.models import ActiveLearner, Committee
from modAL.uncertainty import uncertainty_sampling
from numpy.testing import assert_array_equal
from scipy import sparse
from sklearn.datasets import make_blobs
from sklearn.decomposition import PCA
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from skmemc import (
    Graph,
    MEMCQueryStrategy,
    MinDegreeQueryStrategy,
    RandomQueryStrategy,
    SemiSupervisedSDPClassifier,
    repair_modal,
)
from skmemc.datasets import make_sbm

NODES = np.arange(60).reshape(-1, 1)
FIRST = np.array([0, 25, 50])
FEATURES, KINDS = make_blobs(60, 4, centers=3, random_state=0)


def classifier(graph=None, n_communities=3):
    return SemiSupervisedSDPClassifier(graph, n_communities=n_communities, random_state=0)


def run(learner, pool, labels, rounds, **options):
    asked = []
    for _ in range(rounds):
        index, rows = learner.query(pool)
        learner.teach(rows, labels[index], **options)
        asked += index.tolist()
    return asked


def test_forty_rounds_from_a_cold_start_with_string_labels():
    adjacency, labels = make_sbm(400, 4, 28, 3, random_state=0)
    names = np.array(["ash", "birch", "cedar", "douglas fir"])[labels]
    nodes = np.arange(400).reshape(-1, 1)
    learner = ActiveLearner(classifier(adjacency, 4), MEMCQueryStrategy(random_state=0))
    assert len(set(run(learner, nodes, names, 40))) == 40
    assert np.mean(learner.predict(nodes) == names) > 0.9


@pytest.mark.parametrize("first", [FIRST[:0], FIRST], ids=["cold", "first labels"])
def test_no_node_is_asked_twice(strategy, blocks, first):
    graph, labels = blocks
    start = (NODES[first], labels[first]) if len(first) else ()
    learner = ActiveLearner(classifier(graph), strategy, *start)
    assert len({*run(learner, NODES, labels, 8), *first}) == 8 + len(first)


@pytest.mark.parametrize(
    "form",
    [np.array, np.ndarray.tolist, sparse.csr_matrix, pd.DataFrame, lambda x: pd.Series(x.ravel())],
    ids=["array", "list", "sparse", "frame", "series"],
)
@pytest.mark.parametrize("answer", [np.array, list, pd.Series], ids=["array", "list", "series"])
def test_shrinking_pools_of_every_form(blocks, form, answer):
    graph, labels = blocks
    learner = ActiveLearner(classifier(graph), RandomQueryStrategy(0))
    left = np.arange(8)[::-1]
    while len(left):
        index, rows = learner.query(form(NODES[left]), n_instances=3)
        learner.teach(rows, answer(labels[left[index]]))
        left = np.delete(left, index)
    assert_array_equal(np.flatnonzero(learner.estimator.model_.labels.is_given), np.arange(8))


def test_answers_as_a_column_join_flat_first_labels(blocks):
    graph, labels = blocks
    learner = ActiveLearner(classifier(graph), RandomQueryStrategy(0), NODES[FIRST], labels[FIRST])
    _, node = learner.query(NODES)
    learner.teach(node, labels[node])
    assert_array_equal(learner.y_training, labels[learner.X_training.ravel()])


@pytest.mark.parametrize("graph", [nx.florentine_families_graph(), nx.grid_2d_graph(3, 4)])
def test_named_nodes_and_unknown_answers(graph):
    nodes = Graph(graph).nodes
    learner = ActiveLearner(classifier(graph), RandomQueryStrategy(0))
    for answer in "a", None, "bb":
        _, node = learner.query(nodes)
        learner.teach(node, [answer])
    assert learner.predict(node).tolist() == ["bb"]
    assert learner.estimator.classes_.tolist() == ["a", "bb"]


@pytest.mark.parametrize("features", [False, True])
def test_bootstrap_never_brings_a_labelled_node_back(blocks, features, monkeypatch):
    # modAL resamples with NumPy's global generator.
    monkeypatch.setattr(np.random, "choice", np.random.RandomState(0).choice)
    graph, pool, labels = (None, FEATURES, KINDS) if features else (blocks[0], NODES, blocks[1])
    learner = ActiveLearner(classifier(graph), RandomQueryStrategy(0))
    assert sorted(run(learner, pool[:20], labels, 20, bootstrap=True)) == list(range(20))


@pytest.mark.parametrize("on_transformed", [False, True])
@pytest.mark.parametrize("form", [np.array, pd.DataFrame])
def test_a_pipeline_of_features_with_the_pool_in_the_graph(on_transformed, form):
    pipeline = make_pipeline(StandardScaler(), PCA(3), classifier())
    X = form(FEATURES)
    learner = ActiveLearner(
        pipeline, MEMCQueryStrategy(random_state=0), X, np.full(60, -1), False, on_transformed
    )
    assert len(set(run(learner, X, KINDS, 12))) == 12
    assert learner.score(X, KINDS) > 0.9


def test_a_committee_whose_members_have_seen_different_classes(strategy, blocks):
    graph, labels = blocks
    seen = [np.flatnonzero(labels == 0)[:3], np.flatnonzero(labels > 0)[::8]]
    members = [
        ActiveLearner(classifier(graph), X_training=NODES[rows], y_training=labels[rows])
        for rows in seen
    ]
    committee = Committee(members, strategy)
    assert committee.predict_proba(NODES).shape == (60, 3)
    index, _ = committee.query(NODES, n_instances=60)
    assert_array_equal(np.sort(index), np.setdiff1d(NODES, np.concatenate(seen)))
    run(committee, NODES, labels, 10)
    assert committee.score(NODES, labels) > 0.6


@pytest.mark.parametrize("classes", [["a", "b"], [3, 7]])
@pytest.mark.parametrize("form", [list, np.array, pd.Series])
def test_nan_is_no_label(blocks, classes, form):
    learner = ActiveLearner(classifier(blocks[0]), RandomQueryStrategy(0))
    for answer in np.nan, classes[0], np.nan, classes[1]:
        learner.teach(learner.query(NODES, random_tie_break=True)[1], form([answer]))
    assert repr(learner.estimator.classes_.tolist()) == repr(classes)
    with pytest.raises(ValueError, match="inconsistent"):
        learner.teach(NODES[:2], form([np.nan]))


def test_modal_own_strategy(blocks):
    graph, labels = blocks
    repair_modal()
    learner = ActiveLearner(classifier(graph), uncertainty_sampling, NODES[FIRST], labels[FIRST])
    assert len(set(run(learner, NODES, labels, 10))) == 10
    assert learner.score(NODES, labels) > 0.8


def test_min_degree_follows_its_first_ranking_through_a_run():
    adjacency, labels = make_sbm(60, 2, 5, 2, random_state=0)
    strategy = MinDegreeQueryStrategy(random_state=0)
    learner = ActiveLearner(SemiSupervisedSDPClassifier(adjacency), strategy)
    first = strategy.scores(learner, NODES)
    assert_array_equal(first[run(learner, NODES, labels, 30)], np.sort(first)[::-1][:30])


@pytest.mark.parametrize("error", [KeyboardInterrupt, MemoryError])
def test_query_does_not_swallow_an_interruption(blocks, error):
    pending = [error]

    class Interrupted(RandomQueryStrategy):
        def _score(self, *arguments):
            if pending:
                raise pending.pop()
            return super()._score(*arguments)

    with pytest.raises(error):
        ActiveLearner(classifier(blocks[0]), Interrupted()).query(NODES)
    pending.append(error)
    with pytest.raises(error):
        Committee([ActiveLearner(classifier(blocks[0]))], Interrupted()).query(NODES)


def test_a_wrapper_that_returns_positions_alone_still_works(blocks):
    strategy = RandomQueryStrategy(0)
    learner = ActiveLearner(classifier(blocks[0]), lambda *call: strategy(*call)[0])
    assert learner.query(NODES)[1].shape == (1, 1)


@pytest.mark.parametrize("features", [False, True])
def test_only_new_repeats_no_question_until_fit_starts_afresh(strategy, blocks, features):
    graph, pool, labels = (None, FEATURES, KINDS) if features else (blocks[0], NODES, blocks[1])
    learner = ActiveLearner(classifier(graph), strategy)
    assert sorted(run(learner, pool[:6], labels, 6, only_new=True)) == list(range(6))
    learner.fit(pool[:1], labels[:1])
    assert len(learner.query(pool[:6], n_instances=6)[0]) == 5


@pytest.mark.parametrize("only_new", [False, True])
@pytest.mark.parametrize("form", [pd.DataFrame, np.ndarray.tolist])
def test_bootstrap_of_tables_and_lists(blocks, form, only_new):
    graph, labels = blocks
    learner = ActiveLearner(classifier(graph), RandomQueryStrategy(0))
    for _ in range(4):
        index, rows = learner.query(form(NODES), n_instances=3)
        learner.teach(rows, pd.Series(labels).iloc[index], bootstrap=True, only_new=only_new)
    given = learner.estimator.to_frame().query("given")
    assert len(given) > 0
    assert_array_equal(given["label"], labels[given.index])


def test_modal_expected_error_reduction(blocks):
    repair_modal()
    from modAL.expected_error import expected_error_reduction

    graph, labels = blocks
    start = NODES[FIRST], labels[FIRST]
    learner = ActiveLearner(classifier(graph), expected_error_reduction, *start)
    assert learner.query(NODES[1:5])[1].item() in range(1, 5)


def python(code, *arguments):
    done = subprocess.run([sys.executable, "-c", code, *arguments], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_modal_is_patched_only_when_asked_for():
    python("""
import sys, pytest, skmemc
skmemc.Graph
strategy = skmemc.RandomQueryStrategy()
assert not [folder for folder in sys.path_importer_cache if "modAL" in folder]
assert not {"modAL", "cvxpy", "matplotlib"} & sys.modules.keys()
assert skmemc.datasets.make_sbm and "plot" in dir(skmemc)

path, sys.path = sys.path, []
with pytest.raises(ImportError, match="modAL-python.*`modal`"):
    skmemc.repair_modal()
sys.path = path

from modAL.models import ActiveLearner
from sklearn.dummy import DummyClassifier
ActiveLearner(DummyClassifier(), skmemc.RandomQueryStrategy()).teach([[0]], ["a"])
from modAL.expected_error import expected_error_reduction
""")


def test_an_unpickled_learner_can_be_taught_in_a_new_process(blocks, tmp_path):
    path = tmp_path / "learner.pickle"
    path.write_bytes(pickle.dumps(ActiveLearner(classifier(blocks[0]), RandomQueryStrategy())))
    python("import pickle, sys; pickle.load(open(sys.argv[1], 'rb')).teach([[0]], ['a'])", path)
