"""A hash of each row's raw cells, by which a journal recognises rows that have no ids."""

import zlib
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse


def row_hashes(rows: Any) -> np.ndarray:
    """Return a uint32 for each row of a DataFrame or a matrix, whatever its columns' order.

    Journals store these, so they must never change.
    """
    if sparse.issparse(rows):
        entries = sparse.csr_array(rows)
        totals = np.r_[np.uint32(0), _of_numbers(entries.data).cumsum(dtype=np.uint32)]
        return np.diff(totals[entries.indptr])
    if not isinstance(rows, pd.DataFrame):
        return _of_numbers(rows).sum(axis=1, dtype=np.uint32)
    hashes = np.zeros(len(rows), np.uint32)
    for _, column in rows.items():
        if column.dtype.kind in "biuf":
            hashes += _of_numbers(column.to_numpy(dtype=float, na_value=np.nan))
        else:
            codes, texts = pd.factorize(column.astype(object).map(_as_text, na_action="ignore"))
            sums = [zlib.crc32(text.encode(errors="replace")) for text in texts]
            hashes += np.array([*sums, 0], np.uint32)[codes]
    return hashes


def _as_text(cell: Any) -> str:
    if isinstance(cell, np.ndarray):  # Its text would follow NumPy's print options, and be slow.
        return str(cell.tolist() if cell.dtype == object else zlib.crc32(cell.tobytes()))
    return str(sorted(map(str, cell)) if isinstance(cell, set | frozenset) else cell)


def _of_numbers(values: np.ndarray) -> np.ndarray:
    """Scramble the bits of each number in float32. Zero and NaN give 0."""
    with np.errstate(over="ignore"):
        bits = (np.nan_to_num(values.astype(np.float32), copy=False) + 0).view(np.uint32)
    for factor in 0x85EBCA6B, 0xC2B2AE35:  # Those of MurmurHash3's finaliser.
        bits ^= bits >> 16
        bits *= np.uint32(factor)
    return bits
