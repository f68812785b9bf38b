import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone

from skmemc import Graph, SemiSupervisedSDPClassifier
from skmemc.datasets import make_sbm

KARATE = nx.relabel_nodes(nx.karate_club_graph(), lambda node: f"n{node}")
ANSWERS = {"n0": "teacher", "n5": "teacher", "n33": "officer", "n24": "officer"}


@pytest.mark.parametrize("refine", [True, False])
def test_the_first_answer_matters_more_than_a_random_one(refine):
    adjacency, y = make_sbm(150, 3, 14, 2, random_state=0)
    rng = np.random.default_rng(0)
    known, unknown = np.split(rng.permutation(150), [12])
    nodes = unknown[:18]
    model = SemiSupervisedSDPClassifier(Graph(adjacency), refine=refine, random_state=0)
    labels = model.fit(known, y[known]).predict(nodes)
    without = {}
    for left_out in known:
        rest = known[known != left_out]
        chances = clone(model).fit(rest, y[rest]).predict_proba(unknown)
        if refine:  # Each fit has its own temperature, which says nothing of any one node.
            logits = np.log(chances) - np.log(chances).mean(axis=1, keepdims=True)
            chances = logits / logits.std()
        without[left_out] = chances[: len(nodes)]
    wins = []
    for row, (node, label) in enumerate(zip(nodes, labels, strict=True)):
        first = model.explain(node).index[0]
        others = [table[row, label] for answer, table in without.items() if answer != first]
        wins.append(np.mean(without[first][row, label] < others))
    assert np.mean(wins) > 0.8


def test_answers_are_listed_by_name_with_their_side():
    model = SemiSupervisedSDPClassifier(Graph(KARATE), random_state=0).fit(ANSWERS)
    why = model.explain("n16")
    assert why.index[0] == "n5" and why.influence.iloc[0] > 0
    assert why.label.to_dict() == ANSWERS
    assert why.influence.is_monotonic_decreasing
    assert len(model.explain("n16", 2)) == 2
    assert model.explain("n24").index[0] == "n24"
    pd.testing.assert_frame_equal(pickle.loads(pickle.dumps(model)).explain("n16"), why)
    with pytest.raises(ValueError, match="nobody"):
        model.explain("nobody")


def test_a_named_matrix_is_explained_by_its_names():
    matrix = nx.to_pandas_adjacency(KARATE)
    model = SemiSupervisedSDPClassifier(affinity="precomputed", random_state=0)
    model.fit(matrix, [ANSWERS.get(node) for node in matrix.index])
    assert model.explain("n16").label.to_dict() == ANSWERS


@pytest.mark.parametrize("answers", [{}, {"n0": "teacher"}])
def test_nothing_is_listed_without_a_second_class(answers):
    why = SemiSupervisedSDPClassifier(Graph(KARATE)).fit(answers).explain("n16")
    assert why.empty and list(why) == ["label", "influence"]
