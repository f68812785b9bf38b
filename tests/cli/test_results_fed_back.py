"""In results that come back, a guess is no answer and a correction is one."""

import random
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

from skmemc import read_nodes

ANSWERS = {"p0": "red", "p1": "red", "p15": "5%", "p16": "5%"}
WAYS_IN = ["--answers {}", "--nodes {} --label-column '{}'"]


@pytest.fixture
def network(truth):
    links = nx.relabel_nodes(nx.planted_partition_graph(2, 15, 0.5, 0.02, seed=0), "p{}".format)
    nx.to_pandas_edgelist(links).to_csv("links.csv", index=False)
    pd.Series(ANSWERS, name="label").rename_axis("node").to_csv("round1.csv")
    return links


@pytest.fixture
def results(skmemc, network):
    skmemc("predict links.csv --answers round1.csv -o labels.csv")
    return read("labels.csv")


def read(name):
    return pd.read_csv(name, dtype=str, keep_default_na=False)


def answers_from(skmemc, flags, edges="links.csv"):
    """Return the labels that the command takes as given, or None after a clear error."""
    done = skmemc(f"predict {edges} {flags} -o again.csv")
    if done.status:
        assert done.status == 1 and "python -X dev" not in done.err
        return None
    return read("again.csv").query("given == 'True'").set_index("node")["label"].to_dict()


def rearranged(table, rng):
    """Return the table as a person might leave it, its labels' name, and whether it is whole."""
    table = table.sample(frac=1, random_state=rng.randrange(99))
    if rng.random() < 0.5:
        yes, no = rng.choice([("TRUE", "FALSE"), ("1", "0"), ("WAHR", "FALSCH"), ("x", "")])
        table["given"] = table["given"].map({"True": yes, "False": no})
    if rng.random() < 0.5:
        table["note"] = rng.choice(["", "checked", "1"])
    is_whole = rng.random() < 0.7
    if not is_whole:
        lost = rng.choice(["given", "probability", "label"])
        table = (
            table.rename(columns={lost: "mine"}) if rng.random() < 0.5 else table.drop(columns=lost)
        )
    columns = rng.sample(list(table), table.shape[1])
    spell = rng.choice([str, str.upper, str.title, lambda name: name.replace("_", " ")])
    name = "label" if "label" in table else "mine"
    return table[columns].rename(columns=spell), spell(name), is_whole


def save(table, rng):
    kind = rng.choice(["xlsx", "parquet", "csv", "csv", "csv"])
    if kind == "xlsx":
        table.to_excel("edited.xlsx", index=False, startrow=rng.choice([0, 2]))
    elif kind == "parquet":
        table.to_parquet("edited.parquet", index=False)
    else:
        text = rng.choice(["", "Checked labels\n\n"]) + table.to_csv(
            index=False, sep=rng.choice(",;\t")
        )
        Path("edited.csv").write_text(text, rng.choice(["utf-8", "utf-8-sig", "utf-16"]))
    return f"edited.{kind}"


def test_any_layout_gives_the_same_answers_or_a_clear_error(skmemc, results):
    for seed in range(60):
        rng, table, expected = random.Random(seed), results.copy(), dict(ANSWERS)
        for row in rng.sample(range(len(table)), rng.choice([0, 1, 2])):
            table.loc[row, "label"] = expected[table.loc[row, "node"]] = f"new {row}"
        table, name, is_whole = rearranged(table, rng)
        found = answers_from(skmemc, rng.choice(WAYS_IN).format(save(table, rng), name))
        assert found == expected or (found is None and not is_whole), seed


@pytest.mark.parametrize("way", WAYS_IN)
def test_a_correction_overrules_the_sheet_that_it_came_from(skmemc, results, way):
    results.loc[results["node"].isin(["p1", "p2"]), "label"] = "5%"
    results.to_csv("edited.csv", index=False)
    flags = way.format("edited.csv", "label") + " --answers round1.csv"
    assert answers_from(skmemc, flags) == ANSWERS | {"p1": "5%", "p2": "5%"}


def test_a_correction_overrules_the_journal_and_stays_in_it(skmemc, network):
    skmemc("label links.csv", "red\nblue\n")
    results = read("links.csv.labels.csv")
    results.loc[(results["given"] == "True").idxmax(), "label"] = "teal"
    results.to_csv("links.csv.labels.csv", index=False)
    for flags in "--answers links.csv.labels.csv", "":
        assert "teal (1)" in skmemc(f"label links.csv {flags}").out


