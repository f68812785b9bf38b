"""The classes that short random walks from a node meet."""

from functools import cached_property

import numpy as np
from scipy import sparse

from skmemc._kernels.lanes import padded_zeros
from skmemc._kernels.products import Edges, multiply
from skmemc._learners.learner import N_FOLDS, Training
from skmemc._remember import remembered

_MOST_STEPS = 12
# The walks may visit so many edges, so that their cost follows the labels and not the graph.
_VISITS_PER_LABEL, _MOST_VISITS = 1500, 2**22


class Walks:
    """How often walks from a node end at each class, summed over their `lengths`.

    That is linear in the labels. So each fold spreads on its own, and a labelled node's held-out
    counts are the sum over the other folds.
    """

    def __init__(self, training: Training, lengths: range) -> None:
        graph, labels = self._graph, self._labels = training.graph, training.labels
        self._folds, self._n_classes = training.folds, training.n_classes
        rows = training.folds * training.n_classes + labels.classes
        shape = N_FOLDS * training.n_classes, graph.n_nodes
        places = rows.astype(np.int32), labels.nodes.astype(np.int32)
        reached = sparse.csr_array((labels.weights.astype(np.float32), places), shape)
        visits, starts = min(_VISITS_PER_LABEL * len(labels), _MOST_VISITS), graph.adjacency.indptr
        # The last step of each walk is taken later, from the nodes that are scored.
        self._sources = reached if 1 in lengths else sparse.csr_array(shape, dtype=np.float32)
        for length in range(2, lengths.stop):
            visits -= int((starts[reached.indices + 1] - starts[reached.indices]).sum())
            if visits < 0:
                break
            reached = reached @ graph.adjacency
            reached.data /= graph.degrees[reached.indices]
            if length in lengths:
                self._sources = self._sources + reached

    def held_out(self, others: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the labelled nodes' counts without their own folds, and those of a few others."""
        nodes, n_labels = np.append(self._labels.nodes, others), len(self._labels)
        by_fold = (self._sources @ self._graph.adjacency[nodes].T).toarray()
        by_fold = by_fold.reshape(N_FOLDS, self._n_classes, len(nodes))
        shares = (np.arange(N_FOLDS)[:, None] != self._folds) * np.float32(N_FOLDS / (N_FOLDS - 1))
        held_out = np.einsum("fci,fi->ic", by_fold[..., :n_labels], shares)
        return held_out, by_fold[..., n_labels:].sum(axis=0).T

    def counts(self, nodes: np.ndarray) -> np.ndarray:
        """Return a row of counts for each of any number of nodes."""
        sums = multiply(Edges.of(self._graph.adjacency, self._graph.weighted), self._of_all, nodes)
        return sums[:, : self._n_classes]

    @cached_property
    def _of_all(self) -> np.ndarray:
        entries, sums = self._sources.tocoo(), padded_zeros(self._graph.n_nodes, self._n_classes)
        places = entries.col.astype(int) * sums.shape[1] + entries.row % self._n_classes
        np.add.at(sums.reshape(-1), places, entries.data)
        return sums


@remembered
def long_walks(training: Training) -> Walks:
    """Return the walks of every length that the labels can pay for."""
    return Walks(training, range(1, _MOST_STEPS + 1))
