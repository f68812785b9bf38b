"""Time a round: a question, the refit and a prediction for every node, at about 50 labels."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
from clock import medians, seconds, unit
from graphs import INPUTS, load
from summary import digits, short, where

from skmemc import Graph, MEMCQueryStrategy, SemiSupervisedSDPClassifier

GRAPHS = {
    "edges": "wild/wisconsin graphs/caltech graphs/colgate graphs/harvard wild/amazon-photo "
    "wild/cora-70 wild/github fields/dblp-60 fields/aifb fields/aminer fields/larva-brain",
    "features": "wild/amazon-photo wild/blogcatalog wild/coauthor-cs wild/cora fields/wikispeedia",
    "plain edges": "fields/aifb fields/aminer fields/larva-brain",
}
WITH_HINTS = "hints/amazon-photo-noisy", "hints/coauthor-cs-rules", "hints/cora-gpt"
ENDINGS = {
    "edges": "",
    "features": ", with features",
    "plain edges": ", without direction or kinds",
}


def cases() -> list[dict]:
    runs = [{"graph": g, "inputs": inputs} for inputs in GRAPHS for g in GRAPHS[inputs].split()]
    return runs + [{"graph": graph, "inputs": "features"} for graph in WITH_HINTS]


def rounds(
    graph: Graph, y: np.ndarray, given: np.ndarray, predict: bool = True, **parameters
) -> Callable:
    """Fit to the given nodes, and return a function that plays one more round at each call."""
    asked, pool, strategy = list(given), np.flatnonzero(y >= 0), MEMCQueryStrategy(random_state=0)
    model = SemiSupervisedSDPClassifier(graph, warm_start=True, random_state=0, **parameters)
    model.fit(asked, y[asked])

    def one_round() -> None:
        asked.append(pool[strategy(model, pool)[0][0]])
        model.fit(asked, y[asked])
        if predict:
            model.predict(graph.nodes)

    return one_round


def measure(folder: Path, graph: str, inputs: str) -> list[dict]:
    network = INPUTS[inputs](load(folder, graph))
    y, order = network.y, np.random.default_rng(0).permutation(network.known)
    ours = rounds(network.graph(), y, order[:40])
    if network.hints is not None:
        hinted = rounds(network.graph(), y, order[:40], hints=pd.DataFrame(network.hints))
        return [{"nodes": len(y), **medians({"round": ours, "hinted": hinted}, 20)}]
    times = medians({"unit": unit(network.links(), y, order[:50]), "round": ours}, 20)
    unused = network.graph()
    return [{"nodes": len(y), **times, "first": seconds(lambda: rounds(unused, y, order[:40]))}]


def report(results: pd.DataFrame) -> dict:
    has_hints = results.graph.isin(WITH_HINTS)
    hinted = results[has_hints].set_index("graph").reindex(columns=["round", "hinted"])
    with_hints = {
        "a round without hints, ms": 1000 * hinted["round"],
        "with them": 1000 * hinted.hinted,
        "ratio": hinted.hinted / hinted["round"],
    }
    results = results[~has_hints].sort_values(["nodes", "inputs"], kind="stable")
    results.index = (results.graph.map(short) + results.inputs.map(ENDINGS)).rename("graph")
    table = {
        "nodes": results.nodes,
        "a diffusion fit, ms": (1000 * results.unit).map(digits),
        "a round, ms": (1000 * results["round"]).map(digits),
        "in diffusion fits": (results["round"] / results.unit).map(digits),
        "the `Graph`'s first fit, s": results["first"].map(digits),
    }
    rich, plain = (
        where(results, inputs=inputs).set_index("graph")["round"]
        for inputs in ("edges", "plain edges")
    )
    return {
        "rounds-table": pd.DataFrame(table),
        "hinted-rounds-table": pd.DataFrame(with_hints).map(digits).rename(index=short),
        "round-shortest": digits(1000 * results["round"].min()),
        "round-longest": digits(1000 * results["round"].max()),
        "round-most-nodes": results.nodes.max(),
        "round-layers": digits((rich / plain).max()),
    }
