"""The softmax of rows, inside kernels and out."""

import numpy as np

from skmemc._kernels.compile import inline, kernel
from skmemc._kernels.lanes import LANES, largest, load, maximum, spread, store, table, total

# What the logit of a padding column is set to, so that it gets no probability.
ABSENT = -1e9
_LOWEST_LOGIT = -600


def exact_softmax(logits: np.ndarray) -> np.ndarray:
    """Return the softmax of each row in float64, with no zero, and with ties going to the first."""
    return _exact_softmax(np.ascontiguousarray(logits, dtype=float))


@kernel
def _exact_softmax(logits: np.ndarray) -> np.ndarray:
    # out_ik = exp(l_ik) / Σ_c exp(l_ic)
    out = np.empty_like(logits)
    for row in range(len(logits)):
        highest, added = -np.inf, 0.0
        for column in range(logits.shape[1]):
            highest = max(highest, logits[row, column])
        for column in range(logits.shape[1]):
            logit = max(logits[row, column] - highest, _LOWEST_LOGIT)
            out[row, column] = np.exp(logit - 1e-12 * column)
            added += out[row, column]
        for column in range(logits.shape[1]):
            out[row, column] /= added
    return out


def quick_softmax(logits: np.ndarray, factor: float) -> np.ndarray:
    """Return the softmax of `factor` times each row, in float32 and to about three digits."""
    rows = table(*logits.shape)
    _quick_softmax(np.ascontiguousarray(logits, np.float32), np.float32(factor), rows)
    return rows[:, : logits.shape[1]]


@kernel
def _quick_softmax(logits: np.ndarray, factor: np.float32, rows: np.ndarray) -> None:
    for row in range(len(rows)):
        for column in range(rows.shape[1]):
            rows[row, column] = factor * logits[row, column] if column < logits.shape[1] else ABSENT
    for row in range(len(rows)):
        soften(rows, row)


@inline
def soften(rows: np.ndarray, row: int) -> None:
    """Replace a row of a table by its softmax, to about three digits."""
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
