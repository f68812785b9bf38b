"""What each part of the default model adds: the usual protocol, with that part taken out."""

from pathlib import Path

import numpy as np
import pandas as pd
from graphs import load, shared_graph
from protocol import MEMC, Ours, first_nodes, percent_right, play, with_mistakes
from summary import at_graph, by_graph

from skmemc._tuning import Tuning

GRAPHS = {
    "fields/actor": "features",
    "fields/larva-brain": "edges",
    "fields/stocks-signed": "edges",
    "wild/airports-usa": "edges",
    "wild/citeseer": "edges",
    "wild/deezer": "edges",
    "wild/email-eu": "edges",
    "wild/uai": "edges",
    "wild/cora^": "edges",
    "wild/cora": "features",
    "graphs/sbm-9-1": "edges",
    "wild/coauthor-cs": "features",
}
NOISY = "wild/coauthor-cs"  # A tenth of its answers are wrong.
WITHOUT = {
    "nothing": {},
    "the blocks' tables": {"fine_blocks": 0, "coarse_blocks": 0, "neighbour_blocks": 0},
    "the program's tables": {"circles": 0, "communities": 0},
    "the degrees' tables": {"degrees": 0},
    "the tables of direction and kinds": dict.fromkeys(
        ["layer_degrees", "layer_coarse_blocks", "layer_fine_blocks", "kind_counts", "roles"], 0
    )
    | {"layer_features": 0, "context": 0},
    "learning the weights": {"evidence_steps": 0},
    "the second fit": {"separation": 0, "scarce_labels": 0},
    "the block opinion": {"block_degree": 0},
    "the lean to the commonest class": {"most_majority": 1e-9},
    "the cut between hubs and others": {"most_hubs": 0},
    "the early discount on hubs": {"hub_worth": 1},
    "random questions": {"hub_labels": 1, "worth_choosing": 0, "lone_features": 0},
}


def cases() -> list[dict]:
    return [{"graph": graph, "without": part} for graph in GRAPHS for part in WITHOUT]


def measure(folder: Path, graph: str, without: str) -> list[dict]:
    network, scores = load(folder, graph), []
    answers = with_mistakes(network.y) if graph == NOISY else network.y
    for seed in range(3):
        learner = Ours(MEMC, shared_graph(folder, graph, GRAPHS[graph]), seed)
        learner.model._tuning = Tuning(**WITHOUT[without])
        for _ in play(learner, network.known, answers, first_nodes(network.y, seed), 5):
            scores.append(percent_right(learner.predict(), network.y))
    return [{"right": np.mean(scores)}]


def report(results: pd.DataFrame) -> dict:
    whole, rows = by_graph(results, without="nothing"), {}
    for part in list(WITHOUT)[1:]:
        gain = whole - by_graph(results, without=part)
        rows[part] = {"mean": gain.mean(), "most": at_graph(gain, "max"), "least": at_graph(gain)}
    names = [
        graph.split("/")[1]
        + " with features" * (GRAPHS[graph] != "edges")
        + " and wrong answers" * (graph == NOISY)
        for graph in GRAPHS
    ]
    table = pd.DataFrame(rows).T.rename_axis("part")
    return {"ablation-table": table, "ablation-graphs": ", ".join(names)}
