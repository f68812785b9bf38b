"""The one rule that turns any edges into a clean, symmetric adjacency."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from skmemc._io.objects.arrays import check_size

# Lighter edges are raised to this share of the heaviest, so that float32 keeps them.
LIGHTEST = 1e-20


class Cleaned(NamedTuple):
    adjacency: sparse.csr_array  # Symmetric, with a mean weight of 1.
    unit: float  # The user's weight that became 1.
    # The edges in the direction given, in the same unit, or None if that is `adjacency` itself.
    # Its indices may be the user's.
    one_way: sparse.csr_array | None


def clean_adjacency(matrix: sparse.sparray, bounds: tuple[float, float] | None = None) -> Cleaned:
    """Drop loops and zeros, add up repeats, and keep the heavier of a pair's two directions.

    The matrix is CSR or COO, and its entries are finite and not negative. `bounds` are the
    lowest and the highest of them, if they are known.
    """
    lightest, heaviest = bounds or extremes(matrix)
    exponent = 0
    if matrix.format != "csr" or lightest == 0 or not _is_tidy(matrix):
        matrix, exponent = _tidy(matrix)
        lightest, heaviest = extremes(matrix)
    weighted = lightest != heaviest
    weights = np.ones(matrix.nnz, np.float32)
    if weighted:
        np.divide(matrix.data, heaviest, out=weights, dtype=np.float64, casting="unsafe")
        np.maximum(weights, LIGHTEST, out=weights)

    one_way = assemble(weights, matrix.indices, matrix.indptr)
    if _is_symmetric(one_way, weighted):
        adjacency, one_way = assemble(weights, matrix.indices, matrix.indptr, copy=True), None
    else:
        both = one_way.maximum(one_way.T.tocsr())
        check_size(both)
        adjacency = assemble(both.data, both.indices, both.indptr)
    mean = 1.0
    if weighted:
        mean = float(adjacency.data.mean(dtype=np.float64))
        for scaled in (adjacency,) if one_way is None else (adjacency, one_way):
            scaled.data /= np.float32(mean)
    return Cleaned(adjacency, float(np.ldexp(heaviest * mean, exponent)), one_way)


def spread(adjacency: sparse.csr_array, rows: np.ndarray, n_nodes: int) -> sparse.csr_array:
    """Return a larger adjacency, with the old nodes at the sorted `rows` and the rest isolated."""
    counts = np.zeros(n_nodes + 1, np.int32)
    counts[rows + 1] = np.diff(adjacency.indptr)
    return assemble(adjacency.data, rows[adjacency.indices], counts.cumsum())


def check_weights(matrix: sparse.sparray, names: np.ndarray | None = None) -> tuple[float, float]:
    """Refuse infinite and NaN weights, by the nodes' `names`. Return the lowest and the highest."""
    lowest, highest = extremes(matrix)
    if np.isfinite(lowest) and np.isfinite(highest):
        return lowest, highest
    entries = matrix.tocoo()
    first = np.argmin(np.isfinite(entries.data))
    ends = [entries.row[first], entries.col[first]]
    row, column = ends if names is None else map(repr, names[ends].tolist())
    raise ValueError(
        f"NaN or infinity in data: edge weights must be finite, got {entries.data[first]} in row "
        f"{row}, column {column}."
    )


def assemble(
    weights: np.ndarray, indices: np.ndarray, indptr: np.ndarray, *, copy: bool = False
) -> sparse.csr_array:
    """Return the square array with these sorted, distinct entries and 32-bit indices."""
    n_nodes = len(indptr) - 1
    parts = (weights, indices.astype(np.int32, copy=copy), indptr.astype(np.int32, copy=copy))
    adjacency = sparse.csr_array(parts, shape=(n_nodes, n_nodes))
    adjacency.has_canonical_format = True
    return adjacency


def extremes(matrix: sparse.sparray) -> tuple[float, float]:
    return (float(matrix.data.min()), float(matrix.data.max())) if matrix.nnz else (1.0, 1.0)


def _is_tidy(matrix: sparse.csr_array) -> bool:
    return matrix.has_canonical_format and not matrix.diagonal().any()


def _tidy(matrix: sparse.sparray) -> tuple[sparse.csr_array, int]:
    """Drop loops and zeros, and add repeats up, in units of two to the returned power."""
    entries = matrix.tocoo()
    keep = (entries.row != entries.col) & (entries.data != 0)
    weights = entries.data[keep]
    exponent = 0
    if weights.dtype != bool:  # As in SciPy, True repeated is True.
        # A power of two rounds nothing, and keeps the sums from overflowing.
        exponent = int(np.frexp(float(weights.max(initial=0)))[1])
        weights = np.ldexp(weights.astype(np.float64), -exponent)
    rows, columns = entries.row[keep], entries.col[keep]
    return sparse.coo_array((weights, (rows, columns)), shape=matrix.shape).tocsr(), exponent


def _is_symmetric(adjacency: sparse.csr_array, weighted: bool) -> bool:
    """Compare A x with A'x for a random x (Freivalds' test), which is cheaper than a transpose.

    Integers that wrap around make the sums exact, and a false yes has a chance of about 2**-64.
    """
    if adjacency.nnz == 0:
        return True
    first_row = np.searchsorted(adjacency.indptr, np.int32(0), side="right") - 1
    if not adjacency[adjacency.indices[0], first_row]:  # Mostly so, where edges are listed one way.
        return False
    if weighted:
        entries = adjacency.data.view(np.uint32).astype(np.uint64)
    else:
        entries = np.ones(adjacency.nnz, np.uint32)
    matrix = assemble(entries, adjacency.indices, adjacency.indptr)
    rng = np.random.default_rng(0)
    x = rng.integers(np.iinfo(entries.dtype).max, size=matrix.shape[0], dtype=entries.dtype)
    return np.array_equal(matrix @ x, matrix.T @ x)
