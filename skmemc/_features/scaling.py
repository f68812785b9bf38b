"""Put amounts, dates, booleans and categories on one scale, so that each column weighs alike."""

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.special import ndtri
from scipy.stats import rankdata

from skmemc._features.columns import FeatureColumn

# A column has a long tail beyond this skew, or this many standard deviations.
MOST_SKEW = 1
FARTHEST = 6


def scaled_block(columns: list[FeatureColumn], n_rows: int) -> np.ndarray:
    """Stack the scaled columns, centred so that a missing value is 0. An empty row is NaN."""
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
    block = np.hstack(parts)
    block[~has_any] = np.nan
    return block


def one_hot(values: np.ndarray) -> sparse.csr_array:
    codes = pd.factorize(values, sort=True)[0].astype(np.int32)
    rows = np.arange(len(values), dtype=np.int32)
    return sparse.csr_array((np.ones(len(values), np.float32), (rows, codes)))


def _scaled(column: FeatureColumn) -> np.ndarray:
    """Return a column with a variance of about 1. A category is one-hot, not standardised."""
    if column.kind == "category":
        return one_hot(column.values).toarray() * np.float32(np.sqrt(2))
    if column.kind == "boolean":
        return 2 * column.values[:, None]
    scores = _standardised(column.values)
    return (rank_scores(column.values) if has_long_tail(scores) else scores)[:, None]


def has_long_tail(scores: np.ndarray) -> np.ndarray:
    """Tell for each column of standard scores whether it is skewed or has far outliers."""
    cubes = np.einsum("i...,i...,i...->...", scores, scores, scores, dtype=float)
    return (abs(cubes) > MOST_SKEW * len(scores)) | (abs(scores).max(axis=0) > FARTHEST)


def rank_scores(values: np.ndarray) -> np.ndarray:
    """Return standard scores that keep the order of the values, but are normally distributed."""
    return _standardised(ndtri((rankdata(values) - 0.5) / len(values)))


def _standardised(values: np.ndarray) -> np.ndarray:
    values = values / np.abs(values).max()  # Or the squares may overflow.
    return (values - values.mean()) / values.std()
