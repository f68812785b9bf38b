"""The estimator with ``graph=``."""

import copy
import gc
import os
import pickle
import shutil
import subprocess
import sys
import weakref
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from sklearn.base import clone
from sklearn.exceptions import ConvergenceWarning, NotFittedError
from sklearn.metrics import adjusted_rand_score

import skmemc
from skmemc import Graph
from skmemc import SemiSupervisedSDPClassifier as Classifier
from skmemc.datasets import make_sbm

A, TRUTH = make_sbm(150, 3, 40, 3, random_state=0)
GRAPH = Graph(A)
KNOWN = np.concatenate([np.flatnonzero(k == TRUTH)[:4] for k in range(3)])
NAMES = np.array(["pear", "apple", "fig"])
both_modes = pytest.mark.parametrize(
    "mode", [{}, {"degree_correction": False, "refine": False}], ids=["default", "paper"]
)


def fit(graph=GRAPH, X=KNOWN, y=NAMES[TRUTH[KNOWN]], **parameters):
    return Classifier(graph, **{"random_state": 0, **parameters}).fit(X, y)


@both_modes
@pytest.mark.parametrize(
    "name", ["embedding_", "simplex_", "label_distributions_", "transduction_", "communities_"]
)
def test_changing_a_fitted_array_leaves_the_model_alone(mode, name):
    changed, untouched = fit(**mode), fit(**mode)
    getattr(changed, name)[:] = getattr(changed, name)[0]
    changed.predict_proba(GRAPH.nodes)[:] = 0
    assert changed.objective_ == untouched.objective_
    assert changed.duality_gap() == untouched.duality_gap()
    assert_array_equal(changed.predict_proba(GRAPH.nodes), untouched.predict_proba(GRAPH.nodes))


@both_modes
def test_fitted_attributes(mode):
    classifier = fit(**mode)
    assert_array_equal(classifier.classes_, ["apple", "fig", "pear"])
    assert classifier.score(GRAPH.nodes, NAMES[TRUTH]) > 0.9
    assert_array_equal(classifier.transduction_, classifier.predict(GRAPH.nodes))
    assert_array_equal(
        classifier.label_distributions_[::-1], classifier.predict_proba(GRAPH.nodes[::-1])
    )
    assert np.mean(classifier.classes_[classifier.communities_] == NAMES[TRUTH]) > 0.9
    assert_allclose(np.linalg.norm(classifier.embedding_, axis=1), 1, atol=1e-5)
    vertices = classifier.simplex_[classifier.communities_[KNOWN]]
    assert_allclose(classifier.embedding_[KNOWN], vertices, atol=1e-5)
    assert classifier.p_ > classifier.q_
    assert classifier.objective_ > 0
    assert classifier.duality_gap() < 0.05
    assert classifier.expected_accuracy_ == pytest.approx(1 - classifier.expected_errors_ / 150)


def test_unfitted():
    classifier = Classifier(GRAPH)
    assert not hasattr(classifier, "transduction_")
    for call in classifier.duality_gap, classifier.suspect_labels, lambda: classifier.predict([0]):
        with pytest.raises(NotFittedError):
            call()


def test_the_form_of_the_input_does_not_matter():
    expected = fit().label_distributions_
    named = nx.relabel_nodes(nx.from_scipy_sparse_array(A), lambda node: ("n", node))
    partial = pd.Series(NAMES[TRUTH]).where(np.isin(range(150), KNOWN))
    repeated = np.r_[KNOWN[::-1], KNOWN[:2]]
    for classifier in [
        fit(A.toarray().tolist()),
        fit(Graph(sparse.triu(A) * 1e-300, directed=False)),
        fit(named, [("n", node) for node in KNOWN]),
        fit(X=GRAPH.nodes, y=partial),
        fit(X=repeated[:, None], y=NAMES[TRUTH[repeated, None]]),
        fit(X=np.r_[KNOWN, KNOWN], y=[*NAMES[TRUTH[KNOWN]], *[None] * len(KNOWN)]),
        fit(None, A, partial, affinity="precomputed"),
    ]:
        assert_array_equal(classifier.label_distributions_, expected)


def test_weights_are_used():
    edges = [(0, 1), (0, 2), (1, 2), (3, 4), (3, 5), (4, 5)]
    for heavy, light, side in (2, 3, "left"), (3, 2, "right"):
        graph = Graph.from_edges([*edges, (6, heavy, 2), (6, light, 0.1)])
        assert fit(graph, [0, 1, 4, 5], ["left", "left", "right", "right"]).predict([6]) == side


@pytest.mark.parametrize("classes", [[True, False], [2.0, 1.0], [-1, 1], ["b", "a"]])
def test_predictions_are_of_the_users_kind(classes):
    classifier = fit(X=[0, 149], y=classes, missing_label=None)
    assert repr(classifier.predict([0, 149]).tolist()) == repr(classes)


