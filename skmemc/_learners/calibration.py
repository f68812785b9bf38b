"""How confident the probabilities may be, judged by how well each label is told from the others."""

import numpy as np
from scipy.optimize import brentq
from scipy.special import expit, logit, softmax

from skmemc._embedding.degrees import evenness
from skmemc._kernels.softmax import quick_softmax
from skmemc._learners.ensemble import Ensemble
from skmemc._learners.smoothing import smoothed
from skmemc._tuning import Tuning

_LOG_FACTORS = np.linspace(-2.5, 1.5, 17)
# The usual sharpness is about right, or else the graph says next to nothing.
_ABOUT_RIGHT, _SAYS_NOTHING = np.exp(-8 * _LOG_FACTORS**2), 0.6 * (_LOG_FACTORS < -1)
_FLOOR = 0.01
_FEW_LABELS, _FIRST_LABELS, _SOME_LABELS, _MANY_LABELS = 25, 30, 100, 200
_USUAL_PROMINENCE = 0.5


def calibrated(ensemble: Ensemble) -> np.ndarray:
    """Return all nodes' probabilities, whose mean confidence is the accuracy to expect."""
    problem, logits = ensemble.problem, ensemble.logits
    n_labels, tuning = len(problem.labels), problem.tuning
    accuracy = chance = 1 / problem.n_classes
    if n_labels:
        accuracy = _accuracy_of(ensemble)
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


def _accuracy_of(ensemble: Ensemble) -> float:
    problem, ridge, is_typical = ensemble.problem, ensemble.ridge, ensemble.is_typical
    tested, sample, tuning = problem.labels[is_typical], problem.sample, problem.tuning
    degrees = ensemble.sdp.coupling.graph.degrees
    asked, others = (np.log1p(degrees[nodes]).mean() for nodes in (tested.nodes, sample))
    accuracy = expected_accuracy(
        ensemble.stack.held_out[is_typical],
        tested.classes,
        ensemble.tested_logits(sample),
        ensemble.logits[sample],
        asked - others,
        ensemble.block_weight,
        tuning,
    )
    if problem.n_guessed:  # Hints may be right before the labels prove anything.
        return accuracy
    evidence = ridge.evidence_at(tuning.faint_prior * ridge.embeddings.prior) + ensemble.stack.gain
    # With even degrees the questions follow the block model, which the embeddings cannot test.
    weight = 1 - evenness(problem.graph)
    return if_proven(accuracy, problem.labels.classes, evidence, weight, tuning)


def expected_accuracy(
    held_out: np.ndarray,
    classes: np.ndarray,
    ridge: np.ndarray,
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
    fitted = _fitted_log_factor(held_out, classes, np.where(alone, 1 - alone.mean(), 1), prior)
    # Hubs have more links to be judged by, which makes the model look better than it is.
    log_factor = fitted - tuning.prominence * max(prominence - _USUAL_PROMINENCE, 0)
    tested, with_block = (_confidence(each, log_factor).mean() for each in (ridge, blended))
    log_odds, block_weight = _log_odds(tested), min(block_weight, tuning.most_block_weight)
    # Only the ridge was tested. The block model earns credit where the two agree.
    usual, of_labels = _confidence(ridge, 0), _confidence(held_out, 0)
    agreement = np.mean((blended - ridge).argmax(axis=1) == ridge.argmax(axis=1))
    log_odds += tuning.block_credit * (_log_odds(with_block) - _log_odds(tested))
    log_odds += tuning.agreement * block_weight * (agreement - usual.mean())
    # Nodes that were asked about are the hard ones, and make the model look worse than it is.
    log_odds += tuning.hardness * (np.mean(of_labels < np.median(usual)) - 0.5)
    # Classes met only once tell of others not met at all (Good, 1953).
    log_odds -= tuning.unseen * alone.sum() / (len(classes) + _SOME_LABELS)
    log_odds -= tuning.first_labels / len(classes) ** 2
    log_odds -= tuning.first_factor * fitted / (1 + len(classes) / _FIRST_LABELS)
    # With few labels, their hits are partly luck, and the opinions share the same wrong turns.
    hits = np.count_nonzero(held_out.argmax(axis=1) == classes) + 1 / held_out.shape[1]
    commonest = np.bincount(blended.argmax(axis=1)).max() / len(blended)
    early = tuning.luck * (hits / (len(classes) + 1) - of_labels.mean())
    early *= min(len(classes) / _FEW_LABELS, 1)  # Fewer have hardly moved the factor.
    early += tuning.early_block * block_weight + tuning.early_lean * commonest * (1 - tested)
    return float(expit(log_odds - early / (1 + len(classes) / _MANY_LABELS)))


def if_proven(
    accuracy: float, classes: np.ndarray, evidence: float, weight: float, tuning: Tuning
) -> float:
    """Move the accuracy to the commonest class's share, unless the labels follow the embeddings.

    Questions go where the model doubts, so even labels that follow nothing are often held out
    right. `evidence`, a log Bayes factor at weights that were not learned, is harder to fool.
    `weight` is from 0 to 1 how far its absence counts against the model.
    """
    counts = np.bincount(classes)
    commonest = (counts.max() + 1) / (len(classes) + len(counts))
    # A class's first label cannot show anything.
    telling = (max(len(classes) - len(counts), 0) / tuning.labels_to_prove) ** 2
    doubt = weight * telling / (telling + 1) / (1 + max(evidence, 0) ** 2)
    return accuracy - doubt * max(accuracy - commonest, 0)


def inverse_temperature(logits: np.ndarray, accuracy: float) -> float:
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
