import numpy as np
import pytest
from numpy.testing import assert_array_equal
from sklearn.model_selection import GridSearchCV, cross_val_predict

from skmemc import SemiSupervisedSDPClassifier
from skmemc.datasets import make_sbm
from skmemc.model_selection import SemiSupervisedStratifiedKFold

Y = np.array([0, 0, 1, -1, -1] * 6)


@pytest.mark.parametrize(
    ("y", "missing_label"),
    [(Y, -1), (np.array(["a", "b", None])[Y], -1), (np.array([-1, 1, 0])[Y], 0)],
)
@pytest.mark.parametrize("options", [{}, {"shuffle": True, "random_state": 0}])
def test_folds(y, missing_label, options):
    splitter = SemiSupervisedStratifiedKFold(3, missing_label=missing_label, **options)
    folds = list(splitter.split(np.zeros(30), y))
    assert len(folds) == splitter.get_n_splits() == 3
    assert_array_equal(np.sort(np.concatenate([test for _, test in folds])), np.flatnonzero(Y >= 0))
    for train, test in folds:
        assert sorted([*train, *test]) == list(range(30))
        assert_array_equal(np.bincount(Y[test]), [4, 2])


def test_the_seed_sets_the_shuffle():
    def first_test(seed):
        splitter = SemiSupervisedStratifiedKFold(3, shuffle=True, random_state=seed)
        return next(splitter.split(Y, Y))[1].tolist()

    assert first_test(0) == first_test(0) != first_test(1)


@pytest.mark.parametrize(
    ("y", "message"), [([0, 1, -1, -1], "n_splits=3.*got 2"), (Y, "inconsistent"), (None, "None")]
)
def test_bad_labels(y, message):
    with pytest.raises(ValueError, match=message):
        next(SemiSupervisedStratifiedKFold(3).split(np.zeros(4), y))


@pytest.mark.parametrize("scoring", [None, "accuracy", "roc_auc"])
@pytest.mark.parametrize("precomputed", [False, True])
def test_in_a_search(scoring, precomputed):
    A, truth = make_sbm(120, 2, 30, 3, random_state=0)
    y = np.where(np.arange(120) % 4 == 0, truth, -1)
    way, X = ({"affinity": "precomputed"}, A) if precomputed else ({"graph": A}, np.arange(120))
    search = GridSearchCV(
        SemiSupervisedSDPClassifier(random_state=0, **way),
        {"degree_correction": [True, False]},
        cv=SemiSupervisedStratifiedKFold(3),
        scoring=scoring,
        error_score="raise",
    )
    assert search.fit(X, y).best_score_ > 0.9


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("method", ["predict", "predict_proba"])
def test_cross_val_predict_with_declared_numbers(method):
    A, truth = make_sbm(90, 3, 30, 2, random_state=0)
    model = SemiSupervisedSDPClassifier(A, classes=[1, 2, 3], random_state=0)
    found = cross_val_predict(model, np.arange(90), truth + 1, cv=3, method=method)
    assert_array_equal(found if method == "predict" else found.argmax(axis=1) + 1, truth + 1)
