"""From the ensemble's logits to probabilities."""

import numpy as np
from scipy.optimize import brentq

from skmemc._kernels.softmax import quick_softmax
from skmemc._learners.accuracy import LOG_FACTORS, confidence, expected_accuracy
from skmemc._learners.ensemble import Ensemble
from skmemc._learners.smoothing import smoothed


def calibrated(ensemble: Ensemble) -> np.ndarray:
    """Return all nodes' probabilities, whose mean confidence is the accuracy to expect."""
    problem, logits = ensemble.problem, ensemble.logits
    n_labels, tuning = len(problem.labels), problem.tuning
    accuracy = chance = 1 / problem.n_classes
    if n_labels:
        accuracy = expected_accuracy(ensemble)
    if problem.n_guessed:  # Only answers can show that names or hints fit.
        doubt = tuning.labels_to_claim / (n_labels + tuning.labels_to_claim)
        accuracy -= doubt * (accuracy - chance)
    factor = inverse_temperature(logits[problem.sample], accuracy)
    return smoothed(quick_softmax(logits, factor).astype(float))


def uncalibrated(ensemble: Ensemble, nodes: np.ndarray) -> np.ndarray:
    """Return the probabilities that a question goes by."""
    n_labels, tuning = len(ensemble.problem.labels), ensemble.problem.tuning
    # Early on it is not even known which classes there are, so the questions roam further.
    share = max(n_labels, 1) / (n_labels + tuning.labels_to_sharpen)
    return quick_softmax(ensemble.quick_logits(nodes), tuning.question_sharpness * share)


def inverse_temperature(logits: np.ndarray, accuracy: float) -> float:
    """Return the factor on the logits that makes their mean confidence this accuracy."""

    def excess(log_factor: float) -> float:
        return confidence(logits, log_factor).mean() - accuracy

    low, high = LOG_FACTORS[[0, -1]]
    if excess(low) * excess(high) >= 0:
        return float(np.exp(low if excess(low) > 0 else high))
    return float(np.exp(brentq(excess, low, high, xtol=1e-2)))
