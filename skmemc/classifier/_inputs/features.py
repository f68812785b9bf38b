"""X holds feature rows, and the graph links each to its nearest neighbours."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from sklearn.utils.validation import validate_data

from skmemc._opinions.fit import fit_model
from skmemc._solvers import FittedModel
from skmemc.classifier._inputs.new_rows import new_probabilities
from skmemc.classifier._inputs.which_way import naming_the_way
from skmemc.classifier._settings import check_size
from skmemc.graph import Graph
from skmemc.graph._neighbours import neighbour_links

_WHICH_WAY = (
    "With affinity='knn', X holds feature rows. For node ids in X pass the graph as graph=, and "
    "for an adjacency matrix as X use affinity='precomputed'."
)
# Rows this close, in units of rounding error, are the same row: a step such as PCA gives other
# last digits in transform than in fit_transform.
_ROUNDING = {np.dtype(np.float32): 1e-5, np.dtype(np.float64): 1e-10}


@dataclass(frozen=True)
class Features:
    graph: Graph
    features: np.ndarray | sparse.csr_array
    n_neighbors: int
    tolerance: float

    @classmethod
    def read(cls, estimator: Any, X: Any, previous: Any) -> tuple[Features, np.ndarray]:
        given, X = X, _validated(estimator, X, reset=True)
        if X.shape[1] == 1:
            _check_not_ids(given)
        nodes = np.arange(X.shape[0])
        if (
            isinstance(previous, cls)
            and previous.n_neighbors == estimator.n_neighbors
            and _are_equal(previous.features, X)
        ):
            return previous, nodes
        _warn_if_adjacency(X)
        features = X.astype(np.float64)
        graph = Graph.from_features(features, estimator.n_neighbors)
        spread = np.median(_distances(features, features[nodes[::-1]]))
        return cls(graph, features, estimator.n_neighbors, _ROUNDING[X.dtype] * spread), nodes

    def probabilities(self, estimator: Any, X: Any, model: FittedModel) -> np.ndarray:
        X, nodes = self._locate(estimator, X, model)
        probabilities = model.probabilities.take(nodes, axis=0)
        new = np.flatnonzero(nodes < 0)
        if len(new):
            probabilities[new] = new_probabilities(model, self._links(X[new], model.n_seen))
        return probabilities

    def pool(self, estimator: Any, X: Any, model: FittedModel) -> tuple[FittedModel, np.ndarray]:
        X, nodes = self._locate(estimator, X, model)
        new = np.flatnonzero(nodes < 0)
        if len(new) == 0:
            return model, nodes
        check_size(self.graph.n_nodes + len(new), model.settings)
        nodes[new] = self.graph.n_nodes + np.arange(len(new))
        stack = sparse.vstack if sparse.issparse(X) else np.vstack
        graph = Graph.from_features(stack([self.features, X[new]]), self.n_neighbors)
        labels = np.pad(model.labels, (0, len(new)), constant_values=-1)
        return fit_model(graph, labels, model.settings), nodes

    def _links(self, X: Any, n_classes: int) -> sparse.csr_array:
        """Link new rows to fitted ones.

        modAL fits on just a few labelled rows, among which ten neighbours would vote for the
        commonest class wherever the row lies. So a row gets fewer, heavier links if the usual
        number is more than a quarter of a class.
        """
        usual = min(self.n_neighbors, self.graph.n_nodes)
        count = min(usual, max(1, self.graph.n_nodes // (4 * max(1, n_classes))))
        return neighbour_links(self.features, count, X) * (usual / count)

    def _locate(self, estimator: Any, X: Any, model: FittedModel) -> tuple[Any, np.ndarray]:
        """Return X in the form of the fitted rows, and the node of each row or -1."""
        X = _validated(estimator, X, reset=False).astype(np.float64, copy=False)
        if sparse.issparse(self.features):
            X = sparse.csr_array(X)
        elif sparse.issparse(X):
            X = X.toarray()
        if X.shape == self.features.shape and _distances(X, self.features).max() <= self.tolerance:
            return X, np.arange(X.shape[0])

        nodes = np.full(X.shape[0], -1)
        # Labelled rows first, so that a row with twins keeps its label.
        for candidates in np.flatnonzero(model.labels >= 0), np.flatnonzero(model.labels < 0):
            rows = np.flatnonzero(nodes < 0)
            if len(rows) and len(candidates):
                nearest = candidates[neighbour_links(self.features[candidates], 1, X[rows]).indices]
                same = _distances(X[rows], self.features[nearest]) <= self.tolerance
                nodes[rows[same]] = nearest[same]
        return X, nodes


def _validated(estimator: Any, X: Any, reset: bool) -> np.ndarray | sparse.csr_array:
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
        warnings.warn(message, stacklevel=4)


def _warn_if_adjacency(X: Any) -> None:
    if X.shape[0] == X.shape[1] > 2 and not X.diagonal().any() and (X != X.T).sum() == 0:
        warnings.warn(f"X is symmetric, like an adjacency matrix. {_WHICH_WAY}", stacklevel=4)
