"""Map the rows of a learner's pool to the distinct nodes that have no label yet."""

from typing import Any, NamedTuple

import numpy as np
from sklearn.metrics import pairwise_distances_argmin_min
from sklearn.utils import check_array

from skmemc._answers.labels import read_labels
from skmemc._model.model import CurrentModel
from skmemc.classifier._fitted import fitted_to_pool
from skmemc.query._modal_patches import ONLY_NEW, in_order
from skmemc.query._unwrap import transform, unwrap

# Feature rows this close, relative to the median distance, are the same row.
_ROUNDING = 1e-6


class _View(NamedTuple):
    """One learner, the node of each row of the pool, and which nodes have been answered."""

    classifier: Any
    model: CurrentModel
    nodes: np.ndarray
    answered: np.ndarray


class Pool:
    """The rows of a pool as nodes of the learner's graph. It takes linear time, and no sort.

    Attributes
    ----------
    classifier : SemiSupervisedSDPClassifier
        The learner's, or a clone with no label if that is not fitted.
    model : CurrentModel
    n_rows : int
        The size of the pool as it was passed.
    nodes, positions : ndarray of int
        The distinct nodes with no label, and the first row at which each appears.
    """

    def __init__(self, learner: Any, X: Any) -> None:
        self.n_rows = _count_rows(X)
        if self.n_rows == 0:
            raise ValueError("The pool is empty: there is no row to ask about.")
        members = getattr(learner, "__dict__", {}).get("learner_list", [learner])
        views = [_view(member, X) for member in members]
        leader = max(views, key=lambda view: view.model.n_labels)
        self.classifier, self.model, self._node_of_row, self._answered = leader
        # Members may have different graphs, so the rows of the pool are all that they share.
        for view in views:
            if view is not leader:
                self._answered[self._node_of_row[view.answered.take(view.nodes)]] = True

        positions = np.flatnonzero(~self._answered.take(self._node_of_row))
        nodes = self._node_of_row.take(positions)
        if _has_repeats(nodes, len(self._answered)):
            first = np.full(len(self._answered), self.n_rows)
            np.minimum.at(first, nodes, positions)
            is_first = first.take(nodes) == positions
            nodes, positions = nodes[is_first], positions[is_first]
        self.nodes, self.positions = nodes, positions

    def spread(self, scores: np.ndarray) -> np.ndarray:
        """Turn one score for each of `nodes` into one for each row of the pool."""
        by_node = np.full(len(self._answered), -np.inf)
        by_node[self.nodes] = scores
        return by_node.take(self._node_of_row)


def _count_rows(X: Any) -> int:
    """Return the number of rows of an array, a list, a sparse matrix or a DataFrame."""
    try:
        return X.shape[0] if hasattr(X, "shape") else len(X)
    except (IndexError, TypeError):
        raise ValueError(f"The pool must be a sequence of rows, got {X!r}.") from None


def _has_repeats(nodes: np.ndarray, n_nodes: int) -> bool:
    if (nodes[1:] > nodes[:-1]).all():
        return False
    seen = np.zeros(n_nodes, bool)
    seen[nodes] = True
    return bool(np.count_nonzero(seen) < len(nodes))


def _view(learner: Any, X: Any) -> _View:
    classifier, steps = unwrap(learner)
    X = transform(classifier, steps, X)
    fitted = fitted_to_pool(classifier, X)
    model, nodes = fitted.model_for(X)
    answered = ~model.problem.is_open

    # With bootstrap or only_new, a modAL learner was taught labels that its classifier lacks.
    taught = vars(learner)
    lessons = list(taught.get(ONLY_NEW, []))
    y_training = taught.get("y_training")
    is_fitted_to_all = classifier.graph is not None and not lessons
    if y_training is not None and not (is_fitted_to_all and len(y_training) == model.n_labels):
        lessons.append((learner.X_training, y_training))
    for X_taught, y_taught in [] if classifier.affinity == "precomputed" else lessons:
        rows = read_labels(in_order(learner, X_taught, y_taught), classifier.missing_label).rows
        X_taught = transform(classifier, steps, X_taught)
        if classifier.graph is not None:
            answered[model.graph.index_of(X_taught)[rows]] = True
        elif len(rows):
            X_taught = check_array(X_taught, accept_sparse="csr")[rows]
            _, distances = pairwise_distances_argmin_min(X, X_taught, metric="manhattan")
            answered[nodes[distances <= _ROUNDING * np.median(distances)]] = True
    return _View(fitted, model, nodes, answered)
