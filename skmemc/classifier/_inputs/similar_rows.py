"""Classify feature rows that are not in the fitted graph, each on its own.

A student learns the fitted rows' probabilities: from those of their nearest neighbours, and from
their own columns by extra trees and a ridge regression. Held-out predictions weigh the three.
"""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.special import softmax

from skmemc._features.later_rows import encode_later_rows
from skmemc._features.points import Points
from skmemc._features.read import array_features
from skmemc.classifier._inputs.softmax_regression import fit_softmax
from skmemc.graph._neighbours import NeighbourSearch, distinct_rows, link_weights

_MOST_EXAMPLES = 10_000
_FARTHEST = 1e6  # Or the squares of a wild row would overflow.
_N_TREES = 60
_MOST_LEAF_VALUES = 50_000  # Of a tree, whose every leaf holds a value for each class.


class FittedRows:
    """The fitted rows as points, among which any row finds its neighbours. Copies count once."""

    def __init__(self, rows: Any) -> None:
        self._features = array_features(rows)
        self._points = Points(self._features)
        self.distinct, self.group = distinct_rows(np.nan_to_num(self._points.rows))
        self._search = NeighbourSearch(self.distinct)
        shares = 1 / np.bincount(self.group)[self.group]
        # Its product with a value for each row is the mean over each point's copies.
        self.means = sparse.csr_array((shares, (self.group, np.arange(len(self.group)))))

    def points_of(self, rows: Any) -> np.ndarray:
        points = self._points.transform(encode_later_rows(self._features, rows).blocks)
        return np.nan_to_num(points).clip(-_FARTHEST, _FARTHEST)

    def nearest(self, points: np.ndarray) -> np.ndarray:
        """Return the distinct point that is nearest to each of these."""
        return self._search.nearest(points, 1)[1][:, 0]

    def links(self, points: np.ndarray, count: int) -> sparse.csr_array:
        """Return links from these points to the nearest distinct ones, with a mean weight of 1."""
        return self._as_links(*self._search.nearest(points, min(count, len(self.distinct))))

    def own_links(self, own: np.ndarray, count: int) -> sparse.csr_array:
        """Like `links`, from some of the distinct points to the others."""
        return self._as_links(*self._search.nearest_others(own, min(count, len(self.distinct) - 1)))

    def _as_links(self, distances: np.ndarray, rows: np.ndarray) -> sparse.csr_array:
        starts = np.arange(len(rows) + 1) * rows.shape[1]
        entries = link_weights(distances).ravel(), rows.ravel(), starts
        return sparse.csr_array(entries, (len(rows), len(self.distinct)))


class Student:
    """Predicts for any point the probabilities that the model would give a fitted row there."""

    def __init__(self, rows: FittedRows, probabilities: np.ndarray, n_neighbors: int) -> None:
        from sklearn.ensemble import ExtraTreesRegressor

        self._rows, self._targets = rows, rows.means @ probabilities
        n_points, n_classes = self._targets.shape
        # Among few rows, ten neighbours would vote for the commonest class wherever a row lies.
        self._count = min(n_neighbors, max(1, n_points // (4 * n_classes)))
        if n_points == 1:
            return
        own = np.sort(np.random.RandomState(0).permutation(n_points)[:_MOST_EXAMPLES])
        points, targets = rows.distinct[own], self._targets[own]
        self._trees = ExtraTreesRegressor(
            _N_TREES,
            min_samples_leaf=1 + targets.size // _MOST_LEAF_VALUES,
            max_features=0.5,
            bootstrap=True,
            oob_score=_no_score,
            random_state=0,
        ).fit(points, targets)
        self._ridge, by_ridge = _fit_ridge(points, targets)
        held_out = (
            self._vote(rows.own_links(own, self._count)),
            self._trees.oob_prediction_,
            by_ridge,
        )
        prior = np.vstack([*[np.eye(n_classes) * np.sqrt(n_classes)] * 3, np.zeros(n_classes)])
        self._coefficients = fit_softmax(_design(*held_out), targets, prior)

    def probabilities(self, points: np.ndarray) -> np.ndarray:
        votes = self._vote(self._rows.links(points, self._count))
        if len(self._targets) == 1:
            return votes
        design = _design(votes, self._trees.predict(points), _design(points) @ self._ridge)
        return softmax(design @ self._coefficients, axis=1)

    def _vote(self, links: sparse.csr_array) -> np.ndarray:
        return (links @ self._targets) / links.sum(axis=1)[:, None]


def _design(*columns: np.ndarray) -> np.ndarray:
    return np.column_stack([*columns, np.ones(len(columns[0]))])


def _fit_ridge(points: np.ndarray, targets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the coefficients, and each row's prediction when it is left out."""
    design = _design(points)
    gram = design.T @ design
    penalty = np.trace(gram[:-1, :-1]) / len(points) + 1e-9
    weighted = np.linalg.solve(gram + penalty * np.eye(len(gram)), design.T)
    coefficients, leverages = weighted @ targets, np.einsum("ij,ji->i", design, weighted)[:, None]
    return coefficients, targets - (targets - design @ coefficients) / (1 - leverages)


def _no_score(*_: Any) -> float:
    return 0.0
