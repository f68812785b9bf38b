"""Amounts, dates, booleans and categories on one scale, so that each column weighs alike."""

import numpy as np
from scipy import sparse
from scipy.special import ndtri
from scipy.stats import rankdata, skew
from sklearn.preprocessing import OneHotEncoder

from skmemc.graph._features.columns import Column

# Beyond this skew, or this many standard deviations, a few values would be all that a column says.
MOST_SKEW = 1
FARTHEST = 6


def scaled_block(columns: list[Column], n_rows: int) -> np.ndarray:
    """Return the columns side by side, each centred, so that a gap is a zero."""
    has_any = np.zeros(n_rows, bool)
    for column in columns:
        has_any[column.rows] = True
    parts = []
    for column in columns:
        values = _scaled(column)
        part = np.zeros((n_rows, values.shape[1]), np.float32)
        part[column.rows] = values - values.mean(axis=0)
        parts.append(part)
        if len(column.rows) < has_any.sum():  # That a value is missing often tells something.
            lacks = has_any.astype(np.float32)
            lacks[column.rows] = 0
            lacks[has_any] -= lacks[has_any].mean()
            parts.append(lacks[:, None])
    return np.hstack(parts)


def one_hot(values: np.ndarray) -> sparse.csr_array:
    return sparse.csr_array(OneHotEncoder(dtype=np.float32).fit_transform(values[:, None]))


def _scaled(column: Column) -> np.ndarray:
    """Return numbers with a variance of about 1. A rare level has less, as it tells of few."""
    if column.kind == "category":
        return one_hot(column.values).toarray() * np.float32(np.sqrt(2))
    if column.kind == "boolean":
        return 2 * column.values[:, None]
    scores = _standardised(column.values)
    if abs(skew(scores)) > MOST_SKEW or np.abs(scores).max() > FARTHEST:
        scores = _standardised(ndtri((rankdata(column.values) - 0.5) / len(scores)))
    return scores[:, None]


def _standardised(values: np.ndarray) -> np.ndarray:
    values = values / np.abs(values).max()  # Or the squares may overflow.
    return (values - values.mean()) / values.std()
