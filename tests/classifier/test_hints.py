"""``hints=``: what they add to the predictions, and what the answers teach of them."""

import pickle
from functools import cache

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from sklearn.base import clone

import skmemc
from skmemc import Graph, MEMCQueryStrategy, SemiSupervisedSDPClassifier
from skmemc.datasets import make_sbm

N = 800
CLASSES = np.array(["art", "law", "math", "music"])
ADJACENCY, BLOCKS = make_sbm(N, 4, 14, 2.5, random_state=0)
TRUTH, NODES = CLASSES[BLOCKS], np.arange(N)


@cache
def graph():
    return Graph(ADJACENCY)


def noisy(share, seed=0, coverage=1, truth=TRUTH):
    """The class, but a random one for this share of the nodes."""
    rng = np.random.default_rng(seed)
    hints = np.where(rng.random(N) < share, rng.choice(np.unique(truth), N), truth)
    return pd.Series(hints)[rng.random(N) < coverage]


def answers(count, seed=0, truth=TRUTH):
    return {int(node): truth[node] for node in np.random.default_rng(seed).permutation(N)[:count]}


def model(hints, **options):
    return SemiSupervisedSDPClassifier(graph(), hints=hints, random_state=0, **options)


def accuracy(hints, count, truth=TRUTH):
    fits = (model(hints).fit(answers(count, seed, truth)) for seed in range(3 if count else 1))
    return np.mean([fit.transduction_ == truth for fit in fits])


def test_with_no_answer_the_links_overrule_wrong_hints():
    hints = noisy(0.4)
    frame = model(hints).fit({}).to_frame()
    assert np.mean(frame["label"] == TRUTH) > np.mean(hints == TRUTH) + 0.1
    assert_array_equal(frame["hint"], hints)
    assert_array_equal(frame["overruled"], frame["label"] != hints)
    assert frame["overruled"].dtype == bool and not frame["given"].any()


def test_with_no_answer_nothing_is_claimed():
    fitted = model(noisy(0)).fit({})
    assert fitted.expected_accuracy_ == pytest.approx(1 / 4)
    assert fitted.hint_accuracy_.isna().all()


@pytest.mark.parametrize("count", [0, 20])
@pytest.mark.parametrize("sizes", [[0.25] * 4, [0.85, 0.05, 0.05, 0.05]], ids=["even", "uneven"])
def test_good_hints_stand_where_the_links_say_nothing(count, sizes):
    truth = np.random.default_rng(1).choice(CLASSES, N, p=sizes)
    hints = noisy(0.05, truth=truth)
    assert accuracy(hints, count, truth) > np.mean(hints == truth) - 0.02


def test_an_answer_stands_against_every_hint():
    other = "law" if TRUTH[0] == "art" else "art"
    row = model(noisy(0)).fit(answers(20) | {0: other}).to_frame().loc[0]
    assert row.tolist() == [other, 1, True, TRUTH[0], True]


def test_hints_that_say_nothing_cost_little():
    assert accuracy(noisy(1), 40) > accuracy(None, 40) - 0.02
    assert model(noisy(1)).fit(answers(40)).reliance_["hints"] < 0.05


def test_answers_measure_each_source_where_it_speaks():
    hints = pd.DataFrame({"good": noisy(0.1, 1, 0.3), "fair": noisy(0.5, 2), "junk": noisy(1, 3)})
    found = model(hints).fit(answers(50)).hint_accuracy_
    assert found.index.tolist() == ["good", "fair", "junk"]
    for name, column in hints.items():
        said = column.dropna()
        assert found[name] == pytest.approx(np.mean(said == TRUTH[said.index]), abs=0.08)


def test_copies_of_a_bad_source_do_not_outvote_a_good_one():
    bad, good = noisy(0.8, 1), noisy(0.2, 2)
    once = pd.DataFrame({"good": good, "bad": bad})
    often = once.assign(**{f"copy {number}": bad for number in range(5)})
    assert accuracy(often, 0) > accuracy(once, 0) - 0.02
    assert np.mean(model(often).fit({}).to_frame()["hint"] == good) > 0.95


