"""Arithmetic on dense rows, which features and embeddings both need."""

from collections.abc import Callable

import numpy as np

_SAMPLE = 20_000


def sample(rows: np.ndarray) -> np.ndarray:
    """Return enough of the rows to estimate their moments."""
    return rows[:: rows.shape[0] // _SAMPLE + 1]


def unit_rows(rows: np.ndarray) -> np.ndarray:
    """Scale each row to length one, but leave at zero those that hold only rounding errors."""
    lengths = np.sqrt(np.einsum("ij,ij->i", rows, rows))
    return rows / np.maximum(lengths, 1e-6 * lengths.max() + 1e-30)[:, None]


def skew_signs(columns: np.ndarray) -> np.ndarray:
    """Return the signs that skew each column upward. An eigenvector's own is up to rounding."""
    return np.copysign(np.float32(1), np.einsum("ij,ij,ij->j", columns, columns, columns))


def principal_components(rows: np.ndarray, count: int) -> np.ndarray:
    """Return the centred rows on their leading axes. A row of zeros tells nothing, and stays."""
    return fit_principal_axes(rows, count)(rows)


def fit_principal_axes(rows: np.ndarray, count: int) -> Callable[[np.ndarray], np.ndarray]:
    """Return the function that puts any rows on the leading axes of these."""
    some = sample(rows)
    some = some[some.any(axis=1)] if some.any() else some
    mean = some.mean(axis=0, dtype=float).astype(np.float32)
    centred = some - mean
    variances, axes = np.linalg.eigh((centred.T @ centred).astype(float))
    real = variances > 1e-8 * np.square(some, dtype=float).sum()
    axes = (axes * real)[:, ::-1][:, :count].astype(np.float32)
    axes *= skew_signs(centred @ axes)

    def project(rows: np.ndarray) -> np.ndarray:
        components = rows @ axes
        components -= mean @ axes
        components[np.einsum("ij,ij->i", rows, rows) == 0] = 0
        return components

    return project
