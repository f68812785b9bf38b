"""What each part of the default model adds: other parts' runs, with that part taken out."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

import half
import hub_labels
import numpy as np
import pandas as pd
from graphs import fullest_inputs, load, shared_graph
from protocol import MEMC, Ours, first_nodes, percent_right, play
from summary import at_graph, by_graph, short

from skmemc import SemiSupervisedSDPClassifier, _embedding
from skmemc._learners import stacking
from skmemc._tuning import Tuning

GRAPHS = (
    *("fields/actor", "fields/larva-brain", "fields/stocks-signed", "graphs/citeseer"),
    *("graphs/sbm-9-1", "tables/adult", "wild/airports-usa", "wild/cora^", "wild/email-eu"),
    "wild/uai",
)
HUBS_GRAPH, CUT = "fields/dblp-60", "the cut between hubs and others"
COUNTS_GRAPH, COUNTS = "standard/minesweeper", "the counts of neighbours' classes"
SDP = "the SDP's embeddings"
BATCH = 25
LEARNERS = {
    "label propagation": "propagation",
    "the regression on raw features": "raw_regression",
    "the trees on features": "feature_trees",
    "the trees on neighbourhoods": "graph_trees",
    COUNTS: "neighbour_counts",
}
TUNINGS = {
    "the spectral embeddings": {"spectral": 0},
    "the degrees' embeddings": {"degrees": 0},
    "the embeddings of direction and kinds": {"edge_types": 0},
    "learning the prior variances": {"evidence_steps": 0},
    "the block model": {"block_degree": 0},
    CUT: {"most_hubs": 0},
    "asking less about hubs at first": {"hub_worth": 1},
    "asking some questions at random": {"hub_labels": 1, "worth_choosing": 0, "lone_features": 0},
}
PARTS = [*LEARNERS, SDP, *TUNINGS]


def cases() -> list[dict]:
    runs = [{"graph": graph, "without": part} for graph in GRAPHS for part in ["nothing", *PARTS]]
    for graph, its_part in (HUBS_GRAPH, CUT), (COUNTS_GRAPH, COUNTS):
        runs += [{"graph": graph, "without": part} for part in ("nothing", its_part)]
    return runs


@contextmanager
def removed(part: str) -> Iterator[None]:
    learners = {fit.__name__: fit for fit in stacking.LEARNERS}
    if part in LEARNERS:
        del learners[LEARNERS[part]]
    makers = {make.__name__: make for make in _embedding.MAKERS}
    if part == SDP:
        del makers["sdp_embeddings"]
        shared_graph.cache_clear()  # A graph remembers its embeddings.
    with (
        patch.object(_embedding, "MAKERS", tuple(makers.values())),
        patch.object(stacking, "LEARNERS", tuple(learners.values())),
        patch.object(SemiSupervisedSDPClassifier, "_tuning", Tuning(**TUNINGS.get(part, {}))),
    ):
        yield
    if part == SDP:
        shared_graph.cache_clear()


def measure(folder: Path, graph: str, without: str) -> list[dict]:
    with removed(without):
        if graph == HUBS_GRAPH:
            return [{"hubs": pd.DataFrame(hub_labels.measure(folder, graph)).hubs.mean()}]
        many = pd.DataFrame(half.measure(folder, graph, "skmemc")).right.mean()
        if graph == COUNTS_GRAPH:
            return [{"counts": many}]
        return [{"few": with_few_labels(folder, graph), "half": many}]


def with_few_labels(folder: Path, graph: str) -> float:
    network, scores = load(folder, graph), []
    for seed in range(3):
        learner = Ours(MEMC, shared_graph(folder, graph, fullest_inputs(folder, graph)), seed)
        for _ in play(learner, network.known, network.y, first_nodes(network.y, seed), BATCH):
            scores.append(percent_right(learner.predict(), network.y))
    return np.mean(scores)


def report(results: pd.DataFrame) -> dict:
    results = results.reindex(columns=["graph", "without", "few", "half", "hubs", "counts"])

    def columns(part: str, name: str, title: str) -> dict:
        gain = by_graph(results, name, without="nothing") - by_graph(results, name, without=part)
        extremes = {"most": at_graph(gain, "max"), "least": at_graph(gain)}
        return {title: gain.mean()} | {f"{title}, {key}": text for key, text in extremes.items()}

    rows = {p: columns(p, "few", "few labels") | columns(p, "half", "half") for p in PARTS}
    rows[f"{COUNTS}, on minesweeper"] = {"half": columns(COUNTS, "counts", "half")["half"]}
    hubs = columns(CUT, "hubs", "few labels")
    rows[f"{CUT}, with 20 hubs among 50 labels on dblp-60"] = {"few labels": hubs["few labels"]}
    return {
        "ablation-table": pd.DataFrame(rows).T.rename_axis("part"),
        "ablation-graphs": ", ".join(map(short, results.dropna(subset="few").graph.unique())),
    }
