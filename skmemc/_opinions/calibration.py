"""How bold the probabilities may be, judged by how well each label is told from the others."""

import numpy as np
from scipy.optimize import brentq
from scipy.special import softmax

_LOG_FACTORS = np.linspace(-2.5, 1.5, 17)
# The usual sharpness is about right, or else the graph says next to nothing.
_PRIOR = np.exp(-2 * _LOG_FACTORS**2) + 0.6 * (_LOG_FACTORS < -1)
_FLOOR = 0.01
_HARDNESS = 0.3
_BLOCK_CREDIT = 0.25
_UNSEEN = 0.75
_LABELS_OF_DOUBT = 10


def boldness(
    held_out: np.ndarray, classes: np.ndarray, linear: np.ndarray, blended: np.ndarray
) -> float:
    """Return the factor on the logits that makes their mean confidence the accuracy to expect.

    `held_out` has the linear logits of the labelled nodes, each without its own label. `linear`
    and `blended` are logits of a sample of the other nodes.
    """
    alone = np.bincount(classes)[classes] == 1
    log_factor = _fitted_log_factor(held_out, classes, np.where(alone, 1 - alone.mean(), 1))
    # Nodes that were asked about are the hard ones, and make the model look worse than it is.
    log_factor += _HARDNESS * (_confidence(linear, 0).mean() - _confidence(held_out, 0).mean())
    # Only the linear opinion was tested. The block opinion adds more confidence than accuracy.
    accuracy = (1 - _BLOCK_CREDIT) * _confidence(linear, log_factor).mean()
    accuracy += _BLOCK_CREDIT * _confidence(blended, log_factor).mean()
    # Classes met only once tell of others not met at all (Good, 1953).
    accuracy *= 1 - _UNSEEN * alone.sum() / (len(classes) + _LABELS_OF_DOUBT)

    def excess(log_factor: float) -> float:
        return _confidence(blended, log_factor).mean() - accuracy

    low, high = _LOG_FACTORS[[0, -1]]
    if excess(low) * excess(high) >= 0:
        return float(np.exp(low if excess(low) > 0 else high))
    return float(np.exp(brentq(excess, low, high, xtol=1e-2)))


def _fitted_log_factor(held_out: np.ndarray, classes: np.ndarray, votes: np.ndarray) -> float:
    """Return its posterior mean, given which held-out labels were the likeliest class."""
    confidence = _confidence(held_out, _LOG_FACTORS[:, None, None])
    chances = np.where(held_out.argmax(axis=1) == classes, confidence, 1 - confidence)
    return float(softmax(np.log(chances + _FLOOR) @ votes + np.log(_PRIOR)) @ _LOG_FACTORS)


def _confidence(logits: np.ndarray, log_factor: np.ndarray | float) -> np.ndarray:
    """Return the largest probability of each row."""
    columns = np.ascontiguousarray(logits.T)  # NumPy is slow along short rows.
    gaps = np.exp(log_factor, dtype=np.float32) * (columns - columns.max(axis=0))
    return 1 / np.exp(gaps).sum(axis=-2)
