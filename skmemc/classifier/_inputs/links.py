"""X is the adjacency matrix, and later rows of links to the fitted nodes."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse
from sklearn.utils.validation import check_array, validate_data

from skmemc._solvers import FittedModel
from skmemc.classifier._inputs.checksum import row_checksums
from skmemc.classifier._inputs.new_rows import new_probabilities
from skmemc.classifier._inputs.which_way import naming_the_way
from skmemc.graph import Graph
from skmemc.graph._adjacency import as_sparse, check_weights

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
        X = _validated(estimator, X, reset=True)
        if X.shape[0] != X.shape[1]:
            raise ValueError(f"X must be square, got shape {X.shape}. {_WHICH_WAY}")
        checksums, nodes = row_checksums(X), np.arange(X.shape[0])
        if isinstance(previous, cls) and np.array_equal(previous.checksums, checksums):
            return previous, nodes
        return cls(Graph(X), checksums), nodes

    def probabilities(self, estimator: Any, X: Any, model: FittedModel) -> np.ndarray:
        X = _validated(estimator, X, reset=False)
        checksums = row_checksums(X)
        if np.array_equal(checksums, self.checksums):
            return model.probabilities
        order = np.argsort(self.checksums)
        first, count = _find(self.checksums[order], checksums)
        # A new node often has the same single link as a fitted one, and seldom the same two.
        fitted = (count == 1) & (np.diff(X.indptr) >= 2)
        probabilities = np.empty((X.shape[0], model.n_communities))
        probabilities[fitted] = model.probabilities[order[first[fitted]]]
        if not fitted.all():
            links = X[np.flatnonzero(~fitted)]
            links.data /= self.graph._unit
            probabilities[~fitted] = new_probabilities(model, links)
        return probabilities

    def pool(self, estimator: Any, X: Any, model: FittedModel) -> tuple[FittedModel, np.ndarray]:
        checksums = row_checksums(_validated(estimator, X, reset=False))
        if np.array_equal(checksums, self.checksums):
            return model, np.arange(len(checksums))
        # Equal rows are dealt out to the nodes that have that row, unlabelled ones first, since
        # a pool that shrinks loses the labelled ones.
        order = np.lexsort((model.labels >= 0, self.checksums))
        first, count = _find(self.checksums[order], checksums)
        if not count.all():
            raise ValueError(
                f"Row {np.argmin(count)} of the pool is not a row of the fitted matrix, so it "
                f"cannot be asked about. {_WHICH_WAY}"
            )
        by_row = np.argsort(checksums, kind="stable")
        turn = np.argsort(by_row) - np.searchsorted(checksums[by_row], checksums)
        return model, order[first + turn % count]


def _find(ordered: np.ndarray, wanted: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return where each wanted value first occurs, and how often it does."""
    first = np.searchsorted(ordered, wanted)
    return first, np.searchsorted(ordered, wanted, side="right") - first


def _in_order(X: pd.DataFrame, nodes: Any) -> pd.DataFrame:
    """Put the columns in the order of the nodes, if they have the nodes' names."""
    are_names = X.columns.inferred_type == "string" and X.columns.is_unique
    if are_names and len(nodes) == X.shape[1] and set(nodes) == set(X.columns):
        return X[list(nodes)]
    return X


def _validated(estimator: Any, X: Any, reset: bool) -> sparse.csr_array:
    """Return a copy of X in which equal rows are stored alike."""
    if isinstance(X, pd.DataFrame):
        X = _in_order(X, X.index if reset else getattr(estimator, "feature_names_in_", []))
    with naming_the_way(X, _WHICH_WAY):
        links = as_sparse(check_array(X, accept_sparse=["csr", "coo"], ensure_all_finite=False))
        check_weights(links)
        validate_data(estimator, X, reset=reset, skip_check_array=True)
    links = (links.tocsr() if links.dtype == bool else links).astype(np.float64).tocsr()
    links.sum_duplicates()
    links.eliminate_zeros()
    return links
