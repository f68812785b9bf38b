"""Nodes that arrive after the fit, against the same nodes in a graph that was built whole."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from graphs import Network, load, shared_graph
from summary import by_graph, graph_table

from skmemc import SemiSupervisedSDPClassifier

BY_EXTEND = "wild/amazon-photo", "wild/citeseer", "wild/cora", "wild/uai", "tables/cora-texts"
BY_PREDICT = "tables/digits", "tables/ionosphere", "tables/phoneme", "tables/white-wine"
NEW_SHARE, N_LABELS = 0.2, 100


def cases() -> list[dict]:
    return [{"graph": graph} for graph in BY_EXTEND + BY_PREDICT]


def measure(folder: Path, graph: str) -> list[dict]:
    network, rows = load(folder, graph), []
    for seed in range(3):
        rng = np.random.default_rng(seed)
        is_new = rng.random(len(network.y)) < NEW_SHARE
        given = rng.choice(np.flatnonzero(~is_new), N_LABELS, replace=False)
        if graph in BY_PREDICT:
            guesses = by_predict(network, is_new, given, seed)
        else:
            model = SemiSupervisedSDPClassifier(shared_graph(folder, graph, "features"))
            model.set_params(random_state=seed).fit(given, network.y[given])
            guesses = model.transduction_[is_new], by_extend(network, is_new, given, seed)
        whole, later = (100 * np.mean(guess == network.y[is_new]) for guess in guesses)
        rows.append({"seed": seed, "whole": whole, "later": later})
    return rows


def by_extend(network: Network, is_new: np.ndarray, given: np.ndarray, seed: int) -> np.ndarray:
    """Fit without the new nodes, add them, and return their predicted classes."""
    old, new = np.flatnonzero(~is_new), np.flatnonzero(is_new)
    number = np.argsort(np.r_[old, new])  # The new nodes take the last numbers.
    if network.table is not None:
        table = network.table.set_axis(number)
        first, added = replace(network, table=table.iloc[old]), {"features": table.iloc[new]}
    else:
        edges, is_late = number[network.edges], is_new[network.edges].any(axis=1)
        first = Network(edges[~is_late], network.y[old], features=network.features[old])
        added = {"edges": edges[is_late], "features": network.features[new]}
    model = SemiSupervisedSDPClassifier(first.graph(), random_state=seed)
    model.fit(number[given], network.y[given])
    return model.refit(model.graph.extend(**added)).predict(number[new])


def by_predict(network: Network, is_new: np.ndarray, given: np.ndarray, seed: int) -> tuple:
    """Return the new rows' classes from a fit that has those rows, and from one that lacks them."""
    rows, labels = network.table.to_numpy(float), np.full(len(is_new), -1)
    labels[given] = network.y[given]
    model = SemiSupervisedSDPClassifier(affinity="knn", random_state=seed)
    whole = model.fit(rows, labels).transduction_[is_new]
    return whole, model.fit(rows[~is_new], labels[~is_new]).predict(rows[is_new])


def report(results: pd.DataFrame) -> dict:
    whole, later = by_graph(results, "whole"), by_graph(results, "later")
    how = whole.index.to_series().isin(BY_PREDICT).map({True: "`predict`", False: "`extend`"})
    table = {"by": how, "there from the start": whole, "arriving later": later}
    return {"new-nodes-table": graph_table(table | {"difference": later - whole})}
