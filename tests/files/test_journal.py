import codecs
import datetime
import multiprocessing
import os
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

from skmemc import (
    Graph,
    RandomQueryStrategy,
    SemiSupervisedSDPClassifier,
    read_journal,
    run_active_learning,
)

FIXTURE = Path(__file__).parents[1] / "fixtures" / "journal_format_1.jsonl"
FIXTURE_2 = FIXTURE.with_name("journal_format_2.jsonl")
EDGES = [("ann", "bo"), ("bo", "Zoë"), ("Zoë", "ann"), ("Zoë", "di"), ("di", "ed"), ("ed", "flo")]
GRAPH = Graph.from_edges(EDGES)
SIDES = {"ann": "café", "bo": "café", "Zoë": "café", "di": "pub", "ed": None, "flo": "pub"}


def run(path, oracle=SIDES, budget=6, graph=GRAPH, **options):
    estimator = SemiSupervisedSDPClassifier(graph)
    strategy = RandomQueryStrategy()
    return run_active_learning(
        estimator, oracle, budget, strategy=strategy, journal=path, random_state=0, **options
    )


def answer(path, labels, graph=GRAPH, **options):
    """Add these answers, in this order, to those in the journal."""
    left = dict(labels)

    def first_of_those_left(learner, pool):
        return [pool[:, 0].tolist().index(next(iter(left)))]

    def stop(so_far):
        if not left:
            raise StopIteration

    model = SemiSupervisedSDPClassifier(graph, **options)
    options = {"strategy": first_of_those_left, "journal": path, "callback": stop}
    return run_active_learning(model, left.pop, 99, **options)


def resume(path, graph=GRAPH):
    """Finish a run, and return the nodes that it had to ask about."""
    asked = []
    result = run(path, lambda node: asked.append(node) or SIDES[node], graph=graph)
    assert dict(zip(result.questions, result.answers, strict=True)) | {"ed": None} == SIDES
    assert result.skipped == ["ed"]
    return asked


@pytest.fixture
def path(tmp_path):
    return tmp_path / "answers.jsonl"


@pytest.mark.parametrize(
    "resave",
    [
        lambda data: data,
        lambda data: codecs.BOM_UTF8 + data.replace(b"\n", b"\r\n"),
        lambda data: data.replace(b"\n", b"\n\n"),
        bytes.rstrip,
    ],
    ids=["as written", "Notepad", "blank lines", "no last line end"],
)
@pytest.mark.parametrize("fixture", [FIXTURE, FIXTURE_2], ids=["format 1", "format 2"])
def test_a_journal_of_each_format_resumes(path, resave, fixture):
    path.write_bytes(resave(fixture.read_bytes()))
    assert list(read_journal(path).items()) == [(n, SIDES[n]) for n in ("ann", "ed", "di", "Zoë")]
    assert sorted(resume(path)) == ["bo", "flo"]
    assert resume(path) == []


@pytest.mark.filterwarnings("ignore:Dropping the unfinished")
@pytest.mark.parametrize("fixture", [FIXTURE, FIXTURE_2], ids=["format 1", "format 2"])
def test_a_cut_anywhere_loses_only_that_line(path, fixture, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda file: None)  # Waiting for the disk proves nothing here.
    whole = b"".join(fixture.read_bytes().replace(b"\r\n", b"\n").splitlines(True)[:4])
    ends = [at for at, byte in enumerate(whole) if byte == ord("\n")]
    near_an_end = {end + step for end in ends for step in (-2, -1, 0, 1, 2)}
    for size in sorted({*range(0, len(whole), 7), *near_an_end} & {*range(len(whole))}):
        path.write_bytes(whole[:size])
        kept = max(whole[: size + 1].count(b"\n") - 1, 0)
        answer(path, {"bo": "café"})
        assert len(read_journal(path)) == kept + 1


