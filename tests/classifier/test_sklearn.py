import numpy as np
import pandas as pd
import pytest
from sklearn.calibration import CalibratedClassifierCV
from sklearn.compose import make_column_transformer
from sklearn.datasets import make_blobs
from sklearn.model_selection import (
    GridSearchCV,
    StratifiedKFold,
    cross_val_predict,
    cross_val_score,
    cross_validate,
    learning_curve,
)
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import parametrize_with_checks

from skmemc import SemiSupervisedSDPClassifier as Classifier
from skmemc.datasets import make_sbm

A, TRUTH = make_sbm(150, 3, 40, 3, random_state=0)
NODES = np.arange(150).reshape(-1, 1)
NAMES = np.array(["pear", "apple", "fig"])[TRUTH]
FEATURES = make_blobs(3, n_features=5, random_state=0)[0][TRUTH]
FEATURES += np.random.default_rng(0).normal(scale=0.3, size=FEATURES.shape)
FOLDS = StratifiedKFold(3, shuffle=True, random_state=0)
every_way = pytest.mark.parametrize(
    ("estimator", "X"),
    [
        (Classifier(A, random_state=0), NODES),
        (Classifier(affinity="precomputed", random_state=0), A),
        (make_pipeline(StandardScaler(), Classifier(random_state=0)), FEATURES),
    ],
    ids=["graph", "precomputed", "knn"],
)


def expected_failures(estimator):
    return {"check_classifiers_classes": "uses -1 as a class, which here means no label"}


@parametrize_with_checks(
    [Classifier(), Classifier(affinity="precomputed")], expected_failed_checks=expected_failures
)
def test_estimator_checks(estimator, check):
    check(estimator)


@every_way
def test_cross_validation(estimator, X):
    scoring = ["accuracy", "f1_macro", "neg_log_loss", "roc_auc_ovr"]
    scores = cross_validate(estimator, X, NAMES, cv=FOLDS, scoring=scoring, error_score="raise")
    for name, least in zip(scoring, [0.85, 0.85, -0.6, 0.95], strict=True):
        assert scores[f"test_{name}"].min() > least


@every_way
def test_cross_val_predict(estimator, X):
    assert np.mean(cross_val_predict(estimator, X, NAMES, cv=FOLDS) == NAMES) > 0.9
    probabilities = cross_val_predict(estimator, X, TRUTH, cv=FOLDS, method="predict_proba")
    assert np.mean(probabilities.argmax(axis=1) == TRUTH) > 0.9


@every_way
def test_calibration(estimator, X):
    # scikit-learn's ensemble does not slice the columns of a pairwise X.
    calibrated = CalibratedClassifierCV(estimator, cv=FOLDS, ensemble=X is not A)
    assert calibrated.fit(X, NAMES).score(X, NAMES) > 0.9


@every_way
def test_learning_curve(estimator, X):
    _, train, test = learning_curve(
        estimator, X, NAMES, cv=FOLDS, train_sizes=[60, 100], shuffle=True, random_state=0
    )
    assert (train == 1).all()
    assert test.min() > 0.8


@pytest.mark.parametrize("n_jobs", [None, 2])
def test_nested_search(n_jobs):
    search = GridSearchCV(
        Classifier(A, random_state=0), {"refine": [True, False]}, cv=FOLDS, n_jobs=n_jobs
    )
    assert cross_val_score(search, NODES, NAMES, cv=FOLDS, error_score="raise").min() > 0.9


def test_every_fold_sees_the_one_whole_graph():
    folds = cross_validate(Classifier(A), NODES, NAMES, cv=FOLDS, return_estimator=True)
    (graph,) = {classifier.graph_ for classifier in folds["estimator"]}
    assert graph.n_edges == A.nnz // 2


@pytest.mark.parametrize("warm_start", [False, True])
def test_shuffled_labels_score_at_chance(warm_start):
    y = np.random.default_rng(0).permutation(NAMES)
    classifier = Classifier(A, warm_start=warm_start, random_state=0).fit(NODES, y)
    assert cross_val_score(classifier, NODES, y, cv=FOLDS).mean() < 0.45
    reused = [
        classifier.fit(NODES[train], y[train]).score(NODES[test], y[test])
        for train, test in FOLDS.split(NODES, y)
    ]
    assert np.mean(reused) < 0.45


def test_a_pipeline_picks_the_column_of_ids():
    table = pd.DataFrame({"age": 30, "node": NODES.ravel()})
    pipeline = make_pipeline(make_column_transformer(("passthrough", ["node"])), Classifier(A))
    assert pipeline.fit(table[::5], NAMES[::5]).score(table, NAMES) > 0.9
