"""The ridge with hints: the answers decide, by marginal likelihood, how far each is trusted."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.linalg import cho_factor, cho_solve
from scipy.special import expit

from skmemc._kernels.threads import one_blas_thread
from skmemc._learners.evidence import learn_variances, log_bayes_factor
from skmemc._learners.hints.columns import Hinted, Predictors
from skmemc._learners.labels import Labels
from skmemc._learners.ridge import Ridge, enough_of, one_hot
from skmemc._tuning import Tuning

# The typical square of a response that nothing explains, worth this many labels.
_USUAL_RESIDUAL, _RESIDUAL_LABELS = 0.2, 2
_LEAST_CHANCE = 1e-3


@one_blas_thread
def fit_with_hints(
    hinted: Hinted, labels: Labels, k: int, is_typical: np.ndarray, tuning: Tuning
) -> Ridge:
    """Return the ridge for `k` classes."""
    embeddings, first, predictors = hinted.embeddings, hinted.first, hinted.predictors
    responses, vertices = one_hot(labels.classes, k), one_hot(np.arange(k), k)
    some = np.flatnonzero(is_typical)[enough_of(embeddings, labels.nodes[is_typical])]
    nodes, wanted = labels.nodes[some], responses[some]
    rows, prior = embeddings.values[nodes], embeddings.prior.copy()
    if predictors is None:
        prior[first:-1] *= _chance_to_matter(hinted, rows, wanted, tuning)
        variances = learn_variances(replace(embeddings, prior=prior), nodes, wanted, tuning)
        return Ridge.solve(embeddings, labels.nodes, responses, variances, labels.weights)

    coefficients = predictors.coefficients @ vertices
    predicted = rows[:, first:] @ coefficients
    # A few labels would blur a guess that they bear out, so at first they count for less.
    early = 1 / (1 + (len(labels) / tuning.labels_to_overrule) ** 2)
    variances = prior * tuning.early_discount ** (early / 2) / tuning.noise
    trust = _trust(predictors, predicted, rows, wanted, variances, tuning)
    discount = tuning.early_discount ** (early * trust.credit)
    prior[:first] *= discount
    prior[first:] *= discount**2  # The guesses already hold most of what these columns say.
    prior[-1] *= tuning.early_discount**trust.credit  # The guesses have the classes' sizes too.
    if len(some) > 1:
        if trust.credit < 1 - _LEAST_CHANCE:
            prior[first:-1] *= max(trust.credit, _chance_to_matter(hinted, rows, wanted, tuning))
        left = wanted - np.tensordot(trust.weights, predicted, 1)
        variances = learn_variances(replace(embeddings, prior=prior), nodes, left, tuning)
        trust = _trust(predictors, predicted, rows, wanted, variances, tuning)

    mean, more_variance = np.zeros((len(prior), k)), np.zeros(len(labels))
    mean[first:], more_variance[some] = np.tensordot(trust.weights, coefficients, 1), trust.leverage
    ridge = Ridge.solve(embeddings, labels.nodes, responses, variances, labels.weights, mean)
    return replace(ridge, more_variance=more_variance, guessed=early * trust.credit)


def _chance_to_matter(
    hinted: Hinted, rows: np.ndarray, responses: np.ndarray, tuning: Tuning
) -> float:
    """Return the posterior chance that the hints' columns say anything of the labels."""
    variances = hinted.embeddings.prior / tuning.noise
    evidence = log_bayes_factor(rows, responses, variances)
    variances[hinted.first : -1] = 0
    return float(expit(evidence - log_bayes_factor(rows, responses, variances))) + _LEAST_CHANCE


class _Trust(NamedTuple):
    weights: np.ndarray  # The posterior mean of the predictors' weights.
    credit: float  # The chance that they are not all 0.
    leverage: np.ndarray  # Each label's on its own score, through the weights.


def _trust(
    predictors: Predictors,
    predicted: np.ndarray,
    rows: np.ndarray,
    responses: np.ndarray,
    variances: np.ndarray,
    tuning: Tuning,
) -> _Trust:
    """Regress the responses on the predictors, with the ridge's covariance K for the residuals.

    Either all weights are 0, or they have the predictors' Gaussian prior.
    """
    mean, covariance, (n_labels, k) = predictors.mean, predictors.covariance, responses.shape
    if n_labels == 0:
        return _Trust(mean, 1, np.zeros(0))
    scaled, identity = rows * np.sqrt(variances, dtype=np.float32), np.eye(n_labels)
    inverse = cho_solve(cho_factor(scaled @ scaled.T + identity), identity)
    duals = inverse @ predicted
    curvature = np.tensordot(predicted, duals, ((1, 2), (1, 2)))
    slope = np.tensordot(duals, responses, 2)
    squares = np.vdot(responses, inverse @ responses) + _RESIDUAL_LABELS * _USUAL_RESIDUAL
    # A wrong hint errs just where the predictors differ. So a label is one
    # observation, and not k - 1 as Gaussian noise would have it.
    freedom = n_labels + _RESIDUAL_LABELS

    weights = mean
    for _ in range(3):  # The weights and the noise depend on each other.
        noise = (squares - 2 * weights @ slope + weights @ curvature @ weights) / freedom
        system = np.eye(len(mean)) + covariance @ curvature / noise
        posterior = np.linalg.solve(system, covariance) / noise
        weights = mean + posterior @ (slope - curvature @ mean)
    penalty = (weights - mean) @ (slope - curvature @ weights) / noise
    evidence = freedom * np.log(squares / freedom / noise) - penalty - np.linalg.slogdet(system)[1]
    # Whether to trust at all: a hit among many classes says more than one among two.
    credit = float(expit(np.sqrt(k - 1) * evidence / 2 + np.log(predictors.odds)))
    leverage = np.einsum("aik,aik->i", duals, np.tensordot(posterior, duals, 1)) / (k - 1)
    return _Trust(credit * weights, credit, credit * leverage)
