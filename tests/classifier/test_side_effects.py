"""What must leave a fitted estimator as it was."""

import copy

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from sklearn.base import clone
from sklearn.pipeline import make_pipeline
from sklearn.utils import estimator_html_repr

from skmemc import SemiSupervisedSDPClassifier
from skmemc.datasets import make_sbm

A, TRUTH = make_sbm(30, 2, 10, 1, random_state=0)
Y = np.where(np.arange(30) % 3 == 0, TRUTH, -1)
ROWS = pd.DataFrame(np.random.default_rng(0).random((30, 3)), columns=["a", "b", "c"])


@pytest.mark.parametrize(
    ("parameters", "X", "refused"),
    [
        ({}, ROWS, (np.ones((4, 2)), [0, 1])),
        ({}, ROWS, (ROWS.rename(columns=str.upper) * np.nan, Y)),
        ({"affinity": "precomputed"}, A, (np.ones((4, 5)), [0, 1, 0, 1])),
        ({"graph": A}, np.arange(30), ([0, 0], [0, 1])),
    ],
)
def test_a_refused_fit_changes_nothing(parameters, X, refused):
    classifier = SemiSupervisedSDPClassifier(**parameters)
    for is_fitted in False, True:
        before = dict(vars(classifier))
        with pytest.raises(ValueError):
            classifier.fit(*refused)
        assert vars(classifier).keys() == before.keys()
        assert all(vars(classifier)[name] is value for name, value in before.items())
        if is_fitted:
            assert_array_equal(classifier.predict(X), classifier.transduction_)
        classifier.fit(X, Y)


def test_a_refit_drops_what_was_known_of_other_columns():
    classifier = SemiSupervisedSDPClassifier().fit(ROWS, Y)
    assert not hasattr(classifier.fit(ROWS.to_numpy(), Y), "feature_names_in_")
    assert not hasattr(classifier.set_params(graph=A).fit(range(30), Y), "n_features_in_")


@pytest.mark.parametrize(
    "use",
    [
        repr,
        dir,
        estimator_html_repr,
        lambda classifier: estimator_html_repr(make_pipeline(classifier)),
        clone,
        copy.copy,
        copy.deepcopy,
    ],
)
def test_showing_and_copying_compute_nothing(use):
    classifier = SemiSupervisedSDPClassifier(A).fit(range(30), Y)
    cached = set(vars(classifier.model_))
    use(classifier)
    assert set(vars(classifier.model_)) == cached
