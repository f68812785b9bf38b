"""One run on a graph as it comes: ten random labels, then five questions at a time up to 200.

Nobody is told the number of classes. A method is "model+rule", with options after it.
"""

import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from graphs import load_features, load_graph
from protocol import CHECKPOINTS, OUR_RULES, WRONG_SHARE

from skmemc import Graph, SemiSupervisedSDPClassifier

ENCODERS = {"ngrams": None, "minilm": "sentence-transformers/all-MiniLM-L6-v2"}


def graph_for(path: Path, options: list[str]) -> tuple[Graph, np.ndarray]:
    """Options: "features"; "shuffled" ones; the nodes' names by "ngrams" or by "minilm"."""
    graph, y = load_graph(path, "features" in options)
    if "shuffled" in options:
        rows = np.random.default_rng(0).permutation(len(y))
        return Graph(graph, features=load_features(path)[rows]), y
    for option in ENCODERS.keys() & options:
        names = pd.read_csv(path.with_name(f"{path.stem}-names.csv.gz"), keep_default_na=False)
        return Graph(graph, features=names.iloc[:, -1:], text_encoder=ENCODERS[option]), y
    return graph, y


def smallest_margins(scores: np.ndarray, pool: np.ndarray, count: int) -> np.ndarray:
    best = np.sort(scores[pool], axis=1)
    return pool[np.argsort(best[:, -1] - best[:, -2], kind="stable")[:count]]


class Ours:
    def __init__(self, rule: str, graph: Graph, seed: int, warm: bool) -> None:
        self.model = SemiSupervisedSDPClassifier(graph, warm_start=warm, random_state=seed)
        self.strategy = None if rule == "margin" else OUR_RULES[rule](random_state=seed)

    def fit(self, nodes: np.ndarray, answers: np.ndarray) -> None:
        self.model.fit(nodes, answers)

    def ask(self, pool: np.ndarray, count: int) -> np.ndarray:
        if self.strategy is None:
            return smallest_margins(self.model.label_distributions_, pool, count)
        return pool[self.strategy(self.model, pool, count)[0]]

    def predict(self) -> tuple[np.ndarray, dict[str, float]]:
        model = self.model
        return model.transduction_, {"expected": 100 * model.expected_accuracy_}


def first_nodes(y: np.ndarray, seed: int) -> np.ndarray:
    order, count = np.random.default_rng(seed).permutation(np.flatnonzero(y >= 0)), 10
    while len(set(y[order[:count]])) < 2:
        count += 5
    return order[:count]


def with_mistakes(y: np.ndarray) -> np.ndarray:
    rng, r = np.random.default_rng(99), y.max() + 1
    wrong = rng.random(len(y)) < WRONG_SHARE
    return np.where(wrong, (y + rng.integers(1, r, len(y))) % r, y)


def run(method: str, path: Path, graph: Graph, y: np.ndarray, seed: int) -> list[dict]:
    """Return the accuracy on the nodes whose class is known, at each checkpoint.

    More options: "noisy" gets a tenth of the answers wrong; "one" and "ten" ask so many at a time;
    "fresh" turns warm_start off.
    """
    model, rule, *options = method.split("+")
    answers = with_mistakes(y) if "noisy" in options else y
    batch = 1 if "one" in options else 10 if "ten" in options else 5
    if model == "skmemc":
        learner = Ours(rule, graph, seed, "fresh" not in options)
    else:
        from wild_peers import Peer

        learner = Peer(model, rule, graph, load_features(path), np.random.default_rng(seed))
    known, asked, rows = np.flatnonzero(y >= 0), first_nodes(y, seed), []
    with warnings.catch_warnings():
        warnings.simplefilter("default" if model == "skmemc" else "ignore")
        learner.fit(asked, answers[asked])
        for checkpoint in CHECKPOINTS:
            while len(asked) < checkpoint and len(asked) < len(known) // 2:
                count = min(batch, checkpoint - len(asked), len(known) // 2 - len(asked))
                asked = np.append(asked, learner.ask(np.setdiff1d(known, asked), count))
                learner.fit(asked, answers[asked])
            guess, more = learner.predict()
            row = {"labels": checkpoint, "accuracy": 100 * np.mean(guess[known] == y[known])}
            rows.append(row | {"classes": len(set(y[asked]))} | more)
    return rows
