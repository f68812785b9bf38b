"""Other operations, each beside a baseline, at a usual size and at ten times that size.

An operation takes a number of nodes, and returns our work and the baseline's. Times are the
processor's, of one run after a small one that loads the kernels.
"""

import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
import scipy.sparse as sp
from clock import seconds
from scale import planted
from sklearn.decomposition import TruncatedSVD
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.neighbors import kneighbors_graph
from summary import digits

from skmemc import Graph, MEMCQueryStrategy, SemiSupervisedSDPClassifier

Works = tuple[Callable[[], object], Callable[[], object]]
N_LABELS = 200


def fitted(graph: Graph, y: np.ndarray, seed: int = 0) -> SemiSupervisedSDPClassifier:
    """Return a model that has predicted every node from random labels."""
    given = np.random.default_rng(seed).choice(len(y), N_LABELS, replace=False)
    model = SemiSupervisedSDPClassifier(graph, random_state=seed).fit(given, y[given])
    model.predict(graph.nodes)
    return model


def batch(n: int) -> Works:
    links, features, y = planted(n, 10, 64, 4, 0)
    model, ask = fitted(Graph(links, features=features), y), MEMCQueryStrategy(random_state=0)
    ask(model, np.arange(n))
    large = min(3000, n // 4)
    return lambda: ask(model, np.arange(n), large), lambda: ask(model, np.arange(n), large // 10)


def extend(n: int) -> Works:
    links, features, y = planted(n, 10, 64, 4, 0)
    edges, n_old = np.column_stack(sp.triu(links).nonzero()), n - n // 100
    is_old = edges.max(axis=1) < n_old

    def build(pairs: np.ndarray, count: int) -> SemiSupervisedSDPClassifier:
        graph = Graph.from_edges(pairs, nodes=np.arange(count), features=features[:count])
        return fitted(graph, y[:count])

    model, added = build(edges[is_old], n_old), (edges[~is_old], features[n_old:])
    new = np.arange(n_old, n)
    return lambda: model.refit(model.graph.extend(*added)).predict(new), lambda: build(edges, n)


def text_columns(n: int) -> Works:
    links, _, y = planted(n, 10, 0, 4, 0)
    rng = np.random.default_rng(0)
    words = np.array(["".join(word) for word in rng.choice(list("aeioubdklmnrst"), (5000, 6))])
    drawn = words[(rng.zipf(1.3, (20, n, 8)) + y[:, None]) % len(words)]
    texts = pd.DataFrame({f"text {i}": list(map(" ".join, rows)) for i, rows in enumerate(drawn)})

    def reduce() -> None:
        counts = sp.hstack([TfidfVectorizer().fit_transform(texts[name]) for name in texts], "csr")
        TruncatedSVD(128, random_state=0).fit_transform(counts)

    return lambda: fitted(Graph(links, features=texts), y), reduce


def mixed_table(n: int) -> Works:
    rng = np.random.default_rng(0)
    y = rng.integers(4, size=n)
    numbers = pd.DataFrame(rng.normal(np.eye(4, 8)[y])).add_prefix("number ")
    kinds = pd.DataFrame((rng.zipf(2, (n, 6)) + y[:, None]) % 12).add_prefix("category ")
    rows = numbers.join("kind " + kinds.astype(str))

    def link() -> None:
        kneighbors_graph(pd.get_dummies(rows).to_numpy(np.float32), 10)

    return lambda: fitted(Graph.from_features(rows), y), link


# Each has its usual number of nodes, and its baseline.
OPERATIONS = {
    "a batch of 3,000 questions": (batch, 20_000, "a batch of 300"),
    "`extend` by a hundredth, and `refit`": (extend, 10_000, "building and fitting anew"),
    "a first fit with 20 columns of text": (text_columns, 2000, "scikit-learn's tf-idf and SVD"),
    "a first fit on a table": (mixed_table, 5000, "scikit-learn's `kneighbors_graph`"),
}


def cases() -> list[dict]:
    return [
        {"operation": name, "nodes": factor * usual}
        for name, (_, usual, _) in OPERATIONS.items()
        for factor in (1, 10)
    ]


def measure(folder: Path, operation: str, nodes: int) -> list[dict]:
    prepare, usual, _ = OPERATIONS[operation]
    for work in prepare(min(usual // 2, 6000)):
        work()
    ours, baseline = (seconds(work, time.process_time) for work in prepare(nodes))
    return [{"seconds": ours, "baseline": baseline}]


def report(results: pd.DataFrame) -> dict:
    runs = results.sort_values(["operation", "nodes"]).set_index("operation")
    table = {
        "nodes": runs.nodes,
        "seconds": runs.seconds.map(digits),
        "baseline": runs.index.map(lambda name: OPERATIONS[name][2]),
        "time, over the baseline's": (runs.seconds / runs.baseline).map(digits),
    }
    return {"operations-table": pd.DataFrame(table)}
