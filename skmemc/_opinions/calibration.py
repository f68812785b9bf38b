"""How bold the probabilities may be, judged by how well each label is told from the others."""

import numpy as np
from scipy.optimize import brentq
from scipy.special import softmax

_LOG_FACTORS = np.linspace(-2.5, 1.5, 17)
# The usual sharpness is about right, or else the graph says next to nothing.
_ABOUT_RIGHT, _SAYS_NOTHING = np.exp(-8 * _LOG_FACTORS**2), 0.6 * (_LOG_FACTORS < -1)
# With this much weight on the block opinion, it clearly says something.
_TELLING_WEIGHT = 0.2
_FLOOR = 0.01
_HARDNESS = 0.4
_PROMINENCE = 0.25
_BLOCK_CREDIT = 4
_UNSEEN = 0.5
_LABELS_OF_DOUBT = 10


def expected_accuracy(
    held_out: np.ndarray,
    classes: np.ndarray,
    linear: np.ndarray,
    blended: np.ndarray,
    prominence: float,
    block_weight: float,
) -> float:
    """Return the share of the unlabelled nodes that is likely right.

    `held_out` has the linear logits of the labelled nodes, each without its own label. `linear`
    and `blended` are logits of a sample of the other nodes. `prominence` is how much higher the
    mean log degree of the labelled nodes is than theirs.
    """
    alone = np.bincount(classes)[classes] == 1
    prior = _ABOUT_RIGHT + _SAYS_NOTHING * np.exp(-block_weight / _TELLING_WEIGHT)
    log_factor = _fitted_log_factor(held_out, classes, np.where(alone, 1 - alone.mean(), 1), prior)
    # Nodes that were asked about are the hard ones, and make the model look worse than it is.
    hardness = _confidence(linear, 0).mean() - _confidence(held_out, 0).mean()
    # They also have more links to be judged by, which makes it look better.
    log_factor += _HARDNESS * hardness - _PROMINENCE * max(prominence, 0)
    # Only the linear opinion was tested, and questions go where the block opinion disputes it.
    credit = np.clip(_BLOCK_CREDIT * hardness, 0, 1)
    accuracy = (1 - credit) * _confidence(linear, log_factor).mean()
    accuracy += credit * _confidence(blended, log_factor).mean()
    # Classes met only once tell of others not met at all (Good, 1953).
    return float(accuracy * (1 - _UNSEEN * alone.sum() / (len(classes) + _LABELS_OF_DOUBT)))


def boldness(logits: np.ndarray, accuracy: float) -> float:
    """Return the factor on the logits that makes their mean confidence this accuracy."""

    def excess(log_factor: float) -> float:
        return _confidence(logits, log_factor).mean() - accuracy

    low, high = _LOG_FACTORS[[0, -1]]
    if excess(low) * excess(high) >= 0:
        return float(np.exp(low if excess(low) > 0 else high))
    return float(np.exp(brentq(excess, low, high, xtol=1e-2)))


def _fitted_log_factor(
    held_out: np.ndarray, classes: np.ndarray, votes: np.ndarray, prior: np.ndarray
) -> float:
    """Return its posterior mean, given which held-out labels were the likeliest class."""
    confidence = _confidence(held_out, _LOG_FACTORS[:, None, None])
    chances = np.where(held_out.argmax(axis=1) == classes, confidence, 1 - confidence)
    return float(softmax(np.log(chances + _FLOOR) @ votes + np.log(prior)) @ _LOG_FACTORS)


def _confidence(logits: np.ndarray, log_factor: np.ndarray | float) -> np.ndarray:
    """Return the largest probability of each row."""
    columns = np.ascontiguousarray(logits.T)  # NumPy is slow along short rows.
    gaps = np.exp(log_factor, dtype=np.float32) * (columns - columns.max(axis=0))
    return 1 / np.exp(gaps).sum(axis=-2)
