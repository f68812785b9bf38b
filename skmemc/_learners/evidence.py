"""How much each column is worth, and how noisy the labels are, by the marginal likelihood."""

import numpy as np
from scipy.linalg import cho_factor, cho_solve
from scipy.special import softmax

from skmemc._embedding import Embeddings
from skmemc._tuning import Tuning

_LEAST_NOISE = _LEAST_CHANCE = 1e-3


def learn_variances(
    embeddings: Embeddings, nodes: np.ndarray, targets: np.ndarray, tuning: Tuning
) -> np.ndarray:
    """Return the likeliest prior variance of each column's coefficient, over that of the noise.

    The targets' columns are taken as Gaussian, with covariance K = Σ_c w_c φ_c φ_cᵀ + w_noise I.
    The log weights have a Gaussian prior, and the overall scale is left free.
    """
    rows = embeddings.values[nodes]
    # The noise comes last, as a group of its own.
    prior = np.append(
        embeddings.prior * _chances_to_matter(embeddings, rows, targets, tuning), tuning.noise
    )
    groups = np.hstack(
        [
            spread * np.eye(numbers.max() + 2)[np.append(numbers, -1)]
            for spread, numbers in (
                (tuning.group_spread, embeddings.source),
                (tuning.group_spread, embeddings.embedding),
            )
        ]
    )
    spreads = np.append(embeddings.spread, tuning.column_spread)
    shifts, freedom = np.zeros(len(prior)), targets.shape[1] - 1
    for _ in range(tuning.evidence_steps):
        used, spent = _gradient_terms(
            rows, targets, _with_some_noise(prior * np.exp(shifts), embeddings)
        )
        slope = freedom * (used - spent) / 2
        curvature = freedom * (used + spent) / 5 + 1e-12
        shifts = _posterior_shifts(groups, shifts + slope / curvature, curvature, spreads)
    weights = _with_some_noise(prior * np.exp(shifts), embeddings)
    return weights[:-1] / weights[-1]


def log_bayes_factor(rows: np.ndarray, targets: np.ndarray, weights: np.ndarray) -> float:
    """Compare the marginal likelihood of all columns with that of the last, the constant, alone.

    Unlike held-out accuracy, it holds however the labelled nodes were chosen.
    """
    of_sizes = _log_evidence(rows[:, -1:], targets, weights[-1:])
    return _log_evidence(rows, targets, weights) - of_sizes


def _chances_to_matter(
    embeddings: Embeddings, rows: np.ndarray, targets: np.ndarray, tuning: Tuning
) -> np.ndarray:
    """Return, for each column, the posterior chance that its source says anything of the labels.

    If the classes showed in both the links and the features, linked nodes would have related
    features. Where they have not, probably just one of the two matters, and the other can go.
    Direction and kinds, too, may say nothing at all.
    """
    chances = np.ones(len(embeddings.prior))
    if embeddings.has_unrelated_features:
        of_features = embeddings.source == embeddings.sources.index("features")
        cases = [of_features, ~of_features, True]
        chances *= _averaged(
            embeddings.prior, rows, targets, cases, [tuning.feature_odds, 1, 1], tuning
        )
    if tuning.plain_odds and embeddings.of_layers.any():
        cases = [~embeddings.of_layers, True]
        chances *= _averaged(
            embeddings.prior * chances, rows, targets, cases, [tuning.plain_odds, 1], tuning
        )
    return chances


def _averaged(
    prior: np.ndarray,
    rows: np.ndarray,
    targets: np.ndarray,
    cases: list,
    odds: list[float],
    tuning: Tuning,
) -> np.ndarray:
    """Return the posterior mean of some masks of columns, each of which has its prior odds."""
    kept = np.array([np.broadcast_to(case, len(prior)) for case in cases])
    kept[:, -1] = True
    evidence = [_log_evidence(rows, targets, prior * each / tuning.noise) for each in kept]
    return softmax(evidence + np.log(odds)) @ kept + _LEAST_CHANCE


def _log_evidence(rows: np.ndarray, targets: np.ndarray, weights: np.ndarray) -> float:
    """Return the log marginal likelihood at the likeliest overall scale, but for a constant."""
    scaled = rows * np.sqrt(weights, dtype=np.float32)
    factor = cho_factor(scaled @ scaled.T + np.eye(len(rows)), check_finite=False)
    squares = np.vdot(targets, cho_solve(factor, targets, check_finite=False))
    log_volume = 2 * np.log(np.diag(factor[0])).sum()
    return (1 - targets.shape[1]) / 2 * (len(rows) * np.log(squares) + log_volume)


def _with_some_noise(weights: np.ndarray, embeddings: Embeddings) -> np.ndarray:
    """Keep the noise above rounding errors, where the embeddings explain the labels perfectly."""
    weights[-1] = max(weights[-1], _LEAST_NOISE * weights[:-1] @ embeddings.energy)
    return weights


def _gradient_terms(
    rows: np.ndarray, targets: np.ndarray, weights: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Return w_c |φ_cᵀ K⁻¹ Y|² and w_c φ_cᵀ K⁻¹ φ_c, which are equal where w_c is likeliest."""
    scaled = rows * np.sqrt(weights[:-1]).astype(np.float32)
    identity = np.eye(len(rows))
    factor = cho_factor(scaled @ scaled.T + weights[-1] * identity, check_finite=False)
    inverse = cho_solve(factor, identity, check_finite=False)
    duals = inverse @ targets
    used = np.square(duals.T.astype(np.float32) @ scaled).sum(axis=0)
    used = np.append(used, weights[-1] * np.square(duals).sum())
    spent = np.einsum("ic,ic->c", inverse.astype(np.float32) @ scaled, scaled)
    spent = np.append(np.maximum(spent, 0), weights[-1] * np.trace(inverse))
    return used * spent.sum() / used.sum(), spent


def _posterior_shifts(
    groups: np.ndarray, wanted: np.ndarray, precision: np.ndarray, spread: np.ndarray
) -> np.ndarray:
    """Return the posterior mean of each log weight's shift, given a Gaussian estimate of it."""
    pooled = 1 / (1 / precision + spread**2)
    system = (groups.T * pooled) @ groups + np.eye(groups.shape[1])
    shared = groups @ np.linalg.solve(system, groups.T @ (pooled * wanted))
    return shared + spread**2 * pooled * (wanted - shared)