def test_a_crowd_of_partial_workers_beats_its_majority():
    errors = np.linspace(0.1, 1, 40)
    crowd = pd.DataFrame({at: noisy(share, at, 0.05) for at, share in enumerate(errors)})
    majority = crowd.mode(axis=1)[0]
    assert accuracy(crowd, 0) > np.mean(majority == TRUTH[majority.index]) + 0.15


def test_answers_undo_a_systematic_error():
    swapped = noisy(0.1).replace({"art": "law", "law": "art"})
    assert accuracy(swapped, 0) < 0.55
    assert accuracy(swapped, 40) > 0.9


def test_coarser_classes_help_and_do_not_become_classes():
    coarse = noisy(0).map({"art": "arts", "music": "arts", "law": "rules", "math": "rules"})
    fitted = model(coarse).fit(answers(40))
    assert_array_equal(fitted.classes_, CLASSES)
    assert set(fitted.hints_["hints"][coarse == "arts"]) < {"art", "music"}
    assert accuracy(coarse, 40) > accuracy(None, 40) + 0.05


@pytest.mark.parametrize("others", [{"law": "rules", "math": "rules"}, {}], ids=len)
def test_a_few_coarse_hints_beside_the_answers_do_no_harm(others):
    given = answers(50)
    coarse = noisy(0).drop(list(given))[:50].replace({"art": "arts", "music": "arts"} | others)
    fitted = model(coarse).fit(given)
    assert_array_equal(fitted.classes_, CLASSES)
    assert fitted.score(NODES, TRUTH) > model(None).fit(given).score(NODES, TRUTH) - 0.03


def test_an_answer_against_good_hints_is_suspect():
    other = "law" if TRUTH[0] == "art" else "art"
    assert model(noisy(0)).fit(answers(20) | {0: other}).suspect_labels(1)[0] == [0]


@pytest.mark.parametrize("truth", [TRUTH, BLOCKS], ids=["words", "numbers"])
def test_answers_teach_what_cluster_numbers_mean(truth):
    clusters = (3 - BLOCKS) * 2 + NODES % 2
    fitted = model(clusters).fit(answers(40, truth=truth))
    assert_array_equal(fitted.classes_, np.unique(truth))
    assert_array_equal(fitted.hints_["hints"].to_numpy(), truth)
    assert np.mean(fitted.transduction_ == truth) > 0.97


def test_a_word_has_no_meaning_until_an_answer_shows_one():
    fitted = model(BLOCKS, classes=list(CLASSES)).fit({0: TRUTH[0]})
    assert_array_equal(fitted.hints_["hints"].notna(), BLOCKS[0] == BLOCKS)


def test_a_rule_for_one_class_leaves_the_rest_to_the_other():
    is_art = TRUTH == "art"
    rule = {int(node): "art" for node in NODES[is_art & (NODES % 4 > 0)]}
    fitted = model(rule, classes=["art", "other"]).fit({})
    assert np.mean((fitted.transduction_ == "art") == is_art) > 0.9
    assert set(model(rule).fit({}).transduction_) == {"art"}


def test_the_suspects_are_wrong_hints_without_an_answer():
    hints, given = noisy(0.3), answers(30)
    nodes, support = model(hints).fit(given).suspect_hints(40)
    assert np.mean(hints[nodes] != TRUTH[nodes]) > 0.9
    assert not set(nodes) & set(given) and (np.diff(support) >= 0).all()


def test_reliance_and_explain_give_hints_their_share():
    fitted = model(noisy(0.1)).fit(answers(20))
    assert fitted.reliance_.idxmax() == "hints"
    node = int(fitted.to_frame().query("not given and not overruled").index[0])
    reasons = fitted.explain(node)
    assert reasons.index[0] == node and reasons["influence"].iloc[0] > 0
    assert reasons["source"].tolist() == ["hints"] + ["answer"] * 9
    assert reasons["label"].iloc[0] == fitted.hints_.loc[node, "hints"]


