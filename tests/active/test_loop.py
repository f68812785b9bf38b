"""The loop object, as the page drives it: several people, corrections, and fits in a thread."""

import itertools
import json
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from skmemc import (
    Graph,
    SearchQueryStrategy,
    SemiSupervisedSDPClassifier,
    read_journal,
    run_active_learning,
)
from skmemc.active._loop import Loop
from skmemc.active._questions import Questions
from skmemc.active._working_model import WorkingModel
from skmemc.datasets import make_sbm

ADJACENCY, NUMBERS = make_sbm(90, 3, 30, 2, random_state=0)
GRAPH, TRUTH = Graph(ADJACENCY), np.array(["x", "y", "z"])[NUMBERS].tolist()


@pytest.fixture
def path(tmp_path):
    return tmp_path / "answers.jsonl"


@pytest.fixture
def start(path):
    """Return a function that opens a loop on the journal, and closes the one before it."""
    loops = []

    def open_loop(given=None, **options):
        if loops:
            loops.pop().close()
        model = WorkingModel(SemiSupervisedSDPClassifier(GRAPH), None, given, 0)
        loops.append(Loop(model, journal=path, **options))
        return loops[0]

    yield open_loop
    loops.pop().close()


def queue_of(count, **options):
    questions = Questions(pytest.fail, **options)
    questions.queue = list(range(count))
    return questions


def test_no_two_people_get_one_question_and_each_keeps_theirs():
    questions = queue_of(2)
    assert [questions.next(name) for name in ("ann", "bo", "cy", "ann")] == [0, 1, None, 0]
    questions.release("bo")
    assert questions.next("cy") == 1


def test_a_question_that_is_left_returns_and_a_late_answer_still_counts():
    questions = queue_of(3, lease_seconds=0)
    assert [questions.next(name) for name in ("ann", "ann", "bo")] == [0, 0, 0]
    assert questions.answer(0, "x", "ann") and questions.answer(0, "x", "bo")
    assert questions.replies.votes(0) == {"ann": "x", "bo": "x"}


@pytest.mark.parametrize("overlap", [0, 0.1, 0.5, 1])
def test_the_share_that_is_answered_twice(overlap):
    questions, people = queue_of(60, overlap=overlap), ["ann", "bo", "cy"]
    while held := {name: row for name in people if (row := questions.next(name)) is not None}:
        for name, row in held.items():
            assert questions.answer(row, "x", name)
    voters = [len(questions.replies.votes(row)) for row in range(60)]
    assert (voters.count(2), voters.count(1)) == (60 * overlap, 60 - 60 * overlap)


def test_the_majority_counts_and_a_tie_waits_to_be_settled(start, path):
    loop = start()
    for row, labels in {0: "xxy", 1: "xy", 2: "zz"}.items():
        for name, label in zip(["ann", "bo", "cy"], labels, strict=False):
            loop.answer(row, label, name)
    loop.answer(2, None, "cy")
    assert loop.known == {0: "x", 2: "z"}
    assert list(loop.replies.disagreements()) == [0, 1]
    assert read_journal(path).to_dict() == {0: "x", 1: None, 2: "z"}

    agreement = loop.replies.agreement()
    loop.answer(1, "y", "ann", final=True)
    loop = start()
    assert loop.known == read_journal(path).to_dict() == {0: "x", 1: "y", 2: "z"}
    assert loop.replies.disagreements() == {0: {"ann": "x", "bo": "x", "cy": "y"}}
    assert loop.replies.agreement() == agreement


def test_agreement_on_krippendorffs_own_example():
    """From "Computing Krippendorff's Alpha-Reliability" (2011): four observers, with gaps."""
    questions = queue_of(0)
    assert questions.replies.agreement() is None
    for name, labels in enumerate(["123321412...", "1233224125.3", ".3332342251.", "12332441251."]):
        for row, label in enumerate(labels):
            questions.answer(row, label.strip(".") or None, str(name))
    assert questions.replies.agreement() == pytest.approx(0.743, abs=5e-4)


def test_undo_takes_back_ones_own_answer(start, path):
    loop = start()
    loop.answer(0, "x", "ann")
    loop.answer(1, "y", "ann")
    loop.answer(2, "z", "bo")
    assert loop.undo("cy") is None and loop.undo("ann").node == 1
    assert loop.next("ann") == 1
    assert start().known == read_journal(path).to_dict() == {0: "x", 2: "z"}


