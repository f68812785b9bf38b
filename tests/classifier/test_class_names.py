"""``classes=``: a vocabulary, and a first guess from the names and the nodes' texts."""

import enum
import pickle
import zlib
from functools import cache

import numpy as np
import pandas as pd
import pytest
from modAL.models import ActiveLearner
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone
from sklearn.model_selection import GridSearchCV, cross_val_predict

import skmemc
from skmemc import Graph, MEMCQueryStrategy, SemiSupervisedSDPClassifier
from skmemc.datasets import make_sbm

NAMES = ["biology", "economics", "physics"]
WRONG = dict(zip(NAMES, np.roll(NAMES, 1).tolist(), strict=True))
ADJACENCY, BLOCKS = make_sbm(300, 3, 9, 1.5, random_state=0)
TRUTH = np.array(NAMES)[BLOCKS]
NODES = np.arange(300)


class Words:
    """An encoder that adds up a random vector for each word."""

    def encode(self, texts):
        def vector(word):
            return np.random.default_rng(zlib.crc32(word.encode())).standard_normal(48)

        return np.array([sum(map(vector, text.split())) for text in texts])


def texts(length):
    """Half of them name their class, a fifth names any class, and a tenth is missing."""
    rng, found = np.random.default_rng(0), []
    for label, luck in zip(TRUTH, rng.random(300), strict=True):
        topic = label if luck < 0.5 else rng.choice(NAMES) if luck < 0.7 else "paper"
        filler = " ".join(f"w{number}" for number in rng.integers(60, size=length))
        found.append(f"{topic} {filler}" if luck < 0.9 else None)
    return pd.DataFrame({"about": found})


@cache
def graph_by(way):
    if way == "no text":
        return Graph(ADJACENCY)
    table = texts(25 if way == "words" else 4)
    return Graph(ADJACENCY, features=table, text_encoder=Words() if way == "encoder" else None)


def model(classes=NAMES, way="encoder", **options):
    return SemiSupervisedSDPClassifier(graph_by(way), classes=classes, random_state=0, **options)


def answers(count, seed=0, among=NODES):
    return {
        int(node): TRUTH[node] for node in np.random.default_rng(seed).permutation(among)[:count]
    }


def accuracy(classes, count, way="encoder"):
    fits = (model(classes, way).fit(answers(count, seed)) for seed in range(10))
    return np.mean([fit.transduction_ == TRUTH for fit in fits])


@pytest.mark.parametrize("way", ["encoder", "words", "characters"])
def test_names_label_the_nodes_and_answers_add_to_that(way):
    alone = accuracy(NAMES, 0, way)
    assert alone > 0.7  # The texts alone give 0.67 at best.
    assert accuracy(NAMES, 10, way) > max(alone - 0.02, accuracy(None, 10, way) + 0.02)


def test_names_of_the_wrong_classes_lose_their_weight():
    assert accuracy(WRONG, 0) < 0.2
    assert accuracy(WRONG, 40) > accuracy(None, 40) - 0.02
    right, wrong = (model(classes).fit(answers(20)).reliance_ for classes in (NAMES, WRONG))
    assert right["names"] > 2 * wrong["names"]  # Those still pick out the classes' groups.
    assert model().fit({}).reliance_["names"] == 1
    assert "names" not in model(None).fit(answers(20)).reliance_


@pytest.mark.parametrize("count", [0, 1, 3, 10])
def test_the_estimate_claims_only_what_answers_support(count):
    fits = [model(WRONG).fit(answers(count, seed)) for seed in range(4)]
    found = np.mean([fit.transduction_ == TRUTH for fit in fits])
    assert np.mean([fit.expected_accuracy_ for fit in fits]) < max(found + 0.1, 0.45)


@pytest.mark.parametrize(
    "texts", [["A", "B", "C"], ["1", "2", "3"], ["group 1", "Group_2", "group c"]], ids=str
)
def test_names_that_say_nothing_change_no_prediction(texts):
    classes = dict(zip(NAMES, texts, strict=True))
    for given in answers(12), answers(6, among=NODES[BLOCKS > 0]):
        fitted = model(classes).fit(given)
        assert_array_equal(fitted.transduction_, model(None).fit(given).transduction_)
        assert fitted.reliance_["names"] == 0


