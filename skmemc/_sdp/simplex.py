"""The simplex whose vertices stand for the communities."""

from functools import cache

import numpy as np
from scipy.linalg import null_space

_KMEANS_STARTS = 4
_KMEANS_ROUNDS = 20
_KMEANS_SAMPLE = 2000


@cache
def vertices(n_communities: int) -> np.ndarray:
    """Return r unit rows in r - 1 dimensions, with inner products of -1 / (r - 1).

    The matrix is lower triangular, so the first k vertices span the first k axes.
    """
    r = n_communities
    gram = (r * np.eye(r - 1) - 1) / (r - 1)
    leading = np.linalg.cholesky(gram)
    result = np.vstack([leading, -leading.sum(axis=0)])
    result.flags.writeable = False
    return result


def padded_vertices(n_communities: int, width: int) -> np.ndarray:
    """Return the vertices, with zeros on the axes from r - 1 up to `width`."""
    result = np.zeros((n_communities, width))
    result[:, : n_communities - 1] = vertices(n_communities)
    return result


def best_fit_rotation(centres: np.ndarray, n_fixed: int) -> np.ndarray:
    """Return the rotation that brings r centres closest to the r vertices.

    This is the optimum of the paper's bestFitSDP, an orthogonal Procrustes problem. The first
    `n_fixed` vertices have a label, so the axes that they span do not move.
    """
    r, width = centres.shape
    left, _, right = np.linalg.svd(
        centres[:, n_fixed:].T @ vertices(r)[:, n_fixed:], full_matrices=False
    )
    fitted = left @ right
    rotation = np.eye(width)
    rotation[n_fixed:, n_fixed:] = np.hstack([fitted, null_space(fitted.T)])
    return rotation


def find_centres(
    rows: np.ndarray, n_communities: int, n_seen: int, rng: np.random.Generator
) -> np.ndarray:
    """Return r unit k-means centres, of which the first `n_seen` stay at their vertices.

    No library's k-means holds some of its centres still.
    """
    if len(rows) > _KMEANS_SAMPLE:
        rows = rows[rng.choice(len(rows), _KMEANS_SAMPLE, replace=False)]
    runs = [_run_kmeans(rows, n_communities, n_seen, rng) for _ in range(_KMEANS_STARTS)]
    return max(runs, key=lambda centres: (rows @ centres.T).max(axis=1).sum())


def _run_kmeans(
    rows: np.ndarray, n_communities: int, n_seen: int, rng: np.random.Generator
) -> np.ndarray:
    centres = padded_vertices(n_communities, rows.shape[1])
    for new in range(n_seen, n_communities):
        nearness = (rows @ centres[:new].T).max(axis=1, initial=-1)
        odds = (1 - nearness) ** 2 + 1e-12
        centres[new] = rows[rng.choice(len(rows), p=odds / odds.sum())]
    nearest = np.full(len(rows), -1)
    for _ in range(_KMEANS_ROUNDS):
        before, nearest = nearest, (rows @ centres.T).argmax(axis=1)
        if np.array_equal(before, nearest):
            break
        sums = (nearest == np.arange(n_seen, n_communities)[:, None]) @ rows
        lengths = np.linalg.norm(sums, axis=1, keepdims=True)
        np.divide(sums, lengths, out=centres[n_seen:], where=lengths > 0)
    return centres
