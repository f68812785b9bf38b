"""Balanced accuracy with `class_weight="balanced"`, on graphs whose classes differ in size."""

from pathlib import Path

import numpy as np
import pandas as pd
from graphs import fullest_inputs, load, shared_graph
from peers import Peer
from protocol import MEMC, Ours, first_nodes, play
from sklearn.metrics import balanced_accuracy_score
from summary import by_graph, graph_table, headline

GRAPHS = (
    *("wild/email-eu", "wild/github", "wild/lastfm-asia", "wild/tolokers", "wild/uai"),
    "fields/reddit-banned",
)
BALANCED, DEFAULT, LOGISTIC = "skmemc, balanced", "skmemc", "logistic"


def cases() -> list[dict]:
    return [{"graph": g, "method": name} for g in GRAPHS for name in (BALANCED, DEFAULT, LOGISTIC)]


def measure(folder: Path, graph: str, method: str) -> list[dict]:
    network, rows = load(folder, graph), []
    y, known = network.y, network.known

    def score(guess: np.ndarray) -> float:
        return 100 * balanced_accuracy_score(y[known], guess[known])

    for seed in range(3):
        if method == LOGISTIC:
            name = "joint+margin" if network.has_features else "roles+margin"
            learner = Peer(name, network, seed, class_weight="balanced")
        else:
            shared = shared_graph(folder, graph, fullest_inputs(folder, graph))
            weights = "balanced" if method == BALANCED else None
            learner = Ours(MEMC, shared, seed, class_weight=weights)
        for labels, _ in play(learner, known, y, first_nodes(y, seed), 5):
            rows.append({"seed": seed, "labels": labels, "right": score(learner.predict())})
            if method == DEFAULT:
                chances = learner.model.label_distributions_
                divided = (chances / chances.mean(axis=0)).argmax(axis=1)
                rows[-1]["divided"] = score(learner.model.classes_[divided])
    return rows


def report(results: pd.DataFrame) -> dict:
    results = results.reindex(columns=["graph", "method", "right", "divided"])
    baselines = {
        "the default": by_graph(results, method=DEFAULT),
        "the default, divided": by_graph(results, "divided", method=DEFAULT),
        "logistic regression": by_graph(results, method=LOGISTIC),
    }
    ours = by_graph(results, method=BALANCED)
    lead = ours - pd.DataFrame(baselines).max(axis=1)
    table = {'`"balanced"`': ours, **baselines, "difference from the best": lead}
    return {"balanced-table": graph_table(table)} | headline("balanced", lead)
