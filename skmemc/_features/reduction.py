"""A block of features as a few dense columns, whatever its units, offsets and column order.

NaN is missing. A node of which nothing is known gets a row of zeros, and affects no other row.
"""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse
from sklearn.feature_extraction.text import TfidfTransformer
from sklearn.utils.extmath import randomized_svd

from skmemc._features.arrays import column_ranges
from skmemc._features.dense import fit_principal_axes, sample, unit_rows
from skmemc._features.scores import RankScores, has_long_tail

Step = Callable[[Any], Any]

# So few columns are measurements, each in its own unit. More are counts or an embedding.
FEW_COLUMNS = 32
# A few outliers would otherwise be all that a column says.
_MOST_DEVIATIONS = 5
# Values that differ by less than this share of their size differ only by rounding, in float32.
_ROUNDING = 3e-7
# Ranges within this ratio are taken to be in one unit. No spread counts for more medians.
_ONE_UNIT, _WIDEST = 6, 3
_SPARSEST_IMAGE = 0.05
_MOST_DENSE = 128  # More columns of counts would take too much memory with their zeros.
_FEWEST_COMPONENTS = 8  # Fewer columns may be in order by chance.


class Reduction:
    """A block's `rows` after some fitted steps, which `transform` repeats on other rows."""

    def __init__(self, block: Any) -> None:
        self.rows = block
        self._steps: list[Step] = []

    def then(self, step: Step) -> "Reduction":
        self._steps.append(step)
        self.rows = step(self.rows)
        return self

    def transform(self, rows: Any) -> Any:
        for step in self._steps:
            rows = step(rows)
        return rows


def varying_blocks(blocks: Iterable[Any]) -> list[Any]:
    """Return the blocks without their constant columns, and without blocks that have no other."""
    varying = (drop_constants(Reduction(block)).rows for block in blocks)
    return [block for block in varying if block.shape[1]]


def standardised(block: Any) -> np.ndarray:
    """Return the columns with a mean of 0 and a variance of 1, and with 0 for NaN."""
    return standardise(Reduction(block)).rows


def rescaled(block: Any) -> Any:
    """Return every column as a rising function of itself: sparse if they are many counts."""
    baseline = _baseline_of_counts(block) if block.shape[1] > _MOST_DENSE else None
    if baseline is None:
        return standardised(block)
    counts = Reduction(block).then(partial(_counts_above, baseline))
    counts.then(_fit_tf_idf(counts.rows, norm=None))
    return counts.then(_fit_column_order(counts.rows)).rows.astype(np.float32)


def reduced(block: Any, count: int) -> np.ndarray:
    """Return leading principal components: of the tf-idf if the block holds counts."""
    return reduce(Reduction(block), count).rows


def drop_constants(block: Reduction) -> Reduction:
    low, high = column_ranges(block.rows)
    varies = high * (1 - _ROUNDING * np.sign(high)) > low
    return block if varies.all() else block.then(partial(_columns, np.flatnonzero(varies)))


def standardise(block: Reduction) -> Reduction:
    block.then(as_dense).then(_ZScores(block.rows).transform)
    block.then(lambda scores: scores.clip(-_MOST_DEVIATIONS, _MOST_DEVIATIONS, out=scores))
    return block.then(_fit_column_order(block.rows))


def even_out(block: Reduction) -> Reduction:
    """Take z-scores, but keep the relative spreads of columns that share a unit.

    The spreads of pixels or principal components say which matter, and z-scores would lose that.
    """
    scores, weights = _ZScores(block.rows), np.ones(block.rows.shape[1], np.float32)
    least, most = column_ranges(block.rows)
    if (ranges := np.nan_to_num(most - least)).any():
        low, high = np.quantile(ranges[ranges > 0], [0.1, 0.9])
        if high <= _ONE_UNIT * low:
            shares_unit = (ranges > low / _ONE_UNIT) & (ranges < high * _ONE_UNIT)
            spreads = scores.spreads[shares_unit]
            weights[shares_unit] = np.minimum(spreads / np.median(spreads), _WIDEST)
    return block.then(scores.transform).then(lambda rows: np.multiply(rows, weights, out=rows))


def has_falling_spreads(block: np.ndarray) -> bool:
    """Tell whether the columns come in the order of their spreads, as principal components do."""
    if block.shape[1] < _FEWEST_COMPONENTS:
        return False
    spreads = np.nan_to_num(sample(block) - np.nanmean(block, axis=0)).std(axis=0)
    # Those of a subset of the rows are not quite in order.
    return bool((spreads[2:] < spreads[:-2]).mean() > 0.9)


def reduce(block: Reduction, count: int) -> Reduction:
    baseline = _baseline_of_counts(block.rows)
    if baseline is None:
        even_out(block.then(as_dense).then(_with_empty_rows_missing))
    else:
        block.then(partial(_counts_above, baseline))
        block.then(_fit_tf_idf(block.rows))
    if sparse.issparse(block.rows) or block.rows.shape[1] > 8 * count:
        block.then(_fit_column_order(block.rows))
        known = _filled_rows(block.rows)
        axes = randomized_svd(known, min(count, *known.shape), n_iter=4, random_state=0)[2].T
        block.then(lambda rows: unit_rows((rows @ axes).astype(np.float32, copy=False)))
    return block.then(fit_principal_axes(block.rows, count))


def as_dense(block: Any) -> np.ndarray:
    return block.toarray() if sparse.issparse(block) else block


def _columns(positions: np.ndarray, block: Any) -> Any:
    return block[:, positions] if sparse.issparse(block) else block.take(positions, axis=1)


