"""Products of padded arrays with the adjacency, and with small matrices."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from skmemc._kernels.compile import inline, kernel
from skmemc._kernels.lanes import LANES, load, padded_copy, padded_zeros, prefetch, spread, store
from skmemc._kernels.threads import in_parts, one_blas_thread

_LOOK_AHEAD = 128
_NARROW = 24
_SHORT_SUM = 512
CACHED_NUMBERS = 750_000  # The rows of a larger padded array are fetched ahead.


class Edges(NamedTuple):
    """A CSR matrix as kernels take it; `weights` is empty when all of them are one."""

    starts: np.ndarray
    targets: np.ndarray
    weights: np.ndarray

    @classmethod
    def of(cls, matrix: sp.csr_array, weighted: bool) -> "Edges":
        """View the arrays of a matrix with 32-bit indices and values."""
        # Unsigned indices spare each access Numba's test for a negative one.
        arrays = [
            matrix.indptr.view(np.uint32),
            matrix.indices.view(np.uint32),
            matrix.data[: None if weighted else 0],
        ]
        for array in arrays:
            array.flags.writeable = False
        return cls(*arrays)


@inline
def gather(edges: Edges, rows: np.ndarray, node: int, column: int, direction: int) -> Any:
    """Return eight lanes of the weighted sum of the rows of a node's neighbours.

    `direction` is 1 if later nodes come next, and -1 if earlier ones do.
    """
    starts, targets, weights = edges
    edge, stop = np.int64(starts[node]), np.int64(starts[node + 1])
    first = second = third = fourth = spread(0)
    if len(weights) or rows.size > CACHED_NUMBERS:
        for at in range(edge, stop):
            if column % (2 * LANES) == 0:  # A cache line holds the next lanes too.
                ahead = min(np.uint64(at + direction * _LOOK_AHEAD), np.uint64(len(targets) - 1))
                prefetch(rows, targets[ahead], column)
            row = load(rows, targets[np.uint64(at)], column)
            first = first + (weights[np.uint64(at)] * row if len(weights) else row)
        return first
    # Four sums, so that no addition waits for the one before it.
    while edge + 4 <= stop:
        first = first + load(rows, targets[np.uint64(edge)], column)
        second = second + load(rows, targets[np.uint64(edge + 1)], column)
        third = third + load(rows, targets[np.uint64(edge + 2)], column)
        fourth = fourth + load(rows, targets[np.uint64(edge + 3)], column)
        edge += 4
    while edge < stop:
        first = first + load(rows, targets[np.uint64(edge)], column)
        edge += 1
    return (first + second) + (third + fourth)


@kernel
def _multiply(
    edges: Edges, rows: np.ndarray, nodes: np.ndarray, scales: np.ndarray, out: np.ndarray
) -> None:
    # out_i = scale_i Σ_j A_ij x_j
    for place in range(len(nodes)):
        node = nodes[place]
        for column in range(0, rows.shape[1], LANES):
            store(out, place, column, scales[place] * gather(edges, rows, node, column, 1))


def multiply(edges: Edges, rows: np.ndarray, nodes: np.ndarray | None = None) -> np.ndarray:
    """Return the adjacency times a padded array, or only the given rows of that product."""
    if nodes is None:
        nodes = np.arange(len(edges.starts) - 1)
    out = padded_zeros(len(nodes), rows.shape[1])
    _multiply(edges, rows, nodes, np.ones(len(nodes), np.float32), out)
    return out


def scaled_sums(edges: Edges, rows: np.ndarray, scales: np.ndarray, out: np.ndarray) -> np.ndarray:
    """Write the adjacency times padded rows to `out`, with a factor on each, and return that."""
    _multiply(edges, rows, _all_nodes(len(out)), scales, out)
    return out


@lru_cache(maxsize=1)
def _all_nodes(count: int) -> np.ndarray:
    return np.arange(count)


def times_vector(edges: Edges, vector: np.ndarray) -> np.ndarray:
    """Return the adjacency times a float32 vector, on several cores."""
    out = np.empty_like(vector)
    in_parts(lambda part: _times_vector(edges, vector, part.start, out[part]), len(out))
    return out


@kernel
def _times_vector(edges: Edges, vector: np.ndarray, first: int, out: np.ndarray) -> None:
    # out_i = Σ_j A_ij x_j, from the row `first` on
    starts, targets, weights = edges
    for place in range(len(out)):
        added = np.float32(0)
        for edge in range(starts[first + place], starts[first + place + 1]):
            added += vector[targets[edge]] * (weights[edge] if len(weights) else np.float32(1))
        out[place] = added


def weighted_sum(rows: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Return the sum of the weighted rows, as a padded array of one row."""
    # Short float32 sums, collected in float64, stay exact enough at a million rows.
    parts = np.empty((-(-len(rows) // _SHORT_SUM), rows.shape[1]), np.float32)
    _short_sums(rows, weights, parts)
    return parts.sum(axis=0, dtype=float, keepdims=True).astype(np.float32)


@kernel
def _short_sums(rows: np.ndarray, weights: np.ndarray, parts: np.ndarray) -> None:
    # part = Σ_i w_i x_i, over a run of rows
    for part in range(len(parts)):
        stop = (part + 1) * _SHORT_SUM if part + 1 < len(parts) else len(rows)
        for column in range(0, rows.shape[1], LANES):
            lanes = spread(0)
            for row in range(part * _SHORT_SUM, stop):
                lanes = lanes + weights[row] * load(rows, row, column)
            store(parts, part, column, lanes)


@one_blas_thread
def transformed(rows: np.ndarray, matrix: np.ndarray, n_columns: int = 0) -> np.ndarray:
    """Return padded rows times a small matrix, padded to at least `n_columns` columns."""
    matrix = padded_copy(matrix, n_columns)
    return np.matmul(rows[:, : len(matrix)], matrix, out=padded_zeros(len(rows), matrix.shape[1]))


@one_blas_thread
def narrow_product(rows: np.ndarray, matrix: np.ndarray) -> np.ndarray:
    """Return long float32 rows times a matrix, on several cores.

    With few columns in the matrix BLAS mostly waits for the rows, which a kernel fetches ahead.
    """
    padded, out = padded_copy(matrix), padded_zeros(len(rows), matrix.shape[1])
    is_narrow = matrix.shape[1] <= _NARROW and rows.size > CACHED_NUMBERS
    product = _narrow_product if is_narrow else np.matmul
    in_parts(lambda part: product(rows[part], padded, out[part]), len(rows))
    return out[:, : matrix.shape[1]]


@kernel
def _narrow_product(rows: np.ndarray, matrix: np.ndarray, out: np.ndarray) -> None:
    # Four rows by two groups of lanes, so that no addition waits for the one before it.
    last, width = len(rows) - 1, matrix.shape[1]
    for first in range(0, len(rows), 4):
        four = first, min(first + 1, last), min(first + 2, last), min(first + 3, last)
        for column in range(0, width, 2 * LANES):
            left = right = spread(0), spread(0), spread(0), spread(0)
            is_pair = column + LANES < width
            for inner in range(len(matrix)):
                prefetch(rows, first + 8, 4 * inner)
                left = _plus_products(left, rows, four, inner, load(matrix, inner, column))
                if is_pair:
                    lanes = load(matrix, inner, column + LANES)
                    right = _plus_products(right, rows, four, inner, lanes)
            for place in range(4):
                store(out, four[place], column, left[place])
                if is_pair:
                    store(out, four[place], column + LANES, right[place])


@inline
def _plus_products(sums: Any, rows: np.ndarray, four: Any, inner: int, lanes: Any) -> Any:
    return (
        sums[0] + rows[four[0], inner] * lanes,
        sums[1] + rows[four[1], inner] * lanes,
        sums[2] + rows[four[2], inner] * lanes,
        sums[3] + rows[four[3], inner] * lanes,
    )
