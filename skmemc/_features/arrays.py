"""Check an array or a sparse matrix of features, and copy it as one block."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse

from skmemc._features.blocks import Block

Place = Callable[[int, int], str]  # Names a row and a column for an error message.
# A column that lies this many times its range from zero would lose most of its digits in float32.
_FAR = 1000


def array_block(
    values: Any, offsets: np.ndarray, place: Place = "row {}, column {}".format
) -> Block:
    """Return a float32 copy of a 2-D matrix of real numbers, less the columns' offsets."""
    with np.errstate(over="ignore", invalid="ignore"):
        return (_sparse_block if sparse.issparse(values) else _dense_block)(values, offsets, place)


def far_offsets(values: Any) -> np.ndarray:
    """Return the least value of each column that lies far from zero, and 0 for the others."""
    if values.dtype.itemsize < 4 or values.dtype == np.float32 or values.shape[0] == 0:
        return np.zeros(values.shape[1])
    low, high = column_ranges(_canonical(values) if sparse.issparse(values) else values)
    with np.errstate(over="ignore", invalid="ignore"):
        return np.where((high > low) & (np.abs(low) > _FAR * (high - low)), low, 0)


def infinite_value(where: str) -> ValueError:
    return ValueError(
        f"features has an infinite value, or one beyond 3e38, in {where}. Replace it, with NaN if "
        "the value is unknown."
    )


def column_ranges(block: Block) -> tuple[np.ndarray, np.ndarray]:
    """Return each column's least and greatest value, NaN aside."""
    if isinstance(block, np.ndarray):
        return np.fmin.reduce(block).astype(float), np.fmax.reduce(block).astype(float)
    has_zeros = np.bincount(block.indices, minlength=block.shape[1]) < block.shape[0]
    low = np.where(has_zeros, 0, np.nan)
    high, values = low.copy(), block.data.astype(float)
    np.fmin.at(low, block.indices, values)
    np.fmax.at(high, block.indices, values)
    return low, high


def _dense_block(values: np.ndarray, offsets: np.ndarray, place: Place) -> np.ndarray:
    block = np.array(values, dtype=np.float32, order="C")
    # A sum finds any NaN or infinity in one pass, and needs no memory.
    if not np.isfinite(block.sum()) and (infinite := np.isinf(block)).any():
        raise infinite_value(place(*divmod(int(infinite.argmax()), block.shape[1])))
    far = np.flatnonzero(offsets)
    block[:, far] = values[:, far] - offsets[far]
    return block


def _sparse_block(values: Any, offsets: np.ndarray, place: Place) -> sparse.csr_array:
    values = _canonical(values)
    for entry in np.flatnonzero(np.isinf(values.data.astype(np.float32)))[:1]:
        row = np.searchsorted(values.indptr, entry, "right") - 1
        raise infinite_value(place(row, values.indices[entry]))
    values.data = (values.data - offsets[values.indices]).astype(np.float32)
    return values


def _canonical(values: Any) -> sparse.csr_array:
    values = sparse.csr_array(values, copy=True)
    values.sum_duplicates()
    return values
