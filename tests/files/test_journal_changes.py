"""Journals on a network that has changed since they were written."""

import io
import warnings
from pathlib import Path
from unittest import mock

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from skmemc import (
    Graph,
    RandomQueryStrategy,
    SemiSupervisedSDPClassifier,
    audit,
    read_journal,
    run_active_learning,
)
from skmemc.cli import main

FIXTURES = Path(__file__).parents[1] / "fixtures"
EDGES = [("ann", "bo"), ("bo", "Zoë"), ("Zoë", "ann"), ("Zoë", "di"), ("di", "ed"), ("ed", "flo")]
ANSWERS = {"ann": "café", "di": "pub", "Zoë": "café"}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "answers.jsonl"


def run(path, graph, budget=0, oracle=lambda node: "pub", **options):
    """Return the answers by node, and all that was warned of."""
    model = SemiSupervisedSDPClassifier(Graph.from_edges(graph) if type(graph) is list else graph)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = run_active_learning(
            model, oracle, budget, strategy=RandomQueryStrategy(0), journal=path, **options
        )
    notes = " ".join(str(warning.message) for warning in caught)
    return dict(zip(result.questions, result.answers, strict=True)), notes


def copy_fixture(path, number):
    path.write_bytes((FIXTURES / f"journal_format_{number}.jsonl").read_bytes())
    return path.read_bytes()


def numbered(seed, spell=str):
    return [(spell(a), spell(b)) for a, b in nx.gnm_random_graph(60, 300, seed).edges]


def test_the_fixture_of_format_3(path):
    copy_fixture(path, 3)
    assert read_journal(path).to_dict() == ANSWERS | {"gus": "pub", "ed": None}
    answers, notes = run(path, EDGES)
    assert answers == ANSWERS and "such as 'gus'" in notes and "changed" not in notes


@pytest.mark.parametrize("number", [1, 2, 3])
def test_a_node_leaves_and_comes_back(path, number):
    before = copy_fixture(path, number)
    without_ann = [("hal", "bo"), ("hal", "ida"), *(edge for edge in EDGES if "ann" not in edge)]
    answers, notes = run(path, without_ann)
    assert answers == {"di": "pub", "Zoë": "café"} and path.read_bytes() == before
    assert "now has 7 nodes and 6 edges" in notes and "such as 'ann'" in notes

    answers, _ = run(path, without_ann, 99)
    assert answers.keys() == {"di", "Zoë", "bo", "flo", "hal", "ida"}
    assert path.read_bytes().startswith(before) and read_journal(path)["ann"] == "café"
    assert "changed" not in run(path, without_ann)[1]
    again, notes = run(path, [*without_ann, ("ann", "bo")])
    assert again == answers | ANSWERS and "had 7 nodes and 6 edges, and now has 8 nodes" in notes


@pytest.mark.parametrize(
    ("edges", "note"),
    [
        ([*EDGES, ("ann", "flo")], "now has 6 nodes and 7 edges"),
        ([*EDGES[:-1], ("di", "flo")], "but other nodes or edges"),
        ([(*edge, 1.01 if edge == EDGES[2] else 1) for edge in EDGES], "but other weights"),
        (Graph.from_edges(EDGES, nodes=[*dict(EDGES), "flo", "gus"]), "now has 7 nodes and 6"),
    ],
)
def test_the_change_is_named(path, edges, note):
    copy_fixture(path, 3)
    answers, notes = run(path, edges)
    assert answers.items() >= ANSWERS.items() and note in notes


@pytest.mark.parametrize("number", [1, 2, 3])
def test_a_network_with_few_of_the_nodes_is_refused(path, number):
    before = copy_fixture(path, number)
    with pytest.raises(ValueError, match="another graph: few of its nodes.*new journal=.$"):
        run(path, [("ann", "kim"), ("kim", "lee")], 1)
    assert path.read_bytes() == before


@pytest.mark.parametrize("spell", [str, "n{}".format, lambda number: str(3 * number)])
def test_serial_numbers_are_told_apart_by_their_edges(path, spell):
    edges = numbered(0, spell)
    answers, _ = run(path, edges, 5)
    assert run(path, [*edges, (spell(0), spell(60))])[0] == answers
    answers.pop(spell(30), None)
    assert run(path, [edge for edge in edges if spell(30) not in edge])[0] == answers
    with pytest.raises(ValueError, match="another graph"):
        run(path, numbered(1, spell))


def test_rows_that_have_shifted_are_refused(path):
    run(path, numbered(0), 5)
    shifted = numbered(0, lambda number: "gone" if number == 57 else str(number - (number > 57)))
    with pytest.raises(ValueError, match="another graph"):
        run(path, [edge for edge in shifted if "gone" not in edge])


def test_a_changed_matrix_is_refused_and_the_advice_works(path):
    matrix = nx.to_numpy_array(nx.path_graph(9))
    answers, _ = run(path, matrix, 3)
    matrix[0, 8] = matrix[8, 0] = 1
    with pytest.raises(ValueError, match=r"another graph.*y=skmemc.read_journal\(.*to_dict"):
        run(path, matrix)
    new, _ = run(path.with_name("new"), matrix, 99, y=read_journal(path).to_dict())
    assert sorted([*answers, *new]) == list(range(9))