def test_a_torn_line_is_reported_kept_and_asked_again(path):
    torn, beside = b'{"row": 1, "node": "bo", "answer": "ca', Path(f"{path}.torn")
    path.write_bytes(FIXTURE.read_bytes() + torn)
    beside.write_bytes(b"an earlier one\n")
    with pytest.warns(UserWarning, match="unfinished last line"):
        assert len(read_journal(path)) == 4
    assert path.read_bytes().endswith(torn)
    with pytest.warns(UserWarning, match="unfinished last line.*answers.jsonl.torn"):
        assert sorted(resume(path)) == ["bo", "flo"]
    assert beside.read_bytes().splitlines() == [b"an earlier one", torn]


@pytest.mark.parametrize("error", [RuntimeError, KeyboardInterrupt])
def test_an_oracle_that_raises_within_a_batch(path, error):
    asked = []

    def oracle(node):
        if len(asked) == 3:
            raise error
        asked.append(node)
        return SIDES[node]

    with pytest.raises(error):
        run(path, oracle, batch_size=5)
    assert sorted(asked + resume(path)) == sorted(SIDES)


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize("name", ["SIGKILL", "SIGINT"])
def test_a_process_that_is_stopped_while_it_waits_for_an_answer(path, name):
    # It waits in short turns, since a SIGINT just before one long wait would not end that wait.
    code = f"""
import signal, sys, time, skmemc
signal.signal(signal.SIGINT, signal.default_int_handler)
asked = []
def ask(node):
    asked.append(node)
    print(node, flush=True)
    while len(asked) > 3:
        time.sleep(0.01)
    return {SIDES!a}[node]
estimator = skmemc.SemiSupervisedSDPClassifier(skmemc.Graph.from_edges({EDGES!a}))
skmemc.run_active_learning(estimator, ask, 6, journal=sys.argv[1], random_state=0)
"""
    command = [sys.executable, "-X", "utf8", "-c", code, path]
    with subprocess.Popen(command, encoding="utf-8", stdout=subprocess.PIPE) as process:
        try:
            *asked, unanswered = (process.stdout.readline().strip() for _ in range(4))
            assert unanswered in SIDES
            with pytest.raises(BlockingIOError, match="in use by another run"):
                run(path)
            assert read_journal(path).index.tolist() == asked
            process.send_signal(getattr(signal, name))
            assert process.wait(600) == -getattr(signal, name)
        finally:
            process.kill()
    assert sorted(asked + resume(path)) == sorted(SIDES)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            lambda data: (
                data.replace(b'"graph": "', b'"graph": "0').replace(b'de": "', b'de": "x') + b'{"ro'
            ),
            "another graph",
        ),
        (lambda data: data.replace(b'"format": 1', b'"format": 99'), "format 99"),
        (lambda data: data.rstrip() + b",\n", "Line 5"),
        (lambda data: b"my notes", "not a journal"),
        (lambda data: b'{"node": 1}\n', "not a journal"),
        (lambda data: data.decode().encode("utf-16"), "UTF-16"),
        (lambda data: data.replace(b'"ann"', b"ann"), "Line 2"),
        (lambda data: data.replace(b'"ann"', b'"bo"'), "Line 2.*not node 'bo'"),
        (lambda data: data + b'{"row": 0, "node": "ann", "answer": "pub"}\n', "Line 6.*earlier"),
    ],
)
def test_other_files_are_refused_and_left_untouched(path, change, message):
    content = change(FIXTURE.read_bytes())
    path.write_bytes(content)
    with pytest.raises(ValueError, match=message):
        run(path)
    assert path.read_bytes() == content


def test_first_labels_may_not_contradict_the_journal(path):
    path.write_bytes(FIXTURE.read_bytes())
    with pytest.raises(ValueError, match="'ann' has two different labels"):
        run(path, y=["pub"] + [None] * 5)


def test_features_identify_their_journal(path):
    X = np.random.default_rng(0).normal(size=(20, 3))
    first = run(path, X[:, 0] > 0, 4, None, X=X)
    assert run(path, X[:, 0] > 0, 6, None, X=sparse.coo_array(X)).questions[:4] == first.questions
    with pytest.raises(ValueError, match="another graph"):
        run(path, X[:, 0] > 0, 6, None, X=X[::-1])


