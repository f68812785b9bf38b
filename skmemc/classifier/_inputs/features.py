"""affinity="knn": X holds feature rows, and the graph links each to its nearest neighbours."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from sklearn.utils.validation import validate_data

from skmemc._features.reduction import as_dense
from skmemc._messages import warn
from skmemc._model.fit import fit_model
from skmemc._model.model import Model
from skmemc._remember import remembered
from skmemc._tables.tensors import untensored
from skmemc.classifier._inputs.checksum import checksums_of_rows, find_sorted
from skmemc.classifier._inputs.new_rows import by_lemma_1, class_probabilities, of_all_communities
from skmemc.classifier._inputs.similar_rows import FittedRows, Student
from skmemc.classifier._inputs.which_way import naming_the_way
from skmemc.classifier._settings import check_size
from skmemc.graph import Graph
from skmemc.graph._rows import linked, read_rows

_WHICH_WAY = (
    "With affinity='knn', X holds rows of numbers. For node ids in X pass the graph as graph=, "
    "such as Graph.from_features(table) for a table with text, categories or NaN. For an "
    "adjacency matrix as X use affinity='precomputed'."
)
# Rows this close, relative to the usual distance, are the same row: a step such as PCA gives other
# last digits in transform than in fit_transform.
_ROUNDING = {np.dtype(np.float32): 1e-5, np.dtype(np.float64): 1e-10}


@dataclass(frozen=True)
class Features:
    graph: Graph
    features: np.ndarray | sparse.csr_array
    n_neighbors: int
    tolerance: float  # Rows that differ by no more than this in any column are the same row.

    @classmethod
    def read(cls, estimator: Any, X: Any, previous: Any) -> tuple[Features, np.ndarray]:
        given, X = untensored(X), _validated(estimator, X, reset=True)
        if X.shape[1] == 1:
            _check_not_ids(given)
        nodes = np.arange(X.shape[0])
        same_links = isinstance(previous, cls) and previous.n_neighbors == estimator.n_neighbors
        if same_links and _are_equal(previous.features, X):
            return previous, nodes
        _warn_if_adjacency(X)
        features = X.astype(np.float64)
        graph = _graph_of(features, estimator.n_neighbors)
        tolerance = _ROUNDING[X.dtype] * np.median(_distances(features, features[nodes[::-1]]))
        return cls(graph, features, estimator.n_neighbors, tolerance), nodes

    def probabilities(self, estimator: Any, X: Any, model: Model) -> np.ndarray:
        X, nodes = self._locate(estimator, X, model)
        probabilities = model.of_targets.take(nodes, axis=0)
        if len(new := np.flatnonzero(nodes < 0)):
            probabilities[new] = self._of_new_rows(X[new], model)
        return probabilities

    def pool(self, estimator: Any, X: Any, model: Model) -> tuple[Model, np.ndarray]:
        X, nodes = self._locate(estimator, X, model)
        new = np.flatnonzero(nodes < 0)
        if len(new) == 0:
            return model, nodes
        check_size(self.graph.n_nodes + len(new), model.settings)
        nodes[new] = self.graph.n_nodes + np.arange(len(new))
        # Not `extend`: a few labelled rows say little of the columns' scales.
        stack = sparse.vstack if sparse.issparse(X) else np.vstack
        graph = _graph_of(stack([self.features, X[new]]), self.n_neighbors)
        return fit_model(model.problem.extended_to(graph)), nodes

    def _of_new_rows(self, X: Any, model: Model) -> np.ndarray:
        rows = _fitted_rows(self.graph, rows=self.features)
        points = rows.points_of(X)
        if not model.settings.refine:
            return by_lemma_1(model, rows.links(points, self.n_neighbors) @ rows.means)
        student = _student(model, self.n_neighbors, rows=rows)
        return of_all_communities(model, student.probabilities(points))

    def _locate(self, estimator: Any, X: Any, model: Model) -> tuple[Any, np.ndarray]:
        """Return X in the form of the fitted rows, and the node of each row or -1."""
        X = _validated(estimator, X, reset=False).astype(np.float64, copy=False)
        X = sparse.csr_array(X) if sparse.issparse(self.features) else as_dense(X)
        if X.shape == self.features.shape and _distances(X, self.features).max() <= self.tolerance:
            return X, np.arange(X.shape[0])

        # Labelled rows first, so that a repeated row keeps its label.
        preferred = np.argsort(~model.labels.is_given, kind="stable")
        nodes = _first_with(
            checksums_of_rows(X), _fitted_checksums(self.graph, rows=self.features), preferred
        )
        if len(others := np.flatnonzero(nodes < 0)):
            rows = _fitted_rows(self.graph, rows=self.features)
            nearest = _first_with(rows.nearest(rows.points_of(X[others])), rows.group, preferred)
            is_same = _distances(X[others], self.features[nearest]) <= self.tolerance
            nodes[others[is_same]] = nearest[is_same]
        return X, nodes


def _graph_of(rows: Any, n_neighbors: int) -> Graph:
    """Like `Graph.from_features`, but scikit-learn also fits rows that are all alike."""
    return Graph(linked(read_rows(rows, n_neighbors)))


@remembered
def _fitted_rows(graph: Graph, *, rows: Any) -> FittedRows:
    return FittedRows(rows)


@remembered
def _fitted_checksums(graph: Graph, *, rows: Any) -> np.ndarray:
    return checksums_of_rows(rows)


@remembered
def _student(model: Model, n_neighbors: int, *, rows: FittedRows) -> Student:
    return Student(rows, class_probabilities(model), n_neighbors)


def _first_with(wanted: np.ndarray, keys: np.ndarray, order: np.ndarray) -> np.ndarray:
    """Return for each wanted key the first node in `order` that has it, or -1."""
    order = order[np.argsort(keys[order], kind="stable")]
    first, count = find_sorted(keys[order], wanted)
    return np.where(count > 0, order.take(first, mode="clip"), -1)


def _validated(estimator: Any, X: Any, reset: bool) -> np.ndarray | sparse.csr_array:
    X = untensored(X)
    with naming_the_way(X, _WHICH_WAY):
        X = validate_data(
            estimator, X, reset=reset, accept_sparse="csr", dtype=[np.float64, np.float32]
        )
    if sparse.issparse(X):
        X = sparse.csr_array(X, copy=True)
        X.sum_duplicates()
    return X


def _distances(first: Any, second: Any) -> np.ndarray:
    """Return the largest difference in each pair of rows."""
    largest = abs(first - second).max(axis=1)
    return largest.toarray().ravel() if sparse.issparse(largest) else largest


def _are_equal(first: Any, second: Any) -> bool:
    alike = type(first) is type(second) and first.shape == second.shape
    return alike and (first != second).sum() == 0


def _check_not_ids(X: Any) -> None:
    column = np.asarray(X)
    if column.dtype.kind in "iu" and column.min() >= 0 and len(np.unique(column)) == len(column):
        message = (
            f"X is one column of distinct integers, which look like node ids. {_WHICH_WAY} If "
            "they are a feature, convert them to float."
        )
        if column.max() == len(column) - 1:
            raise ValueError(message)
        warn(message)


def _warn_if_adjacency(X: Any) -> None:
    if X.shape[0] == X.shape[1] > 2 and not X.diagonal().any() and (X != X.T).sum() == 0:
        warn(f"X is symmetric, like an adjacency matrix. {_WHICH_WAY}")
