"""From a search's scores to chances, by a logistic curve and the ensemble's second stage."""

import numpy as np
from scipy.special import expit

from skmemc._embedding.log_weights import log_scaled
from skmemc._learners.labels import Labels
from skmemc._learners.learner import FEW_LABELS, Training
from skmemc._learners.ridge import Ridge, one_hot
from skmemc._learners.stacking import Stack
from skmemc._model.model import CurrentModel
from skmemc._tuning import Tuning

_NEWTON_STEPS = 10
_HALVES = np.array([-0.5, 0.5], np.float32)  # Log odds as the logits of two classes.


class Chances:
    """`scores` are those of all nodes, and `held_out` has each labelled node's without itself."""

    def __init__(
        self,
        model: CurrentModel,
        is_member: np.ndarray,
        scores: np.ndarray,
        held_out: np.ndarray,
        variances: np.ndarray,
    ) -> None:
        self._scores = scores
        self._slope, self._offset = _fit_curve(held_out, is_member, model.tuning)
        self._stack: Stack | None = None
        if model.settings.refine and model.n_labels > FEW_LABELS and is_member.sum() > 1:
            self._stack = self._second_stage(model, is_member, held_out, variances)

    def __call__(self, nodes: np.ndarray) -> np.ndarray:
        return expit(self._slope * self.corrected_scores(nodes).astype(float) + self._offset)

    def corrected_scores(self, nodes: np.ndarray) -> np.ndarray:
        """Return the scores at which the curve gives the ensemble's chances."""
        if self._stack is None or not self._stack.members:
            return self._scores[nodes]
        logits = self._stack.corrected(self._logits_of(self._scores[nodes]), nodes)
        return (logits[:, 1] - logits[:, 0] - self._offset) / self._slope

    def _logits_of(self, scores: np.ndarray) -> np.ndarray:
        return np.outer(self._slope * scores + self._offset, _HALVES).astype(np.float32)

    def _second_stage(
        self,
        model: CurrentModel,
        is_member: np.ndarray,
        held_out: np.ndarray,
        variances: np.ndarray,
    ) -> Stack:
        """A search asks only near its members, so as many random nodes join as non-members."""
        by_node, scores = np.full(model.graph.n_nodes, -1, np.int32), self._scores.copy()
        by_node[model.problem.sample[: model.n_labels]] = 0
        by_node[model.labels.nodes], scores[model.labels.nodes] = is_member, held_out
        labels = Labels.of(by_node)
        ridge = Ridge.solve(model.embeddings, labels.nodes, one_hot(labels.classes, 2), variances)
        training = Training(
            log_scaled(model.graph), model.embeddings, labels, 2, ridge, model.tuning
        )
        return Stack(training, self._logits_of(scores[labels.nodes]), np.ones(len(labels), bool))


def _fit_curve(held_out: np.ndarray, is_member: np.ndarray, tuning: Tuning) -> tuple[float, float]:
    """Return the slope and offset of the log odds, under a normal prior of variance 1."""
    rows = np.column_stack([held_out, np.ones(len(held_out))])
    curve = prior = np.array([tuning.search_slope, tuning.search_offset])
    # A bound on the curvature, so that no step overshoots (Böhning and Lindsay, 1988).
    step = np.linalg.inv(rows.T @ rows / 4 + np.eye(2))
    for _ in range(_NEWTON_STEPS):
        curve = curve + step @ (rows.T @ (is_member - expit(rows @ curve)) - (curve - prior))
    return max(float(curve[0]), 1), float(curve[1])
