"""The estimator with feature rows, or rows of links, as X."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from sklearn.datasets import make_blobs
from sklearn.decomposition import PCA

from skmemc import Graph
from skmemc import SemiSupervisedSDPClassifier as Classifier
from skmemc.datasets import make_sbm

X, BLOB = make_blobs(120, n_features=4, random_state=0)
Y = np.where(np.arange(120) < 12, BLOB, -1)
Y[0] = (Y[0] + 1) % 3  # A label that only finding its row can give back.
A, TRUTH = make_sbm(120, 2, 30, 3, random_state=0)
SOME = np.where(np.arange(120) % 10 == 0, TRUTH, -1)
FORMS = [np.asarray, sparse.csr_matrix, sparse.coo_array, pd.DataFrame, np.ndarray.tolist]


def knn(X=X, y=Y, **parameters):
    return Classifier(random_state=0, **parameters).fit(X, y)


def precomputed(X=A, y=SOME):
    return knn(X, y, affinity="precomputed")


def test_features_give_the_result_of_their_graph():
    on_graph = knn(range(120), graph=Graph.from_features(X, 7))
    assert_array_equal(knn(n_neighbors=7).label_distributions_, on_graph.label_distributions_)


@pytest.mark.parametrize("fitted_form", FORMS[:2])
@pytest.mark.parametrize("form", FORMS)
def test_fitted_rows_are_found_and_new_ones_classified(fitted_form, form):
    classifier = knn(fitted_form(X[:80]), Y[:80])
    probabilities = classifier.predict_proba(form(X[::-1]))[::-1]
    assert_array_equal(probabilities[:80], classifier.label_distributions_)
    assert np.mean(probabilities[80:].argmax(axis=1) == BLOB[80:]) > 0.9


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_rounding_in_a_transformer_does_not_lose_a_label(dtype):
    step = PCA(3, whiten=True, svd_solver="full")
    fitted, again = step.fit_transform(X.astype(dtype)), step.transform(X[:12].astype(dtype))
    assert (fitted[:12] != again).any()
    assert_array_equal(knn(fitted).predict_proba(again), np.eye(3)[Y[:12]])


@pytest.mark.parametrize("unit", [1e-30, 1, 1e30])
def test_a_row_near_a_labelled_one_is_new(unit):
    assert knn(X * unit).predict_proba((X[:1] + 1e-6) * unit)[0, BLOB[0]] > 0.1


def test_a_few_fitted_rows_do_not_vote_for_the_commonest_class():
    few = np.concatenate([np.flatnonzero(k == BLOB)[:count] for k, count in enumerate([6, 2, 1])])
    assert knn(X[few], BLOB[few]).score(X, BLOB) > 0.9


def test_identical_rows_are_separate_nodes():
    twins, y = np.vstack([X[[20, 20, 20]], X]), np.r_[-1, 3, 4, Y]
    classifier = knn(twins, y)
    assert_array_equal(classifier.predict(twins)[1:3], [3, 4])
    assert classifier.predict(X[[20]]) in (3, 4)


def test_the_graph_is_built_again_only_for_other_features():
    features = X.copy()
    classifier = knn(features)
    first = classifier.graph_
    assert classifier.fit(features, BLOB).graph_ is first
    features[:] = X[::-1]
    assert classifier.predict(X[:1]) == BLOB[0]
    assert classifier.fit(features, Y).graph_.fingerprint != first.fingerprint
    assert classifier.set_params(n_neighbors=2).fit(features, Y).graph_.n_edges <= 240


@pytest.mark.parametrize("form", FORMS)
def test_a_pool_of_features_joins_the_graph(form):
    classifier = knn(form(X[:12]), Y[:12])
    model, nodes = classifier.model_for(form(X[::-1]))
    assert sorted(nodes) == list(range(120))
    assert_array_equal(model.labels.is_given[nodes], Y[::-1] >= 0)
    assert classifier.graph_.n_nodes == 12
    assert classifier.model_for(form(X[:5]))[0] is classifier.model_


@pytest.mark.parametrize(("affinity", "pool"), [("knn", X), ("precomputed", A)])
def test_an_unfitted_model_is_on_the_pool(affinity, pool):
    classifier = Classifier(affinity=affinity)
    model, nodes = classifier.model_for(pool)
    assert (model.n_seen, nodes.tolist()) == (0, list(range(120)))
    assert vars(classifier) == vars(Classifier(affinity=affinity))


@pytest.mark.parametrize("affinity", ["knn", "precomputed"])
@pytest.mark.parametrize(
    "ids",
    [np.arange(4), np.arange(4)[:, None], [[0], [1], [2], [3]], list("abcd"), nx.path_graph(4)],
)
def test_node_ids_need_a_graph(affinity, ids):
    with pytest.raises(ValueError, match="graph="):
        knn(ids, [0, 1, -1, -1], affinity=affinity)


def test_doubtful_features_get_a_warning():
    with pytest.warns(UserWarning, match="node ids.*graph="):
        knn(np.array([[17], [3]]), [0, 1])
    with pytest.warns(UserWarning, match="precomputed"):
        knn(A, SOME)


@pytest.mark.parametrize("form", FORMS)
def test_fitted_rows_of_links_keep_their_labels(form):
    y = SOME.copy()
    y[0] = 1 - y[0]
    classifier = precomputed(y=y)
    for rows in slice(None), slice(30, None, -1):
        found = classifier.predict_proba(form(A.toarray()[rows]))
        assert_array_equal(found, classifier.label_distributions_[rows])


@pytest.mark.parametrize("unit", [1e-300, 1e300])
def test_new_rows_of_links_in_any_unit(unit):
    old, new = np.arange(0, 120, 2), np.arange(1, 120, 2)
    inside, links = A[old][:, old].astype(float), A[new][:, old].astype(float)
    expected = precomputed(inside, SOME[old]).predict_proba(links)
    assert np.mean(expected.argmax(axis=1) == TRUTH[new]) > 0.9
    found = precomputed(inside * unit, SOME[old]).predict_proba(links * unit)
    assert_allclose(found, expected, atol=1e-6)


def test_a_new_row_does_not_take_the_label_of_a_leaf_or_of_an_isolated_node():
    matrix = np.pad(A.toarray(), (0, 2))
    hub = np.flatnonzero(SOME == 0)[0]
    matrix[120, hub] = matrix[hub, 120] = 1
    classifier = precomputed(matrix, [*SOME, 1, 1])
    assert_array_equal(classifier.predict_proba(matrix)[120:], [[0, 1], [0, 1]])
    assert classifier.predict_proba(matrix[120:])[:, 1].max() < 0.7


def test_a_pool_of_equal_links_finds_the_unlabelled_nodes():
    star = nx.to_numpy_array(nx.star_graph(4))
    classifier = precomputed(star, [-1, 0, -1, 1, -1])
    assert_array_equal(classifier.model_for(star)[1], range(5))
    assert_array_equal(classifier.model_for(star[[2, 0, 4]])[1], [2, 0, 4])
    with pytest.raises(ValueError, match="Row 1 of the pool"):
        classifier.model_for([star[0], np.ones(5)])


@pytest.mark.parametrize("weight", [-1, np.nan, np.inf])
def test_bad_links(weight):
    with pytest.raises(ValueError, match=f"got {weight}"):
        precomputed().predict(np.full((1, 120), weight))
