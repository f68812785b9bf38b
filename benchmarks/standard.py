"""The splits on which graph neural networks are compared, beside their published scores."""

import time
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import scipy.sparse as sp
from embeddings import smoothing
from graphs import Network, load
from scale import planted
from sklearn.metrics import roc_auc_score
from summary import by_graph, digits, graph_table, headline

from skmemc import Graph, SemiSupervisedSDPClassifier

TRAINING, VALIDATION, TEST = 1, 2, 3
ROLES = {"training": [TRAINING], "both": [TRAINING, VALIDATION]}
MOST_DENSE_COLUMNS = 128


class Published(NamedTuple):
    """From Luo, Shi and Wu (2024), as in medium_graph/ of github.com/LUOyk1999/tunedGNN."""

    best_score: float  # Of their tuned GCN, GraphSAGE and GAT. The rest describes the GCN.
    layers: int
    width: int
    norm: str | None
    epochs: int


PUBLISHED = {
    "standard/amazon-photo": Published(96.78, 6, 256, "layer", 1000),
    "standard/coauthor-cs": Published(96.38, 2, 512, "layer", 1500),
    "standard/cora": Published(85.10, 3, 512, None, 500),
    "standard/minesweeper": Published(97.86, 12, 64, "batch", 2000),
    "standard/squirrel": Published(45.01, 4, 256, "batch", 500),
}


def cases() -> list[dict]:
    ours = [(g, "skmemc", labels) for g in (*PUBLISHED, "standard/tolokers") for labels in ROLES]
    runs = ours + [(graph, "gcn", "training") for graph in PUBLISHED]
    return [dict(zip(("graph", "method", "labels"), run, strict=True)) for run in runs]


def measure(folder: Path, graph: str, method: str, labels: str) -> list[dict]:
    network = load(folder, graph)
    if method == "gcn":
        return [{"seconds": training_seconds(network, PUBLISHED[graph])}]
    y, links, features, rows = network.y, network.links(), network.features, []
    if features.shape[1] <= MOST_DENSE_COLUMNS:
        features = features.toarray()
    load_kernels()
    start = time.process_time()
    model = SemiSupervisedSDPClassifier(Graph(links, features=features), random_state=0)
    for split, roles in enumerate(network.roles):
        given, test = np.flatnonzero(np.isin(roles, ROLES[labels])), np.flatnonzero(roles == TEST)
        chances = model.fit(given, y[given]).predict_proba(test)
        # Later splits reuse what the first one computed from the graph alone.
        seconds = time.process_time() - start if split == 0 else None
        rows.append({"split": split, "right": score(y[test], chances), "seconds": seconds})
    return rows


@cache
def load_kernels() -> None:
    """Fit a small graph, so that imports and compilation are not on the first split's clock."""
    links, features, y = planted(3000, 10, 8, 4, 0)
    for columns in features, sp.random(len(y), 200, 0.05, "csr", random_state=0):
        model = SemiSupervisedSDPClassifier(Graph(links, features=columns), random_state=0)
        model.fit(np.arange(0, len(y), 3), y[::3]).predict_proba([0])


def score(y: np.ndarray, chances: np.ndarray) -> float:
    """Return the accuracy, or with two classes the area under the ROC curve."""
    if chances.shape[1] == 2:
        return 100 * roc_auc_score(y, chances[:, 1])
    return 100 * np.mean(chances.argmax(axis=1) == y)


def training_seconds(network: Network, tuned: Published) -> float:
    import gcn

    given = np.flatnonzero(network.roles[0] == TRAINING)
    data = smoothing(network), network.features.toarray(), given, network.y[given]
    return tuned.epochs * gcn.epoch_seconds(*data, tuned.layers, tuned.width, tuned.norm)


def report(results: pd.DataFrame) -> dict:
    results = results.reindex(columns=["graph", "method", "labels", "right", "seconds"])
    alone, both = (by_graph(results, method="skmemc", labels=labels) for labels in ROLES)
    theirs = pd.Series({graph: tuned.best_score for graph, tuned in PUBLISHED.items()})
    scores = {
        "skmemc, training labels": alone,
        "skmemc, training and validation labels": both,
        "best tuned GNN, published": theirs,
        "difference, training labels": alone - theirs,
        "difference, both": both - theirs,
    }
    ours = by_graph(results, "seconds", method="skmemc", labels="both")
    training = by_graph(results, "seconds", method="gcn")
    times = {
        "skmemc, s": ours.map(digits),
        "the GCN's layers × width, and epochs": pd.Series(
            {g: f"{t.layers} × {t.width}, {t.epochs:,}" for g, t in PUBLISHED.items()}
        ),
        "its training, s": training.map(digits),
        "times as long": (training / ours).map(digits),
    }
    # Cora's published score is on another split, so the headline figures leave it out.
    same_split = (both - theirs).drop("standard/cora").dropna()
    return {
        "standard-table": graph_table(scores, mean=False),
        "standard-times-table": graph_table(times, mean=False),
        "standard-speedup-least": digits((training / ours).min()),
        "standard-speedup-most": digits((training / ours).max()),
    } | headline("standard", same_split)
