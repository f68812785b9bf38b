"""The softmax of rows, inside kernels and out."""

import numpy as np

from skmemc._kernels.compile import inline, kernel
from skmemc._kernels.lanes import LANES, largest, load, maximum, padded_zeros, spread, store, total

# What the logit of a padding column is set to, so that it gets no probability.
ABSENT = -1e9
_LOWEST_LOGIT = -600.0


def exact_softmax(logits: np.ndarray) -> np.ndarray:
    """Return the softmax of each row in float64, with no zero, and with ties going to the first."""
    out = np.array(logits, dtype=float, order="C")
    _exact_softmax(out)
    return out


@kernel
def _exact_softmax(rows: np.ndarray) -> None:
    # x_ik ← exp(x_ik) / Σ_c exp(x_ic)
    for row in range(len(rows)):
        highest, added = -np.inf, 0.0
        for column in range(rows.shape[1]):
            if rows[row, column] > highest:
                highest = rows[row, column]
        for column in range(rows.shape[1]):
            logit = rows[row, column] - highest
            logit = _LOWEST_LOGIT if logit < _LOWEST_LOGIT else logit
            rows[row, column] = np.exp(logit - 1e-12 * column)
            added += rows[row, column]
        for column in range(rows.shape[1]):
            rows[row, column] /= added


def quick_softmax(logits: np.ndarray, factor: float) -> np.ndarray:
    """Return the softmax of `factor` times each row, in float32 and to about three digits."""
    return padded_softmax(logits, logits.shape[1], factor)[:, : logits.shape[1]]


def padded_softmax(logits: np.ndarray, n_columns: int, factor: float) -> np.ndarray:
    """Return the `quick_softmax` of the first columns, with padded rows."""
    rows = padded_zeros(len(logits), n_columns)
    _quick_softmax(np.ascontiguousarray(logits, np.float32), n_columns, np.float32(factor), rows)
    return rows


@kernel
def _quick_softmax(
    logits: np.ndarray, n_columns: int, factor: np.float32, rows: np.ndarray
) -> None:
    for row in range(len(rows)):
        for column in range(rows.shape[1]):
            rows[row, column] = factor * logits[row, column] if column < n_columns else ABSENT
    for row in range(len(rows)):
        soften(rows, row)


@inline
def soften(rows: np.ndarray, row: int) -> None:
    """Replace a row of a padded array by its softmax, to about three digits."""
    highest = load(rows, row, 0)
    for column in range(LANES, rows.shape[1], LANES):
        highest = maximum(highest, load(rows, row, column))
    shift, added = largest(highest), spread(0)
    for column in range(0, rows.shape[1], LANES):
        # exp(x) = exp(x / 64) ** 64, and a cubic serves for the small argument.
        small = maximum(load(rows, row, column) - shift, -25.0) * (1 / 64)
        power = 1 + small * (1 + small * (1 / 2 + small * (1 / 6)))
        for _ in range(6):
            power = power * power
        store(rows, row, column, power)
        added = added + power
    scale = np.float32(1) / total(added)
    for column in range(0, rows.shape[1], LANES):
        store(rows, row, column, scale * load(rows, row, column))