@pytest.mark.parametrize(
    "label",
    [True, 1, 1.0, 0.1, 2**70, "1", "a\nb\u2028\udce9", b"\xff", (1, ("a", None)), float("inf")]
    + [np.True_, np.uint8(3), np.float32(0.1), np.float64(2), np.str_("x"), np.bytes_(b"x")],
    ids=ascii,
)
def test_answers_come_back_with_their_type(path, label):
    with suppress(ValueError):  # No fit takes some of these, but they are written down first.
        answer(path, {"bo": label})
    (stored,) = read_journal(path).astype(object)
    assert stored == label
    try:
        resumed = answer(path, {})
    except ValueError as error:
        resumed = error.partial_result
    assert type(resumed.answers[0]) is type(label)


def test_node_ids_come_back_with_their_type(path):
    keys = [1, "1", (0, "a"), 2.5, frozenset([7]), datetime.date(2020, 1, 2)]
    first = run(path, lambda node: "a", graph=nx.path_graph(keys))
    again = run(path, pytest.fail, graph=nx.path_graph(keys[::-1]))
    assert set(keys[:-1]) < set(read_journal(path).index)
    assert again.questions == first.questions
    assert sorted(map(repr, again.questions)) == sorted(map(repr, keys))


@pytest.mark.parametrize(("odd", "text"), [(7, "7"), (datetime.date(2020, 1, 2), "2020, 1, 2")])
def test_an_answer_that_cannot_be_used_is_still_written_down(path, odd, text):
    answers = iter(["a", odd])
    with pytest.raises(ValueError, match="answers.jsonl"):
        run(path, lambda node: next(answers))
    assert text in path.read_text("utf-8").splitlines()[-1]


def test_nodes_that_print_alike_are_told_apart(path):
    network = nx.path_graph([object() for _ in range(5)])
    first = run(path, lambda node: "a", 3, network)
    assert run(path, pytest.fail, 3, network).questions == first.questions


@pytest.mark.parametrize("seed", range(5))
def test_the_order_and_the_unit_of_a_network_do_not_matter(path, seed):
    rng = np.random.default_rng(seed)
    edges = [(int(a), int(b), rng.lognormal()) for a, b in nx.gnm_random_graph(40, 200, seed).edges]
    first = run(path, lambda node: node % 2, graph=Graph.from_edges(edges))
    turned = [(str(b), str(a), weight * 0.37) for a, b, weight in edges]
    graph = Graph.from_edges([turned[i] for i in rng.permutation(200)], features=np.eye(40))
    again = run(path, pytest.fail, graph=graph)
    assert again.questions == list(map(str, first.questions))
    assert again.answers == first.answers


def test_a_skip_of_any_kind_reads_as_missing(path):
    replies = [7, -1, np.nan, None, 8]
    answers = iter(replies)
    result = run(path, lambda node: next(answers), 5)
    assert read_journal(path).tolist() == [7, None, None, None, 8]
    assert read_journal(path).dropna().index.tolist() == result.questions


@pytest.mark.filterwarnings("ignore:.*written again")
@pytest.mark.skipif(sys.platform == "win32", reason="an open file cannot be moved")
@pytest.mark.parametrize(
    "meddle",
    [
        Path.unlink,
        lambda path: path.rename(path.with_name("moved")),
        lambda path: path.write_bytes(b""),
        lambda path: path.write_bytes(path.rename(path.with_name("old")).read_bytes().rstrip()),
        lambda path: path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n")),
    ],
    ids=["deleted", "renamed", "emptied", "saved by an editor", "saved in place"],
)
def test_a_journal_that_is_meddled_with_during_a_run_stays_whole(path, meddle):
    run(path, callback=lambda so_far: len(so_far.answers) == 2 and meddle(path))
    assert resume(path) == []


