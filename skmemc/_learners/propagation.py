"""Plain label propagation."""

import numpy as np

from skmemc._learners.learner import FEW_LABELS, Learner, Training
from skmemc._learners.walks import long_walks
from skmemc._sdp.order import node_order

_SAMPLE = 200
_FLOOR = 0.02  # No class is less likely than this times its share of the labels.


def propagation(training: Training) -> "Propagation | None":
    """With few labels it adds nothing, unless they fail to bear the first stage out."""
    is_proven = training.ridge.evidence > training.tuning.convincing_evidence
    return None if is_proven and len(training.labels) <= FEW_LABELS else Propagation(training)


class Propagation(Learner):
    """The log of each class's share of the walks from a node, over its share of the labels."""

    source = "links"

    def __init__(self, training: Training) -> None:
        self._walks, self._sizes = long_walks(training), training.class_shares
        degrees = training.graph.degrees + 1e-9
        sample = np.random.default_rng(0).choice(node_order(training.graph), _SAMPLE)
        counts, of_sample = self._walks.held_out(sample)
        totals = of_sample.sum(axis=1)
        # Walks that meet far fewer labels than usual say little.
        self._prior_count = np.float32(0.1 * np.median(totals[totals > 0]) if totals.any() else 1)
        self.held_out = self._logits_of(counts)
        # Labels that are each alone in their community cannot test it, and need it most. Then
        # nearly all nodes are reached far better than the labels reach each other.
        usual = np.quantile(totals / degrees[sample], 0.15)
        tested = np.median(counts.sum(axis=1) / degrees[training.labels.nodes])
        untested = max(1 - tested / usual, 0) if usual else 0
        self.prior_weight = training.tuning.untested_propagation * untested**2

    def logits(self, nodes: np.ndarray) -> np.ndarray:
        return self._logits_of(self._walks.counts(nodes))

    def _logits_of(self, counts: np.ndarray) -> np.ndarray:
        ratios = counts / self._sizes + self._prior_count
        ratios /= np.einsum("ij->i", counts)[:, None] + self._prior_count
        return np.log(ratios + np.float32(_FLOOR))
