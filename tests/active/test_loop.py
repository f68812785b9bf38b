"""The loop: patience, skips, words for no label, and targets. See tests/web for several people."""

import numpy as np
import pandas as pd
import pytest

from skmemc import (
    Graph,
    RandomQueryStrategy,
    SearchQueryStrategy,
    SemiSupervisedSDPClassifier,
    audit,
    compare_strategies,
    read_journal,
    run_active_learning,
)
from skmemc.datasets import make_sbm

ADJACENCY, NUMBERS = make_sbm(90, 3, 30, 2, random_state=0)
GRAPH, TRUTH = Graph(ADJACENCY), np.array(["x", "y", "z"])[NUMBERS].tolist()


@pytest.fixture
def path(tmp_path):
    return tmp_path / "answers.jsonl"


@pytest.mark.parametrize("batch_size", [1, 4])
def test_patience_ends_a_search_that_has_run_dry(path, batch_size):
    def search(oracle, patience):
        options = {"batch_size": batch_size, "patience": patience, "journal": path}
        model, strategy = SemiSupervisedSDPClassifier(GRAPH), SearchQueryStrategy("x")
        first = {TRUTH.index("x"): "x"}
        return run_active_learning(model, oracle, 90, y=first, strategy=strategy, **options)

    result = search(lambda node: None if node % 9 == 0 else TRUTH[node], 6)
    finds = "".join("+" if answer == "x" else "-" for answer in result.answers)
    assert result.stop_reason == "patience" and finds.index("------") == len(finds) - 6
    assert finds.count("+") > 20 and result.skipped
    assert search(pytest.fail, 6).answers == result.answers


def test_skips_steer_away_from_nodes_that_fit_no_class():
    """Of 20 communities, 6 fit no class. Random questions would skip 30% of the time."""
    adjacency, groups = make_sbm(800, 20, 150, 1, random_state=0)
    truth = np.where(groups < 6, -1, groups % 3)
    model = SemiSupervisedSDPClassifier(adjacency)
    runs = [run_active_learning(model, truth, 50, random_state=seed) for seed in range(2)]
    assert np.mean([len(run.skipped) for run in runs]) < 13
    assert all(run.estimator.score(*np.c_[:800, truth][truth >= 0].T) > 0.8 for run in runs)


def test_every_node_is_asked_in_the_end_whatever_was_skipped():
    def oracle(node):
        return None if TRUTH[node] == "x" else TRUTH[node]

    result = run_active_learning(SemiSupervisedSDPClassifier(GRAPH), oracle, 99, batch_size=20)
    assert result.stop_reason == "exhausted" and len(result.questions + result.skipped) == 90


def test_a_word_for_no_label_is_a_skip_unless_it_is_a_class(path):
    def run(oracle, classes=None, **options):
        model = SemiSupervisedSDPClassifier(GRAPH, classes=classes)
        return run_active_learning(model, oracle, 9, strategy=RandomQueryStrategy(0), **options)

    vague = ["Unknown" if label == "x" else label for label in TRUTH]
    with pytest.warns(UserWarning, match="'Unknown' is taken for a skip") as caught:
        assert "Unknown" not in run(vague).answers
    assert len(caught) == 1
    kept = run(vague, ["Unknown", "y", "z"], journal=path)
    assert "Unknown" in kept.answers and not kept.skipped
    resumed = run(pytest.fail, journal=path)  # The journal has it as a class.
    assert resumed.answers == kept.answers and "Unknown" in resumed.estimator.classes_
    signs = run(["-"] * 89 + ["+"])
    assert not signs.skipped and "-" in signs.estimator.classes_


def test_only_targets_are_asked_audited_and_scored(path):
    targets = list(range(0, 90, 3))
    # The other nodes have a class that no model could find.
    truth = [label if row in targets else "other" for row, label in enumerate(TRUTH)]
    model = SemiSupervisedSDPClassifier(GRAPH, targets=targets)
    result = run_active_learning(model, truth, 9, random_state=0)
    assert set(result.questions) < set(targets)

    check = audit(result.estimator, truth, 99)
    assert sorted(check.nodes + result.questions) == targets
    assert check.low == check.high == result.estimator.score(targets, [truth[r] for r in targets])
    shares = pd.Series(truth)[targets].value_counts(normalize=True)
    assert check.shares["share"].to_dict() == pytest.approx(shares.to_dict())

    strategies, data = [RandomQueryStrategy()], (GRAPH, truth)
    table = compare_strategies(strategies, data, 0.2, estimator=model, seeds=1, progress=False)
    assert table.iloc[-1][["n_labels", "share_labelled"]].tolist() == [9, 0.3]
    assert table["accuracy"].iloc[-1] > 0.8

    run_active_learning(SemiSupervisedSDPClassifier(GRAPH), TRUTH, 9, journal=path, random_state=0)
    with pytest.warns(UserWarning, match="outside targets"):
        narrowed = run_active_learning(model, TRUTH, 0, journal=path)
    assert narrowed.questions == [node for node in read_journal(path).index if node in targets]
