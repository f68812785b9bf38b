"""Checks on generated graphs and scikit-learn's digits: the exact rule, twins, and plain rows."""

from pathlib import Path

import numpy as np
import pandas as pd
import scipy.sparse as sp
from protocol import PAPER_MODE, some_labels
from sklearn.datasets import load_digits
from sklearn.semi_supervised import LabelSpreading

from skmemc import Graph, MEMCQueryStrategy, SemiSupervisedSDPClassifier
from skmemc.datasets import make_sbm


def share() -> dict[str, float]:
    """The default pick's exact expected model change, as a percentage of the largest."""
    found = {}
    for mode, parameters in ("default", {}), ("paper", PAPER_MODE):
        shares = []
        for r, a, b in (2, 5, 2), (2, 10, 4), (3, 9, 2):
            for seed, count in enumerate((6, 12, 24, 48)):
                adjacency, y = make_sbm(240, r, a, b, random_state=seed)
                fitted = SemiSupervisedSDPClassifier(adjacency, random_state=seed, **parameters)
                fitted.fit(range(240), some_labels(y, count, seed))
                exact = MEMCQueryStrategy("all").scores(fitted, range(240))
                pick = MEMCQueryStrategy(random_state=seed)(fitted, range(240))[0][0]
                shares.append(100 * exact[pick] / exact.max())
        found |= {f"{mode}-mean": np.mean(shares), f"{mode}-least": min(shares)}
    return found


def digits() -> dict[str, float]:
    X, y = load_digits(return_X_y=True)
    adjacency, found = sp.csr_matrix(Graph.from_features(X).adjacency), {}
    models = [SemiSupervisedSDPClassifier(random_state=0)]
    models += [
        LabelSpreading(lambda *_: adjacency, alpha=a, max_iter=1000) for a in (0.2, 0.9, 0.99)
    ]
    for count in 20, 50:
        draws = [some_labels(y, count, seed) for seed in range(10)]
        ours, *theirs = (
            100 * np.mean([model.fit(X, labels).transduction_ == y for labels in draws])
            for model in models
        )
        found |= {f"{count}": ours, f"{count}-spreading": max(theirs)}
    return found


def twins() -> dict[str, float]:
    """Distinct originals in a batch of ten, when each of 600 digits comes three times."""
    (images, y), distinct = load_digits(return_X_y=True), []
    for seed, count in enumerate((20, 50, 100) * 4):
        rng = np.random.default_rng(seed)
        originals = rng.choice(len(y), 600, replace=False).repeat(3)
        graph = Graph.from_features(rng.normal(images[originals], 0.3))
        labels = some_labels(y[originals], count, seed)
        model = SemiSupervisedSDPClassifier(graph, random_state=seed).fit(graph.nodes, labels)
        asked, _ = MEMCQueryStrategy(random_state=seed)(model, graph.nodes, 10)
        distinct.append(len(set(originals[asked])))
    return {"distinct": np.mean(distinct)}


CHECKS = {check.__name__: check for check in (share, digits, twins)}


def cases() -> list[dict]:
    return [{"check": name} for name in CHECKS]


def measure(folder: Path, check: str) -> list[dict]:
    return [{"name": f"{check}-{name}", "value": value} for name, value in CHECKS[check]().items()]


def report(results: pd.DataFrame) -> dict:
    return results.set_index("name").value.to_dict()
