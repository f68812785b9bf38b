"""The second stage: more learners correct the first, as far as held-out labels prove them right."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import nnls
from scipy.special import expit, log_softmax

from skmemc._kernels.threads import one_blas_thread
from skmemc._learners.learner import Learner, Training
from skmemc._tuning import Tuning

# Each returns a learner, or None if it has nothing to learn from.
LEARNERS: tuple[Callable[[Training], Learner | None], ...] = ()
_NEWTON_STEPS = 20
_LEAST_WEIGHT = 0.02  # A smaller one changes too little to be worth scoring every node.


class Stack:
    """A weighted sum of the first stage's logits and the learners' (Wolpert, 1992).

    `first` has the first stage's held-out logits. The labels that `is_tested` marks decide.
    """

    @one_blas_thread
    def __init__(self, training: Training, first: np.ndarray, is_tested: np.ndarray) -> None:
        learners = [learner for fit in LEARNERS if (learner := fit(training)) is not None]
        held_out = np.array([first, *(learner.held_out for learner in learners)])
        classes = training.labels.classes[is_tested]
        weights, self.gain = _weights(held_out[:, is_tested], classes, training.tuning)
        self.held_out = np.tensordot(weights, held_out, 1)
        self.first_weight = float(weights[0])
        self.members = [(w, learner) for w, learner in zip(weights[1:], learners, strict=True) if w]

    def corrected(self, first: np.ndarray, nodes: np.ndarray) -> np.ndarray:
        """Return the ensemble's logits, given those of the first stage."""
        if not self.members:
            return first
        logits = np.float32(self.first_weight) * first
        for weight, learner in self.members:
            logits += np.float32(weight) * learner.logits(nodes)
        return logits


def _weights(held_out: np.ndarray, classes: np.ndarray, tuning: Tuning) -> tuple[np.ndarray, float]:
    """Return the posterior mean of the weights, and the log likelihood that they gain.

    The prior is that the first stage most likely needs no help.
    """
    alone = np.eye(len(held_out))[0]
    if len(held_out) == 1 or len(classes) == 0:
        return alone, 0
    held_out = held_out - held_out.mean(axis=2, keepdims=True)
    weights, loss = _fit_weights(held_out, classes, tuning.learner_spread)
    gain = _fit_weights(held_out[:1], classes, tuning.learner_spread)[1] - loss
    weights = alone + expit(gain + np.log(tuning.learner_odds)) * (weights - alone)
    weights[1:] *= weights[1:] >= _LEAST_WEIGHT
    return (weights, gain) if weights[1:].any() else (alone, 0)


def _fit_weights(
    logits: np.ndarray, classes: np.ndarray, spread: float
) -> tuple[np.ndarray, float]:
    """Return the likeliest weights, none negative, and the negative log posterior there.

    Their prior is Gaussian, around 1 for the first and 0 for the others.
    """
    prior = np.eye(len(logits))[0]
    of_labels = logits[:, np.arange(len(classes)), classes].sum(axis=1)

    def at(weights: np.ndarray) -> tuple[float, np.ndarray]:
        logs = log_softmax(np.tensordot(weights, logits, 1), axis=1)
        penalty = np.square((weights - prior) / spread).sum() / 2
        return penalty - logs[np.arange(len(classes)), classes].sum(), np.exp(logs)

    weights, (loss, chances) = prior, at(prior)
    for _ in range(_NEWTON_STEPS):
        weighted = logits * chances
        means = weighted.sum(axis=2)
        slope = means.sum(axis=1) - of_labels + (weights - prior) / spread**2
        curvature = np.tensordot(weighted, logits, ((1, 2), (1, 2))) - means @ means.T
        factor = np.linalg.cholesky(curvature + np.eye(len(logits)) / spread**2)
        step = nnls(factor.T, factor.T @ weights - np.linalg.solve(factor, slope))[0] - weights
        if -slope @ step < 0.01:
            break
        while (found := at(weights + step))[0] > loss:
            step /= 2
        weights, (loss, chances) = weights + step, found
    return weights, loss
