"""The second stage: more learners correct the first, as far as held-out labels prove them right."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import nnls
from scipy.special import expit

from skmemc._embedding.embedding import is_large
from skmemc._kernels.threads import one_blas_thread
from skmemc._learners.feature_trees import feature_trees
from skmemc._learners.graph_trees import graph_trees
from skmemc._learners.learner import Learner, Training
from skmemc._learners.neighbour_counts import neighbour_counts
from skmemc._learners.propagation import propagation
from skmemc._learners.raw_features import raw_regression

# Each returns a learner, or None if it has nothing to learn from.
LEARNERS: tuple[Callable[[Training], Learner | None], ...] = (
    propagation,
    raw_regression,
    feature_trees,
    graph_trees,
    neighbour_counts,
)
_NEWTON_STEPS = 20
_LEAST_WEIGHT = 0.05  # A smaller one changes too little to be worth scoring every node.
_WORTH_A_PASS = 4  # Over a large graph, as a gain in log likelihood.


class Stack:
    """A weighted sum of the first stage's logits and the learners' (Wolpert, 1992).

    `first` has the first stage's held-out logits. The labels that `is_tested` marks decide.
    """

    @one_blas_thread
    def __init__(self, training: Training, first: np.ndarray, is_tested: np.ndarray) -> None:
        fits = LEARNERS if len(training.labels) > 1 else ()
        learners = [learner for fit in fits if (learner := fit(training)) is not None]
        self.held_out, self.first_weight, self.gain = first, 1.0, 0.0
        self.members: list[tuple[float, Learner]] = []
        if not learners:
            return
        held_out = np.array([first, *(learner.held_out for learner in learners)])
        classes = training.labels.classes[is_tested]
        # The learners know only the labels, so a few of those must not blur what hints tell.
        needed = 1 - 0.99 * training.ridge.guessed
        prior = np.array([1, *(needed * learner.prior_weight for learner in learners)])
        spread = needed * training.tuning.learner_spread
        weights, gain = _weights(held_out[:, is_tested], classes, prior, spread)
        if is_large(training.graph) and gain < _WORTH_A_PASS and prior[1:].sum() < _LEAST_WEIGHT:
            return
        self.gain = gain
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


def _weights(
    held_out: np.ndarray, classes: np.ndarray, prior: np.ndarray, spread: float
) -> tuple[np.ndarray, float]:
    """Return the posterior mean of the weights, and the log likelihood gained on the first stage.

    The odds are even that the `prior` weights are right as they are.
    """
    held_out = held_out - held_out.mean(axis=2, keepdims=True)
    weights, loss = _fit_weights(held_out, classes, prior, spread)
    gain = max(_fit_weights(held_out[:1], classes, prior[:1], spread)[1] - loss, 0)
    weights = prior + expit(gain) * (weights - prior)
    weights[1:] *= weights[1:] >= _LEAST_WEIGHT
    return (weights, gain) if weights[1:].any() else (np.eye(len(prior))[0], 0)


def _fit_weights(
    logits: np.ndarray, classes: np.ndarray, prior: np.ndarray, spread: float
) -> tuple[np.ndarray, float]:
    """Return the likeliest weights, none negative, and the negative log posterior there."""
    of_labels = logits[:, np.arange(len(classes)), classes].sum(axis=1)
    logits = np.ascontiguousarray(logits.transpose(0, 2, 1))  # NumPy is slow along short rows.

    def at(weights: np.ndarray) -> tuple[float, np.ndarray]:
        summed = np.einsum("m,mci->ci", weights, logits)
        highest = summed.max(axis=0)
        odds = np.exp(summed - highest)
        totals, penalty = odds.sum(axis=0), np.square((weights - prior) / spread).sum() / 2
        return penalty + (np.log(totals) + highest).sum() - weights @ of_labels, odds / totals

    weights, (loss, chances) = prior, at(prior)
    for _ in range(_NEWTON_STEPS):
        weighted = logits * chances
        means = weighted.sum(axis=1)
        slope = means.sum(axis=1) - of_labels + (weights - prior) / spread**2
        curvature = np.einsum("mci,lci->ml", weighted, logits) - means @ means.T
        factor = np.linalg.cholesky(curvature + np.eye(len(logits)) / spread**2)
        step = nnls(factor.T, factor.T @ weights - np.linalg.solve(factor, slope))[0] - weights
        if -slope @ step < 0.05:
            break
        while (found := at(weights + step))[0] > loss + 1e-6:
            step /= 2
        weights, (loss, chances) = weights + step, found
    return weights, loss
