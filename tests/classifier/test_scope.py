"""`targets`, `class_weight` and `refit`."""

import pickle

import numpy as np
import pytest
from sklearn.base import clone
from sklearn.metrics import balanced_accuracy_score

from skmemc import (
    EntropyQueryStrategy,
    Graph,
    MEMCQueryStrategy,
    RandomQueryStrategy,
    SearchQueryStrategy,
    SemiSupervisedSDPClassifier,
)
from skmemc.datasets import make_sbm

LINKS, GROUPS = make_sbm(300, 2, 12, 2, random_state=0)
IDS, Y = np.array([f"n{i}" for i in range(300)]), np.array(["fine", "fraud"])[GROUPS]
GRAPH, TARGETS = Graph(LINKS, nodes=IDS), IDS[::2]
KNOWN = np.arange(0, 300, 20)


def fitted(**parameters):
    model = SemiSupervisedSDPClassifier(GRAPH, random_state=0, **parameters)
    return model.fit(IDS[KNOWN], Y[KNOWN])


@pytest.mark.parametrize("refine", [True, False])
def test_only_targets_have_a_class(refine):
    model = fitted(targets=TARGETS, refine=refine)
    for each in model, pickle.loads(pickle.dumps(model)):
        frame = each.to_frame()
        assert frame.index.tolist() == TARGETS.tolist() and (frame.label == Y[::2]).mean() > 0.9
        assert each.predict(IDS[:2]).tolist() == [Y[0], -1]
        assert each.score(IDS, Y) == (frame.label == Y[::2]).mean()
        with pytest.raises(ValueError, match="'n1' is not among the targets"):
            each.explain("n1")
        assert np.isnan(each.predict_proba(IDS[1::2])).all()
        assert each.expected_accuracy_ == pytest.approx(frame.probability.mean())


@pytest.mark.parametrize(
    "strategy",
    [
        MEMCQueryStrategy(),
        EntropyQueryStrategy(),
        RandomQueryStrategy(),
        SearchQueryStrategy("fraud"),
    ],
)
def test_only_targets_are_asked_about(strategy):
    positions = strategy(fitted(targets=set(TARGETS)), IDS, 200)[0]
    assert sorted(positions) == np.setdiff1d(np.arange(0, 300, 2), KNOWN).tolist()


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"targets": ["n0", "nobody"]}, "targets= must be nodes.*nobody"),
        ({"targets": IDS[1:]}, "'n0' has a label, but is not among targets"),
        ({"targets": []}, "targets= is empty"),
        ({"targets": GROUPS == 0}, "not booleans"),
        ({"class_weight": "equal"}, "class_weight= must be"),
        ({"class_weight": {"fraud": -1}}, "no weight"),
        ({"class_weight": {"fraud": 0, "fine": 0}}, "every class a weight of 0"),
    ],
)
def test_bad_input(parameters, message):
    with pytest.raises(ValueError, match=message):
        fitted(**parameters)


def test_a_dict_multiplies_the_odds_and_leaves_the_labels():
    plain, weighted = (
        fitted().predict_proba(IDS),
        fitted(class_weight={"fraud": 4}).predict_proba(IDS),
    )
    np.testing.assert_allclose(weighted, plain * [1, 4] / (plain @ [1, 4])[:, None])
    assert fitted(class_weight={"fraud": 0}).predict(IDS[KNOWN]).tolist() == Y[KNOWN].tolist()


def test_balanced_weights_find_a_small_class_that_is_never_the_likeliest():
    rng = np.random.default_rng(0)
    links, _ = make_sbm(1500, 2, 6, 6, random_state=0)
    y = rng.random(1500) < 0.12
    graph = Graph(links, features=rng.normal(0.9 * y)[:, None])

    def score(class_weight):
        model = SemiSupervisedSDPClassifier(graph, class_weight=class_weight, random_state=0)
        return balanced_accuracy_score(y[300:], model.fit(range(300), y[:300]).transduction_[300:])

    assert score("balanced") > 0.62 > 0.56 > score(None)


def test_paper_mode_ignores_class_weights():
    fits = fitted(refine=False), fitted(refine=False, class_weight={"fraud": 9})
    np.testing.assert_array_equal(*(model.predict_proba(IDS) for model in fits))


def test_refit_keeps_the_labels_by_id():
    model, order = fitted(), np.arange(300)[::-1]
    turned = Graph(LINKS[order][:, order], nodes=IDS[order])
    assert model.refit(turned) is model and model.graph is turned
    fresh = clone(model).fit(IDS[KNOWN], Y[KNOWN])
    assert model.to_frame().equals(fresh.to_frame())


def test_refit_loses_no_label():
    model = fitted()
    with pytest.raises(ValueError, match="every labelled node.*n0"):
        model.refit(Graph(LINKS[1:][:, 1:], nodes=IDS[1:]))
    assert model.graph is GRAPH and model.to_frame().given.sum() == len(KNOWN)
