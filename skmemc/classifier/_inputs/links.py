"""affinity="precomputed": X is the adjacency matrix at fit, and rows of links to it later."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse
from sklearn.utils.validation import check_array, validate_data

from skmemc._io.objects.arrays import as_sparse
from skmemc._messages import warn
from skmemc._model.model import Model
from skmemc._tables.tensors import untensored
from skmemc.classifier._inputs.checksum import find_sorted, row_checksums
from skmemc.classifier._inputs.new_rows import new_probabilities
from skmemc.classifier._inputs.which_way import naming_the_way
from skmemc.graph import Graph
from skmemc.graph._adjacency import check_weights

_WHICH_WAY = (
    "With affinity='precomputed', X is the whole square adjacency matrix at fit, and rows of links "
    "to its nodes later. For node ids in X, as modAL needs, pass the graph as graph=, and for "
    "feature rows use affinity='knn'."
)


@dataclass(frozen=True)
class Links:
    graph: Graph
    checksums: np.ndarray  # Of the fitted rows as they were given. Pickles keep them.

    @classmethod
    def read(cls, estimator: Any, X: Any, previous: Any) -> tuple[Links, np.ndarray]:
        if isinstance(X, pd.DataFrame):
            _warn_if_crossed(X.index, _in_order(X, X.index).columns)
        X = _validated(estimator, X, reset=True)
        if X.shape[0] != X.shape[1]:
            raise ValueError(f"X must be square, got shape {X.shape}. {_WHICH_WAY}")
        checksums, nodes = row_checksums(X), np.arange(X.shape[0])
        if isinstance(previous, cls) and np.array_equal(previous.checksums, checksums):
            return previous, nodes
        return cls(Graph(X), checksums), nodes

    def probabilities(self, estimator: Any, X: Any, model: Model) -> np.ndarray:
        X = _validated(estimator, X, reset=False)
        checksums = row_checksums(X)
        if np.array_equal(checksums, self.checksums):
            return model.of_targets
        order = np.argsort(self.checksums)
        first, count = find_sorted(self.checksums[order], checksums)
        # A new node often has the same single link as a fitted one, and seldom the same two.
        fitted = (count == 1) & (np.diff(X.indptr) >= 2)
        probabilities = np.empty((X.shape[0], model.n_communities))
        probabilities[fitted] = model.of_targets[order[first[fitted]]]
        if not fitted.all():
            links = X[np.flatnonzero(~fitted)]
            if links.min() < 0 and "negative" not in self.graph.kinds:
                raise ValueError(
                    f"Negative values in data: got {links.min()} in a new row, but the fitted "
                    "matrix has no negative weight to learn their meaning from."
                )
            links.data /= self.graph.weight_unit
            probabilities[~fitted] = new_probabilities(model, links, self._links_of)
        return probabilities

    def pool(self, estimator: Any, X: Any, model: Model) -> tuple[Model, np.ndarray]:
        checksums = row_checksums(_validated(estimator, X, reset=False))
        if np.array_equal(checksums, self.checksums):
            return model, np.arange(len(checksums))
        # Equal rows are dealt out to the nodes that have that row, unlabelled ones first, since
        # a pool that shrinks loses the labelled ones.
        order = np.lexsort((model.labels.is_given, self.checksums))
        first, count = find_sorted(self.checksums[order], checksums)
        if not count.all():
            raise ValueError(
                f"Row {np.argmin(count)} of the pool is not a row of the fitted matrix, so it "
                f"cannot be asked about. {_WHICH_WAY}"
            )
        by_row = np.argsort(checksums, kind="stable")
        turn = np.argsort(by_row) - np.searchsorted(checksums[by_row], checksums)
        return model, order[first + turn % count]

    def _links_of(self, nodes: np.ndarray) -> sparse.csr_array:
        """Return rows of the fitted matrix, with their direction and signs."""
        graph = self.graph
        if not graph.directed and not graph.kinds:
            return graph.adjacency[nodes]
        edges = graph.edge_table()
        entries = np.asarray(edges.weights) / graph.weight_unit, (edges.sources, edges.targets)
        matrix = sparse.csr_array(entries, shape=graph.adjacency.shape)
        return (matrix if graph.directed else matrix + matrix.T)[nodes]


def _in_order(X: pd.DataFrame, nodes: Any) -> pd.DataFrame:
    """Put the columns in the order of the nodes, if they have the nodes' names."""
    are_names = X.columns.inferred_type == "string" and X.columns.is_unique
    if are_names and len(nodes) == X.shape[1] and set(nodes) == set(X.columns):
        return X[list(nodes)]
    return X


def _warn_if_crossed(rows: pd.Index, columns: pd.Index) -> None:
    """Warn if some id is that of one row and of another column."""
    # Sorted numbers beside pandas' own 0, 1, 2 mean the same order.
    has_count = any(axis.equals(pd.RangeIndex(len(axis))) for axis in (rows, columns))
    if has_count and rows.is_monotonic_increasing and columns.is_monotonic_increasing:
        return
    pairs = zip(rows, columns, strict=False)
    if crossed := [row for row, column in pairs if row != column and row in columns]:
        warn(
            f"X is read by position, but {crossed[0]!r} stands at different positions among its "
            "rows and its columns. To match them by id, pass graph=Graph.from_matrix(X)."
        )


def _validated(estimator: Any, X: Any, reset: bool) -> sparse.csr_array:
    """Return a copy of X in which equal rows are stored alike."""
    if isinstance(X, pd.DataFrame):
        X = _in_order(X, X.index if reset else getattr(estimator, "feature_names_in_", []))
    X = untensored(X)
    with naming_the_way(X, _WHICH_WAY):
        links = as_sparse(check_array(X, accept_sparse=["csr", "coo"], ensure_all_finite=False))
        check_weights(links)
        validate_data(estimator, X, reset=reset, skip_check_array=True)
    links = (links.tocsr() if links.dtype == bool else links).astype(np.float64).tocsr()
    links.sum_duplicates()
    links.eliminate_zeros()
    return links
