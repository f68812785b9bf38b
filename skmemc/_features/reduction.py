"""A block of features as a few dense columns, whatever its units, offsets, gaps and column order.

NaN is a gap. A node of which nothing is known gets a row of zeros, and affects no other row.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
from scipy import sparse
from scipy.stats import iqr
from sklearn.feature_extraction.text import TfidfTransformer
from sklearn.utils.extmath import randomized_svd

from skmemc._features.arrays import column_ranges
from skmemc._features.dense import principal_components, sample, unit_rows
from skmemc._features.scaling import has_long_tail, rank_scores

# A few outliers would otherwise be all that a column says.
_MOST_DEVIATIONS = 5
# Values that differ by less than this share of their size differ only by rounding, in float32.
_ROUNDING = 3e-7
# Spreads within this ratio are taken to be in one unit. None counts for more than so many medians.
_ONE_UNIT, _WIDEST = 6, 3
_NARROW_MIDDLE = 0.5  # The interquartile range of z-scores, which is 1.35 without a long tail.


def varying_blocks(blocks: Iterable[Any]) -> list[Any]:
    """Return the blocks without their constant columns, and without blocks that have no other."""
    kept = []
    for block in blocks:
        low, high = column_ranges(block)
        varies = high * (1 - _ROUNDING * np.sign(high)) > low
        if varies.any():
            kept.append(block if varies.all() else block[:, np.flatnonzero(varies)])
    return kept


def standardised(block: Any) -> np.ndarray:
    """Return the columns with a mean of 0 and a variance of 1, and with 0 in the gaps."""
    scores, _ = _scores_and_spreads(block)
    return _in_fixed_order(np.clip(scores, -_MOST_DEVIATIONS, _MOST_DEVIATIONS, out=scores))


def reduced(block: Any, count: int) -> np.ndarray:
    """Return leading principal components: of the tf-idf if the block holds counts.

    Among many columns, a row of zeros is one of which nothing is known: a text without words.
    """
    n_nodes, counts = block.shape[0], _as_counts(block)
    if counts is None:
        block = block.toarray() if sparse.issparse(block) else block
        known = np.flatnonzero(((block != 0) & ~np.isnan(block)).any(axis=1))
        rows = _evened(block if len(known) == n_nodes else block[known])
    else:
        known = np.flatnonzero(np.diff(counts.indptr))
        rows = _tf_idf(counts[known])
    if sparse.issparse(rows) or rows.shape[1] > 8 * count:
        rows = _in_fixed_order(rows)
        left, values, _ = randomized_svd(rows, min(count, *rows.shape), n_iter=4, random_state=0)
        rows = unit_rows((left * values).astype(np.float32))
    components = principal_components(rows, count)
    if len(known) == n_nodes:
        return components
    padded = np.zeros((n_nodes, components.shape[1]), np.float32)
    padded[known] = components
    return padded


def _as_counts(block: Any) -> sparse.csr_array | None:
    """Return the block as a sparse matrix, if most cells are zero or their column's least value."""
    low = column_ranges(block)[0].astype(np.float32)
    if sparse.issparse(block):
        counts = block.copy()
        n_filled = np.bincount(block.indices, block.data != 0, block.shape[1])
        counts.data -= np.where(n_filled > block.shape[0] / 2, low, 0)[block.indices]
        n_cells = block.shape[0] * block.shape[1] - np.isnan(block.data).sum()
        if np.count_nonzero(np.abs(counts.data) > 0) >= n_cells / 2:
            return None
    else:
        some = sample(block)
        baseline = np.where(np.mean(some != 0, axis=0) > 0.5, low, 0)
        is_filled = np.abs(some - baseline) > 0
        if is_filled.sum() >= np.count_nonzero(~np.isnan(some)) / 2 or _is_centred(block):
            return None
        counts = sparse.csr_array(block - baseline)
    np.nan_to_num(counts.data, copy=False)
    counts.eliminate_zeros()
    return counts


def _is_centred(columns: np.ndarray) -> bool:
    """Tell whether the columns were scaled before, as a table's categories and amounts are."""
    sums, sizes = (np.nansum(each, axis=0, dtype=float) for each in (columns, np.abs(columns)))
    return bool((np.abs(sums) <= 1e-4 * sizes).all())


def _tf_idf(counts: sparse.csr_array) -> sparse.csr_array:
    sizes, n_columns = np.abs(counts.data), counts.shape[1]
    n_filled = np.maximum(np.bincount(counts.indices, minlength=n_columns), 1)
    units = np.bincount(counts.indices, sizes, n_columns) / n_filled
    counts.data = np.copysign(np.log1p(sizes / units[counts.indices]), counts.data, dtype="f4")
    return sparse.csr_array(TfidfTransformer().fit_transform(counts))


def _scores_and_spreads(block: Any) -> tuple[np.ndarray, np.ndarray]:
    """Return the z-scores, with 0 in the gaps, and each column's standard deviation.

    A column with a long tail gets the scores of its ranks, as it does in a table. Its deviation
    is given as 0 if it comes mostly from the tail.
    """
    block = block.toarray() if sparse.issparse(block) else block
    columns = block.copy()
    gaps = np.isnan(columns)
    n_values = np.maximum(len(columns) - (gaps.sum(axis=0) if gaps.any() else 0), 1)
    columns[gaps] = 0
    columns -= (columns.sum(axis=0, dtype=float) / n_values).astype(np.float32)
    columns[gaps] = 0
    spreads = np.sqrt(np.einsum("ij,ij->j", columns, columns, dtype=float) / n_values)
    columns /= np.where(spreads > 1e-44, spreads, 1).astype(np.float32)
    some = sample(columns)
    # A sample that hardly varies has missed an outlier. With three values, ranks add nothing.
    for column in np.flatnonzero(has_long_tail(some) | (some.std(axis=0) < 0.1)):
        if len(np.unique(some[:, column])) > 3:
            is_known = ~gaps[:, column]
            spreads[column] *= iqr(some[:, column]) > _NARROW_MIDDLE
            columns[is_known, column] = rank_scores(block[is_known, column])
    return columns, spreads


def _evened(block: np.ndarray) -> np.ndarray:
    """Return z-scores, but keep the relative spreads of columns that share a unit.

    Those of principal components say which matter, and z-scores would lose that.
    """
    scores, spreads = _scores_and_spreads(block)
    if spreads.any():
        low, usual, high = np.quantile(spreads[spreads > 0], [0.1, 0.5, 0.9])
        if high <= _ONE_UNIT * low:
            shares_unit = (spreads > low / _ONE_UNIT) & (spreads < high * _ONE_UNIT)
            scores *= np.where(shares_unit, np.minimum(spreads / usual, _WIDEST), 1).astype(
                np.float32
            )
    return scores


def _in_fixed_order(columns: Any) -> Any:
    """Sort the columns by their values, so that random projections meet them in the same order."""
    if sparse.issparse(columns):
        keys = np.bincount(columns.indices, columns.data, columns.shape[1])
    else:  # The rows' lengths tell apart the columns that hold the same values in another order.
        some = sample(columns)
        keys = np.einsum("ij,ij,ij->j", some, some, some, dtype=float)
        keys += np.log1p(np.einsum("ij,ij->i", some, some, dtype=float)) @ some
    return columns[:, np.argsort(keys, kind="stable")]