def test_format_1_finds_nodes_that_it_wrote_as_text(path):
    path.write_text(
        '{"journal": "skmemc", "format": 1, "graph": "of other weights"}\n'
        '{"row": 3, "node": "(0,1)", "answer": "pub"}\n'
    )
    assert run(path, nx.grid_2d_graph(2, 2))[0] == {(0, 1): "pub"}


def test_a_journal_of_a_directed_network_from_before_direction_counted(path):
    copy_fixture(path, "2_directed")
    network = nx.empty_graph(5, nx.MultiDiGraph)
    for source, target, weight in (0, 1, 2), (1, 2, 1), (3, 2, 1), (3, 4, 5), (4, 4, 1):
        network.add_edge(source, target, weight=weight, kind="funds")
    network.add_weighted_edges_from([(1, 0, 3), (1, 2, 4)], kind="follows")
    answers, notes = run(path, network)
    assert answers == read_journal(path).to_dict() and len(answers) == 2 and not notes


def test_an_audit_says_that_its_sample_is_out_of_date(path):
    def audit_of(edges):
        model = SemiSupervisedSDPClassifier(Graph.from_edges(edges), random_state=0)
        model.fit({"0": "a", "1": "b"})
        return audit(model, lambda node: "a", 10, journal=path, random_state=0).nodes

    first, grown = audit_of(numbered(0)), [*numbered(0), ("0", "60")]
    with pytest.warns(UserWarning) as caught:
        second = audit_of(grown)
    assert "sample in" in str(caught[-1].message) and "no longer stands" in str(caught[-1].message)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert audit_of(grown) == second != first


def test_the_fixture_of_format_4(path):
    copy_fixture(path, 4)
    assert read_journal(path).to_dict() == {"ann": "bistro", "di": "pub", "ed": "pub", "flo": None}
    answers, notes = run(path, EDGES, y={"bo": "café"})
    assert answers == {"ann": "bistro", "di": "pub", "ed": "pub"} and not notes


def test_a_table_keeps_its_journal_while_its_rows_keep_their_numbers(path):
    table = pd.DataFrame(np.random.default_rng(0).normal(size=(120, 3)), columns=list("abc"))
    answers, _ = run(path, Graph.from_features(table[:60]), 5)
    assert run(path, Graph.from_features(table[:60], n_neighbors=3)) == (answers, "")
    assert run(path, Graph.from_features(table))[0] == answers
    for other in table[60:], table[1:60], table[:60].sort_values("a"):
        with pytest.raises(ValueError, match="another graph|rows were moved"):
            run(path, Graph.from_features(other.reset_index(drop=True)))
    edited = table[:60].copy()
    edited.loc[next(iter(answers)), "a"] += 1
    assert run(path, Graph.from_features(edited))[0] == answers


@pytest.mark.parametrize("kept", [slice(None, None, -1), slice(10, None)], ids=["sorted", "cut"])
def test_the_command_finds_a_tables_moved_rows_by_their_cells(path, tmp_path, kept):
    table = pd.DataFrame(np.random.default_rng(0).normal(size=(40, 2)).round(3), columns=["a", "b"])
    table.to_csv(file := tmp_path / "table.csv", index=False)
    command = ["--nodes", str(file), "--journal", str(path)]
    typed = io.StringIO("".join(f"{'xy'[at % 2]}\n" for at in range(12)))
    with mock.patch("sys.stdin", typed):
        assert main(["label", *command, "-o", str(tmp_path / "first.csv")]) == 0
    first = pd.read_csv(tmp_path / "first.csv")

    table[kept].to_csv(file, index=False)
    assert main(["label", *command]) == 1
    command[2] = "--answers"
    assert main(["predict", *command, "-o", str(tmp_path / "second.csv")]) == 0
    expected, second = first[kept], pd.read_csv(tmp_path / "second.csv")
    assert second["given"].tolist() == expected["given"].tolist() and second["given"].sum() > 5
    assert (
        second["label"][second["given"]].tolist() == expected["label"][expected["given"]].tolist()
    )


def test_a_table_with_names_keeps_its_journal_whatever_its_columns(path):
    names = ["ann", "bo", "cy", "di", "ed", "flo"]
    answers, _ = run(
        path, Graph.from_features(pd.DataFrame({"a": [1.5, 2, 3, 7, 8, 9]}, names), 2), 3
    )
    other = pd.DataFrame({"b": [1.5, 7, 2, 9, 3, 8]}, names[::-1])
    assert run(path, Graph.from_features(other, 2)) == (answers, "")


def test_format_3_knew_a_table_by_the_links_of_its_unscaled_rows(path):
    X = np.random.RandomState(0).normal(size=(30, 3)) * [1, 100, 0.01]
    copy_fixture(path, "3_table")
    answers, notes = run(path, Graph.from_features(X, 4))
    assert answers == read_journal(path).to_dict() and len(answers) == 2 and not notes
    model = SemiSupervisedSDPClassifier(n_neighbors=4).fit(X, [None] * 28 + ["a", "b"])
    assert len(audit(model, lambda node: "a", 3, journal=path).nodes) == 3
