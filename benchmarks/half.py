"""A random half of the labels is given, and the other half is scored."""

from pathlib import Path

import numpy as np
import pandas as pd
from embeddings import embed
from graphs import Network, fullest_inputs, load, shared_graph
from sklearn.ensemble import HistGradientBoostingClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.preprocessing import normalize
from summary import best_peers, by_graph, graph_table, headline

from skmemc import SemiSupervisedSDPClassifier

WILD = "airports-usa", "amazon-photo", "cora", "email-eu", "lastfm-asia", "pubmed", "uai"
FIELDS = "actor", "larva-brain", "squirrel-directed"
PEERS = {
    "stacked": lambda: LogisticRegression(C=10, max_iter=300),
    "boosted": lambda: HistGradientBoostingClassifier(
        max_depth=4, l2_regularization=1, max_features=0.3, early_stopping=False, random_state=0
    ),
}


def cases() -> list[dict]:
    graphs = [f"wild/{name}" for name in WILD] + [f"fields/{name}" for name in FIELDS]
    return [{"graph": graph, "method": method} for graph in graphs for method in ("skmemc", *PEERS)]


def measure(folder: Path, graph: str, method: str) -> list[dict]:
    network, rows = load(folder, graph), []
    for seed in range(2):
        given, rest = np.array_split(np.random.default_rng(seed).permutation(network.known), 2)
        if method in PEERS:
            table = peers_table(network, given)
            guess = PEERS[method]().fit(table[given], network.y[given]).predict(table[rest])
        else:
            shared = shared_graph(folder, graph, fullest_inputs(folder, graph))
            model = SemiSupervisedSDPClassifier(shared, random_state=seed)
            guess = model.fit(given, network.y[given]).predict(rest)
        rows.append({"seed": seed, "right": 100 * np.mean(guess == network.y[rest])})
    return rows


def peers_table(network: Network, given: np.ndarray) -> np.ndarray:
    """Return embeddings, and the classes' shares one and two steps away."""
    labels = np.zeros((len(network.y), network.y.max() + 1))
    labels[given, network.y[given]] = 1
    step = normalize(network.links(), "l1")
    near = step @ labels
    # Without the walks back to a node, whose own label would give the answer away in training.
    far = step @ near - step.multiply(step.T).sum(axis=1).A * labels
    shares = [normalize(np.where(part > 1e-12, part, 0), "l1") for part in (near, far)]
    names = ["roles", "words", "sgc"] if network.has_features else ["roles"]
    return np.hstack([*(embed(name, network) for name in names), *shares])


def report(results: pd.DataFrame) -> dict:
    ours, peers = by_graph(results, method="skmemc"), best_peers(results)
    lead = ours - peers.right
    table = {"skmemc": ours, "best baseline": peers.method, "its score": peers.right}
    table["difference"] = lead
    return {"half-table": graph_table(table)} | headline("half", lead)