def test_an_answer_that_is_sent_twice_counts_once(start, path):
    loop = start()
    assert loop.answer(0, "x", "ann") and loop.answer(1, None, "ann")
    written, loop = path.read_bytes(), start()
    assert not loop.answer(0, "x", "ann") and not loop.answer(1, None, "ann")
    assert path.read_bytes() == written


def test_a_given_label_is_corrected_and_the_correction_undone(start, path):
    loop = start({0: "x", 1: "y"})
    loop.answer(0, "z")
    loop.answer(1, None, final=True)
    loop = start({0: "x", 1: "y"})
    assert loop.known == {0: "z"} and not loop.conflicts()
    loop.refit()
    assert loop.estimator.predict([0]).tolist() == ["z"]
    assert (loop.undo().node, loop.undo().node) == (1, 0)
    assert loop.known == {0: "x", 1: "y"} and loop.is_stale


@pytest.mark.parametrize("seed", range(3))
def test_the_journal_replays_to_the_same_state(start, path, seed):
    rng, loop = np.random.default_rng(seed), start()
    for _ in range(80):
        person, label = rng.choice([None, "ann", "bo"]), rng.choice([None, "x", "y"])
        if rng.random() < 0.3:
            loop.undo(person)
        else:
            loop.answer(int(rng.integers(5)), label, person, final=rng.random() < 0.2)
    assert start().replies.log == loop.replies.log
    assert read_journal(path).dropna().to_dict() == loop.labels


def test_answers_go_on_while_a_plan_is_worked_out(start):
    loop = start()
    loop.advance(4)
    with ThreadPoolExecutor(1) as thread:
        for _ in range(5):
            before, labels = loop.estimator, loop.estimator.model_.labels.by_node.copy()
            ready = thread.submit(loop.plan(4))
            for _ in range(2):
                row = loop.next()
                assert loop.answer(row, TRUTH[row])
            loop.adopt(ready.result())
            assert (before.model_.labels.by_node == labels).all()
    assert len(loop.known) == 10 and loop.is_stale
    loop.advance(0)
    assert loop.estimator.score(range(90), TRUTH) > 0.9 and loop.n_left == 80


def test_it_asks_what_run_active_learning_asks_and_keeps_the_estimates(start):
    loop = start()
    for _ in range(8):
        loop.advance(1)
        loop.ask(TRUTH.__getitem__)
    estimates = {}

    def note(run):
        if len(set(run.answers)) > 1:
            estimates[len(run.answers)] = run.estimator.expected_accuracy_

    model = SemiSupervisedSDPClassifier(GRAPH, random_state=0)
    assert run_active_learning(model, TRUTH, 8, callback=note).questions == loop.result().questions
    loop = start()
    loop.advance(0)
    assert dict(loop.history()) == pytest.approx(estimates, abs=0.01) and len(estimates) > 3


def test_classes_keep_their_places_and_a_corrected_slip_goes(start):
    loop = start({0: "z"})
    for row, label, person in (1, "yy", "ann"), (2, "x", "ann"), (2, "y", "bo"):
        loop.answer(row, label, person)
    assert loop.classes == ["z", "yy", "x", "y"]
    loop.answer(1, "y", "bo", final=True)
    assert loop.classes == ["z", "x", "y"]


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


def test_the_finds_of_a_search(start):
    loop = start({0: "x"}, strategy=SearchQueryStrategy("x"))
    for row, label in enumerate(["y", "x", None, "x", "z", None, "y"], 1):
        loop.answer(row, label)
    assert loop.finds() == [0, 2, 4] and loop.answers_since_find == 2
    assert loop.find_curve() == [0, 1, 1, 2, 2, 2, 2]


def test_people_are_named_in_the_journal(start, path):
    loop = start()
    for row, name in zip(range(4), itertools.cycle(["Zoë", "bo"])):
        loop.answer(row, "x", name)
    records = map(json.loads, path.read_bytes().splitlines()[1:])
    assert [record["person"] for record in records] == ["Zoë", "bo"] * 2