def test_without_hints_and_in_paper_mode_there_is_nothing_to_tell():
    plain, paper = model(None, refine=False), model(noisy(0.3), refine=False)
    for fitted in plain.fit(answers(3)), paper.fit(answers(3)), model(None).fit(answers(3)):
        assert fitted.hint_accuracy_.empty and fitted.hints_.shape == (N, 0)
        assert len(fitted.suspect_hints()[0]) == 0 and "hint" not in fitted.to_frame()
    assert_array_equal(paper.label_distributions_, plain.label_distributions_)


def test_results_cover_only_the_targets():
    fitted = model(noisy(0.3), targets=NODES[:300]).fit({0: TRUTH[0], 1: TRUTH[1]})
    assert_array_equal(fitted.hints_.index, fitted.to_frame().index)
    assert len(fitted.hints_) == 300 and fitted.suspect_hints(N)[0].max() < 300


def test_a_search_starts_from_the_hints():
    search = skmemc.SearchQueryStrategy("law", random_state=0)
    for hints in noisy(0.4), noisy(0.4)[lambda hints: hints == "law"]:
        assert np.mean(TRUTH[search(model(hints), NODES, 10)[0]] == "law") >= 0.8


@pytest.mark.parametrize("name", [n for n in skmemc.__all__ if n.endswith("QueryStrategy")])
@pytest.mark.parametrize("count", [0, 1, 6])
def test_every_strategy_takes_them(name, count):
    target = ["law"] if name.startswith("Search") else []
    options = {"n_candidates": 2} if name.startswith("MEMC") else {}
    strategy = getattr(skmemc, name)(*target, **options)
    assert len(set(strategy(model(noisy(0.3)).fit(answers(count)), NODES[:12], 4)[0])) == 4


def test_a_pickle_keeps_them_whatever_becomes_of_the_table():
    hints = pd.DataFrame({"model": noisy(0.3), "cluster": BLOCKS})
    fitted = model(hints).fit(answers(20))
    frame, strategy = fitted.to_frame(), MEMCQueryStrategy(random_state=0)
    hints["model"] = "art"
    opened = pickle.loads(pickle.dumps(fitted))
    pd.testing.assert_frame_equal(opened.to_frame(), frame)
    pd.testing.assert_frame_equal(opened.hints_, fitted.hints_)
    assert_allclose(opened.hint_accuracy_, fitted.hint_accuracy_)
    assert_array_equal(strategy(opened, NODES, 3)[0], strategy(fitted, NODES, 3)[0])
    assert set(clone(fitted).fit(answers(20)).hints_["model"]) == {"art"}


def test_neither_the_classes_labels_nor_the_hints_order_matter():
    hints, renamed = noisy(0.4, coverage=0.7), dict(zip(CLASSES, [7, 5, 3, 1], strict=True))
    first = model(hints).fit(answers(12)).label_distributions_
    given = {node: renamed[label] for node, label in answers(12).items()}
    second = model(hints.map(renamed)[::-1].to_dict()).fit(given).label_distributions_
    assert_allclose(second[:, ::-1], first, atol=0.01)


@pytest.mark.parametrize("n_nodes", [2, 3, 9])
@pytest.mark.parametrize("hints", [{0: "a"}, {0: "a", 1: "b"}, "same", "distinct"], ids=str)
@pytest.mark.parametrize("given", [{}, {0: "b"}, {0: "a", 1: "c"}], ids=len)
def test_tiny_graphs_give_probabilities(n_nodes, hints, given):
    path = Graph(sparse.eye_array(n_nodes, k=1) + sparse.eye_array(n_nodes, k=-1))
    by_name = {"same": ["a"] * n_nodes, "distinct": list("abcdefghi")[:n_nodes]}
    fitted = SemiSupervisedSDPClassifier(path, hints=by_name.get(str(hints), hints)).fit(given)
    assert_allclose(fitted.label_distributions_.sum(axis=1), 1)
    assert fitted.to_frame()["label"].notna().all() and np.isfinite(fitted.reliance_).all()
    assert len(fitted.explain(n_nodes - 1)) <= 3


def test_a_few_answers_do_not_blur_good_guesses():
    hints = noisy(0.35)
    for seed in range(6):
        fitted = model(hints).fit(answers(6, seed))
        assert np.mean(fitted.transduction_ == TRUTH) > accuracy(hints, 0) - 0.03
