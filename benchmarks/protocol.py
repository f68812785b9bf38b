"""One run of the accuracy benchmark: one label a class, then questions up to 200 labels.

A method is "model+rule", with options after it: "skmemc+memc+batch".
"""

import warnings

import numpy as np

import skmemc
from skmemc import Graph, SemiSupervisedSDPClassifier

CHECKPOINTS = (25, 50, 100, 200)
WRONG_SHARE = 0.1
OUR_MODELS = {
    "skmemc": {},
    "corrected": {"refine": False},
    "paper": {"refine": False, "degree_correction": False},
}
OUR_RULES = {
    "memc": skmemc.MEMCQueryStrategy,
    "entropy": skmemc.EntropyQueryStrategy,
    "random": skmemc.RandomQueryStrategy,
}


class Ours:
    def __init__(self, model: str, rule: str, graph: Graph, seed: int, **parameters) -> None:
        self.classifier = SemiSupervisedSDPClassifier(
            graph, random_state=seed, **OUR_MODELS[model], **parameters
        )
        self.strategy, self.nodes = OUR_RULES[rule](random_state=seed), graph.nodes

    def fit(self, labels: np.ndarray) -> SemiSupervisedSDPClassifier:
        known = np.flatnonzero(labels >= 0)
        return self.classifier.fit(known, labels[known])

    def ask(self, labels: np.ndarray, count: int) -> np.ndarray:
        return self.strategy(self.fit(labels), self.nodes, count)[0]

    def predict(self, labels: np.ndarray) -> tuple[np.ndarray, float]:
        return self.fit(labels).transduction_, self.classifier.expected_accuracy_


def first_labels(y: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    labels = np.full(len(y), -1)
    for label in np.unique(y):
        labels[rng.choice(np.flatnonzero(y == label))] = label
    return labels


def random_labels(y: np.ndarray, count: int, seed: int) -> np.ndarray:
    """Return one label a class, and more at random up to `count`."""
    rng = np.random.default_rng(seed)
    labels = first_labels(y, rng)
    n_more = max(count - (labels >= 0).sum(), 0)
    more = rng.choice(np.flatnonzero(labels < 0), n_more, replace=False)
    labels[more] = y[more]
    return labels


def run(method: str, graph: Graph, y: np.ndarray, seed: int) -> list[dict]:
    """Return the accuracy on all nodes, and our estimate of it, at each checkpoint.

    Options: "batch" asks ten at a time; "noisy" gets a tenth of the answers wrong; "warm" sets
    warm_start; "cold" starts with no label; "high" and "open" overstate the number of communities
    by two, or leave it out.
    """
    model, rule, *options = method.split("+")
    rng, r = np.random.default_rng(seed), y.max() + 1
    labels = np.full(len(y), -1) if "cold" in options else first_labels(y, rng)
    answers = y
    if "noisy" in options:
        mistaken = rng.random(len(y)) < WRONG_SHARE
        answers = np.where(mistaken, (y + rng.integers(1, r, len(y))) % r, y)
    if model in OUR_MODELS:
        n_communities = None if "open" in options else r + 2 * ("high" in options)
        learner = Ours(
            model, rule, graph, seed, n_communities=n_communities, warm_start="warm" in options
        )
    else:
        from peers import Peer

        learner = Peer(model, rule, graph, rng)

    batch = 10 if "batch" in options else len(y) if rule == "random" else 1
    rows, order = [], list(np.flatnonzero(labels >= 0))
    with warnings.catch_warnings():
        # The peers divide by the degree of isolated nodes, and stop short of convergence.
        warnings.simplefilter("default" if model in OUR_MODELS else "ignore")
        for checkpoint in CHECKPOINTS:
            while len(order) < checkpoint:
                asked = learner.ask(labels, min(batch, checkpoint - len(order)))
                labels[asked] = answers[asked]
                order.extend(asked)
            guess, expected = learner.predict(labels)
            accuracy = np.mean(guess == y)
            rows.append(
                {"labels": checkpoint, "accuracy": 100 * accuracy, "expected": 100 * expected}
            )
    firsts = np.unique(y[order], return_index=True)[1]
    met_all = int(firsts.max()) + 1 if len(firsts) == r else len(order)
    return [row | {"met_all": met_all} for row in rows]


def calibration_error(graph: Graph, y: np.ndarray, seed: int) -> float:
    """Return the top-label calibration error in ten bins, on the rest after 100 random labels."""
    labels = random_labels(y, 100, seed)
    model = Ours("skmemc", "random", graph, seed).fit(labels)
    confidence = model.label_distributions_.max(axis=1)[labels < 0]
    right = (model.transduction_ == y)[labels < 0]
    bins = np.minimum((10 * confidence).astype(int), 9)
    return np.abs(np.bincount(bins, confidence - right)).sum() / len(right)
