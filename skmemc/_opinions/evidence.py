"""How much each column is worth, and how noisy the labels are, by the marginal likelihood."""

import numpy as np
from scipy.linalg import cho_factor, cho_solve

from skmemc._opinions.tables import Tables

_NOISE = 0.4
# How far the log of a weight may stray from its prior: with its source, its table, and alone.
_SOURCE_SPREAD, _TABLE_SPREAD, _COLUMN_SPREAD = 1.5, 1.3, 0.5
_ROUNDS = 4


def learn_weights(tables: Tables, nodes: np.ndarray, targets: np.ndarray) -> np.ndarray:
    """Return the likeliest prior variance of each column's coefficient, over that of the noise.

    The targets' columns are taken as Gaussian, with covariance K = Σ_c w_c φ_c φ_cᵀ + w_noise I.
    The log weights have a Gaussian prior, and the overall scale is left free.
    """
    rows = tables.values[nodes]
    # The noise comes last, as a group of its own.
    prior = np.append(tables.prior, _NOISE)
    groups = np.hstack(
        [
            spread * np.eye(numbers.max() + 2)[np.append(numbers, -1)]
            for spread, numbers in ((_SOURCE_SPREAD, tables.source), (_TABLE_SPREAD, tables.table))
        ]
    )
    shifts, freedom = np.zeros(len(prior)), targets.shape[1] - 1
    for _ in range(_ROUNDS):
        used, spent = _gradient_terms(rows, targets, prior * np.exp(shifts))
        slope = freedom * (used - spent) / 2
        curvature = freedom * (used + spent) / 5 + 1e-12
        shifts = _posterior_shifts(groups, shifts + slope / curvature, curvature)
    weights = prior * np.exp(shifts)
    return weights[:-1] / weights[-1]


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


def _posterior_shifts(groups: np.ndarray, wanted: np.ndarray, precision: np.ndarray) -> np.ndarray:
    """Return each column's shift, given a noisy sight of it, and that groups shift together."""
    pooled = 1 / (1 / precision + _COLUMN_SPREAD**2)
    system = (groups.T * pooled) @ groups + np.eye(groups.shape[1])
    shared = groups @ np.linalg.solve(system, groups.T @ (pooled * wanted))
    return shared + _COLUMN_SPREAD**2 * pooled * (wanted - shared)
