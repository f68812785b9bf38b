"""The accuracy to expect, judged by how well each label is told from the others."""

import numpy as np
from scipy.special import betaincinv, expit, logit, softmax

from skmemc._learners.ensemble import Ensemble
from skmemc._learners.labels import Labels
from skmemc._tuning import Tuning

LOG_FACTORS = np.linspace(-2.5, 1.5, 17)  # On the logits.
# Their usual scale is about right, or else the graph says next to nothing.
_LOG_PRIOR = np.log(np.exp(-8 * LOG_FACTORS**2) + 0.3 * (LOG_FACTORS < -1))
_FLOOR = 0.01
_SOME_LABELS = 100
_TAILS = np.array([0.05, 0.95])


def expected_accuracy(ensemble: Ensemble) -> float:
    """Return the share of the unlabelled targets that is likely right. There must be a label."""
    problem, tuning = ensemble.problem, ensemble.problem.tuning
    tested, held_out = (
        problem.labels[ensemble.is_typical],
        ensemble.stack.held_out[ensemble.is_typical],
    )
    # A guess from hints or names can be tested by a class's only label.
    is_alone = _is_alone(tested) & (not problem.n_guessed)
    log_factor = _fitted_log_factor(held_out[~is_alone], tested.classes[~is_alone])
    logits = ensemble.tested_logits(problem.sample)
    log_odds = logit(np.clip(confidence(logits, log_factor).mean(), 0.002, 0.998))

    # Few labels are told from each other partly by luck, unless the evidence is clear.
    root = np.sqrt(len(tested))
    luck = min(tuning.luck / root / (1 + ensemble.evidence / tuning.evidence_of_luck), 1)
    # Hubs have more links to be told by.
    degrees = ensemble.sdp.coupling.graph.degrees
    prominence = np.log1p(degrees[tested.nodes]).mean() - np.log1p(degrees[problem.sample]).mean()
    # Nodes that were asked about are the hard ones, and make the model look worse than it is.
    hardness = np.mean(confidence(held_out, 0) < np.median(confidence(logits, 0))) - 0.5
    # Classes met only once tell of others not met at all (Good, 1953).
    unseen = is_alone.sum() / (len(tested) + _SOME_LABELS)
    correction = tuning.hardness * hardness - tuning.unseen * unseen - luck * log_odds
    correction -= tuning.prominence * prominence / root
    # None applies if each class has one label: nothing was held out, and none came by chance.
    return float(expit(log_odds + (1 - is_alone.mean()) * correction))


def accuracy_interval(accuracy: float, labels: Labels, n_open: int, tuning: Tuning) -> np.ndarray:
    """Return bounds on the share of the unlabelled targets that is right, from its estimate.

    The estimate counts as a random sample, but a far smaller one than the labels, since those were
    chosen. And the targets too are only a sample of what the model expects.
    """
    n_tested = np.count_nonzero(~_is_alone(labels))
    if n_tested == 0 or n_open == 0:
        return np.array([0.0, 1.0])
    size = 1 / (1 / (tuning.sample_worth * np.sqrt(n_tested)) + 1 / n_open)
    low, high = betaincinv(size * accuracy + 0.5, size * (1 - accuracy) + 0.5, _TAILS)
    # A model that expects under one error in such a sample may well make none.
    return np.array([min(low, accuracy), 1 if size * (1 - accuracy) < 1 else max(high, accuracy)])


def confidence(logits: np.ndarray, log_factor: np.ndarray | float) -> np.ndarray:
    """Return the largest probability of each row."""
    columns = np.ascontiguousarray(logits.T)  # NumPy is slow along short rows.
    gaps = np.exp(log_factor, dtype=np.float32) * (columns - columns.max(axis=0))
    return 1 / np.exp(gaps).sum(axis=-2)


def _is_alone(labels: Labels) -> np.ndarray:
    return np.bincount(labels.classes)[labels.classes] == 1


def _fitted_log_factor(held_out: np.ndarray, classes: np.ndarray) -> float:
    """Return its posterior mean, given which held-out labels were the likeliest class."""
    if len(classes) == 0:
        return 0
    chances = confidence(held_out, LOG_FACTORS[:, None, None])
    chances = np.where(held_out.argmax(axis=1) == classes, chances, 1 - chances)
    return float(softmax(np.log(chances + _FLOOR).sum(axis=1) + _LOG_PRIOR) @ LOG_FACTORS)
