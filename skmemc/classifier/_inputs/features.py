"""affinity="knn": X holds feature rows, and the graph links each to its nearest neighbours."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse
from sklearn.utils.validation import validate_data

from skmemc._messages import warn
from skmemc._model.fit import fit_model
from skmemc._model.model import Model
from skmemc.classifier._inputs.new_rows import new_probabilities
from skmemc.classifier._inputs.which_way import naming_the_way
from skmemc.classifier._settings import check_size
from skmemc.graph import Graph
from skmemc.graph._neighbours import distinct_rows, links_among, neighbour_links

_WHICH_WAY = (
    "With affinity='knn', X holds feature rows. For node ids in X pass the graph as graph=, and "
    "for an adjacency matrix as X use affinity='precomputed'."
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
        given, X = X, _validated(estimator, X, reset=True)
        if X.shape[1] == 1:
            _check_not_ids(given)
        nodes = np.arange(X.shape[0])
        same_links = isinstance(previous, cls) and previous.n_neighbors == estimator.n_neighbors
        if same_links and _are_equal(previous.features, X):
            return previous, nodes
        _warn_if_adjacency(X)
        features = X.astype(np.float64)
        graph = Graph(links_among(features, estimator.n_neighbors), directed=False)
        tolerance = _ROUNDING[X.dtype] * np.median(_distances(features, features[nodes[::-1]]))
        return cls(graph, features, estimator.n_neighbors, tolerance), nodes

    def probabilities(self, estimator: Any, X: Any, model: Model) -> np.ndarray:
        X, nodes = self._locate(estimator, X, model)
        probabilities = model.of_targets.take(nodes, axis=0)
        new = np.flatnonzero(nodes < 0)
        if len(new):
            links = self._links(model.n_seen, X[new])
            links_of = partial(self._links, model.n_seen, None)
            probabilities[new] = new_probabilities(model, links, links_of)
        return probabilities

    def pool(self, estimator: Any, X: Any, model: Model) -> tuple[Model, np.ndarray]:
        X, nodes = self._locate(estimator, X, model)
        new = np.flatnonzero(nodes < 0)
        if len(new) == 0:
            return model, nodes
        check_size(self.graph.n_nodes + len(new), model.settings)
        nodes[new] = self.graph.n_nodes + np.arange(len(new))
        stack = sparse.vstack if sparse.issparse(X) else np.vstack
        links = links_among(stack([self.features, X[new]]), self.n_neighbors)
        graph = Graph(links, directed=False)
        return fit_model(model.problem.extended_to(graph)), nodes

    def _links(self, n_classes: int, X: Any, nodes: np.ndarray | None = None) -> sparse.csr_array:
        """Link the rows X, or else those of some fitted nodes, to the nearest other fitted rows.

        modAL fits on just a few labelled rows, among which ten neighbours would vote for the
        commonest class wherever the row lies. So a row gets fewer, heavier links if the usual
        number is more than a quarter of a class. Copies of a row share one link.
        """
        rows, group = distinct_rows(self.features)
        usual = min(self.n_neighbors, rows.shape[0])
        count = min(usual, max(1, rows.shape[0] // (4 * max(1, n_classes))))
        if nodes is None:
            links = neighbour_links(rows, count, X)
        else:
            links = neighbour_links(rows, count + 1, self.features[nodes])
            links.data[links.indices == np.repeat(group[nodes], np.diff(links.indptr))] = 0
        shares = usual / count / np.bincount(group)[group]
        return links @ sparse.csr_array((shares, (group, np.arange(len(group)))))

    def _locate(self, estimator: Any, X: Any, model: Model) -> tuple[Any, np.ndarray]:
        """Return X in the form of the fitted rows, and the node of each row or -1."""
        X = _validated(estimator, X, reset=False).astype(np.float64, copy=False)
        if sparse.issparse(self.features):
            X = sparse.csr_array(X)
        elif sparse.issparse(X):
            X = X.toarray()
        if X.shape == self.features.shape and _distances(X, self.features).max() <= self.tolerance:
            return X, np.arange(X.shape[0])

        nodes = np.full(X.shape[0], -1)
        # Labelled rows first, so that a repeated row keeps its label.
        for candidates in model.labels.nodes, np.flatnonzero(~model.labels.is_given):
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
        warn(message)


def _warn_if_adjacency(X: Any) -> None:
    if X.shape[0] == X.shape[1] > 2 and not X.diagonal().any() and (X != X.T).sum() == 0:
        warn(f"X is symmetric, like an adjacency matrix. {_WHICH_WAY}")
