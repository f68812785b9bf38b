import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse

from skmemc import SemiSupervisedSDPClassifier

pytestmark = pytest.mark.filterwarnings("ignore:X is symmetric", "ignore:The labels are -1")
seeded = settings(derandomize=True, deadline=None, database=None, max_examples=100)


@st.composite
def problems(draw):
    """Draw parameters, X and y with at least one label, in any of the three ways."""
    n = draw(st.integers(1, 14))
    weights = st.sampled_from([0, 0, 0, 1, 1, 0.01, 40])
    matrix = draw(arrays(float, (n, n), elements=weights))
    matrix = draw(st.sampled_from([np.array, sparse.csr_array, sparse.coo_matrix]))(matrix)
    y = draw(arrays(int, n, elements=st.integers(-1, 3), fill=st.just(-1)))
    y[draw(st.integers(0, n - 1))] = draw(st.integers(0, 3))
    parameters = {
        "n_communities": draw(st.sampled_from([None, 4, 6])),
        "degree_correction": draw(st.booleans()),
        "refine": draw(st.booleans()),
        "random_state": draw(st.integers(0, 2**32 - 1)),
    }
    way = draw(st.sampled_from(["graph", "precomputed", "knn"]))
    if way == "graph":
        return {**parameters, "graph": matrix}, np.array(draw(st.permutations(range(n)))), y
    return {**parameters, "affinity": way, "n_neighbors": 3}, matrix, y


def fit(parameters, X, y):
    return SemiSupervisedSDPClassifier(**parameters).fit(X, y)


@seeded
@given(problems())
def test_probabilities_sum_to_one_and_labels_are_kept(problem):
    _, X, y = problem
    classifier = fit(*problem)
    probabilities, predicted = classifier.predict_proba(X), classifier.predict(X)
    assert (probabilities >= 0).all()
    assert_allclose(probabilities.sum(axis=1), 1)
    assert_array_equal(predicted, classifier.classes_[probabilities.argmax(axis=1)])
    assert_array_equal(predicted[y >= 0], y[y >= 0])


@seeded
@given(problems())
def test_inputs_are_unchanged_and_a_seed_gives_one_result(problem):
    before = pickle.dumps(problem)
    first, second = (fit(*problem).predict_proba(problem[1]) for _ in range(2))
    assert_array_equal(first, second)
    assert pickle.dumps(problem) == before


@seeded
@given(problems(), st.permutations(["a", "b", "c", "d"]))
def test_renaming_the_classes_renames_the_result(problem, names):
    parameters, X, y = problem
    names = np.array([*names, None])
    numbered, named = fit(parameters, X, y), fit(parameters, X, names[y])
    assert_array_equal(named.predict(X), names[numbered.predict(X)])
    columns = np.argsort(names[numbered.classes_])
    assert_array_equal(named.predict_proba(X), numbered.predict_proba(X)[:, columns])