def test_words_that_have_nothing_to_do_with_the_classes_cost_little():
    classes = dict(zip(NAMES, ["alpha", "beta", "gamma"], strict=True))
    assert accuracy(classes, 40) > accuracy(None, 40) - 0.02


@pytest.mark.parametrize("options", [{"way": "no text"}, {"refine": False}], ids=str)
def test_a_fit_with_nothing_to_go_by_says_that_it_is_a_guess(options):
    with pytest.warns(UserWarning, match="only a guess"):
        fitted = model(**options).fit({})
    assert set(fitted.predict(NODES)) == set(NAMES)
    assert_allclose(fitted.predict_proba(NODES), 1 / 3, atol=1e-3)
    assert fitted.expected_accuracy_ == pytest.approx(1 / 3)


@pytest.mark.parametrize("classes", [["yes", "no"], [True, False], [0, 1]], ids=str)
def test_yes_and_no_are_not_compared_with_the_texts(classes):
    with pytest.warns(UserWarning, match="only a guess"):
        model(classes).fit({})


@pytest.mark.parametrize("way", ["encoder", "no text"])
@pytest.mark.parametrize("given", [{0: "physics"}, {0: "physics", 1: "art"}, answers(9)], ids=len)
def test_every_class_has_a_column_and_others_may_join(way, given):
    fitted = model([*NAMES, "zoology"], way, n_communities=6).fit(given)
    assert fitted.classes_.tolist() == sorted({*NAMES, "zoology", *given.values()})
    chances = fitted.predict_proba(NODES)
    assert_allclose(chances.sum(axis=1), 1, atol=1e-6)
    assert (chances[~np.isin(NODES, list(given))] > 0).all()
    assert_array_equal(fitted.predict(NODES), fitted.classes_[chances.argmax(axis=1)])
    assert fitted.predict(list(given)).tolist() == list(given.values())


def test_new_rows_have_a_column_for_every_class():
    points = np.eye(3)[BLOCKS] + np.random.default_rng(0).normal(0, 0.1, (300, 3))
    y = np.where((NODES % 10 == 0) & (BLOCKS > 0), BLOCKS, -1)
    fitted = SemiSupervisedSDPClassifier(classes=range(3), random_state=0).fit(points, y)
    assert fitted.predict_proba(points + 0.01).shape == (300, 3)
    assert_array_equal(fitted.predict(points + 0.01)[BLOCKS > 0], BLOCKS[BLOCKS > 0])


def test_neither_the_order_nor_the_labels_of_described_classes_matter():
    renamed = {"z": "biology", "x": "physics", "y": "economics"}
    label_of = {text: label for label, text in renamed.items()}
    for given in {}, answers(2), answers(10):
        first = model().fit(given).predict_proba(NODES)
        second = model(renamed).fit({node: label_of[label] for node, label in given.items()})
        assert_allclose(second.predict_proba(NODES)[:, ::-1], first, atol=1e-5)


def test_a_rare_name_does_not_get_an_equal_share():
    rare = np.flatnonzero((BLOCKS > 0) | (np.cumsum(BLOCKS == 0) <= 15))
    table = texts(4).iloc[rare].reset_index(drop=True)
    graph = Graph(ADJACENCY[rare][:, rare], features=table, text_encoder=Words())
    guess = SemiSupervisedSDPClassifier(graph, classes=NAMES).fit({}).transduction_
    assert np.mean(guess == "biology") < 0.27


def test_questions_look_for_the_classes_without_an_answer():
    first, _ = MEMCQueryStrategy(random_state=0)(model(), NODES, 5)
    assert set(TRUTH[first[:3]]) == set(NAMES)
    fitted = model().fit(answers(4, among=NODES[BLOCKS > 0]))
    assert TRUTH[MEMCQueryStrategy(random_state=0)(fitted, NODES)[0]] == "biology"


def test_without_text_the_questions_still_look_for_them():
    fitted = model(way="no text").fit(answers(4, among=NODES[BLOCKS > 0]))
    assert "biology" in TRUTH[MEMCQueryStrategy(random_state=0)(fitted, NODES, 2)[0]]


