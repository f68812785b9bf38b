"""The commands label and audit."""

import os
import re
import select
import shutil
import signal
import subprocess
import sys
import sysconfig
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

from skmemc import Graph, SemiSupervisedSDPClassifier, read_journal, run_active_learning

INSTALLED = shutil.which("skmemc", path=sysconfig.get_path("scripts"))
COMMAND = [INSTALLED] if INSTALLED else [sys.executable, "-m", "skmemc"]
LABEL = "label edges.csv --journal a.jsonl"


def asked(output):
    return [name.replace(r"\x1b", "\x1b") for name in re.findall(r"Node: ([^\r\n]*)", output)]


def test_names_numbers_skip_and_undo_from_a_pipe(skmemc):
    done = skmemc(
        LABEL, 'undo\nchess\n\nchior\nundo\nchoir\nSKIP\n1\n Choir \n"quit"\nquit\nchess\n'
    )
    nodes = asked(done.out)
    assert done.status == 0 and "nothing to undo" in done.out and nodes[2] == nodes[4]
    answers = ["chess", "choir", None, "chess", "choir", "quit"]
    assert list(read_journal("a.jsonl").items()) == list(
        zip([nodes[1], *nodes[4:9]], answers, strict=True)
    )
    assert "Classes: [1] chess, [2] choir\n" in done.out

    again = skmemc(LABEL, "undo\n")
    assert asked(again.out)[1] == nodes[8] and "holds 4 answers" in again.out


def test_a_skipped_node_does_not_come_back_from_the_output_as_an_answer(skmemc):
    Path("one.csv").write_text("node,label\ndee,choir\neve,skip\n")
    skmemc("label edges.csv --answers one.csv --classes choir -o out.csv")
    assert "Labels: choir (1).\n" in skmemc("ask edges.csv --answers out.csv -o q.csv").out


def test_a_mark_for_no_label_or_a_list_is_a_class_only_in_quotes(skmemc):
    skmemc(LABEL, 'chess\nchoir\nUnknown\nchess, choir\n"n/a"\nN/A\n')
    assert read_journal("a.jsonl").tolist() == ["chess", "choir", None, None, "n/a", "n/a"]
    assert "n/a (2)" in skmemc("predict edges.csv --answers edges.csv.labels.csv").out


def test_where_classes_are_numbers_a_number_is_a_name(skmemc):
    skmemc(LABEL, "5\n1\n-1\n2\n")
    assert read_journal("a.jsonl").tolist() == ["5", "1", "-1", "2"]


def test_a_journal_from_python_goes_on_and_follows_a_growing_network(skmemc, truth):
    model = SemiSupervisedSDPClassifier(Graph.read_edges("edges.csv"))
    run_active_learning(model, lambda node: int(truth[node] == "chess"), 4, journal="a.jsonl")
    assert "holds 5 answers" in skmemc(LABEL, "1\n").out
    with open("edges.csv", "a") as file:
        file.write("eve,gus\n")
    for line in LABEL, "label edges.csv --answers a.jsonl":
        done = skmemc(line)
        assert "Labelled: 5." in done.out
        assert "had 12 nodes and 31 edges, and now has 13 nodes and 32 edges" in done.err


def test_an_audit_hides_the_guess_resumes_and_ends_in_a_sentence(skmemc, truth):
    Path("two.csv").write_text("node,label\ndee,choir\n007,chess\n")
    line = "audit edges.csv --answers two.csv -n 10"
    first = skmemc(line, "skip\n" * 10)
    order = asked(first.out)
    assert "unknown" in first.out and "Guess" not in first.out and len(set(order)) == 10
    Path("edges.csv.audit.jsonl").unlink()

    typed = [f"{truth[node]}\n" for node in order[:-1]] + ["opera\n"]
    assert "from 4 answers" in skmemc(line, "".join(["slip\nundo\n", *typed[:4]])).out
    done = skmemc(line, "".join(typed[4:]))
    assert asked(done.out) == order[4:]
    assert "About 92% of the 12 labels are right: between 91% and 92%, with 95%" in done.out


