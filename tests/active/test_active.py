import networkx as nx
import numpy as np
import pandas as pd
import pytest
from modAL.batch import uncertainty_batch_sampling
from modAL.uncertainty import margin_sampling, uncertainty_sampling
from numpy.testing import assert_array_equal
from sklearn.datasets import make_blobs
from sklearn.decomposition import PCA
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline

from skmemc import RandomQueryStrategy, SemiSupervisedSDPClassifier, run_active_learning
from skmemc.datasets import make_sbm

ADJACENCY, TRUTH = make_sbm(90, 3, 30, 2, random_state=0)
FEATURES, KINDS = make_blobs(90, 5, centers=3, random_state=0)


def run(oracle=TRUTH, budget=10, n_communities=3, **options):
    estimator = SemiSupervisedSDPClassifier(ADJACENCY, n_communities=n_communities)
    return run_active_learning(estimator, oracle, budget, random_state=0, **options)


@pytest.mark.parametrize(
    ("estimator", "X", "truth"),
    [
        (SemiSupervisedSDPClassifier(ADJACENCY, n_communities=3), np.arange(90), TRUTH),
        (SemiSupervisedSDPClassifier(affinity="precomputed", n_communities=3), ADJACENCY, TRUTH),
        (SemiSupervisedSDPClassifier(n_communities=3), pd.DataFrame(FEATURES), KINDS),
        (make_pipeline(PCA(3), SemiSupervisedSDPClassifier(n_communities=3)), FEATURES, KINDS),
    ],
    ids=["graph", "precomputed", "knn", "pipeline"],
)
@pytest.mark.parametrize("strategy", [None, margin_sampling], ids=["ours", "modAL's"])
def test_every_route_learns_and_leaves_the_estimator_alone(estimator, X, truth, strategy):
    before, names = repr(estimator), np.array(["x", "yy", "zzz"])[truth]
    y = np.full(90, None)
    first = np.unique(truth, return_index=True)[1]
    y[first] = names[first]
    result = run_active_learning(estimator, names, 12, X=X, y=y, strategy=strategy, random_state=0)
    assert len({*result.questions, *first}) == 15
    assert result.answers == names[result.questions].tolist()
    assert result.estimator.score(X, names) > 0.9
    assert repr(estimator) == before and not hasattr(estimator, "classes_")


def test_all_forms_of_an_oracle_give_the_same_run():
    expected = run()
    for oracle in (
        TRUTH.tolist(),
        TRUTH.reshape(-1, 1),
        dict(enumerate(TRUTH)),
        pd.Series(TRUTH)[::-1],
        lambda node: TRUTH[node],
        lambda node: TRUTH[[node]],
    ):
        result = run(oracle)
        assert (result.questions, result.answers) == (expected.questions, expected.answers)


def test_the_oracle_gets_the_nodes_own_keys():
    graph = nx.grid_2d_graph(3, 3)
    result = run_active_learning(SemiSupervisedSDPClassifier(graph), lambda node: node[0] > 0, 99)
    assert sorted(result.questions) == sorted(graph)
    assert result.stop_reason == "exhausted"
    assert result.estimator.graph is graph and not result.estimator.warm_start


@pytest.mark.parametrize("unknown", [None, np.nan, pd.NA, -1])
def test_a_skipped_node_is_not_asked_again(unknown):
    result = run(lambda node: unknown if node % 2 else TRUTH[node], 99, X=np.arange(10))
    assert sorted(result.skipped) == [1, 3, 5, 7, 9]
    assert sorted(result.questions) == [0, 2, 4, 6, 8]


def test_batches_end_at_the_budget_and_the_callback_sees_each_fit():
    seen = []

    def watch(result):
        seen.append((len(result.questions), (result.estimator.model_.labels.is_given).sum()))

    assert run(batch_size=4, callback=watch).stop_reason == "budget"
    assert seen == [(0, 0), (4, 4), (8, 8), (10, 10)]


def test_quitting_within_a_batch_keeps_and_fits_its_answers():
    answers = iter("abc")
    result = run(lambda node: next(answers), batch_size=5)
    assert result.stop_reason == "quit"
    assert result.estimator.predict(result.questions).tolist() == result.answers == ["a", "b", "c"]


