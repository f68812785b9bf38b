"""An array or a sparse matrix of features as one block, with its values as given."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse

from skmemc.graph._features.blocks import Block

# Says where a row and a column are, in the user's terms.
Place = Callable[[int, int], str]


def _by_number(row: int, column: int) -> str:
    return f"row {row}, column {column}"


def array_block(values: Any, place: Place = _by_number) -> Block:
    """Return a float32 copy of a 2-D matrix, with each gap filled by its column's mean."""
    if values.dtype.kind not in "biuf":
        raise ValueError(f"features must be real numbers, got dtype {values.dtype}.")
    with np.errstate(over="ignore", invalid="ignore"):
        if sparse.issparse(values):
            block = sparse.csr_array(values.astype(np.float32))
            block.sum_duplicates()
            return block if np.isfinite(block.data.sum()) else _filled_sparse(block, place)
        block = np.array(values, dtype=np.float32, order="C")
        # A sum finds any NaN or infinity in one pass, and needs no memory.
        return block if np.isfinite(block.sum()) else _filled_dense(block, place)


def infinite_value(where: str) -> ValueError:
    return ValueError(
        f"features has an infinite value, or one beyond 3e38, in {where}. Replace it, with NaN if "
        "the value is unknown."
    )


def _filled_dense(block: np.ndarray, place: Place) -> np.ndarray:
    infinite = np.isinf(block)
    if infinite.any():
        raise infinite_value(place(*divmod(int(infinite.argmax()), block.shape[1])))
    gaps = np.isnan(block)
    block[gaps] = 0
    means = block.sum(axis=0, dtype=np.float64) / np.maximum(len(block) - gaps.sum(axis=0), 1)
    gaps[gaps.all(axis=1)] = False
    np.copyto(block, means, where=gaps, casting="same_kind")
    return block


def _filled_sparse(block: sparse.csr_array, place: Place) -> sparse.csr_array:
    n_rows, n_columns = block.shape
    rows = np.repeat(np.arange(n_rows), np.diff(block.indptr))
    infinite = np.flatnonzero(np.isinf(block.data))
    if len(infinite):
        raise infinite_value(place(rows[infinite[0]], block.indices[infinite[0]]))
    gaps = np.isnan(block.data)
    block.data[gaps] = 0
    n_known = n_rows - np.bincount(block.indices[gaps], minlength=n_columns)
    means = np.bincount(block.indices, block.data, n_columns) / np.maximum(n_known, 1)
    gaps &= (np.bincount(rows[gaps], minlength=n_rows) < n_columns)[rows]
    block.data[gaps] = means[block.indices[gaps]]
    return block
