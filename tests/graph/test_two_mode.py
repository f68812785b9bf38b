"""Networks with two kinds of node, each numbered on its own."""

import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest

from skmemc import Graph, SemiSupervisedSDPClassifier

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

LOGINS = pd.DataFrame({"account": [1, 2, 3, 4, 4], "device": [1, 1, 2, 2, 3]})
ACCOUNTS = pd.DataFrame({"age": [10.5, 20, 30, 40, 50]}, [1, 2, 3, 4, 9])


def sides(graph):
    return {name: set(ids.tolist()) for name, ids in graph.sides.items()}


def neighbours(graph, node):
    return set(graph.nodes[graph.adjacency[graph.index_of([node])].indices, 0].tolist())


@pytest.mark.parametrize(
    "table",
    [
        ACCOUNTS,
        ACCOUNTS.rename_axis("AccountID"),
        pl.from_pandas(ACCOUNTS.reset_index(names="account")),
    ],
)
def test_a_table_of_one_side_is_matched_by_its_own_ids(table):
    graph = pickle.loads(pickle.dumps(Graph.from_edges(LOGINS, two_mode=True, features=table)))
    devices = {"target:1", "target:2", "target:3"}
    assert sides(graph) == {"account": {1, 2, 3, 4, 9}, "device": devices}
    assert neighbours(graph, 4) == {"target:2", "target:3"}
    assert (np.diff(graph.features.blocks[0][graph.index_of(ACCOUNTS.index), 0]) > 0).all()


def test_ids_that_fit_both_sides_need_a_name():
    with pytest.raises(ValueError, match="fit both sides.*'account' and 'device'"):
        Graph.from_edges(LOGINS, two_mode=True, features=ACCOUNTS[:2])
    for table in ACCOUNTS[:2].rename_axis("device"), ACCOUNTS[:3]:
        assert sides(Graph.from_edges(LOGINS, two_mode=True, features=table))["device"] == {1, 2, 3}


def test_a_file_and_a_matrix_have_sides_too(tmp_path):
    LOGINS.to_csv(path := tmp_path / "logins.csv", index=False)
    graph = Graph.read_edges(path, two_mode=True, features=ACCOUNTS.rename(str))
    assert sides(graph)["account"] == set("12349")
    clubs = pd.DataFrame({"chess": [1, 1], "choir": [0, 1]}, ["ann", "bo"])
    assert sides(Graph.from_matrix(clubs)) == {"row": {"ann", "bo"}, "column": {"chess", "choir"}}
    assert Graph.from_edges([(1, 2)]).sides == {}


def test_a_side_can_be_the_targets():
    graph = Graph.from_edges(LOGINS, two_mode=True, features=ACCOUNTS)
    model = SemiSupervisedSDPClassifier(graph, targets="account").fit({1: "fraud", 4: "fine"})
    assert ACCOUNTS.join(model.to_frame(), how="outer")["label"].notna().tolist() == [True] * 5
    with pytest.raises(ValueError, match=r"'user' is no side.*\['account', 'device'\]"):
        model.set_params(targets="user").fit({1: "fraud"})


@pytest.mark.parametrize("form", [lambda rows: pd.DataFrame(rows, columns=list(LOGINS)), list])
def test_later_edges_keep_the_sides_apart(form):
    graph = Graph.from_edges(LOGINS, two_mode=True, features=ACCOUNTS)
    graph = graph.extend(form([(7, 3), (1, 7)]), pd.DataFrame({"age": [3, 4]}, [7, 8]))
    assert sides(graph)["account"] == {1, 2, 3, 4, 7, 8, 9}
    assert (neighbours(graph, 7), neighbours(graph, "target:7")) == ({"target:3"}, {1})

    apart = Graph.from_edges(LOGINS.assign(device=LOGINS["device"] + 10), two_mode=True)
    apart = apart.extend(form([(11, 12)])).extend(form([(11, 13)]))
    assert (neighbours(apart, 11), neighbours(apart, "source:11")) == ({1, 2}, {12, 13})
