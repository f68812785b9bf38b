"""The state of one active run: a clone of the estimator, its labels, and its pool."""

import copy
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse
from sklearn.base import clone
from sklearn.pipeline import Pipeline

from skmemc._answers.labels import read_labels
from skmemc._messages import InputWarning, Option, warn
from skmemc._names.named import as_series, names_nodes, names_of_rows
from skmemc._names.names import Names
from skmemc._storage.journal.identity import Identity, identify_graph, identify_rows
from skmemc.classifier._inputs.node_ids import as_graph
from skmemc.classifier._read_y import match_rows
from skmemc.query._base import QueryStrategy, choose_nodes
from skmemc.query._unwrap import unwrap


class WorkingModel:
    """A fitted clone of an estimator. Nodes are known here by their rows in its graph.

    To other people's strategies it looks like a modAL learner around the classifier, so their
    pool has already been through the steps of a Pipeline.
    """

    on_transformed = False

    def __init__(self, estimator: Any, X: Any, y: Any, seed: int) -> None:
        self.whole = clone(estimator)
        self.estimator, steps = unwrap(self.whole)
        last_step = self.whole
        while isinstance(last_step, Pipeline):
            last_step = last_step[-1]
        if last_step is not self.estimator:
            raise ValueError(
                "estimator must be a SemiSupervisedSDPClassifier or a Pipeline that ends in one, "
                f"got {type(estimator).__name__}."
            )
        self._seed, self._raw = seed, X
        self._own = {"graph": self.estimator.graph, "warm_start": self.estimator.warm_start}
        self.estimator.warm_start = True
        if self.estimator.random_state is None:
            self.estimator.random_state = seed

        self.by_id = self.estimator.graph is not None
        if self.by_id:
            graph = self.estimator.graph = as_graph(self.estimator.graph)
            X = graph.nodes if X is None else X
        elif X is None:
            raise ValueError("X is needed when the estimator has no graph=: features or adjacency.")
        self.row_names = None if self.by_id else names_of_rows(X)
        if not self.by_id:  # Now, because the steps may drop the names of the rows.
            y = self._in_order(X, y)
        # Fitted once, so that the graph stays the same from round to round.
        for step in steps:
            X = step.fit(X, y).transform(X)
        self._X: Any = graph.nodes if self.by_id else X
        self._fit_first(X, y)
        self.names: Names = self.estimator.graph_.names
        self.ids = self.names.keys

    def _fit_first(self, X: Any, y: Any) -> None:
        """Fit to the labels that are `given`, and note which nodes are `askable`."""
        graph = self.estimator.graph
        if self.by_id:
            pool = rows = graph.index_of(X)
            if (named := names_nodes(y, graph.names, len(pool))) is not None:
                X, y, rows = graph.nodes, named, np.arange(graph.n_nodes)  # Outside the pool too.
            X, y = graph.nodes[rows], self._in_order(X, y)  # A copy, whose order is no doubt.
        with warnings.catch_warnings():  # A run that starts with no label is as it should be.
            warnings.filterwarnings("ignore", "No node has a label", InputWarning)
            self.estimator.fit(X, y)
        if not self.by_id:
            pool = rows = np.arange(self.estimator.graph_.n_nodes)
        known = read_labels(
            [] if y is None else y, self.estimator.missing_label, self.estimator.classes
        )
        self.given = dict(zip(rows[known.rows].tolist(), known.classes[known.codes], strict=True))
        self.labels = self.given
        self.askable = np.zeros(self.estimator.graph_.n_nodes, bool)
        self.askable[pool] = True
        self.askable &= self.estimator.model_.problem.is_open

    def _in_order(self, X: Any, y: Any) -> Any:
        """Return `y` in the order of X, without an index that `fit` would match again."""
        y = match_rows(X, y, self.estimator.graph, self.estimator.missing_label)
        series = as_series(y)
        return y if series is None else series.array

    def __getattr__(self, name: str) -> Any:
        if name == "estimator" or name.startswith("_"):
            raise AttributeError(name)
        return getattr(self.estimator, name)

    @property
    def X_training(self) -> Any:
        return self._rows(list(self.labels)) if self.labels else None

    @property
    def y_training(self) -> np.ndarray | None:
        return np.array(list(self.labels.values())) if self.labels else None

    def identify(self) -> Identity:
        """Identify the data for a journal. X counts as it was before a Pipeline's steps."""
        bare = self.whole is self.estimator
        if self.by_id or (bare and self.estimator.affinity == "precomputed"):
            return identify_graph(self.estimator.graph_)
        return identify_rows(self._raw, self.ids)

    def copy(self) -> "WorkingModel":
        """Return a model that can be refitted while this one is read. Not for a Pipeline."""
        twin = copy.copy(self)
        twin.whole = twin.estimator = copy.copy(self.estimator)
        return twin

    def is_fitted_to(self, labels: dict[int, Any], parameters: dict[str, Any]) -> bool:
        had = self.estimator.get_params(deep=False)
        return labels == self.labels and all(_same(had[n], new) for n, new in parameters.items())

    def refit(self, labels: dict[int, Any], parameters: dict[str, Any]) -> None:
        """Fit to these labels and parameters if they are new, with enough communities."""
        if self.is_fitted_to(labels, parameters):
            return
        for name, value in parameters.items():
            setattr(self.estimator, name, value)
        declared = [] if self.estimator.classes is None else list(self.estimator.classes)
        answered = read_labels(labels.values(), self.estimator.missing_label, declared).classes
        n_classes, expected = len({*declared, *answered}), self.estimator.n_communities
        if expected is not None and n_classes > expected:
            self.estimator.n_communities = n_classes
            if self.estimator.rank is not None:
                self.estimator.rank = max(self.estimator.rank, n_classes - 1)
            warn_of_more_classes(n_classes, expected)
        if self.by_id:
            self.estimator.fit(self._rows(list(labels)), list(labels.values()))
        else:
            self.estimator.fit(self._X, list(map(labels.get, range(len(self.ids)))))
        self.labels = labels

    def seeded(self, strategy: Callable[..., Any]) -> Callable[..., Any]:
        """Return a seeded copy of one of our strategies, and any other as it is."""
        if isinstance(strategy, QueryStrategy):
            strategy = copy.copy(strategy)
            if strategy.random_state is None:
                strategy.random_state = self._seed
        return strategy

    def choose(self, strategy: Callable[..., Any], rows: np.ndarray, count: int) -> list[int]:
        """Return the strategy's choice of at most `count` of these rows, best first."""
        if not (count := min(count, len(rows))):
            return []
        has_our_call = type(strategy).__call__ is QueryStrategy.__call__
        if isinstance(strategy, QueryStrategy) and has_our_call:
            # We know the nodes already, even those whose rows in X are equal.
            found = choose_nodes(strategy, self.estimator, self.estimator.model_, rows, count)
        else:
            # Many strategies take no n_instances, and return no scores.
            found = strategy(self, self._rows(rows), **{"n_instances": count} if count > 1 else {})
        positions = np.ravel(found[0] if isinstance(found, tuple) else found)[:count]
        whole = len(positions) > 0 and positions.dtype.kind in "iu"
        if not whole or positions.min() < 0 or positions.max() >= len(rows):
            raise ValueError(
                f"The strategy must return positions in its pool of {len(rows)} rows, "
                f"got {found!r:.200}."
            )
        return list(dict.fromkeys(rows[positions].tolist()))

    def close(self) -> None:
        """Restore the clone's `graph` and `warm_start`, which the run changed for speed."""
        self.estimator.set_params(**self._own)

    def _rows(self, rows: Any) -> Any:
        if sparse.issparse(self._X):
            return self._X.tocsr()[rows]
        return self._X.iloc[rows] if hasattr(self._X, "iloc") else np.asarray(self._X)[rows]


def _same(one: Any, other: Any) -> bool:
    return one is other or (isinstance(one, dict) and isinstance(other, dict) and one == other)


def warn_of_more_classes(n_classes: int, expected: int) -> None:
    warn(
        f"The answers hold {n_classes} classes, more than ",
        Option("n_communities", expected),
        ". Going on with ",
        Option("n_communities", n_classes),
        ".",
    )
