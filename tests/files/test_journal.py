import codecs
import datetime
import signal
import subprocess
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

from skmemc import Graph, RandomQueryStrategy, SemiSupervisedSDPClassifier, run_active_learning
from skmemc.files._journal import Journal

FIXTURE = Path(__file__).parents[1] / "fixtures" / "journal_format_1.jsonl"
EDGES = [("ann", "bo"), ("bo", "Zoë"), ("Zoë", "ann"), ("Zoë", "di"), ("di", "ed"), ("ed", "flo")]
GRAPH = Graph.from_edges(EDGES)
SIDES = {"ann": "café", "bo": "café", "Zoë": "café", "di": "pub", "ed": None, "flo": "pub"}


def run(path, oracle=SIDES, budget=6, graph=GRAPH, **options):
    estimator = SemiSupervisedSDPClassifier(graph)
    strategy = RandomQueryStrategy()
    return run_active_learning(
        estimator, oracle, budget, strategy=strategy, journal=path, random_state=0, **options
    )


def resume(path):
    """Finish a run, and return the nodes that it had to ask about."""
    asked = []
    result = run(path, lambda node: asked.append(node) or SIDES[node])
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
def test_a_journal_of_format_1_resumes(path, resave):
    path.write_bytes(resave(FIXTURE.read_bytes()))
    assert sorted(resume(path)) == ["bo", "flo"]
    assert resume(path) == []


@pytest.mark.filterwarnings("ignore:Dropping the unfinished")
def test_a_cut_at_any_byte_loses_only_that_line(path):
    whole = FIXTURE.read_bytes().replace(b"\r\n", b"\n")
    for size in range(len(whole)):
        path.write_bytes(whole[:size])
        kept = max(whole[: size + 1].count(b"\n") - 1, 0)
        journal = Journal(path, GRAPH.fingerprint, GRAPH.nodes[:, 0])
        assert len(journal.answers) == kept
        journal.append(1, "café")
        assert len(Journal(path, GRAPH.fingerprint, GRAPH.nodes[:, 0]).answers) == kept + 1


def test_a_torn_line_is_reported_and_asked_again(path):
    path.write_bytes(FIXTURE.read_bytes() + b'{"row": 1, "node": "bo", "answer": "ca')
    with pytest.warns(UserWarning, match="unfinished last line"):
        assert sorted(resume(path)) == ["bo", "flo"]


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
    code = f"""
import signal, sys, skmemc
signal.signal(signal.SIGINT, signal.default_int_handler)
estimator = skmemc.SemiSupervisedSDPClassifier(skmemc.Graph.from_edges({EDGES!a}))
ask = lambda node: print(node, flush=True) or input() or None
skmemc.run_active_learning(estimator, ask, 6, journal=sys.argv[1], random_state=0)
"""
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    command, asked = [sys.executable, "-X", "utf8", "-c", code, path], []
    with subprocess.Popen(command, encoding="utf-8", **pipes) as process:
        for _ in range(3):
            asked.append(process.stdout.readline().strip())
            print(SIDES[asked[-1]] or "", file=process.stdin, flush=True)
        assert process.stdout.readline()
        process.send_signal(getattr(signal, name))
        assert process.wait(60) == -getattr(signal, name)
    assert sorted(asked + resume(path)) == sorted(SIDES)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda data: data.replace(b'"graph": "', b'"graph": "0') + b'{"ro', "another graph"),
        (lambda data: data.replace(b'"format": 1', b'"format": 2'), "format 2"),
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
    "answer",
    [True, 1, 1.0, 0.1, 2**70, "1", "a\nb\u2028\udce9", b"\xff", (1, ("a", None)), float("inf")]
    + [np.True_, np.uint8(3), np.float32(0.1), np.float64(2), np.str_("x"), np.bytes_(b"x")],
    ids=ascii,
)
def test_answers_come_back_with_their_type(path, answer):
    Journal(path, "graph", np.arange(3)).append(2, answer)
    stored = Journal(path, "graph", np.arange(3)).answers[2]
    assert stored == answer and type(stored) is type(answer)


def test_node_ids_come_back_with_their_type(path):
    keys = [1, "1", (0, "a"), 2.5, frozenset([7]), datetime.date(2020, 1, 2)]
    first = run(path, lambda node: "a", graph=nx.path_graph(keys))
    again = run(path, pytest.fail, graph=nx.path_graph(keys))
    assert again.questions == first.questions
    assert sorted(map(repr, again.questions)) == sorted(map(repr, keys))


@pytest.mark.parametrize(("odd", "text"), [(7, "7"), (datetime.date(2020, 1, 2), "2020, 1, 2")])
def test_an_answer_that_cannot_be_used_is_still_written_down(path, odd, text):
    answers = iter(["a", odd])
    with pytest.raises(ValueError, match="answers.jsonl"):
        run(path, lambda node: next(answers))
    assert text in path.read_text("utf-8").splitlines()[-1]
