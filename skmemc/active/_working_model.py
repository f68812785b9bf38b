"""The state of one active run: a clone of the estimator, its labels, and what is left to ask."""

import copy
import hashlib
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse
from sklearn.base import clone
from sklearn.pipeline import Pipeline
from sklearn.utils import check_array

from skmemc.classifier._inputs.conversions import as_graph
from skmemc.graph._labels import read_labels
from skmemc.graph._names import stable_repr
from skmemc.query._base import QueryStrategy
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
        if self.whole is not self.estimator and not _ends_in(self.whole, self.estimator):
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
        # Fitted once, so that the graph stays the same from round to round.
        for step in steps:
            X = step.fit(X, y).transform(X)
        self._X = self.estimator.graph.nodes if self.by_id else X
        self.estimator.fit(X, y)

        graph = self.estimator.graph_
        self.ids = graph.nodes[:, 0]
        pool = graph.index_of(X) if self.by_id else np.arange(graph.n_nodes)
        given = read_labels([] if y is None else y, self.estimator.missing_label)
        self.labels = dict(zip(pool[given.rows].tolist(), given.classes[given.codes], strict=True))
        self._n_fitted = len(self.labels)
        self.unasked = np.zeros(graph.n_nodes, bool)
        self.unasked[pool] = True
        self.unasked[pool[given.rows]] = False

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

    def fingerprint(self) -> str:
        """Identify the data. Features count as given, so that a run can go on with other steps."""
        bare = self.whole is self.estimator
        if self.by_id or (bare and self.estimator.affinity == "precomputed"):
            return self.estimator.graph_.fingerprint
        try:
            X = check_array(self._raw, accept_sparse="csr", dtype="<f8", ensure_all_finite=False)
        except (TypeError, ValueError):
            cells = np.asarray(self._raw, dtype=object).ravel()
            return hashlib.sha256(ascii(list(map(stable_repr, cells))).encode()).hexdigest()
        X = sparse.csr_array(X, copy=True)
        X.sum_duplicates()
        X.eliminate_zeros()
        parts = X.indptr.astype("<i8"), X.indices.astype("<i8"), X.data
        return hashlib.sha256(b"".join(part.tobytes() for part in parts)).hexdigest()

    def refit(self) -> None:
        """Fit to `labels`, if they have grown, with more communities if they need that."""
        if len(self.labels) == self._n_fitted:
            return
        answers = list(self.labels.values())
        n_classes = len(read_labels(answers, self.estimator.missing_label).classes)
        expected = self.estimator.n_communities
        if expected is not None and n_classes > expected:
            self.estimator.n_communities = n_classes
            if self.estimator.rank is not None:
                self.estimator.rank = max(self.estimator.rank, n_classes - 1)
            warnings.warn(
                f"The answers hold {n_classes} classes, more than n_communities={expected}. "
                f"Going on with n_communities={n_classes}.",
                stacklevel=4,
            )
        if self.by_id:
            self.estimator.fit(self.X_training, answers)
        else:
            self.estimator.fit(self._X, list(map(self.labels.get, range(len(self.ids)))))
        self._n_fitted = len(self.labels)

    def adopt(self, strategy: Callable[..., Any]) -> Callable[..., Any]:
        """Return a seeded copy of one of our strategies, and any other as it is."""
        if isinstance(strategy, QueryStrategy):
            strategy = copy.copy(strategy)
            if strategy.random_state is None:
                strategy.random_state = self._seed
        return strategy

    def choose(self, strategy: Callable[..., Any], count: int) -> list[int]:
        """Return from one to `count` rows that have not been asked about."""
        rows = np.flatnonzero(self.unasked)
        count = min(count, len(rows))
        has_our_call = type(strategy).__call__ is QueryStrategy.__call__
        if isinstance(strategy, QueryStrategy) and has_our_call:
            # We know the nodes already, even those whose rows in X are equal.
            found = strategy._choose_among(self.estimator.model_, rows, count)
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

    def finish(self) -> None:
        """Give the clone back the parameters that were changed only for speed."""
        self.estimator.set_params(**self._own)

    def _rows(self, rows: Any) -> Any:
        if sparse.issparse(self._X):
            return self._X.tocsr()[rows]
        return self._X.iloc[rows] if hasattr(self._X, "iloc") else np.asarray(self._X)[rows]


def _ends_in(estimator: Any, classifier: Any) -> bool:
    while isinstance(estimator, Pipeline):
        estimator = estimator[-1]
    return estimator is classifier
