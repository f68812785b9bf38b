"""A downloaded network goes on from where the page stopped."""

import json

import networkx as nx
import pandas as pd

from skmemc import read_nodes


def download(server, name):
    response = server.send("POST", "/api/labels.gexf", json.dumps(server.sender))
    (path := server.folder / name).write_bytes(response.body)
    return read_nodes(path).query("given")["class_label"].to_dict()


def test_answers_corrections_and_renames_come_along(serve, truth, tmp_path):
    network = nx.from_pandas_edgelist(pd.read_csv(tmp_path / "edges.csv"))
    known = pd.read_csv(tmp_path / "known.csv", index_col=0)["label"].to_dict()
    nx.set_node_attributes(network, known, "Side")
    nx.write_gexf(network, tmp_path / "project.gexf")

    server = serve("--label-column", "Side", edges="project.gexf")
    for _ in range(3):
        node = server.question()
        server.act("answer", node=node, label=truth[node])
        known[node] = truth[node]
    server.act("correct", node=(first := next(iter(known))), label="green")
    server.act("rename", old="blue", new="navy", merges=False)
    expected = {node: label.replace("blue", "navy") for node, label in known.items()}
    expected[first] = "green"
    assert download(server, "first.gexf") == expected
    assert download(serve("--label-column", "Side", edges="first.gexf"), "second.gexf") == expected
