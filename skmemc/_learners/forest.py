"""Bagged decision trees, whose out-of-bag votes are their held-out predictions (Breiman, 2001)."""

from abc import abstractmethod
from functools import partial

import numpy as np
from sklearn.tree import DecisionTreeClassifier

from skmemc._features.blocks import Block
from skmemc._kernels.threads import count_threads, in_parts, together
from skmemc._learners.learner import FEW_LABELS, Learner, Training
from skmemc._sdp.order import node_keys

_LABELS_PER_TREE = 4  # Beyond the first few.
# The trees may visit this many nodes in all, or else there are this many.
_MOST_VISITS, _FEWEST_TREES = 2**24, 16
_FLOOR = 0.02  # No class is less likely than this over the number of classes.
_ROWS_AT_ONCE = 16_384
_LABELS_FOR_A_NODE = 4  # A tree takes about as long for a label as other work for so many nodes.


def count_trees(training: Training, most: int) -> int:
    """Return how many trees the labels are worth and the graph can afford. It may be none."""
    if 2 * training.labels.n_classes > len(training.labels):  # Most leaves would be one label.
        return 0
    affordable = max(_MOST_VISITS // training.graph.n_nodes, _FEWEST_TREES)
    worthwhile = max(len(training.labels) - FEW_LABELS, 0) // _LABELS_PER_TREE
    return min(worthwhile, affordable, most)


class Forest(Learner):
    """Fits `trees` to the labelled nodes' `rows`, each to about `n_drawn`.

    scikit-learn's forests would spend longer on checks and on joblib than on a few hundred labels.
    """

    def __init__(
        self, training: Training, rows: Block, trees: list[DecisionTreeClassifier], n_drawn: int
    ) -> None:
        labels = training.labels
        self._sizes = training.class_shares
        rate = min(n_drawn / len(labels), 1)
        draws = np.random.default_rng(0).poisson(rate, (len(trees), len(labels)))
        draws = draws[:, np.argsort(np.argsort(node_keys(training.graph)[labels.nodes]))]
        columns = np.asfortranarray(rows) if isinstance(rows, np.ndarray) else rows.tocsc()
        fits = [
            partial(tree.fit, columns, labels.classes, draw * labels.weights, check_input=False)
            for tree, draw in zip(trees, draws, strict=True)
        ]
        self._trees = together(fits, count_threads(_LABELS_FOR_A_NODE * len(labels)))
        votes = np.zeros((len(labels), training.n_classes))
        for tree, draw in zip(trees, draws, strict=True):
            chances = tree.predict_proba(rows, check_input=False)
            votes[:, tree.classes_] += (draw == 0)[:, None] * chances
        self.held_out = self._logits_of(votes)

    @abstractmethod
    def rows(self, nodes: np.ndarray) -> Block:
        """Return what the trees see of these nodes."""

    def logits(self, nodes: np.ndarray) -> np.ndarray:
        logits = np.empty((len(nodes), len(self._sizes)), np.float32)

        def fill(part: slice) -> None:
            for start in range(part.start, part.stop, _ROWS_AT_ONCE):
                some = slice(start, min(start + _ROWS_AT_ONCE, part.stop))
                logits[some] = self.logits_of_rows(self.rows(nodes[some]))

        in_parts(fill, len(nodes))
        return logits

    def logits_of_rows(self, rows: Block) -> np.ndarray:
        classes = self._trees[0].classes_
        votes = np.zeros((rows.shape[0], len(self._sizes)))
        votes[:, classes] = sum(tree.predict_proba(rows, check_input=False) for tree in self._trees)
        return self._logits_of(votes)

    def _logits_of(self, votes: np.ndarray) -> np.ndarray:
        # The classes' sizes get one vote.
        shares = (votes + self._sizes) / (votes.sum(axis=1, keepdims=True) + 1)
        return np.log(shares + _FLOOR / len(self._sizes), dtype=np.float32)
