"""How bold the probabilities may be, judged by how well each label is told from the others."""

import numpy as np
from scipy.optimize import brentq
from scipy.special import expit, logit, softmax

from skmemc._model.tuning import Tuning

_LOG_FACTORS = np.linspace(-2.5, 1.5, 17)
# The usual sharpness is about right, or else the graph says next to nothing.
_ABOUT_RIGHT, _SAYS_NOTHING = np.exp(-8 * _LOG_FACTORS**2), 0.6 * (_LOG_FACTORS < -1)
_FLOOR = 0.01
_LABELS_OF_DOUBT, _FEW_LABELS, _MANY_LABELS = 10, 25, 200
_USUAL_PROMINENCE = 0.5


def expected_accuracy(
    held_out: np.ndarray,
    classes: np.ndarray,
    linear: np.ndarray,
    blended: np.ndarray,
    prominence: float,
    block_weight: float,
    tuning: Tuning,
) -> float:
    """Return the share of the unlabelled nodes that is likely right.

    `held_out` has the linear logits of the labelled nodes, each without its own label. `linear`
    and `blended` are logits of a sample of the other nodes. `prominence` is how much higher the
    mean log degree of the labelled nodes is than theirs.
    """
    alone = np.bincount(classes)[classes] == 1
    prior = _ABOUT_RIGHT + _SAYS_NOTHING * np.exp(-block_weight / tuning.telling_block_weight)
    log_factor = _fitted_log_factor(held_out, classes, np.where(alone, 1 - alone.mean(), 1), prior)
    # Hubs have more links to be judged by, which makes the model look better than it is.
    log_factor -= tuning.prominence * max(prominence - _USUAL_PROMINENCE, 0)
    tested, with_block = (_confidence(each, log_factor).mean() for each in (linear, blended))
    log_odds, block_weight = _log_odds(tested), min(block_weight, tuning.most_block_weight)
    # Only the linear opinion was tested. The block opinion earns credit where the two agree.
    usual, of_labels = _confidence(linear, 0).mean(), _confidence(held_out, 0).mean()
    agreement = np.mean((blended - linear).argmax(axis=1) == linear.argmax(axis=1))
    log_odds += tuning.block_credit * (_log_odds(with_block) - _log_odds(tested))
    log_odds += tuning.agreement * block_weight * (agreement - usual)
    # Nodes that were asked about are the hard ones, and make the model look worse than it is.
    log_odds += tuning.hardness * (usual - of_labels)
    # Classes met only once tell of others not met at all (Good, 1953).
    log_odds -= tuning.unseen * alone.sum() / (len(classes) + _LABELS_OF_DOUBT)
    # With few labels, their hits are partly luck, and the opinions share the same wrong turns.
    hits = np.count_nonzero(held_out.argmax(axis=1) == classes) + 1 / held_out.shape[1]
    commonest = np.bincount(blended.argmax(axis=1)).max() / len(blended)
    early = tuning.luck * (hits / (len(classes) + 1) - of_labels)
    early *= min(len(classes) / _FEW_LABELS, 1)  # Fewer have hardly moved the factor.
    early += tuning.early_block * block_weight + tuning.early_lean * commonest * (1 - tested)
    return float(expit(log_odds - early / (1 + len(classes) / _MANY_LABELS)))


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


def _log_odds(share: float) -> float:
    return float(logit(np.clip(share, 0.001, 0.999)))


def _confidence(logits: np.ndarray, log_factor: np.ndarray | float) -> np.ndarray:
    """Return the largest probability of each row."""
    columns = np.ascontiguousarray(logits.T)  # NumPy is slow along short rows.
    gaps = np.exp(log_factor, dtype=np.float32) * (columns - columns.max(axis=0))
    return 1 / np.exp(gaps).sum(axis=-2)
