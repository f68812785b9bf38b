"""What the commands say that they read, the advice that they give, and network files."""

import re
import subprocess
import sys
from pathlib import Path

import networkx as nx
import openpyxl
import pandas as pd
import pytest

from skmemc import read_journal

RING = "source,target\na,b\nb,c\nc,a\nc,d\nd,e\ne,f\nf,d\n"


def write(**files):
    for name, text in files.items():
        Path(name.replace("_", ".")).write_text(text, "utf-8")


def labels_in(name):
    return pd.read_csv(name, dtype=str, keep_default_na=False).set_index("node")["label"].to_dict()


@pytest.mark.parametrize("command", ["ask -o q.csv", "predict", "label", "audit"])
def test_every_command_says_what_it_read(skmemc, command):
    write(ring_csv=RING, a_csv="node,label\na,left\nb,left\nf,right\ne,skip\n")
    out = skmemc(f"{command} ring.csv --answers a.csv").out
    assert "ring.csv" in out.splitlines()[0] and "6 nodes, 7 undirected edges" in out
    assert "Labels: left (2), right (1). Skipped: 1 node.\n" in out


def test_direction_and_kinds(skmemc):
    write(links_csv="from,to,how\na,b,funds\nb,a,funds\nb,c,follows\n")
    out = skmemc("ask links.csv -o q.csv --directed --kind how").out
    assert "3 directed edges" in out and "funds (2), follows (1)" in out
    out = skmemc("ask links.csv -o q.csv --force --no-directed --no-kind").out
    assert "2 undirected edges" in out and "funds" not in out


def test_predict_says_which_kind_tells_the_classes_apart(skmemc):
    funds = nx.planted_partition_graph(2, 40, 0.2, 0, seed=0).edges
    follows = nx.gnp_random_graph(80, 0.2, seed=1).edges
    rows = [
        f"{a},{b},{kind}\n"
        for kind, some in [("funds", funds), ("follows", follows)]
        for a, b in some
    ]
    labels = [f"{node},{node // 40}\n" for node in range(0, 80, 3)]
    write(e_csv="".join(["from,to,how\n", *rows]), a_csv="".join(["node,label\n", *labels]))
    out = skmemc("predict e.csv --kind how --answers a.csv").out
    assert re.findall(r"kind: (\w+)", out.partition("It relies on")[2])[0] == "funds"


@pytest.mark.parametrize(
    ("files", "flags", "outcomes"),
    [
        (
            {"e_csv": "fan,idol\nann,bob\nbob,cy\n"},
            "",
            {"--header": "3 nodes", "--no-header": "5 nodes"},
        ),
        (
            {"e_csv": "From,To\nash,elm|oak\nelm,oak\noak,yew\n"},
            "",
            {"--id-separator '|'": "4 nodes"},
        ),
        (
            {"e_csv": '"from","to"\n99999,1e+05\n100000,3\n3,99999\n'},
            "",
            {"--integer-ids": "3 nodes"},
        ),
        (
            {"e_csv": RING + "a,NA\nb,NA\nd,NA\ne,NA\nf,NA\n"},
            "",
            {"--missing-id 'NA'": "6 nodes", "--no-missing-id": "7 nodes"},
        ),
        (
            {"e_csv": "from,to,2020\na,b,4\nb,c,5\nc,a,0\n"},
            "",
            {"--weight '2020'": "2 undirected edges, weighted", "--no-weight": "3 undirected"},
        ),
        (
            {"e_csv": RING, "n_csv": "id,side\na,left\nb,---\nf,right\n"},
            "--nodes n.csv --label-column side",
            {"--classes='---'": "Labels: --- (1), left (1), right (1)."},
        ),
        ({"e_csv": RING + "b,a\nd,c\n"}, "", {"--directed": "9 directed edges"}),
        (
            {"e_csv": RING, "n_csv": "id,side\na,left\nb,?\nc,?\nf,right\n"},
            "--nodes n.csv --label-column side",
            {"--classes '?'": "Labels: ? (2), left (1), right (1)."},
        ),
        (
            {"e_csv": RING, "n_csv": "id,side\na,0\nb,-1\nc,-1\nf,1\n"},
            "--nodes n.csv --label-column side",
            {"--classes '-1'": "Labels: -1 (2), 0 (1), 1 (1)."},
        ),
        (
            {
                "e_csv": "from,to\n1,2\n2,3\n",
                "n_csv": '"","name","size"\n"1",3,10\n"2",1,20\n"3",2,30\n',
            },
            "--nodes n.csv",
            {"--id-column 'name'": "3 nodes"},
        ),
    ],
)
def test_advice_names_flags_and_following_it_works(skmemc, files, flags, outcomes):
    write(**files)
    line = f"ask e.csv -o q.csv --force {flags}"
    advice = skmemc(line).err
    assert not re.search(r" \w+=", advice)
    for flag, outcome in outcomes.items():
        done = skmemc(f"{line} {flag}")
        assert flag in advice and outcome in done.out and done.status == 0
        assert flag not in done.err


def test_the_advice_on_forgotten_answers_names_the_journal(skmemc):
    skmemc("label edges.csv", "left\nright\n")
    flag = re.search("Give (--answers .*?),", skmemc("predict edges.csv").err)[1]
    assert "from 2 answers" in skmemc(f"predict edges.csv {flag}").out


def test_the_advice_on_a_journal_of_another_graph_works(skmemc):
    write(one_csv="from,to\n1,2\n2,3\n3,4\n", two_csv="from,to\n1,3\n1,4\n4,2\n")
    skmemc("label one.csv --journal 'my answers.jsonl'", "left\nright\n")
    refusal = skmemc("label two.csv --journal 'my answers.jsonl'").err
    done = skmemc(f"label two.csv {re.search('add (--answers .*)[.]', refusal)[1]}")
    assert "Labels: left (1), right (1)." in done.out


