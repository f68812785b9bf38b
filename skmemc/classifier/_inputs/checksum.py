"""Fast checksums, to tell whether a matrix or a row has been seen before."""

from typing import Any

import numpy as np
from scipy import sparse

from skmemc._kernels.compile import inline, kernel

_SPREAD = np.uint64(0x9E3779B97F4A7C15)
_SCRAMBLE = np.uint64(0xD6E8FEB86659FD93)
_HALF = np.uint64(32)


def checksum(array: np.ndarray) -> tuple:
    """Return a value that changes if the array does."""
    octets = array.ravel(order="K").view(np.uint8)
    whole = len(octets) // 8 * 8
    words = octets[:whole].view(np.uint64)
    words.flags.writeable = False  # Numba would compile again for a writable array.
    return array.shape, array.strides, array.dtype, _sum_words(words), octets[whole:].tobytes()


def row_checksums(matrix: sparse.csr_array) -> np.ndarray:
    """Return a checksum of each row of a canonical float64 matrix. Pickles keep these."""
    return _sum_rows(matrix.indptr, matrix.indices, matrix.data.view(np.uint64))


def checksums_of_rows(rows: Any) -> np.ndarray:
    """Like `row_checksums`, for a matrix of numbers in any form."""
    matrix = sparse.csr_array(rows if sparse.issparse(rows) else np.asarray(rows, float), copy=True)
    matrix = matrix.astype(np.float64, copy=False)
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    return row_checksums(matrix)


def find_sorted(ordered: np.ndarray, wanted: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return where each wanted checksum first occurs among sorted ones, and how often it does."""
    first = np.searchsorted(ordered, wanted)
    return first, np.searchsorted(ordered, wanted, side="right") - first


@inline
def _mix(word: np.uint64, place: int) -> np.uint64:
    word += np.uint64(place) * _SPREAD
    word = (word ^ (word >> _HALF)) * _SCRAMBLE
    return word ^ (word >> _HALF)


@kernel
def _sum_words(words: np.ndarray) -> np.uint64:
    total = np.uint64(0)
    for place in range(len(words)):
        total += _mix(words[place], place)
    return total


@kernel
def _sum_rows(starts: np.ndarray, columns: np.ndarray, words: np.ndarray) -> np.ndarray:
    totals = np.zeros(len(starts) - 1, np.uint64)
    for row in range(len(totals)):
        for entry in range(starts[row], starts[row + 1]):
            totals[row] += _mix(_mix(words[entry], columns[entry]), 0)
    return totals