@both_modes
@pytest.mark.parametrize(("X", "y"), [(GRAPH.nodes, None), ([], []), ([0, 1], [-1, np.nan])])
def test_no_label_is_community_detection(mode, X, y):
    classifier = fit(X=X, y=y, n_communities=3, **mode)
    assert adjusted_rand_score(TRUTH, classifier.communities_) > 0.8
    assert classifier.label_distributions_.shape == (150, 0)
    assert_array_equal(classifier.predict([0, 1]), [-1, -1])
    with pytest.raises(NotFittedError, match="communities_"):
        classifier.predict_proba([0])


@both_modes
@pytest.mark.parametrize("n_seen", [1, 2])
def test_unseen_communities_come_after_the_classes(mode, n_seen):
    known = KNOWN[: 4 * n_seen]
    classifier = fit(X=known, y=NAMES[TRUTH[known]], n_communities=3, **mode)
    assert classifier.predict_proba(GRAPH.nodes).shape == (150, n_seen)
    assert_allclose(classifier.label_distributions_.sum(axis=1), 1)
    assert_array_equal(classifier.classes_[classifier.communities_[known]], NAMES[TRUTH[known]])
    assert np.mean(classifier.communities_[TRUTH == 2] >= n_seen) > 0.7


@both_modes
def test_every_node_labelled(mode):
    classifier = fit(X=GRAPH.nodes, y=TRUTH[::-1], **mode)
    assert_array_equal(classifier.transduction_, TRUTH[::-1])
    assert classifier.expected_accuracy_ == 1


@both_modes
def test_a_label_against_all_neighbours_is_kept_and_suspected(mode):
    y = TRUTH.copy()
    y[7] = (y[7] + 1) % 3
    graph = Graph.from_edges(np.transpose(A.nonzero()) + 1000)
    classifier = fit(graph, graph.nodes, y, **mode)
    assert classifier.predict([1007]) == y[7]
    nodes, support = classifier.suspect_labels(3)
    assert (nodes[0], len(nodes)) == (1007, 3)
    assert support[0] < 0.3
    assert (np.diff(support) >= 0).all()


@both_modes
def test_nodes_that_no_label_reaches_show_doubt(mode):
    graph = sparse.block_diag([A, sparse.csr_array((2, 2)), np.eye(3, k=1)])
    probabilities = fit(graph, **mode).label_distributions_
    assert_allclose(probabilities.sum(axis=1), 1)
    if not mode:  # The paper's program uses such nodes to balance the communities.
        assert probabilities[150:].max() < 0.7


