"""A table with no edges, --targets, --balanced, --hints, and classes that were renamed."""

import json
import re
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from skmemc import Graph, SemiSupervisedSDPClassifier

SIDES = pd.Series(["left"] * 30 + ["right"] * 30, [f"p{at}" for at in range(60)], name="side")


def read(name):
    return pd.read_csv(name, dtype={"node": str}).set_index("node")


def asked(output):
    return re.findall(r"Node: (.*)", output)


@pytest.fixture
def people(truth):
    """Two groups in links.csv, with a table in people.csv and six answers in a.csv."""
    links = nx.relabel_nodes(nx.planted_partition_graph(2, 30, 0.3, 0.02, seed=0), "p{}".format)
    nx.to_pandas_edgelist(links).to_csv("links.csv", index=False)
    rng = np.random.default_rng(0)
    table = pd.DataFrame({"height": rng.normal(size=60) + 5 * (SIDES == "left")}).rename_axis("id")
    table["role"] = ["Member", "guest"] * 30
    table["pays"] = ["yes", ""] * 30
    table.to_csv("people.csv")
    SIDES[::10].rename("label").rename_axis("node").to_csv("a.csv")
    return table


def test_every_command_works_on_a_table_alone(skmemc, people):
    line = "--nodes people.csv --answers a.csv"
    assert skmemc(f"ask {line} -n 3 -o q.xlsx").status == 0
    done = skmemc(f"predict {line} -o out.csv")
    assert (read("out.csv")["label"] == SIDES).mean() > 0.9
    low, high = re.search(r"accuracy at \d+%, likely between (\d+)% and (\d+)%", done.out).groups()
    assert int(low) < int(high)
    out = skmemc(f"label {line}", "left\n").out
    assert re.search(r"Errors likely left: \d+ of 60 \(\d+ to \d+\)", out)
    assert "people.csv.journal.jsonl holds 1 answer" in out and "similar rows" in out
    assert "from 2 answers" in skmemc(f"audit {line}", "left\nleft\n").out


def test_answers_follow_the_rows_of_a_table_with_no_ids(skmemc, people):
    notes = [f"a note on {side} things, number {at}" for at, side in enumerate(SIDES)]
    (table := people.assign(note=notes)[["note", "height"]]).to_csv("rows.csv", index=False)
    skmemc("ask --nodes rows.csv -n 8 -o q.csv")
    sheet = pd.read_csv("q.csv")
    sheet.assign(label=SIDES.to_numpy()[sheet["node"]]).to_csv("q.csv", index=False)

    line = "predict --nodes rows.csv --answers q.csv -o out.csv"
    for changed in table, table[::-1]:
        changed.to_csv("rows.csv", index=False)
        assert ("rows have moved" in skmemc(line).err) == (changed is not table)
        given = read("out.csv").query("given")
        assert sorted(given["note"]) == sorted(sheet["note"])
        assert given["label"].tolist() == given["note"].str.split().str[3].tolist()
    table[table["note"] != sheet["note"][0]].to_csv("rows.csv", index=False)
    assert "line 2 is about row" in skmemc(line).err
    assert "from 8 answers" in skmemc("predict --nodes out.csv --label-column label").out


@pytest.mark.parametrize("targets", ["role=member", "pays", "bare.txt", "headed.csv", "table.csv"])
def test_only_targets_are_asked_about_and_labelled(skmemc, people, targets):
    ids = SIDES.index[::2]
    Path("bare.txt").write_text("\n".join(ids))
    Path("headed.csv").write_text("\n".join(["who", *ids]))
    people.loc[ids].to_csv("table.csv")
    line = f"links.csv --nodes people.csv --answers a.csv --targets {targets}"
    assert "Targets: 30 of the 60 nodes." in skmemc(f"predict {line} -o out.csv").out
    assert set(read("out.csv").index) == set(ids)
    skmemc(f"ask {line} -n 99 -o q.csv")
    assert set(read("q.csv").index) == set(ids) - set(SIDES.index[::10])
    out = skmemc(f"audit {line} -n 20", "left\n" * 20).out
    assert set(asked(out)) < set(ids) and "of the 30 labels are right" in out


def test_a_side_is_named_as_the_targets(skmemc):
    Path("logins.csv").write_text("account,device\nann,d1\nbo,d1\ncy,d2\ndee,d2\n")
    Path("a.csv").write_text("node,label\nann,fraud\ncy,honest\n")
    line = "predict logins.csv --header --two-mode --answers a.csv --targets accounts -o out"
    assert skmemc(f"{line}.csv").status == skmemc(f"{line}.gexf").status == 0
    labels = {"ann": "fraud", "bo": "fraud", "cy": "honest", "dee": "honest"}
    assert read("out.csv")["label"].to_dict() == labels
    assert nx.get_node_attributes(nx.read_gexf("out.gexf"), "class_label") == labels


