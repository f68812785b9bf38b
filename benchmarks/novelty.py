"""How well `novelty` ranks the nodes of a class that 60 random labels leave out."""

from pathlib import Path

import numpy as np
import pandas as pd
from graphs import load, shared_graph
from sklearn.metrics import roc_auc_score
from summary import by_graph, graph_table

from skmemc import SemiSupervisedSDPClassifier

GRAPHS = "wild/amazon-photo", "wild/citeseer", "wild/coauthor-cs", "wild/cora"
INPUTS = {"features": "with features", "edges": "with edges alone"}


def cases() -> list[dict]:
    return [{"graph": graph, "inputs": inputs} for graph in GRAPHS for inputs in INPUTS]


def measure(folder: Path, graph: str, inputs: str) -> list[dict]:
    y, areas = load(folder, graph).y, []
    for hidden in np.unique(y):
        for seed in range(3):
            given = np.random.default_rng(seed).choice(np.flatnonzero(y != hidden), 60, False)
            shared = shared_graph(folder, graph, inputs)
            model = SemiSupervisedSDPClassifier(shared, random_state=seed).fit(given, y[given])
            rest = np.setdiff1d(np.arange(len(y)), given)
            scores = model.novelty(rest), -model.predict_proba(rest).max(axis=1)
            areas.append([100 * roc_auc_score(y[rest] == hidden, score) for score in scores])
    return [dict(zip(("novelty", "low confidence"), np.mean(areas, axis=0), strict=True))]


def report(results: pd.DataFrame) -> dict:
    table = {
        f"{score}, {title}": by_graph(results, score, inputs=inputs)
        for inputs, title in INPUTS.items()
        for score in ("novelty", "low confidence")
    }
    return {"novelty-table": graph_table(table)}
