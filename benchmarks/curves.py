"""Accuracy against the number of labels. These runs feed most tables of docs/accuracy.md."""

import csv
from pathlib import Path
from typing import NamedTuple

import numpy as np
from curves_report import draw, report  # noqa: F401
from embeddings import FEATURE_EMBEDDINGS
from graphs import ODD_HUBS, SEARCH_ONLY, fullest_inputs, load, names_in, shared_graph
from peers import Peer, uses_features
from protocol import (
    CHECKPOINTS,
    MEMC,
    PAPER,
    RANDOM,
    SMALL,
    Ours,
    first_nodes,
    one_of_each_class,
    percent_right,
    play,
    with_mistakes,
)


class Protocol(NamedTuple):
    batch: int = 5
    seeds: range = range(3)
    checkpoints: tuple[int, ...] = CHECKPOINTS
    tells_classes: bool = False
    has_mistakes: bool = False


PROTOCOLS = {
    "usual": Protocol(),
    "communities": Protocol(batch=1, seeds=range(5), tells_classes=True),
    "other seeds": Protocol(seeds=range(100, 110)),  # No constant may be chosen on these.
    "noisy": Protocol(has_mistakes=True),
    "ones": Protocol(batch=1, checkpoints=(50, 100)),
    "tens": Protocol(batch=10, checkpoints=(50, 100)),
}
NOISY = "wild/amazon-photo", "wild/citeseer", "wild/coauthor-cs", "wild/cora"
PLAIN = "airports-usa", "amazon-photo", "cora", "email-eu", "lastfm-asia", "uai"
TABLE_PEERS = [
    f"{model}+{rule}" for model in ("logistic", "forest", "svm") for rule in ("random", "margin")
]
GCN_PEERS = "gcn+clusters", "gcn+random"


def cases(folder: Path) -> list[dict]:
    runs = []
    for graph in names_in(folder, "graphs"):
        methods = MEMC, RANDOM, PAPER, *peers_for(folder, graph, "communities")
        runs += [(graph, "edges", "communities", method) for method in methods]
    for graph in names_in(folder, "wild"):
        for inputs in dict.fromkeys(["edges", fullest_inputs(folder, graph)]):
            runs += [(graph, inputs, "usual", ours) for ours in (MEMC, RANDOM)]
            if SMALL <= len(load(folder, graph).y) <= 12_000:  # Larger ones take minutes.
                runs += [(graph, inputs, protocol, MEMC) for protocol in ("ones", "tens")]
        runs += [
            (graph, _inputs(peer), "usual", peer) for peer in peers_for(folder, graph, "usual")
        ]
        if load(folder, graph).features is not None:
            runs += [(graph, "shuffled features", "usual", MEMC)]
        if graph.removeprefix("wild/") in PLAIN:
            runs += [(graph, f"random {what}", "usual", MEMC) for what in ("direction", "kinds")]
        if graph in NOISY:
            methods = MEMC, *peers_for(folder, graph, "noisy")
            runs += [(graph, "features", "noisy", method) for method in methods]
    for graph in sorted({*names_in(folder, "fields")} - {*SEARCH_ONLY}):
        methods = dict.fromkeys([MEMC, RANDOM], fullest_inputs(folder, graph))
        methods |= {peer: _inputs(peer) for peer in peers_for(folder, graph, "usual")}
        for protocol in "usual", "other seeds":
            runs += [(graph, inputs, protocol, method) for method, inputs in methods.items()]
    for graph in names_in(folder, "tables"):
        runs += [(graph, "features", "usual", method) for method in (MEMC, RANDOM, *TABLE_PEERS)]
    for graph in {*names_in(folder, "wild"), *names_in(folder, "fields")} - {*SEARCH_ONLY}:
        if load(folder, graph).has_features:
            runs += [(graph, "features", "usual", peer) for peer in GCN_PEERS]
    runs += [(g, "edges", "usual", ours) for g in ODD_HUBS if "^" in g for ours in (MEMC, RANDOM)]
    return [dict(zip(("graph", "inputs", "protocol", "method"), run, strict=True)) for run in runs]


def peers_for(folder: Path, graph: str, protocol: str) -> list[str]:
    """Return the graph's line of shortlist.csv, or all peers if it has none."""
    with Path(__file__).with_name("shortlist.csv").open(encoding="utf-8") as file:
        for line in csv.DictReader(file):
            if (line["graph"], line["protocol"]) == (graph, protocol):
                return line["peers"].split()
    if protocol == "communities":
        families = {
            "diffusion poisson200": "random margin mcvopt",
            "pagerank spreading": "random margin",
        }
    else:
        with_features = FEATURE_EMBEDDINGS if load(folder, graph).has_features else ()
        families = {
            "majority": "random",
            "diffusion diffusion30 poisson spectral roles": "random margin",
            " ".join(["ase", "layers", *with_features]): "random margin clusters",
        }
    return [
        f"{model}+{rule}"
        for models, rules in families.items()
        for model in models.split()
        for rule in rules.split()
    ]


def _inputs(peer: str) -> str:
    return "features" if uses_features(peer) else "edges"


def measure(folder: Path, graph: str, inputs: str, protocol: str, method: str) -> list[dict]:
    network, rules, rows = load(folder, graph), PROTOCOLS[protocol], []
    y, is_ours = network.y, method.startswith("skmemc")
    answers = with_mistakes(y) if rules.has_mistakes else y
    for seed in rules.seeds:
        first = (one_of_each_class if rules.tells_classes else first_nodes)(y, seed)
        if is_ours:
            told = len(first) if rules.tells_classes else None
            learner = Ours(method, shared_graph(folder, graph, inputs), seed, n_communities=told)
        else:
            learner = Peer(method, network, seed)
        row = {"seed": seed}
        for labels, asked in play(
            learner, network.known, answers, first, rules.batch, rules.checkpoints
        ):
            row[f"right_{labels}"] = percent_right(learner.predict(), y)
            # The estimate is for all nodes, so it can be checked only where all have a label.
            if method in (MEMC, RANDOM) and y.min() >= 0:
                row[f"estimate_{labels}"] = 100 * learner.model.expected_accuracy_
                low, high = learner.model.expected_accuracy_interval_
                row |= {f"low_{labels}": 100 * low, f"high_{labels}": 100 * high}
            if method == RANDOM and labels == 100 and y.min() >= 0 and len(y) >= SMALL:
                row["calibration"] = calibration_error(learner.model, y, asked)
            if is_ours and rules.has_mistakes and labels == 100:
                row["suspects"] = wrong_among_suspects(learner.model, answers != y, asked)
        rows.append(row)
    return rows


def calibration_error(model, y: np.ndarray, asked: np.ndarray) -> float:
    """Return the top label's calibration error in ten bins, on the nodes not asked about."""
    rest = np.setdiff1d(np.flatnonzero(y >= 0), asked)
    confidence = model.label_distributions_[rest].max(axis=1)
    excess = confidence - (model.transduction_ == y)[rest]
    bins = np.minimum((10 * confidence).astype(int), 9)
    return 100 * np.abs(np.bincount(bins, excess)).sum() / len(rest)


def wrong_among_suspects(model, is_wrong: np.ndarray, asked: np.ndarray) -> float:
    """List as many suspects as there are wrong answers, and return the percentage that are."""
    listed, _ = model.suspect_labels(is_wrong[asked].sum())
    return 100 * is_wrong[listed].mean()
