"""The estimator under the strategies of modAL and scikit-activeml themselves."""

import numpy as np
import pytest
from modAL.disagreement import max_disagreement_sampling
from modAL.models import ActiveLearner, Committee
from modAL.uncertainty import entropy_sampling, margin_sampling, uncertainty_sampling
from numpy.testing import assert_allclose, assert_array_equal

from skmemc import Graph, repair_modal
from skmemc import SemiSupervisedSDPClassifier as Classifier
from skmemc.datasets import make_sbm

A, TRUTH = make_sbm(120, 3, 40, 3, random_state=0)
GRAPH = Graph(A)
NAMES = np.array(["pear", "apple", "fig"])[TRUTH]
FIRST = np.unique(TRUTH, return_index=True)[1]


def learner_with(known, strategy=uncertainty_sampling):
    repair_modal()
    classifier = Classifier(GRAPH, n_communities=3, random_state=0)
    return ActiveLearner(
        classifier, strategy, X_training=GRAPH.nodes[known], y_training=NAMES[known]
    )


def test_uncertainty_sampling():
    learner, asked = learner_with(FIRST), set(FIRST)
    for _ in range(10):
        index, node = learner.query(GRAPH.nodes)
        learner.teach(node, NAMES[index])
        asked.update(index)
    assert len(asked) == 13
    assert learner.score(GRAPH.nodes, NAMES) > 0.9


@pytest.mark.parametrize("strategy", [uncertainty_sampling, margin_sampling, entropy_sampling])
def test_modal_can_ask_before_there_are_two_classes(strategy):
    classifier = Classifier(GRAPH)
    for y in None, ["a"]:
        index, _ = ActiveLearner(classifier.fit([0], y), strategy).query(GRAPH.nodes)
        assert len(index) == 1


def test_a_committee_whose_members_saw_different_classes():
    members = [learner_with(FIRST[:2]), learner_with(FIRST[1:])]
    committee = Committee(members, max_disagreement_sampling)
    assert_allclose(committee.predict_proba(GRAPH.nodes).sum(axis=1), 1)
    assert committee.predict(GRAPH.nodes[FIRST[1:2]]) == NAMES[FIRST[1]]
    assert len(committee.query(GRAPH.nodes)[0]) == 1


@pytest.mark.filterwarnings("error:The 'base_estimator' could not be fitted")
@pytest.mark.parametrize("everything", [False, True])
def test_scikit_activeml(everything):
    pytest.importorskip("skactiveml")
    from skactiveml.classifier import SklearnClassifier
    from skactiveml.pool import UncertaintySampling

    wrapper = SklearnClassifier(
        Classifier(A, random_state=0), classes=[0, 1, 2], include_unlabeled_samples=everything
    )
    y = np.full(120, np.nan)
    y[FIRST] = TRUTH[FIRST]
    for _ in range(10):
        index = UncertaintySampling(random_state=0).query(GRAPH.nodes, y, clf=wrapper)
        y[index] = TRUTH[index]
    direct = Classifier(A, random_state=0).fit(GRAPH.nodes, y)
    assert_array_equal(wrapper.fit(GRAPH.nodes, y).predict(GRAPH.nodes), direct.transduction_)
    assert direct.score(GRAPH.nodes, TRUTH) > 0.9
