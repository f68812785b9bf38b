"""Inference from features that tell of a node's neighbours, as a shop's refunds do of its buyers.

A small regression tree predicts the classes' shares among a node's neighbours from its features.
Whatever the labelled neighbours leave unexplained must come from the others. A mean field, with
each count taken as Gaussian, shares that out among them.
"""

from functools import cached_property

import numpy as np
from scipy.special import softmax
from sklearn.tree import DecisionTreeRegressor

from skmemc._embedding.raw import narrow_columns
from skmemc._kernels.lanes import as_padded
from skmemc._kernels.products import Edges, multiply
from skmemc._learners.labels import Labels
from skmemc._learners.learner import FEW_LABELS, Learner, Training

_EDGES_PER_LABEL = 100  # Sparser labels can neither test it nor pay for its passes over the edges.
_LEAVES, _LEAST_LEAF, _MOST_EXAMPLES = 16, 50, 5000
_SWEEPS = 6
_LEAST_VARIANCE = 0.05


def neighbour_counts(training: Training) -> "NeighbourCounts | None":
    n_labels, graph = len(training.labels), training.graph
    is_affordable = 0 < graph.n_edges <= _EDGES_PER_LABEL * (n_labels - FEW_LABELS)
    return NeighbourCounts(training) if is_affordable and narrow_columns(graph).size else None


class NeighbourCounts(Learner):
    """The log likelihood of the neighbours' features, for each class of a node."""

    source = "features"

    def __init__(self, training: Training) -> None:
        graph, labels = training.graph, training.labels
        self._columns, self._prior = narrow_columns(graph), training.class_shares
        self._edges = Edges.of(graph.adjacency, weighted=False)
        self._degrees = np.diff(graph.adjacency.indptr).astype(np.float32)[:, None]
        self._labels = labels
        self.held_out = np.zeros((len(labels), training.n_classes), np.float32)
        for fold in np.unique(training.folds):
            is_hidden = training.folds == fold
            self.held_out[is_hidden] = self._infer(labels[~is_hidden])[labels.nodes[is_hidden]]

    def logits(self, nodes: np.ndarray) -> np.ndarray:
        return self._of_all[nodes]

    @cached_property
    def _of_all(self) -> np.ndarray:
        return self._infer(self._labels)

    def _infer(self, labels: Labels) -> np.ndarray:
        k = len(self._prior)
        means, variances = self._expected_counts(labels)
        beliefs = labels.pinned(np.tile(self._prior, (labels.n_nodes, 1)))
        for _ in range(_SWEEPS):
            precisions = 1 / (variances + self._sums(beliefs * (1 - beliefs)) + _LEAST_VARIANCE)
            unexplained = self._sums(precisions * (means - self._sums(beliefs)))
            # A node's own belief is taken back out. The k counts have k - 1 degrees of freedom.
            logits = (unexplained + (beliefs - 0.5) * self._sums(precisions)) * ((k - 1) / k)
            logits += np.log(self._prior)
            beliefs = labels.pinned((beliefs + softmax(logits, axis=1)) / 2)
        return logits

    def _expected_counts(self, labels: Labels) -> tuple[np.ndarray, np.ndarray]:
        """Return the mean and variance of each class's count among each node's neighbours."""
        counts = self._sums(labels.pinned(np.zeros((labels.n_nodes, len(self._prior)), np.float32)))
        known = np.flatnonzero(counts.any(axis=1))
        if len(known) == 0:
            return self._prior * self._degrees, np.full(counts.shape, np.inf, np.float32)
        known = known[:: len(known) // _MOST_EXAMPLES + 1]
        seen, degrees = counts[known].sum(axis=1, keepdims=True), self._degrees[known]
        shares = counts[known] / seen
        tree = DecisionTreeRegressor(
            max_leaf_nodes=_LEAVES, min_samples_leaf=_LEAST_LEAF, random_state=0
        )
        tree.fit(self._columns[known], shares, seen[:, 0])
        means, leaves = tree.predict(self._columns), tree.apply(self._columns)
        # The labelled neighbours are a sample of all, which explains a part of the errors.
        by_sampling = (
            means[known] * (1 - means[known]) * (degrees - seen) / np.maximum(degrees - 1, 1)
        )
        members = (leaves[known] == np.arange(leaves.max() + 1)[:, None]).astype(np.float32)
        errors = members @ (seen * np.square(shares - means[known]) - by_sampling)
        variances = np.maximum(errors / np.maximum(members @ seen, 1), 0)[leaves]
        return (means * self._degrees).astype("f4"), (variances * self._degrees**2).astype("f4")

    def _sums(self, rows: np.ndarray) -> np.ndarray:
        """Return the sum of the rows of each node's neighbours."""
        return multiply(self._edges, as_padded(rows))[:, : rows.shape[1]]