@pytest.mark.parametrize("name", [n for n in skmemc.__all__ if n.endswith("QueryStrategy")])
@pytest.mark.parametrize("count", [0, 1, 6])
def test_every_strategy_takes_them(name, count):
    target = ["physics"] if name.startswith("Search") else []
    options = {"n_candidates": 2} if name.startswith("MEMC") else {}
    strategy, fitted = getattr(skmemc, name)(*target, **options), model().fit(answers(count))
    assert len(set(strategy(fitted, NODES[:12], 4)[0])) == 4


def test_they_survive_clones_searches_and_modal():
    one_answer = [([0], NODES[1:])]
    search = GridSearchCV(clone(model(None)), {"classes": [WRONG, NAMES]}, cv=one_answer)
    assert search.fit(NODES, TRUTH).best_params_["classes"] == NAMES
    learner = ActiveLearner(model(), MEMCQueryStrategy(random_state=0))
    asked, _ = learner.query(NODES[:, None])
    learner.teach(NODES[asked, None], TRUTH[asked])
    assert learner.score(NODES[:, None], TRUTH) > 0.7


@pytest.mark.parametrize("encoder", [Words(), None], ids=["object", "n-grams"])
def test_a_stored_estimator_needs_no_encoder(encoder):
    graph = Graph(ADJACENCY, features=texts(4), text_encoder=encoder)
    fresh = SemiSupervisedSDPClassifier(graph, classes=NAMES, random_state=0)
    unfitted, fitted = pickle.dumps(fresh), pickle.dumps(fresh.fit(answers(3)))
    assert b"Words" not in unfitted + fitted
    for opened in pickle.loads(fitted), pickle.loads(unfitted).fit(answers(3)):
        assert_array_equal(opened.predict_proba(NODES), fresh.predict_proba(NODES))
        assert opened.reliance_.equals(fresh.reliance_)
        strategy = MEMCQueryStrategy(random_state=0)
        assert_array_equal(strategy(opened, NODES, 3)[0], strategy(fresh, NODES, 3)[0])
    if encoder:
        with pytest.raises(ValueError, match="'art' in classes= cannot be encoded"):
            opened.set_params(classes=[*NAMES, "art"]).fit({})


def test_an_enum_stands_for_its_values():
    fields = enum.Enum("Field", {name.upper(): name for name in NAMES}, type=str)
    assert_array_equal(model(fields).fit({}).transduction_, model().fit({}).transduction_)
    for classes in fields, None:
        assert model(classes).fit([0, 1, 2], list(fields)).classes_.tolist() == NAMES


def test_a_label_that_differs_from_a_class_only_in_case_is_told():
    with pytest.warns(UserWarning, match="'Physics' is not the class 'physics'"):
        assert len(model().fit({0: "Physics"}).classes_) == 4


def test_cross_val_predict_takes_them_by_number():
    options = {"cv": 2, "method": "predict_proba"}
    with pytest.raises(ValueError, match="dict from those numbers to the names"):
        cross_val_predict(model(), NODES, TRUTH, **options)
    chances = cross_val_predict(model(dict(enumerate(NAMES))), NODES, TRUTH, **options)
    assert np.mean(chances.argmax(axis=1) == BLOCKS) > 0.8


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"classes": []}, "classes= is empty"),
        ({"classes": {}}, "classes= is empty"),
        ({"classes": "physics"}, "classes= must be a list"),
        ({"classes": pd.DataFrame({"name": NAMES})}, "classes= must be a list"),
        ({"classes": pd.Series({"physics": "atoms"})}, r"Pass its \.to_dict\(\)"),
        ({"classes": ["art", "physics", "art"]}, "repeats the class 'art'"),
        ({"classes": ["art", None]}, "holds None, which stands for no label"),
        ({"classes": [-1, 1]}, "holds -1, which stands for no label"),
        ({"classes": ["art", 1]}, "classes= must hold labels"),
        ({"classes": [["art"], ["physics"]]}, "classes= must hold labels"),
        ({"classes": [0, 1]}, "label 'physics', but classes= has 0"),
        ({"classes": {"art": 3}}, "describes 'art' by 3"),
        ({"n_communities": 2}, "3 classes, more than n_communities=2"),
    ],
)
def test_bad_classes_are_named(options, message):
    with pytest.raises(ValueError, match=message):
        model(**options).fit({0: "physics"})