def test_an_exception_carries_the_answers_so_far():
    answers = ["b", "a"]
    with pytest.raises(IndexError) as caught:
        run(lambda node: answers.pop())
    assert caught.value.partial_result.answers == ["a", "b"]


def test_the_target_stops_the_run_but_not_too_soon():
    result = run(budget=80, target_accuracy=0.8)
    assert result.stop_reason == "target_accuracy"
    assert 15 <= len(result.questions) < 80
    assert result.estimator.score(range(90), TRUTH) >= 0.8
    assert run(budget=30, n_communities=4, target_accuracy=0.01).stop_reason == "budget"


@pytest.mark.parametrize(("n_nodes", "n_questions"), [(30, 10), (80, 20), (400, 30)])
def test_a_few_lucky_answers_do_not_meet_the_target(n_nodes, n_questions):
    adjacency, truth = make_sbm(n_nodes, 2, 12, 1, random_state=0)
    model = SemiSupervisedSDPClassifier(adjacency, n_communities=2)
    result = run_active_learning(model, truth, 50, target_accuracy=0.01, random_state=0)
    assert (result.stop_reason, len(result.questions)) == ("target_accuracy", n_questions)


def test_more_classes_than_expected_raise_the_number_of_communities():
    with pytest.warns(UserWarning, match="3 classes, more than n_communities=2"):
        result = run(budget=20, n_communities=2, strategy=RandomQueryStrategy())
    assert result.estimator.n_communities == 3


@pytest.mark.parametrize(
    ("strategy", "batch_size"),
    [
        (uncertainty_sampling, 3),
        (uncertainty_batch_sampling, 3),
        (lambda learner, pool: len(pool) - 1, 1),
        (lambda learner, pool: RandomQueryStrategy(0)(learner, pool), 1),
    ],
)
def test_other_strategies_work_from_a_cold_start(strategy, batch_size):
    assert len(set(run(strategy=strategy, batch_size=batch_size).questions)) == 10


def test_equal_rows_are_still_nodes_of_their_own():
    twins = np.repeat(FEATURES[:6], 2, axis=0)
    result = run_active_learning(SemiSupervisedSDPClassifier(), np.arange(12) % 2, 99, X=twins)
    assert_array_equal(result.estimator.transduction_, np.arange(12) % 2)


def test_a_bar_shows_only_when_asked_for(capsys):
    run(budget=3)
    assert capsys.readouterr() == ("", "")
    run(budget=3, progress=True)
    assert "3/3" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"budget": -1}, "budget.*-1"),
        ({"batch_size": 0}, "batch_size.*0"),
        ({"target_accuracy": 95}, "target_accuracy.*95"),
        ({"patience": 0}, "patience.*0"),
        ({"patience": 5}, "patience ends a search"),
        ({"oracle": TRUTH[:5]}, "each of the 90 nodes"),
        ({"oracle": {"zero": "a"}}, "No key of the oracle"),
        ({"strategy": RandomQueryStrategy}, "instance"),
        ({"strategy": lambda learner, pool: [len(pool)]}, "positions"),
        ({"y": [0, 1]}, "90 and 2"),
    ],
)
def test_bad_arguments_are_named(options, message):
    with pytest.raises(ValueError, match=message):
        run(**options)


def test_unusable_estimators_are_refused():
    with pytest.raises(ValueError, match="X is needed"):
        run_active_learning(SemiSupervisedSDPClassifier(), KINDS, 1)
    with pytest.raises(ValueError, match="GridSearchCV"):
        run_active_learning(GridSearchCV(SemiSupervisedSDPClassifier(ADJACENCY), {}), TRUTH, 1)


def test_the_estimate_must_pass_the_target_by_a_margin():
    estimates = []
    adjacency, truth = make_sbm(600, 2, 9, 2, random_state=0)
    result = run_active_learning(
        SemiSupervisedSDPClassifier(adjacency, n_communities=2),
        truth,
        200,
        batch_size=10,
        target_accuracy=0.8,
        callback=lambda so_far: estimates.append(so_far.estimator.expected_accuracy_),
        random_state=0,
    )
    assert result.stop_reason == "target_accuracy" and estimates[-1] > 0.84
    assert result.estimator.score(range(600), truth) > 0.8