@both_modes
@pytest.mark.parametrize("n", [1, 2, 3, 12])
@pytest.mark.parametrize("shape", [nx.empty_graph, nx.complete_graph, nx.path_graph])
def test_degenerate_graphs(mode, n, shape):
    for count in range(min(n, 2) + 1):
        classifier = fit(shape(n), range(count), range(count), **mode)
        assert_array_equal(classifier.transduction_[:count], range(count))
        assert_allclose(classifier.label_distributions_.sum(axis=1), count > 0)
        assert np.isfinite([classifier.objective_, classifier.expected_errors_]).all()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"graph": np.ones((4, 5))}, r"square.*\(4, 5\)"),
        ({"graph": 3}, "square matrix"),
        ({"X": [0, 150], "y": [0, 1]}, "Unknown node 150"),
        ({"X": [4, 5, 4], "y": ["a", "b", "c"]}, "Node 4 has two different labels, 'a' and 'c'"),
        ({"X": [0, 1, 2], "y": [0, 1]}, "3 and 2"),
        ({"X": np.ones((12, 4))}, "node ids.*affinity='knn'"),
        ({"p": 1}, "p must.*got 1"),
        ({"q": np.nan}, "q must.*got nan"),
        ({"p": 0.2, "q": 0.2}, "equal.*0.2"),
        ({"n_communities": 2}, "3 classes.*n_communities=2.*fig"),
        ({"n_communities": 3.5}, "n_communities.*3.5"),
        ({"n_communities": 257}, "at most 256, got 257"),
        ({"solver": "mosek"}, "lowrank.*mosek"),
        ({"affinity": "rbf"}, "affinity.*rbf"),
        ({"affinity": "precomputed"}, "both"),
        ({"rank": 1}, "rank.*at least 2, got 1"),
        ({"rank": 10**9}, "Too large"),
        ({"tol": -1}, "tol.*-1"),
        ({"max_iter": 0}, "max_iter.*0"),
        ({"refine": "no"}, "refine.*'no'"),
        ({"random_state": "x"}, "random_state.*'x'"),
        ({"X": range(300), "y": range(300)}, "300 classes.*regression"),
        ({"X": GRAPH.nodes, "y": np.linspace(0, 1, 150)}, "regression"),
        ({"graph": sparse.coo_array((10**8, 10**8))}, "Too large.*100,000,000 nodes"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(ValueError, match=message):
        fit(**arguments)


def test_a_refused_fit_keeps_the_last_one():
    classifier = fit()
    before = classifier.predict(GRAPH.nodes)
    with pytest.raises(ValueError, match="two different labels"):
        classifier.fit([0, 0], ["x", "y"])
    assert_array_equal(classifier.predict(GRAPH.nodes), before)


def test_convergence_warning():
    with pytest.warns(ConvergenceWarning, match="max_iter=1 "):
        fit(max_iter=1, refine=False)


def test_score_leaves_unlabelled_rows_out():
    classifier = fit(X=[0, 1, 2], y=["a", "b", "b"])
    y = ["a", "unseen", "b", None]
    assert classifier.score(range(4), y) == pytest.approx(2 / 3)
    assert classifier.score(range(4), y, sample_weight=[1, 2, 1, 50]) == 0.5
    with pytest.raises(ValueError, match="label to score"):
        classifier.score([0], [-1])


@pytest.mark.parametrize("graph", [GRAPH, A, A.toarray(), A.tolil(), nx.Graph(A)], ids=type)
def test_copies_share_the_graph(graph):
    classifier = fit(graph)
    assert not hasattr(clone(classifier), "model_")
    for twin in clone(classifier), copy.deepcopy(classifier):
        assert twin.get_params()["graph"] is graph
        assert twin.fit([0, 1], [0, 1]).graph_ is classifier.graph_
    assert len(classifier.classes_) == 3


@pytest.mark.parametrize(
    "form", [np.array, np.asfortranarray, sparse.csr_array, sparse.csc_matrix, sparse.lil_array]
)
def test_a_matrix_changed_in_place_is_read_again(form):
    matrix = form(nx.to_numpy_array(nx.cycle_graph(5)))
    classifier = fit(matrix, [0], [0])
    # The second change keeps the number of entries and their sum.
    for changes in {(0, 1): 3}, {(0, 1): 1, (4, 3): 3}:
        for place, weight in changes.items():
            matrix[place] = weight
        assert classifier.fit([0], [0]).graph_.fingerprint == Graph(matrix).fingerprint


def test_a_networkx_graph_changed_in_place_is_read_again():
    source = nx.path_graph(4)
    classifier = fit(source, [0], [0])
    source.add_edge(3, "new")
    assert classifier.fit(["new"], [0]).graph_.n_nodes == 5


def test_a_converted_graph_ends_with_its_matrix():
    graph = weakref.ref(fit(A.copy()).graph_)
    gc.collect()
    assert graph() is None


def test_warm_start_forgets_removed_labels():
    warm = fit(X=GRAPH.nodes, y=np.arange(150) % 3, warm_start=True)
    warm.fit(KNOWN, NAMES[TRUTH[KNOWN]])
    assert_array_equal(warm.label_distributions_, fit().label_distributions_)


def test_warm_start_follows_new_classes():
    warm = Classifier(GRAPH, warm_start=True, random_state=0)
    for count in range(len(KNOWN) + 1):
        known = KNOWN[::-1][:count]
        warm.fit(known, NAMES[TRUTH[known]])
    assert warm.score(GRAPH.nodes, NAMES[TRUTH]) > 0.9


def test_model_for_changes_nothing():
    classifier = Classifier(A, random_state=np.random.RandomState(0))
    before = pickle.dumps(classifier)
    model, nodes = classifier.model_for([[5], [2]])
    assert (model.n_seen, nodes.tolist()) == (0, [5, 2])
    assert pickle.dumps(classifier) == before
    assert classifier.fit([0], [0]).model_for([5])[0] is classifier.model_


def test_pickle():
    classifier = fit(A)
    again = pickle.loads(pickle.dumps(classifier))
    assert_array_equal(again.predict_proba(GRAPH.nodes), classifier.label_distributions_)
    assert again.model_.graph is again.graph_
    with pytest.raises(ValueError, match="format 99.*Upgrade"):
        again.__setstate__({**classifier.__getstate__(), "_format": 99})


def test_global_random_state_is_left_alone():
    before = pickle.dumps(np.random.get_state())  # noqa: NPY002
    fit(random_state=None)
    assert pickle.dumps(np.random.get_state()) == before  # noqa: NPY002


def test_fits_in_a_thread_pool():
    matrix = A.copy()
    with ThreadPoolExecutor(4) as pool:
        fits = list(pool.map(lambda seed: fit(matrix, random_state=seed), range(8)))
    for seed, classifier in enumerate(fits):
        assert classifier.graph_ is fits[0].graph_
        assert_array_equal(
            classifier.label_distributions_, fit(random_state=seed).label_distributions_
        )


def test_read_only_install(tmp_path):
    # Permissions do not stop root, so a file stands wherever a cache could be made.
    package = tmp_path / "skmemc"
    shutil.copytree(Path(skmemc.__file__).parent, package, ignore=lambda *_: ["__pycache__"])
    for folder in [package, *filter(Path.is_dir, package.rglob("*"))]:
        (folder / "__pycache__").touch()
    blocked = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], package / "__pycache__")
    code = """
import numpy, skmemc
pairs = numpy.kron(numpy.eye(2), numpy.ones((3, 3)))
model = skmemc.SemiSupervisedSDPClassifier(pairs, refine=False)  # Every kernel is still imported.
print(skmemc.__file__, *model.fit([0, 3], [0, 1]).transduction_)
"""
    printed = subprocess.check_output(
        [sys.executable, "-c", code], cwd=tmp_path, env={**os.environ, **blocked}, text=True
    )
    assert printed.strip() == f"{package / '__init__.py'} 0 0 0 1 1 1"
