"""The flags --classes and --find."""

import re
from pathlib import Path

import networkx as nx
import openpyxl
import pandas as pd
import pytest

from skmemc import read_journal

TWO = "node,label\ndee,choir\n007,chess\n"


def read(name):
    return pd.read_csv(name, dtype={"node": str}, keep_default_na=False).set_index("node")


@pytest.fixture
def papers(truth):
    """Two groups of twenty papers, whose titles tell the group."""
    network = nx.planted_partition_graph(2, 20, 0.4, 0.02, seed=0)
    nx.to_pandas_edgelist(network).to_csv("links.csv", index=False)
    topics = ["biology of living cells and their genes", "physics of light and of small particles"]
    titles = [f"Notes on the {topics[node // 20]}, part {node}" for node in network]
    pd.DataFrame({"title": titles}).rename_axis("id").to_csv("papers.csv")
    return "links.csv --nodes papers.csv"


@pytest.mark.parametrize(
    ("flags", "classes"),
    [
        ("--classes biology physics", ["biology", "physics"]),
        ("--classes B A --describe A 'living cells' --describe B 'light particles'", ["A", "B"]),
    ],
)
def test_a_first_labelling_needs_no_answer(skmemc, papers, flags, classes):
    done = skmemc(f"predict {papers} {flags} -o out.csv")
    assert "guess" in done.out and "estimates its accuracy" not in done.out
    assert [read("out.csv")["label"][str(node)] for node in range(40)] == sorted(classes * 20)


def test_names_without_text_give_no_hint_and_an_avowed_guess(skmemc):
    assert "Guess" not in skmemc("label edges.csv --classes chess choir").out
    assert "only a guess" in skmemc("predict edges.csv --classes chess choir").out


def test_a_sheet_offers_the_classes(skmemc):
    done = skmemc("ask edges.csv --classes chess 'choir, mixed' -o q.xlsx")
    assert (done.status, done.err) == (0, "")
    book = openpyxl.load_workbook("q.xlsx")
    (rule,) = book.worksheets[0].data_validations.dataValidation
    sheet, cells = rule.formula1.lstrip("=").split("!")
    offered = [row[0].value for row in book[sheet.strip("'")][cells.replace("$", "")]]
    assert offered == ["chess", "choir, mixed"] and "B2" in rule.sqref


def test_declared_classes_come_first_and_a_near_miss_is_pointed_out(skmemc):
    done = skmemc("label edges.csv --classes choir chess ?", "2\nCHOIR\nchses\n?\n")
    assert "Classes: [1] choir, [2] chess, [3] ?\n" in done.out and "slip for 'chess'" in done.err
    assert read_journal("edges.csv.journal.jsonl").tolist() == ["chess", "choir", "chses", "?"]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--classes a b a", "--classes: 'a' is given 2 times"),
        ("--classes a b --describe c text", "--describe: 'c' is none of"),
        ("--classes a b c --communities 2", "--communities"),
    ],
)
def test_bad_classes_are_named(skmemc, flags, message):
    done = skmemc(f"ask edges.csv -o q.csv {flags}")
    assert done.status == 1 and message in done.err


def test_a_search_in_each_command(skmemc, truth):
    Path("two.csv").write_text(TWO)
    line = "edges.csv --answers two.csv --find Choir"
    skmemc(f"ask {line} -n 3 -o q.csv")
    assert [truth[node.lstrip("'")] for node in read("q.csv").index] == ["choir"] * 3

    assert "likeliest members of choir" in skmemc(f"predict {line} -o out.csv").out
    result = read("out.csv")
    assert result["label"].drop("cy").tolist() == ["choir"] * 5 + ["chess"] * 6  # cy is in between.
    assert result["chance"].is_monotonic_decreasing and result.index[[0, -1]].tolist() == [
        "dee",
        "007",
    ]

    out = skmemc(f"label {line}", "choir\nchess\n").out
    finds = re.findall(r"Found: (\d) members? of choir .*last find: (\d)", out)
    assert finds == [("1", "0"), ("2", "0"), ("2", "1"), ("2", "1")]

    assert "opera" in (err := skmemc("ask edges.csv --answers two.csv --find opera -o r.csv").err)
    assert "chess" in err and "choir" in err


def test_an_audit_gives_the_shares_and_what_a_search_has_left(skmemc, truth):
    Path("two.csv").write_text(TWO)
    line = "audit edges.csv --answers two.csv --find choir"
    order = re.findall("Node: (.*)", skmemc(f"{line} --journal order.jsonl", "skip\n" * 10).out)
    answers = [truth[node.replace(r"\x1b", "\x1b")] for node in order]
    out = skmemc(f"{line} -n 6", "\n".join([*answers, ""])).out
    fewest, most = re.search(r"of choir. About \d may remain: between (\d) and (\d)", out).groups()
    assert int(fewest) <= answers[6:].count("choir") <= int(most) <= 4
    out = skmemc(f"{line} -n 10", "\n".join([*answers[6:], ""])).out
    assert "50.0%  chess: between 50% and 50%\n" in out
    assert "Found: 6 members of choir. About 0 may remain: between 0 and 0." in out


@pytest.mark.parametrize("classes", ["", "--classes chess choir opera"])
def test_nothing_is_ranked_without_a_member_or_text(skmemc, classes):
    Path("two.csv").write_text(TWO)
    done = skmemc(f"predict edges.csv --answers two.csv --find opera -o out.csv {classes}")
    assert "not ranked" in done.out and "chance" not in read("out.csv")
    assert done.err.count("none of the classes") == (not classes)


@pytest.mark.parametrize("classes", ["biology physics", "physics"])
def test_a_search_starts_from_the_name_alone(skmemc, papers, classes):
    done = skmemc(f"predict {papers} --classes {classes} --find physics -o out.csv")
    assert "likeliest members of physics" in done.out and "No text fits" not in done.out
    assert min(map(int, read("out.csv").index[:20])) == 20


def test_a_new_class_joins_the_declared_ones_beyond_the_communities(skmemc):
    line = "label edges.csv --classes chess choir --communities 2"
    for typed in "chess\nopera\n", "choir\n":
        done = skmemc(line, typed)
        assert done.status == 0 and "Going on with --communities 3" in done.err


def test_patience_ends_a_search_and_more_of_it_resumes(skmemc):
    Path("two.csv").write_text(TWO)
    line = "label edges.csv --answers two.csv --find choir --patience"
    assert "run dry" in skmemc(f"{line} 2", "chess\nchoir\nchess\nskip\nchess\nchoir\n").out
    assert len(read_journal("edges.csv.journal.jsonl")) == 5
    assert skmemc(f"{line} 3", "chess\nchoir\n").out.count("Question") == 1
    assert "needs --find" in skmemc("label edges.csv --patience 2").err