@pytest.mark.skipif(sys.platform == "win32", reason="an open file cannot be moved")
@pytest.mark.parametrize("moment", [3, 6], ids=["midway", "after the last answer"])
@pytest.mark.parametrize("kept", [[0, 1, 2, 3], [0, 1], [0, 2, 3]], ids=["same", "older", "gap"])
def test_a_copy_that_is_renamed_over_the_journal_is_noticed(path, moment, kept):
    def replace(so_far):
        if len(so_far.answers) + len(so_far.skipped) == moment:
            lines = path.read_bytes().splitlines(True)
            path.with_name("copy").write_bytes(b"".join(lines[number] for number in kept))
            path.with_name("copy").replace(path)

    with pytest.warns(UserWarning, match="replaced"):
        run(path, callback=replace)
    assert resume(path) == []


@pytest.mark.skipif(sys.platform == "win32", reason="an open file cannot be moved")
def test_an_answer_that_is_edited_during_a_run_stays_edited(path):
    def edit(so_far):
        if len(so_far.answers) == 1:
            path.with_name("copy").write_bytes(path.read_bytes().replace(b"slip", b"pub"))
        elif len(so_far.answers) == 2:
            path.with_name("copy").replace(path)
        elif so_far.answers:
            with pytest.raises(BlockingIOError):
                run(path)

    labels = iter(["slip", "café", "pub"])
    with pytest.warns(UserWarning, match="replaced"):
        run(path, lambda node: next(labels), 3, callback=edit)
    assert read_journal(path).tolist() == ["pub", "café", "pub"]
    assert os.listdir(path.parent) == [path.name]


@pytest.mark.parametrize("fixture", [FIXTURE, FIXTURE_2], ids=["format 1", "format 2"])
def test_a_released_journal_goes_on_in_todays_format(path, fixture):
    path.write_bytes(fixture.read_bytes())
    answer(path, {"bo": "café"})
    assert path.read_bytes().startswith(fixture.read_bytes())
    added = path.read_bytes().removeprefix(fixture.read_bytes())
    assert added.startswith(b'{"journal": "skmemc", "format": 4') and b'"row"' not in added
    assert resume(path) == ["flo"]


@pytest.mark.skipif(sys.platform == "win32", reason="an open file cannot be moved")
def test_a_file_that_takes_the_journals_place_is_left_alone(path):
    with pytest.raises(ValueError, match="Another file") as caught:
        run(path, lambda node: path.write_text("my notes") and "pub")
    assert path.read_text() == "my notes"
    assert caught.value.partial_result.answers == ["pub"]


@pytest.mark.skipif(sys.platform != "linux", reason="forks")
@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_forked_worker_does_not_keep_the_lock(path):
    context = multiprocessing.get_context("fork")
    pools = []

    def fork(node):
        pools.append(context.Pool(1))
        assert pools[0].apply(abs, [-1]) == 1
        with pytest.raises(BlockingIOError):
            run(path)
        raise StopIteration

    run(path, fork)
    with pools[0]:
        assert len(resume(path)) == 6


@pytest.mark.skipif(sys.platform == "win32", reason="has no fcntl")
@pytest.mark.parametrize("platform", ["linux", "darwin"])
def test_each_answer_is_synced_before_the_next_question(path, platform, monkeypatch):
    import fcntl

    synced, unsynced = [], []

    def note(file, *command):
        synced.append((os.fstat(file if isinstance(file, int) else file.fileno()), *command))

    def oracle(node):
        sizes = [stat.st_size for stat, *how in synced if how == expected and same(stat)]
        unsynced.append(path.stat().st_size - sizes[-1])
        return "pub"

    def same(stat):
        return os.path.samestat(stat, path.stat())

    expected = [51] if platform == "darwin" else []
    monkeypatch.setattr("skmemc._storage.journal.file.sys", type("sys", (), {"platform": platform}))
    monkeypatch.setattr(os, "fsync", note)
    monkeypatch.setattr(fcntl, "fcntl", note)
    monkeypatch.setattr(fcntl, "F_FULLFSYNC", 51, raising=False)
    run(path, oracle, batch_size=3)
    assert unsynced == [0] * 6
