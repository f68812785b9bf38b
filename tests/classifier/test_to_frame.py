import networkx as nx
import numpy as np
import pandas as pd
import pytest
from sklearn.exceptions import NotFittedError

from skmemc import Graph, SemiSupervisedSDPClassifier

GRAPH = Graph.from_edges([("ann", "bo"), ("bo", "007"), ("007", "7"), ("7", "dee")])


def test_a_row_for_each_node():
    classifier = SemiSupervisedSDPClassifier(GRAPH).fit(["dee", "ann"], ["choir", "chess"])
    frame = classifier.to_frame()
    assert frame.index.name == "node"
    assert frame.index.tolist() == ["ann", "bo", "007", "7", "dee"]
    assert frame.columns.tolist() == ["label", "probability", "given"]
    assert frame["label"].tolist() == classifier.predict(frame.index).tolist()
    assert frame["probability"].tolist() == classifier.predict_proba(frame.index).max(1).tolist()
    assert frame["given"].tolist() == [True, False, False, False, True]
    frame.loc["ann", "label"] = "choir"
    assert classifier.transduction_[0] == "chess"


def test_ids_that_are_tuples_stay_whole():
    frame = SemiSupervisedSDPClassifier(nx.grid_2d_graph(2, 2)).fit([(0, 1)], [3]).to_frame()
    assert frame.index.nlevels == 1
    assert frame.index[frame["given"]].tolist() == [(0, 1)]


def test_a_named_matrix_gives_its_names_whatever_the_order_of_its_columns():
    names = GRAPH.nodes[:, 0].tolist()
    matrix = pd.DataFrame(GRAPH.adjacency.toarray(), names, names)[names[::-1]]
    classifier = SemiSupervisedSDPClassifier(affinity="precomputed")
    frame = classifier.fit(matrix, {"dee": "choir", "ann": "chess"}).to_frame()
    assert frame["label"][frame["given"]].to_dict() == {"ann": "chess", "dee": "choir"}


def test_without_a_graph_or_a_label():
    classifier = SemiSupervisedSDPClassifier()
    with pytest.raises(NotFittedError):
        classifier.to_frame()
    frame = classifier.fit(np.linspace(0, 1, 8).reshape(4, 2)).to_frame()
    assert frame.index.tolist() == [0, 1, 2, 3]
    assert frame[["label", "probability"]].isna().all(axis=None)
