"""How likely each answer is to be right, given what the others say of its node."""

import numpy as np
from scipy.special import softmax

from skmemc._model.tuning import Tuning

_ERROR_RATES = np.array([0.001, 0.01, 0.03, 0.06, 0.1, 0.15, 0.22])
_LOG_FACTORS = np.linspace(-1.5, 1.5, 9)


def usual_sharpness(n_classes: int, tuning: Tuning) -> float:
    """Return what turns linear scores into logits, before any evidence."""
    return tuning.sharpness * np.sqrt(n_classes - 1)


def trust_in_labels(held_out: np.ndarray, classes: np.ndarray, tuning: Tuning) -> np.ndarray:
    """Return each label's posterior chance to be right, over the rate of errors and the sharpness.

    A wrong answer is any other class, with equal chances.
    """
    if not tuning.error_rate:
        return np.ones(len(classes))
    k = held_out.shape[1]
    logits = usual_sharpness(k, tuning) * (held_out - held_out.max(axis=1, keepdims=True))
    odds = np.exp(np.exp(_LOG_FACTORS)[:, None, None] * logits)
    support = odds[:, np.arange(len(classes)), classes] / odds.sum(axis=2)
    rates = _ERROR_RATES[:, None, None]
    right = (1 - rates) * support
    either = right + rates * (1 - support) / (k - 1)
    log_prior = -_ERROR_RATES[:, None] / tuning.error_rate - 2 * _LOG_FACTORS**2
    posterior = softmax(np.log(either).sum(axis=2) + log_prior)
    return np.maximum(np.einsum("rs,rsi->i", posterior, right / either), 1e-3)
