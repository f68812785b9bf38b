"""``hints=``: the forms that it takes, which of its words are classes, and what is refused."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from sklearn.model_selection import cross_val_predict, cross_val_score

from skmemc import Graph, MEMCQueryStrategy, SemiSupervisedSDPClassifier
from skmemc.datasets import make_sbm

ADJACENCY, BLOCKS = make_sbm(300, 3, 9, 1, random_state=0)
IDS = [f"n{row}" for row in range(300)]
GRAPH = Graph(ADJACENCY, nodes=IDS)
TRUTH = pd.Series(np.array(["art", "law", "math"])[BLOCKS], IDS)
SOME = TRUTH[::2]


def fit(hints, answers=None, **options):
    estimator = SemiSupervisedSDPClassifier(GRAPH, hints=hints, random_state=0, **options)
    return estimator.fit({} if answers is None else answers)


FORMS = {
    "dict": SOME.to_dict(),
    "shuffled": SOME.sample(frac=1, random_state=0),
    "frame": SOME.to_frame("hints"),
    "dict of sources": {"hints": SOME.to_dict()},
    "categories": SOME.astype("category"),
    "NaN": SOME.reindex(IDS),
    "-1": SOME.astype(object).reindex(IDS, fill_value=-1),
    "unknown": SOME.reindex(IDS, fill_value="Unknown"),
    "list": SOME.reindex(IDS, fill_value="").tolist(),
    "repeated rows": pd.concat([SOME, SOME[:5]]),
    "silent on an unknown id": SOME.reindex([*IDS, "stranger"]),
    "spellings": SOME.mask(np.arange(150) % 7 == 0, SOME.str.upper() + " "),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_result(form):
    pd.testing.assert_frame_equal(fit(FORMS[form]).to_frame(), fit(SOME).to_frame())


def test_words_are_spelt_as_the_answers_are():
    assert fit(SOME.str.title(), {"n0": TRUTH["n0"]}).hints_.loc["n0", "hints"] == TRUTH["n0"]
    numbers = pd.Series(BLOCKS, IDS)[::2].reindex(IDS)
    assert fit(numbers).classes_.dtype.kind == "i"
    assert fit(numbers, {"n0": "1"}).classes_.tolist() == ["0", "1", "2"]
    assert fit(pd.Series(BLOCKS, IDS).astype(str), {"n0": 1}).classes_.tolist() == [0, 1, 2]
    assert fit(TRUTH == "art").to_frame()["hint"].dtype == "boolean"


def test_declared_classes_are_the_only_ones():
    assert fit(SOME, classes=["art", "law"]).classes_.tolist() == ["art", "law"]
    assert fit(SOME, classes=["law"]).classes_.tolist() == ["art", "law", "math"]
    odd = SOME.replace("math", "unknown")
    assert fit(odd, classes=["art", "law", "unknown"]).hints_["hints"].count() == len(odd)


def test_the_commonest_words_fill_the_communities():
    hints = TRUTH.mask(np.arange(300) < 2, "cannot say")
    assert fit(hints, n_communities=3).classes_.tolist() == ["art", "law", "math"]


def test_a_word_that_the_answers_never_bear_out_is_no_class():
    hints = TRUTH.mask(np.arange(300) % 10 == 0, "cannot say")
    assert "cannot say" in fit(hints, TRUTH[1:9]).classes_
    assert "cannot say" not in fit(hints, TRUTH[:60]).classes_


def test_with_no_answer_the_first_source_with_text_gives_the_classes():
    coarse = TRUTH.map({"art": "soft", "law": "soft", "math": "hard"})
    hints = pd.DataFrame({"cluster": BLOCKS, "model": TRUTH, "coarse": coarse})
    assert fit(hints).classes_.tolist() == ["art", "law", "math"]
    rules = pd.DataFrame({name: TRUTH[name == TRUTH][:20] for name in ("art", "law", "math")})
    assert fit(rules).classes_.tolist() == ["art", "law", "math"]


@pytest.mark.parametrize("form", [pd.Series.copy, pd.Series.to_dict])
@pytest.mark.parametrize("before", ["art", pd.NA], ids=str)
def test_hints_that_were_changed_in_place_are_read_again(form, before):
    hints = form(TRUTH)
    hints["n0"] = before
    estimator = fit(hints)
    hints["n0"] = "music"
    assert "music" in estimator.fit({}).classes_


def test_feature_rows_are_matched_by_their_index():
    rng = np.random.default_rng(0)
    rows = pd.DataFrame(np.eye(3)[BLOCKS] + rng.normal(0, 0.2, (300, 3)), IDS)
    estimator = SemiSupervisedSDPClassifier(hints=SOME[::-1], random_state=0)
    assert np.mean(estimator.fit(rows).transduction_ == TRUTH) > 0.95
    assert cross_val_score(estimator, rows, TRUTH, cv=2).mean() > 0.9
    assert len(MEMCQueryStrategy()(estimator, rows + 0.01, 3)[0]) == 3


def test_cross_val_predict_may_renumber_the_classes():
    estimator = SemiSupervisedSDPClassifier(GRAPH, hints=SOME, random_state=0)
    chances = cross_val_predict(estimator, IDS, TRUTH.to_numpy(), cv=2, method="predict_proba")
    assert np.mean(chances.argmax(axis=1) == BLOCKS) > 0.9


def test_a_changed_graph_keeps_them():
    larger = GRAPH.extend([("new", node) for node in TRUTH.index[TRUTH == "law"][:3]])
    frame = fit(TRUTH).refit(larger).to_frame()
    assert frame.loc["new", "label"] == "law" and pd.isna(frame.loc["new", "hint"])


def test_a_silent_source_among_others_is_told():
    with pytest.warns(UserWarning, match=r"silent on every node: \['mute'\]"):
        fitted = fit(pd.DataFrame({"mute": None, "model": SOME}), SOME[:9])
    assert_array_equal(fitted.hint_accuracy_.isna(), [True, False])


@pytest.mark.parametrize(
    ("hints", "message"),
    [
        ({"n1": "art", "m2": "law"}, "hints= must be by node id. Unknown node 'm2'.*1 of the 2"),
        (TRUTH.reset_index(drop=True), "make the ids its index"),
        ({}, "holds no hint"),
        (pd.Series(None, IDS, object), "every source is silent"),
        (pd.DataFrame(index=IDS), "holds no hint"),
        (pd.Series(IDS, IDS, name="id"), "source 'id' in hints= has 300 distinct words"),
        (pd.Series(np.linspace(0, 1, 300), IDS), "fractions"),
        ({"n1": ["art", "law"]}, "must hold labels as y does"),
        ({"n1": "art", "n2": 2}, "mixes strings and numbers"),
        (pd.Series(["art", "law"], ["n1", "n1"]), "two different hints for node 'n1'"),
        (pd.concat([SOME, SOME], axis=1, keys=["a", "a"]), "two sources named 'a'"),
        (["art", "law"], "has 2 rows and no ids, but there are 300 nodes"),
        ("guesses.csv", "must be a Series or a dict"),
    ],
)
def test_bad_hints_are_named(hints, message):
    with pytest.raises(ValueError, match=message):
        fit(hints)
