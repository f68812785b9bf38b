"""Labels that a user brings: those of the 20 largest hubs join 30 random ones."""

from pathlib import Path

import numpy as np
import pandas as pd
from graphs import ODD_HUBS, load, shared_graph
from protocol import percent_right
from summary import by_graph, graph_table

from skmemc import SemiSupervisedSDPClassifier


def cases() -> list[dict]:
    return [{"graph": graph} for graph in ODD_HUBS]


def measure(folder: Path, graph: str) -> list[dict]:
    network, rows = load(folder, graph), []
    for seed in range(10):
        model = SemiSupervisedSDPClassifier(shared_graph(folder, graph, "edges"), random_state=seed)
        drawn = np.random.default_rng(seed).permutation(network.known)[:30]
        row = {"seed": seed}
        for name, given in ("alone", drawn), ("hubs", np.union1d(drawn, network.by_degree()[:20])):
            row[name] = percent_right(model.fit(given, network.y[given]).transduction_, network.y)
        rows.append(row)
    return rows


def report(results: pd.DataFrame) -> dict:
    alone, hubs = by_graph(results, "alone"), by_graph(results, "hubs")
    table = {"30 random labels": alone, "with the 20 hubs": hubs, "change": hubs - alone}
    return {"hub-labels-table": graph_table(table)}
