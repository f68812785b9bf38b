"""Find the columns of a table that form one matrix: word counts, or an embedding.

Scaling each on its own would make a rare word, or a dimension of noise, weigh as much as any other.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from skmemc._features.blocks import Block

# It takes this many columns to make a matrix, and they may differ this many times in size.
MANY_COLUMNS = 32
SIZE_RATIO = 30


class Matrix(NamedTuple):
    kind: str
    positions: list[int]  # Of its columns in the table.
    values: Block


class _Entries(NamedTuple):
    """A column's cells that are not zero, NaN included."""

    rows: np.ndarray
    values: np.ndarray


def find_matrices(table: pd.DataFrame) -> Iterator[Matrix]:
    """Yield the groups of columns that belong together, with their values as given."""
    numeric = [place for place, dtype in enumerate(table.dtypes) if _is_numeric(dtype)]
    if len(numeric) < MANY_COLUMNS:
        return
    counts = _counts(table, set(numeric))
    if counts:
        yield counts

    families = defaultdict(list)
    for place in sorted(set(numeric).difference(counts.positions if counts else ())):
        families[re.sub(r"\d+", "0", str(table.columns[place]))].append(place)
    for positions in families.values():
        if len(positions) >= MANY_COLUMNS:
            values = matrix_of(table.iloc[:, positions], is_sparse=False)
            if _is_one_scale(values):
                yield Matrix("vector", positions, values)


def matrix_of(columns: pd.DataFrame, *, is_sparse: bool) -> Block:
    """Return the values of columns that belong together."""
    for name, column in columns.select_dtypes(exclude=["number", "bool"]).items():
        if not _is_numeric(column.dropna().infer_objects().dtype) and column.notna().any():
            raise ValueError(f"The column {name!r} of features must hold numbers, as it did.")
    if is_sparse:
        return _sparse_matrix([_entries(column) for _, column in columns.items()], len(columns))
    dtype = np.float32 if (columns.dtypes == np.float32).all() else float
    return columns.to_numpy(dtype=dtype, na_value=np.nan)


def _is_numeric(dtype: np.dtype) -> bool:
    return getattr(dtype, "subtype", dtype).kind in "biuf"


def _counts(table: pd.DataFrame, numeric: set[int]) -> Matrix | None:
    """Gather the non-negative columns of like scale into a sparse matrix, if most cells are 0."""
    columns = {}
    for place, (_, column) in enumerate(table.items()):
        if place in numeric:
            entries = _entries(column)
            if len(entries.rows) < len(table) and not (entries.values < 0).any():
                columns[place] = entries
    sizes = {place: np.fmax.reduce(entries.values, initial=0) for place, entries in columns.items()}
    mostly_zero = [
        sizes[place] for place in columns if 0 < len(columns[place].rows) <= len(table) / 2
    ]
    if len(mostly_zero) < max(MANY_COLUMNS, np.count_nonzero(list(sizes.values())) / 2):
        return None
    limit = SIZE_RATIO * np.quantile(mostly_zero, 0.9)
    positions = [
        place
        for place in columns
        if sizes[place] <= limit and not _is_counter(columns[place], len(table))
    ]
    return Matrix("count", positions, _sparse_matrix([columns[at] for at in positions], len(table)))


def _sparse_matrix(columns: list[_Entries], n_rows: int) -> sparse.csc_array:
    rows, values = zip(*columns, strict=True)
    parts = np.concatenate(values), np.concatenate(rows), np.cumsum([0, *map(len, rows)])
    return sparse.csc_array(parts, (n_rows, len(columns)))


def _is_counter(entries: _Entries, n_rows: int) -> bool:
    return len(entries.rows) == n_rows - 1 == len(np.unique(entries.values))


def _entries(column: pd.Series) -> _Entries:
    # pandas fills the frame of a sparse matrix with zeros, or since version 3 with NaN.
    if isinstance(column.dtype, pd.SparseDtype) and not np.nan_to_num(column.dtype.fill_value):
        return _Entries(column.array.sp_index.indices, column.array.sp_values.astype(float))
    values = column.to_numpy(dtype=float, na_value=np.nan)
    rows = np.flatnonzero(values)
    return _Entries(rows, values[rows])


def _is_one_scale(values: np.ndarray) -> bool:
    with np.errstate(invalid="ignore", over="ignore"):
        spreads = np.fmax.reduce(values) - np.fmin.reduce(values)
    spreads = spreads[spreads > 0]
    # An encoder may have a few dead dimensions, which do no harm.
    return len(spreads) > 0 and spreads.max() <= SIZE_RATIO * np.quantile(spreads, 0.1)
