"""How much to trust each opinion on this graph, judged by labels that a fit did not see."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.special import softmax

from skmemc._model.softmax import exact_softmax

_FOLDS = 4
_ENOUGH = 400
_LOG_POWERS = np.linspace(-1.5, 1.5, 16)
_WEIGHTS = np.array(list(product((0.05, 0.4, 2), (0.5,), (0.02, 0.1, 0.5, 3))))
_WEIGHTS /= _WEIGHTS.sum(axis=1, keepdims=True)
_HARDNESS = 1.4
_FLOOR = 1e-4
_WRONG_LABEL = 0.003


@dataclass(frozen=True)
class Blend:
    """A weighted mean of the opinions, raised to a power that sets how bold it is."""

    weights: np.ndarray
    power: float = 1.0

    def __call__(self, opinions: np.ndarray) -> np.ndarray:
        mean = np.einsum("m,mik->ik", self.weights.astype(np.float32), opinions).astype(float)
        return mean if self.power == 1 else exact_softmax(self.power * np.log(mean + _FLOOR))


def calibrate(
    usual: Blend,
    opinions: np.ndarray,
    labels: np.ndarray,
    refit: Callable[[np.ndarray], np.ndarray],
    rng: np.random.Generator,
) -> Blend:
    """Return the posterior mean blend, given how well refits predict hidden labels."""
    known = rng.permutation(np.flatnonzero(labels >= 0))
    # Dealt out by class, so that no fold hides all the labels of one.
    known = known[np.bincount(labels[known])[labels[known]] > 1]
    known = known[np.argsort(labels[known], kind="stable")]
    if not len(known) or (labels >= 0).all():
        return usual
    n_folds = min(_FOLDS, len(known), -(-_ENOUGH * _FOLDS // len(known)))
    guesses, answers = [], []
    for fold in range(n_folds):
        hidden, fewer = known[fold::_FOLDS], labels.copy()
        fewer[hidden] = -1
        scored = rng.permutation(hidden)[:_ENOUGH]
        guesses.append(refit(fewer)[:, scored])
        answers.append(labels[scored])
    held_out, truth = np.concatenate(guesses, axis=1), np.concatenate(answers)

    # The prior keeps near the usual weights, and near a power of one.
    log_prior = 2 * (np.log(_WEIGHTS) @ usual.weights)[:, None] - 4 * _LOG_POWERS**2
    posterior = softmax(log_prior + [_log_likelihoods(Blend(w)(held_out), truth) for w in _WEIGHTS])
    blend = Blend(posterior.sum(axis=1) @ _WEIGHTS)
    # Nodes that were asked about are the hard ones, and make the model look worse than it is.
    hardness = blend(opinions)[labels < 0].max(axis=1).mean() - blend(held_out).max(axis=1).mean()
    hardness *= len(truth) / (len(truth) + 5)
    return Blend(blend.weights, np.exp(posterior.sum(axis=0) @ _LOG_POWERS + _HARDNESS * hardness))


def _log_likelihoods(probabilities: np.ndarray, truth: np.ndarray) -> np.ndarray:
    """Return the log-likelihood of the true classes under each power."""
    raised = (probabilities + _FLOOR) ** np.exp(_LOG_POWERS)[:, None, None]
    right = raised[:, np.arange(len(truth)), truth] / np.einsum("pik->pi", raised)
    return np.log(right + _WRONG_LABEL).sum(axis=1)