def test_balanced_is_the_estimators_class_weight(skmemc, people):
    answers = SIDES.iloc[[*range(12), 40]]
    answers.rename("label").rename_axis("node").to_csv("a.csv")
    for flag, weight in ("", None), ("--balanced", "balanced"):
        skmemc(f"predict links.csv --answers a.csv {flag} -o out.csv")
        model = SemiSupervisedSDPClassifier(Graph.read_edges("links.csv"), random_state=0)
        expected = model.set_params(class_weight=weight).fit(answers).to_frame()["probability"]
        assert read("out.csv")["probability"].tolist() == pytest.approx(expected.tolist(), abs=1e-3)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("", "give EDGES"),
        ("people.csv --columns a b", "give it as --nodes people.csv"),
        ("--nodes people.csv --delimiter ,", "use --nodes-delimiter"),
        ("links.csv --targets role", "--targets: 'role' is no file"),
        ("links.csv --nodes people.csv --targets role", "as in role=Member"),
        (
            "links.csv --nodes people.csv --targets role=guest --answers a.csv",
            "not among --targets",
        ),
        ("links.csv --targets edges.csv", "--targets: "),
        ("links.csv --hints gpt", "--hints gpt, which is no file, needs a table"),
        ("links.csv --hints gone.csv", "--hints: gone.csv: No such file"),
        ("links.csv --nodes people.csv --hints gpt", "no column 'gpt'"),
        ("links.csv --nodes people.csv --hints role --label-column role", "Choose one"),
        ("links.csv --hints a.csv -o a.csv --force", "one of this command's inputs"),
    ],
)
def test_slips_are_named(skmemc, people, flags, message):
    done = skmemc(f"predict {flags}")
    assert done.status and message in done.err


def test_a_rename_in_a_journal_holds_for_sheets_and_flags(skmemc, people):
    Path("b.csv").write_text("node,label\np1,left\np2,Left\np3,left\n")
    skmemc("label links.csv --journal j.jsonl --classes left right -n 1", "left\n")
    with open("j.jsonl", "a") as journal:
        print(json.dumps({"rename": ["left"], "to": "west"}), file=journal)
    line = "links.csv --answers a.csv --answers b.csv --classes left right"
    for command in "predict --answers j.jsonl", "label --journal j.jsonl":
        done = skmemc(f"{command} {line} --find left -o out.csv")
        assert re.search(r"Labels: west \([67]\), right \(3\)\.", done.out)
        assert set(read("out.csv")["label"]) == {"west", "right"}
    assert "Took back the renaming" in skmemc(f"label --journal j.jsonl {line}", "undo\n").out


@pytest.fixture
def hints(people):
    """A model's guesses, of which six are wrong and two missing, and a rule that seldom speaks."""
    gpt = SIDES.copy()
    gpt.iloc[5::10] = gpt.iloc[5::10].map({"left": "right", "right": "left"})
    gpt[["p1", "p2"]] = "unknown"
    hints = pd.DataFrame({"gpt": gpt, "rule": SIDES.iloc[3::10]}).rename_axis("id")
    people.join(hints).to_csv("people.csv")
    hints.to_csv("hints.csv")
    return hints


@pytest.mark.parametrize("flags", ["--nodes people.csv --hints gpt rule", "--hints hints.csv"])
def test_hints_label_every_node_and_are_never_answers(skmemc, hints, flags):
    done = skmemc(f"predict links.csv {flags} -o out.csv")
    assert "Hints: gpt (58 nodes), rule (6 nodes)." in done.out and "gpt (category)" not in done.out
    assert "Overruled: 6 of 58 hints." in done.out and "estimates" not in done.out
    result = read("out.csv").loc[SIDES.index]
    assert result["label"].tolist() == SIDES.tolist() and not result["given"].any()
    assert result.index[result["overruled"]].tolist() == SIDES.index[5::10].tolist()
    assert "No node has a label" in skmemc("predict links.csv --answers out.csv").err

    out = skmemc(f"label links.csv {flags}", "left\n").out
    assert "gpt:" not in out and "holds 1 answer" in out


def test_an_audit_measures_each_source(skmemc, hints):
    line = "audit links.csv --hints hints.csv -n 60"
    order = asked(skmemc(f"{line} --journal order.jsonl", "skip\n" * 60).out)
    out = skmemc(line, "".join(f"{SIDES[node]}\n" for node in order)).out
    assert f"{52 / 58:.1%}  gpt: between 89% and 90%, from 58 answers" in out
    assert "100.0%  rule: between 100% and 100%, from 6 answers" in out


def test_earlier_results_are_one_source(skmemc, people):
    skmemc("predict links.csv --answers a.csv -o before.xlsx")
    assert "Hints: before (60 nodes).\n" in skmemc("predict links.csv --hints before.xlsx").out
