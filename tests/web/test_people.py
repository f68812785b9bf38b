"""Several people, through HTTP: who is asked what, and the labels that follow."""

import shutil
import time
from pathlib import Path

import pytest

FIXTURES = Path(__file__).parents[1] / "fixtures"
HASTY_CLOCK = "import time; time.monotonic = lambda clock=time.monotonic: 10_000 * clock()"


def progress(server):
    return server.call("progress")["progress"]


@pytest.mark.parametrize("overlap", [0.1, 1])
def test_no_two_get_one_question_and_a_share_is_answered_twice(serve, truth, overlap):
    server, people = serve("--answers", "known.csv", "--overlap", overlap), ["ann", "bo", "cy"]
    for _ in range(10):
        held = {person: server.question(person=person) for person in people}
        assert len(set(held.values())) == 3 and server.question(person="ann") == held["ann"]
        for person, node in held.items():
            server.act("answer", person=person, node=node, label=truth[node])
    n_twice = 30 - len(server.labels())
    assert n_twice == pytest.approx(overlap * len(server.labels()), abs=3 * overlap + 1)
    assert len({(line["node"], line["person"]) for line in server.lines()}) == 30 and n_twice


def test_a_question_that_is_left_returns_and_a_late_answer_still_counts(serve, truth):
    server = serve("--answers", "known.csv", prelude=HASTY_CLOCK)
    node = server.question(person="ann")
    time.sleep(0.05)
    assert server.question(person="bo") == node
    for person, label in ("bo", "red"), ("ann", "blue"):
        server.act("answer", person=person, node=node, label=label)
    assert server.labels() == {node: None} and progress(server)["disputes"] == 1


def test_agreement_on_krippendorffs_own_example(serve, truth):
    """From "Computing Krippendorff's Alpha-Reliability" (2011): four observers, with gaps."""
    server = serve()
    assert progress(server)["agreement"] is None
    for name, labels in enumerate(["123321412...", "1233224125.3", ".3332342251.", "12332441251."]):
        for row, label in enumerate(labels):
            server.act("answer", person=str(name), node=f"v{row}", label=label.strip(".") or None)
    assert progress(server)["agreement"] == pytest.approx(0.743, abs=5e-4)


def test_given_labels_spellings_and_estimates_outlast_a_restart(serve, truth, tmp_path):
    server = serve("--answers", "known.csv")
    first, second = (
        line[: line.index(",")] for line in (tmp_path / "known.csv").read_text().split()[1:3]
    )
    server.act("answer", id="a", node=first, label="blue")
    server.act("correct", id="b", node=second, label=None)
    for node, label in ("v140", "art"), ("v141", "green"):
        server.call("node", node=node)  # This waits for a fit.
        server.act("answer", person="Lee", node=node, label=label)
    server.act("rename", person="Lee", old="art", new="green", merges=True)
    server.act("answer", person="Lee", node="v142", label="art")  # From a page that is behind.
    server.act("answer", person="Lee", node="v143", label="Art", isNew=True)
    server.restart()
    given = {label: count for label, _, count in progress(server)["classes"]}
    assert given == {"red": 2, "green": 7, "blue": 5, "Art": 1}
    assert len(progress(server)["estimates"]) > 2
    for action in "ba":
        server.act("undo", of=action)
    assert progress(server)["classes"][0][::2] == ["red", 4]


def test_the_fixtures_of_format_4_resume(serve, tmp_path):
    edges = "source,target\nann,bo\nbo,Zoë\nZoë,ann\nZoë,di\ndi,ed\ned,flo\n"
    (tmp_path / "edges.csv").write_text(edges, "utf-8")
    for fixture, name in ("4", "journal"), ("4_audit", "audit"):
        shutil.copy(
            FIXTURES / f"journal_format_{fixture}.jsonl", tmp_path / f"edges.csv.{name}.jsonl"
        )
    server = serve()
    audit = progress(server)["audit"]
    assert (audit["asked"], audit["total"]) == (1, 3) and "accuracy" in audit
    assert dict(progress(server)["people"]) == {"Kim": 2, "Lee": 2}
    server.act("answer", id="a3", node="di", label="sent again")
    server.act("undo", person="Lee", of="a9")
    assert server.labels() == {"ann": "bistro", "di": "pub", "ed": "inn", "flo": None}
