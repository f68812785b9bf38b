"""Searches that start with less, a class in three parts, and what `patience` leaves unfound."""

import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from graphs import fullest_inputs, load, shared_graph
from search import BATCH, found_share, ours, rare_classes, start
from summary import graph_table

from skmemc import SearchQueryStrategy, SemiSupervisedSDPClassifier, run_active_learning

GRAPHS = (
    *("wild/cora", "wild/email-eu", "wild/lastfm-asia", "wild/uai"),
    *("fields/larva-brain", "fields/ppi-human", "fields/wikispeedia"),
)
PATIENCE, MOST_QUESTIONS = 40, 1000


def cases() -> list[dict]:
    return [{"graph": graph} for graph in GRAPHS]


def measure(folder: Path, graph: str) -> list[dict]:
    network, rows = load(folder, graph), []
    known, classes = rare_classes(network)

    def found(is_member: np.ndarray, first: np.ndarray, name: str | None = None) -> float:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "The target|No node has a label")
            return found_share(ours(folder, graph, 0, name), known, is_member, first)

    for label, is_member in classes.items():
        first = start(known, is_member, 0)
        row = {
            "a member alone": found(is_member, first[:1]),
            "nothing": found(is_member, first[:0]),
        }
        if network.class_names:
            name = network.class_names[label] if network.texts else None
            row |= {"the name": found(is_member, first[:0], name)} if name else {}
        rows.append(row | {"patience": until_dry(folder, graph, known, is_member, first)})
    if network.memberships is None:
        sizes = np.bincount(network.y[known])
        parts = [c for c in np.argsort(sizes, kind="stable") if sizes[c] >= 20][:3]
        if (joined := np.isin(network.y, parts)).sum() <= 200:
            rows.append({"three parts": found(joined, start(known, joined, 0))})
    return rows


def until_dry(
    folder: Path, graph: str, known: np.ndarray, is_member: np.ndarray, first: np.ndarray
) -> float:
    """Return the percentage of the members that are known when `patience` ends the search."""
    result = run_active_learning(
        SemiSupervisedSDPClassifier(shared_graph(folder, graph, fullest_inputs(folder, graph))),
        is_member,
        MOST_QUESTIONS,
        X=known,
        y={node: is_member[node] for node in first},
        strategy=SearchQueryStrategy(True),
        batch_size=BATCH,
        patience=PATIENCE,
        random_state=0,
    )
    return 100 * (1 + sum(result.answers)) / is_member.sum()


def report(results: pd.DataFrame) -> dict:
    columns = ["a member alone", "nothing", "the name", "three parts", "patience"]
    means = results.set_index("graph").reindex(columns=columns).groupby("graph").mean()
    return {
        "search-starts-table": graph_table(dict(means.items())),
        "patience-found": means.patience.median(),
        "patience-least": means.patience.min(),
    }
