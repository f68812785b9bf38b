"""How a run goes: which labels it starts with, and how it asks up to each checkpoint."""

from collections.abc import Iterator

import numpy as np

from skmemc import Graph, MEMCQueryStrategy, RandomQueryStrategy, SemiSupervisedSDPClassifier

CHECKPOINTS = 25, 50, 100, 200
MEMC, RANDOM, PAPER = "skmemc+memc", "skmemc+random", "skmemc-paper+memc"
SMALL = 500  # With fewer nodes, the budget is a large share of them.
PAPER_MODE = {"refine": False, "degree_correction": False}


class Ours:
    """skmemc with the methods of a `Peer`."""

    def __init__(self, method: str, graph: Graph, seed: int, **parameters) -> None:
        model, self.rule = method.split("+")
        parameters |= {"skmemc": {}, "skmemc-paper": PAPER_MODE}[model]
        self.model = SemiSupervisedSDPClassifier(
            graph, warm_start=True, random_state=seed, **parameters
        )
        strategy = {"memc": MEMCQueryStrategy, "random": RandomQueryStrategy}[self.rule]
        self.strategy = strategy(random_state=seed)

    def fit(self, nodes: np.ndarray, answers: np.ndarray) -> None:
        self.model.fit(nodes, answers)

    def ask(self, pool: np.ndarray, count: int) -> np.ndarray:
        return pool[self.strategy(self.model, pool, count)[0]]

    def predict(self) -> np.ndarray:
        return self.model.transduction_


def first_nodes(y: np.ndarray, seed: int) -> np.ndarray:
    """Return ten random nodes, and five more while they show one class."""
    order, count = np.random.default_rng(seed).permutation(np.flatnonzero(y >= 0)), 10
    while len(set(y[order[:count]])) < 2 and count < len(order):
        count += 5
    return order[:count]


def one_of_each_class(y: np.ndarray, seed: int) -> np.ndarray:
    rng = np.random.default_rng(seed)
    return np.array([rng.choice(np.flatnonzero(y == label)) for label in np.unique(y[y >= 0])])


def some_labels(y: np.ndarray, count: int, seed: int) -> np.ndarray:
    """Return `y` for one node of each class and random others, `count` in all, and else -1."""
    first = one_of_each_class(y, seed)
    others = np.random.default_rng(seed).permutation(np.setdiff1d(np.flatnonzero(y >= 0), first))
    return np.where(np.isin(np.arange(len(y)), [*first, *others[: count - len(first)]]), y, -1)


def with_mistakes(y: np.ndarray) -> np.ndarray:
    """Return answers of which a tenth are wrong."""
    rng, r = np.random.default_rng(99), y.max() + 1
    wrong = rng.random(len(y)) < 0.1
    return np.where(wrong, (y + rng.integers(1, r, len(y))) % r, y)


def play(
    learner: Ours,
    known: np.ndarray,
    answers: np.ndarray,
    asked: np.ndarray,
    batch: int,
    checkpoints: tuple[int, ...] = CHECKPOINTS,
) -> Iterator[tuple[int, np.ndarray]]:
    """Ask about `known` nodes, half of them at most. Yield each checkpoint with the nodes asked."""
    learner.fit(asked, answers[asked])
    for checkpoint in checkpoints:
        while (left := min(checkpoint, len(known) // 2) - len(asked)) > 0:
            # Random questions do not depend on the answers, so they need no fits in between.
            count = left if learner.rule == "random" else min(batch, left)
            asked = np.append(asked, learner.ask(np.setdiff1d(known, asked), count))
            learner.fit(asked, answers[asked])
        yield checkpoint, asked


def percent_right(guess: np.ndarray, y: np.ndarray) -> float:
    """Return the accuracy on the nodes whose class is known."""
    return 100 * np.mean((guess == y)[y >= 0])