@pytest.mark.parametrize("name", ["RED", "crimson"])
def test_to_respell_or_rename_a_class_makes_no_answers(skmemc, results, name):
    results = results.replace({"label": {"red": name}})
    results.loc[results["node"] == "p2", "label"] = "5%"
    results.to_csv("edited.csv", index=False)
    expected = ANSWERS | {"p0": name, "p1": name, "p2": "5%"}
    assert answers_from(skmemc, "--answers edited.csv") == expected


def test_without_the_copy_the_note_says_how_to_mark_an_answer(skmemc, results):
    results = results.drop(columns="label_as_written")
    results.loc[results["node"] == "p2", ["label", "given"]] = "5%", "TRUE"
    results.to_csv("edited.csv", index=False)
    assert answers_from(skmemc, "--answers edited.csv") == ANSWERS | {"p2": "5%"}
    assert "set its 'given' to TRUE" in skmemc("predict links.csv --answers edited.csv").err


def test_results_that_label_stored_under_other_names_still_read(skmemc, network):
    rows = "node,label,confidence,asked\np0,red,1.0,True\np1,red,0.999,True\np2,red,1.0,False\n"
    Path("old.csv").write_text(rows)
    assert answers_from(skmemc, "--answers old.csv") == {"p0": "red"}


@pytest.mark.parametrize("column", ["given\nAnn\nBo", "confidence\n0.5\n1", "asked\nTrue\nFalse"])
def test_a_sheet_with_one_column_of_such_a_name_is_all_answers(skmemc, network, column):
    cells = zip(["node,label", "p0,red", "p15,blue"], column.split(), strict=True)
    Path("mine.csv").write_text("\n".join(map(",".join, cells)))
    assert answers_from(skmemc, "--answers mine.csv") == {"p0": "red", "p15": "blue"}


@pytest.mark.parametrize("ending", ["gexf", "graphml"])
def test_a_written_network_keeps_later_answers_and_corrections(skmemc, network, ending):
    nx.set_node_attributes(network, ANSWERS, "Side")
    nx.set_node_attributes(network, {node: len(node) for node in network}, "probability")
    nx.write_gexf(network, "project.gexf")
    corrections = "node,label,given,label_as_written\np1,5%,True,red\np20,5%,True,5%\n"
    Path("later.csv").write_text(corrections)
    skmemc(f"predict project.gexf --label-column Side --answers later.csv -o first.{ending}")
    skmemc(f"predict first.{ending} --label-column Side -o second.{ending}")
    expected, file = ANSWERS | {"p1": "5%", "p20": "5%"}, f"second.{ending}"
    for flags in "--label-column Side", "--label-column class_label", f"--answers {file}":
        assert answers_from(skmemc, flags, file) == expected
    assert read_nodes(file)["probability"]["p20"] == 3

    edited = getattr(nx, f"read_{ending}")(file)
    edited.nodes["p0"]["Side"] = edited.nodes["p3"]["Side"] = "teal"
    edited.nodes["p4"]["class_label"] = "teal"
    del edited.nodes["p16"]["Side"], expected["p16"]
    getattr(nx, f"write_{ending}")(edited, file)
    teal = dict.fromkeys(["p0", "p3", "p4"], "teal")
    assert answers_from(skmemc, "--label-column Side", file) == expected | teal


def test_results_of_another_question_are_left_out_with_a_note(skmemc, network):
    nx.set_node_attributes(network, {"p0": "tall", "p7": "short"}, "Height")
    nx.write_gexf(network, "project.gexf")
    skmemc("predict project.gexf --answers round1.csv -o out.gexf")
    done = skmemc("predict out.gexf --label-column Height")
    assert "Labels: tall (1), short (1)." in done.out and "add --answers out.gexf" in done.err


@pytest.mark.parametrize("others", ["", "p15,no\n"])
def test_a_search_calls_members_only_those_that_likely_are(skmemc, network, others):
    Path("finds.csv").write_text(f"node,label\np0,red\np1,red\n{others}")
    done = skmemc("predict links.csv --answers finds.csv --find red -o out.csv --plot out.svg")
    result = pd.read_csv("out.csv")
    is_member = result["label"] == "red"
    assert is_member.equals(result["chance"] >= 0.5) and not is_member.all()
    assert set(result["label"][~is_member]) == {"no" if others else "not red"}
    expected = result["chance"].where(is_member, 1 - result["chance"])
    assert result["probability"].tolist() == pytest.approx(expected.tolist(), abs=2e-4)
    assert f" {is_member.sum()} " in next(
        line for line in done.out.split("\n") if "  red (" in line
    )
    assert len(answers_from(skmemc, "--answers out.csv")) == 2 + bool(others)
