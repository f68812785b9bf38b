"""No output replaces someone's work."""

import io
import subprocess
import sys
from pathlib import Path

import pytest

from skmemc import Graph
from skmemc.cli import main

PREDICT = "predict edges.csv --answers two.csv"
WRITERS = [f"{PREDICT} -o out.{end}" for end in ("csv", "xlsx", "gexf", "graphml", "gexf.gz")]
WRITERS += [f"{PREDICT} --plot out.svg", "ask edges.csv -o out.xlsx"]
WRITERS += ["label edges.csv --answers two.csv -o out.csv"]
# It stops in the middle of a file, until it is killed or its input ends.
SLOW_WRITER = """
import os, sys, skmemc
os.fsync = lambda descriptor: print(flush=True) or sys.stdin.read()
skmemc.Graph.from_edges([("a", "b")]).write("slow.gexf")
"""


@pytest.fixture(autouse=True)
def answers(truth):
    Path("two.csv").write_text("node,label\ndee,choir\nZoë,chess\n", "utf-8")


@pytest.mark.parametrize("line", WRITERS)
def test_only_an_empty_file_or_unchanged_output_is_replaced(skmemc, line):
    (path := Path(line.split()[-1])).touch()
    assert skmemc(line).status == skmemc(f"{line} --seed 1").status == 0
    assert not [file for file in Path().iterdir() if file.name.startswith(".skmemc")]

    path.write_bytes(changed := path.read_bytes() + b"\n")
    done = skmemc(line)
    assert done.status == 1 and "--force" in done.err and path.read_bytes() == changed
    assert skmemc(f"{line} --force").status == 0 and path.read_bytes() != changed


@pytest.mark.parametrize(
    "sheet", ["node,label\neve,#N/A\n", "node,label\n,checked twice\n", "node,class\neve,choir\n"]
)
def test_a_sheet_that_cannot_be_read_is_kept_too(skmemc, sheet):
    Path("out.csv").write_text(sheet)
    assert skmemc(WRITERS[0]).status == 1 and Path("out.csv").read_text() == sheet


def test_a_read_only_file_is_kept(skmemc):
    skmemc(line := f"{PREDICT} -o out.gexf")
    Path("out.gexf").chmod(0o444)
    assert "out.gexf is read-only" in skmemc(line).err
    with pytest.raises(PermissionError, match="read-only"):
        Graph.from_edges([("a", "b")]).write("out.gexf")
    assert skmemc(f"{line} --force").status == 0


def test_label_passes_over_a_usual_name_that_holds_work(skmemc):
    Path("edges.csv.labels.csv").write_text("corrected by hand")
    for _ in range(2):
        assert "is in edges.csv.labels-2.csv" in skmemc("label edges.csv", "chess\n").out
    assert Path("edges.csv.labels.csv").read_text() == "corrected by hand"


def test_a_file_saved_while_questions_are_asked_is_kept(monkeypatch):
    class Keyboard(io.StringIO):
        def readline(self):
            Path("out.csv").write_text("saved meanwhile")
            return "quit\n"

    monkeypatch.setattr("sys.stdin", Keyboard())
    assert main(WRITERS[-1].split()) == 1
    assert Path("out.csv").read_text() == "saved meanwhile"


def test_an_unknown_ending_is_refused_before_any_question(skmemc):
    done = skmemc("label edges.csv -o out.parquet", "chess\n")
    assert "must end in one of .xlsx, .csv" in done.err and "Question" not in done.out


def test_a_cache_that_cannot_be_written_costs_only_a_note(skmemc, monkeypatch):
    monkeypatch.setenv("SKMEMC_CACHE", "two.csv")
    done = skmemc(WRITERS[0])
    assert done.status == 0 and "will take --force" in done.err


def test_a_temporary_file_goes_once_its_run_is_dead(skmemc):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", SLOW_WRITER], **pipes) as writer:
        writer.stdout.readline()
        skmemc(WRITERS[0])
        assert len(list(Path().glob(".skmemc-*.tmp"))) == 1
        writer.kill()
    skmemc(WRITERS[0])
    assert not list(Path().glob(".skmemc-*"))