@pytest.mark.parametrize("classes", [("1.10", "1.1"), ("5%", "50%"), ("a", "A"), ("1", "1.0")])
def test_a_label_column_is_neither_merged_nor_respelt(skmemc, classes):
    write(ring_csv=RING, n_csv="id,side\na,{}\nf,{}\n".format(*classes))
    write(a_csv="node,label\nb,{}\ne,{}\n".format(*classes))
    skmemc("predict ring.csv --nodes n.csv --label-column side --answers a.csv -o out.csv")
    assert list(labels_in("out.csv").values()) == [classes[0]] * 3 + [classes[1]] * 3


@pytest.fixture
def project(truth):
    """Two groups with numbers for ids, as Gephi saves them."""
    network = nx.barbell_graph(5, 0)
    for node, attributes in network.nodes(data=True):
        attributes.update(label=f"Person {'ABCDEFGHIJ'[node]}", Age=20 + node % 3)
        attributes["viz"] = {"position": {"x": float(node), "y": 1.0, "z": 0.0}}
    nx.set_node_attributes(network, {0: "left", 9: "right"}, "Side")
    nx.write_gexf(network, "project.gexf")


def test_a_typed_column_of_numbers_takes_the_declared_spelling(skmemc):
    network = nx.path_graph("abc")
    nx.set_node_attributes(network, {"a": 1.0, "c": 2.0}, "side")
    nx.write_graphml(network, "n.graphml")
    done = skmemc("predict n.graphml --label-column side --classes 2.0 1.0")
    assert "Labels: 2.0 (1), 1.0 (1)." in done.out and "note" not in done.err


def test_a_network_file_is_its_own_table(skmemc, project):
    done = skmemc("label project.gexf --label-column Side", "left\n")
    assert "Nodes: '0' (Person A), " in done.out and "Features: Age (amount).\n" in done.out
    node = read_journal("project.gexf.journal.jsonl").index[0]
    assert f"Node: {node}\n  name: Person {'ABCDEFGHIJ'[int(node)]}\n  Age: " in done.out
    assert re.search(r"Because of: Person [AJ] \((left|right)\)", done.out) and not done.err
    assert len(labels_in("project.gexf.labels.csv")) == 10


@pytest.mark.skipif(sys.platform == "win32", reason="has no /dev/fd")
def test_a_network_file_is_read_only_once_so_it_may_be_a_pipe(skmemc, project):
    with subprocess.Popen(["cat", "project.gexf"], stdout=subprocess.PIPE) as pipe:
        done = skmemc(f"predict /dev/fd/{pipe.stdout.fileno()} --label-column Side")
    assert "Features: Age (amount)." in done.out and "left (1), right (1)." in done.out


def test_a_nodexl_workbook_is_its_own_table(skmemc):
    book = openpyxl.Workbook()
    sheets = {
        "Edges": [[None, None, "Labels"], ["Vertex 1", "Vertex 2", "Label"], "ab", "bc"],
        "Vertices": [[None, "Other Columns"], ["Vertex", "Side"], "ax", "b", "cy"],
    }
    for title, rows in sheets.items():
        page = book.create_sheet(title)
        for row in rows:
            page.append(list(row))
    book.save("project.xlsx")
    assert "x (1), y (1)." in skmemc("predict project.xlsx --label-column Side -o out.csv").out


@pytest.mark.parametrize(
    ("name", "read"), [("out.gexf", nx.read_gexf), ("out.graphml", nx.read_graphml)]
)
def test_the_network_is_written_back_and_its_predictions_are_no_answers(
    skmemc, project, name, read
):
    assert skmemc(f"predict project.gexf --label-column Side -o {name}").status == 0
    nodes = read(name).nodes
    assert [nodes[str(node)]["class_label"] for node in range(10)] == ["left"] * 5 + ["right"] * 5
    assert [node for node in nodes if nodes[node]["given"]] == ["0", "9"]
    assert (nodes["4"]["label"], nodes["4"]["Age"], nodes["9"]["Side"]) == ("Person E", 21, "right")
    assert (
        "Labels: left (1), right (1)."
        in skmemc(f"ask {name} --label-column class_label -o q.csv").out
    )
    assert "probability" not in Path("q.csv").read_text("utf-8")


def test_a_separate_table_joins_the_written_network(skmemc):
    write(ring_csv=RING, n_csv="id,side,label,age\na,left,Ann,30\nf,right,Flo,\n")
    assert skmemc("predict ring.csv --nodes n.csv --label-column side -o out.graphml").status == 0
    node = nx.read_graphml("out.graphml").nodes["a"]
    assert (node["class_label"], node["label (table)"], node["age"]) == ("left", "Ann", 30)


def test_a_correction_in_a_journal_overrules_a_sheet_and_a_tie_is_left_out(skmemc):
    write(ring_csv=RING, a_csv="node,label\na,right\nf,right\n")
    skmemc("label ring.csv --journal j.jsonl")
    with open("j.jsonl", "a") as journal:
        for node, person, rest in [
            ("a", "Kim", '"left", "final": true'),
            *[
                ("b", name, f'"{side}"')
                for name, side in zip("xyz", ["left", "right", "left"], strict=True)
            ],
            *[("c", side, f'"{side}"') for side in ("left", "right")],
        ]:
            print(f'{{"node": "{node}", "person": "{person}", "answer": {rest}}}', file=journal)
    for line in "predict ring.csv --answers j.jsonl", "label ring.csv --journal j.jsonl":
        assert "Labels: left (2), right (1)." in skmemc(f"{line} --answers a.csv").out
