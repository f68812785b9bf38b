"""One run of a comparison: a strategy on a graph whose answers are known."""

import copy
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from joblib import parallel_config
from sklearn.base import clone

from skmemc._answers.label_column import warn_of_mark
from skmemc._answers.labels import read_labels
from skmemc.active import ActiveLearningResult, run_active_learning
from skmemc.active._oracle import read_oracle
from skmemc.graph import Graph


class Problem:
    """A graph, the rows of it that have a true label, and those labels."""

    def __init__(self, pair: Any, estimator: Any) -> None:
        if not isinstance(pair, tuple) or len(pair) != 2:
            raise ValueError(
                "data must be a tuple (graph, labels), a function from a seed to one, "
                f"or a list or dict of those, but gave {pair!r:.100}."
            )
        self.graph = Graph(pair[0])
        label_of = read_oracle(pair[1], self.graph.names, by_id=True, argument="labels")
        truth = list(map(label_of, range(self.graph.n_nodes)))
        known = read_labels(truth, estimator.missing_label, estimator.classes)
        for text, count in known.marks:
            warn_of_mark(text, "the labels", count, known.n_rows)
        if len(known.classes) < 2:
            raise ValueError(f"A comparison needs 2 classes or more, got {known.classes.tolist()}.")
        self.rows, self.truth = known.rows, known.classes[known.codes]
        self.n_targets = self.graph.n_nodes

    def among(self, targets: np.ndarray) -> "Problem":
        """Return the problem in which only these rows have a class."""
        narrow, is_kept = copy.copy(self), np.isin(self.rows, targets)
        narrow.rows, narrow.truth, narrow.n_targets = (
            self.rows[is_kept],
            self.truth[is_kept],
            len(set(targets)),
        )
        return narrow

    def first_labels(self, per_class: int, seed: int) -> np.ndarray:
        """Return a label or None for each of `rows`. A small class gives all that it has."""
        rng = np.random.default_rng(seed)
        labels = np.full(len(self.rows), None)
        for label in np.unique(self.truth):
            members = np.flatnonzero(self.truth == label)
            labels[rng.permutation(members)[:per_class]] = label
        return labels


def run_trial(
    problem: Problem,
    estimator: Any,
    strategy: Any,
    seed: int,
    *,
    budget: int | float,
    labels_per_class: int,
    batch_size: int,
    scorers: Mapping[str, Callable[..., Any]],
    score_on: str,
    target: Any,
) -> list[dict[str, Any]]:
    """Return a row of scores for the first labels, and one for each batch after them.

    The finds of `target` are counted, unless the strategy has a target of its own.
    """
    if estimator.targets is not None:
        problem = problem.among(problem.graph.index_of(list(estimator.targets)))
    graph, nodes = problem.graph, problem.graph.nodes[problem.rows]
    strategy = copy.deepcopy(strategy)  # It may remember its run.
    if getattr(strategy, "random_state", 0) is None:
        strategy.random_state = seed
    curve, target = [], getattr(strategy, "target", target)
    if target is not None and target not in (classes := np.unique(problem.truth).tolist()):
        raise ValueError(f"The target {target!r} is none of the classes, {classes!r:.300}.")

    def record(run: ActiveLearningResult) -> None:
        unlabelled = ~run.estimator.model_.labels.is_given[problem.rows]
        n_labels = int(np.count_nonzero(~unlabelled))
        scored = unlabelled | (score_on == "all")
        if not n_labels or not scored.any():
            return
        row = {"n_labels": n_labels, "share_labelled": n_labels / problem.n_targets}
        for name, scorer in scorers.items():
            value = scorer(run.estimator, nodes[scored], problem.truth[scored])
            row.update(value if isinstance(value, Mapping) else {name: value})
        curve.append(row if target is None else row | {"found": run.answers.count(target)})

    # Inside a Dask worker a strategy's own jobs would otherwise go back to the cluster.
    with parallel_config(backend="threading", n_jobs=1):
        run_active_learning(
            clone(estimator).set_params(graph=graph),
            dict(zip(nodes[:, 0].tolist(), problem.truth, strict=True)),
            round(budget * problem.n_targets) if isinstance(budget, float) else budget,
            X=nodes,
            y=problem.first_labels(labels_per_class, seed),
            strategy=strategy,
            batch_size=batch_size,
            callback=record,
            random_state=seed,
        )
    return curve