def test_an_audit_says_when_every_label_was_given(skmemc):
    Path("pair.csv").write_text("source,target\nann,bo\nbo,cy\n")
    Path("all.csv").write_text("node,label\nann,chess\nbo,chess\ncy,choir\n")
    assert "nothing to audit" in skmemc("audit pair.csv --answers all.csv").out


@pytest.mark.parametrize("command", [COMMAND, [sys.executable, "-m", "skmemc", "ask"]])
def test_help_gives_an_example_and_imports_nothing_slow(command):
    environment = os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}
    done = subprocess.run([*command, "--help"], capture_output=True, text=True, env=environment)
    assert done.returncode == 0 and "skmemc ask edges.csv -n 20" in done.stdout
    assert "argparse" in done.stderr and not re.search("numba|sklearn|pandas", done.stderr)


@contextmanager
def at_a_terminal(line, command=COMMAND):
    """Yield the process, and a function that types and returns all up to the next prompt."""
    pty = pytest.importorskip("pty")
    ours, theirs = pty.openpty()

    def type_in(text, until=r"(quit|class): $"):
        os.write(ours, text.encode())
        shown = b""
        while not re.search(until.encode(), shown):
            assert select.select([ours], [], [], 600)[0], shown
            shown += os.read(ours, 4096)
        return shown.decode()

    process = subprocess.Popen(
        [*command, *line.split()],
        **dict.fromkeys(["stdin", "stdout", "stderr"], theirs),
        env=os.environ | {"PYTHONUTF8": "1"},
    )
    os.close(theirs)
    try:
        yield process, type_in
    finally:
        process.kill()
        process.wait()
        os.close(ours)


def test_a_terminal_asks_about_slips_and_survives_a_kill_and_ctrl_c(skmemc, children_hear_ctrl_c):
    with at_a_terminal(LABEL) as (process, type_in):
        type_in("")
        type_in("chess\n")
        assert "Did you mean 'chess'?" in type_in("chses\n")
        type_in("y\n")
        assert "Did you mean 'chess'?" in type_in("chest\n")
        type_in("n\n")
        assert "No class has that number" in type_in("9\n")
        assert "Did you mean 'skip'?" in type_in("skpi\n")
        type_in("y\n")
        assert "in use by another run" in skmemc(LABEL).err
        process.kill()
    assert read_journal("a.jsonl").tolist() == ["chess", "chess", "chest", None]

    with at_a_terminal(LABEL) as (process, type_in):
        assert "Question 5." in type_in("")
        process.send_signal(signal.SIGINT)
        assert "holds 3 answers" in type_in("", until="labels.csv")
        assert process.wait(600) == 0


def test_q_is_taken_for_a_slip_for_quit(skmemc):
    with at_a_terminal(LABEL) as (process, type_in):
        type_in("")
        assert "Did you mean 'quit'?" in type_in("q\n")
        type_in("y\n", until="holds 0 answers")
        assert process.wait(600) == 0
    assert "Is it a slip for 'quit'?" in skmemc(LABEL, "q\nquit\n").err


def test_ctrl_c_is_heard_even_if_it_does_not_interrupt_the_read(skmemc, children_hear_ctrl_c):
    # Another thread receives it here, which has the same effect as arriving just before the read.
    program = """
import signal, sys, threading
threading.Thread(target=threading.Event().wait, daemon=True).start()
signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
from skmemc.cli import main
sys.exit(main())
"""
    with at_a_terminal(LABEL, [sys.executable, "-c", program]) as (process, type_in):
        type_in("")
        time.sleep(0.5)  # Or else the signal may come before the read, and prove nothing.
        process.send_signal(signal.SIGINT)
        assert type_in("", until="holds 0 answers")