def _filled_rows(block: Any) -> Any:
    is_filled = np.diff(block.indptr) > 0 if sparse.issparse(block) else block.any(axis=1)
    return block if is_filled.all() else block[np.flatnonzero(is_filled)]


def _with_empty_rows_missing(block: np.ndarray) -> np.ndarray:
    """Among many columns, a row of zeros is one of which nothing is known: an empty text."""
    is_known = ((block != 0) & ~np.isnan(block)).any(axis=1)
    return block if is_known.all() else np.where(is_known[:, None], block, np.float32("nan"))


def _baseline_of_counts(block: Any) -> np.ndarray | None:
    """Return each column's usual value, zero or its least, if the block holds counts above it."""
    low = column_ranges(block)[0].astype(np.float32)
    if sparse.issparse(block):
        n_filled = np.bincount(block.indices, block.data != 0, block.shape[1])
        baseline = np.where(n_filled > block.shape[0] / 2, low, 0)
        n_cells = block.shape[0] * block.shape[1] - np.isnan(block.data).sum()
        return baseline if _are_counts(block.data - baseline[block.indices], n_cells) else None
    some = sample(block)
    baseline = np.where(np.mean(some != 0, axis=0) > 0.5, low, 0)
    are_counts = _are_counts(some - baseline, int(np.count_nonzero(~np.isnan(some))))
    return baseline if are_counts and not _is_centred(block) else None


def _are_counts(values: np.ndarray, n_cells: int) -> bool:
    """Tell whether most cells are zero, unless the others are pixels, which are mostly bright."""
    is_filled = np.abs(values) > 0
    if (n_filled := np.count_nonzero(is_filled)) >= n_cells / 2:
        return False
    if n_filled <= _SPARSEST_IMAGE * n_cells:
        return True
    least, usual, most = np.quantile(sample(values[is_filled]), [0, 0.5, 1])
    return not usual > max(least, most / 2)


def _counts_above(baseline: np.ndarray, block: Any) -> sparse.csr_array:
    if sparse.issparse(block):
        counts = block.copy()
        counts.data -= baseline[block.indices]
    else:
        counts = sparse.csr_array(block - baseline)
    np.nan_to_num(counts.data, copy=False)
    counts.eliminate_zeros()
    return counts


def _is_centred(columns: np.ndarray) -> bool:
    """Tell whether the columns were scaled before, as a table's categories and numbers are."""
    sums, sizes = (np.nansum(each, axis=0, dtype=float) for each in (columns, np.abs(columns)))
    return bool((np.abs(sums) <= 1e-4 * sizes).all())


def _fit_tf_idf(counts: sparse.csr_array, norm: str | None = "l2") -> Step:
    n_filled = np.bincount(counts.indices, minlength=counts.shape[1])
    totals = np.bincount(counts.indices, np.abs(counts.data), counts.shape[1])
    units = np.divide(totals, n_filled, out=np.ones(len(totals)), where=n_filled > 0)
    weighting = TfidfTransformer(norm=norm).fit(_filled_rows(counts))

    def tf_idf(counts: sparse.csr_array) -> sparse.csr_array:
        sizes = np.log1p(np.abs(counts.data) / units[counts.indices])
        counts.data = np.copysign(sizes, counts.data, dtype="f4")
        return sparse.csr_array(weighting.transform(counts, copy=False))

    return tf_idf


class _ZScores:
    """Standard scores with 0 for NaN. A column with a long tail gets those of its ranks."""

    def __init__(self, block: np.ndarray) -> None:
        is_nan = np.isnan(block)
        has_nan = is_nan.any()
        n_values = np.maximum(len(block) - (is_nan.sum(axis=0) if has_nan else 0), 1)
        sums = block.sum(axis=0, dtype=float, where=~is_nan if has_nan else True)
        self._means = (sums / n_values).astype(np.float32)
        centred = self._centred(block)
        self.spreads = np.sqrt(np.einsum("ij,ij->j", centred, centred, dtype=float) / n_values)
        self._scales = np.where(self.spreads > 1e-44, self.spreads, 1).astype(np.float32)
        some = sample(centred[~is_nan.all(axis=1)] if has_nan else centred) / self._scales
        self._ranks = {}
        # A sample that hardly varies has missed an outlier. With three values, ranks add nothing.
        for column in np.flatnonzero(has_long_tail(some) | (some.std(axis=0) < 0.1)):
            if len(np.unique(some[:, column])) > 3:
                self._ranks[column] = RankScores.fit(block[~is_nan[:, column], column])

    def transform(self, block: np.ndarray) -> np.ndarray:
        scores = self._centred(block)
        scores /= self._scales
        for column, ranks in self._ranks.items():
            scores[:, column] = np.nan_to_num(ranks.transform(block[:, column]))
        return scores

    def _centred(self, block: np.ndarray) -> np.ndarray:
        centred = block - self._means
        centred[np.isnan(centred)] = 0
        return centred


def _fit_column_order(columns: Any) -> Step:
    """Sort the columns by their values, so that random projections meet them in the same order."""
    if sparse.issparse(columns):
        keys = np.bincount(columns.indices, columns.data, columns.shape[1])
    else:  # The rows' lengths tell apart the columns that hold the same values in another order.
        some = sample(columns)
        keys = np.einsum("ij,ij,ij->j", some, some, some, dtype=float)
        keys += np.log1p(np.einsum("ij,ij->i", some, some, dtype=float)) @ some
    return partial(_columns, np.argsort(keys, kind="stable"))
