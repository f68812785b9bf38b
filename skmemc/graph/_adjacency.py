"""The one rule that turns any matrix of weights into a clean adjacency."""

from typing import Any

import numpy as np
from scipy import sparse

MAX_SIZE = 2**31 - 1
# Lighter edges are raised to this share of the heaviest, so that float32 keeps them.
LIGHTEST = 1e-20


def clean_adjacency(matrix: Any) -> tuple[sparse.csr_array, float]:
    """Return the symmetric adjacency with mean weight 1, and that unit in the user's terms."""
    # Direction is dropped anyway, and the transpose of CSC is CSR at no cost.
    is_csc = sparse.issparse(matrix) and matrix.format == "csc" and len(set(matrix.shape)) == 1
    given, matrix = matrix, as_sparse(matrix.T if is_csc else matrix)
    _check_square(matrix.shape)
    _check_size(matrix)
    lightest, heaviest = check_weights(given if is_csc else matrix)

    exponent = 0
    if matrix.format != "csr" or lightest == 0 or not _is_tidy(matrix):
        matrix, exponent = _tidy(matrix)
        lightest, heaviest = _extremes(matrix)
    weighted = lightest != heaviest
    weights = np.ones(matrix.nnz, np.float32)
    if weighted:
        np.divide(matrix.data, heaviest, out=weights, dtype=np.float64, casting="unsafe")
        np.maximum(weights, LIGHTEST, out=weights)

    adjacency = assemble(weights, matrix.indices, matrix.indptr)
    if _is_symmetric(adjacency, weighted):
        adjacency = assemble(weights, matrix.indices, matrix.indptr, copy=True)
    else:
        both = adjacency.maximum(adjacency.T.tocsr())
        _check_size(both)
        adjacency = assemble(both.data, both.indices, both.indptr)
    mean = 1.0
    if weighted:
        mean = float(adjacency.data.mean(dtype=np.float64))
        adjacency.data /= np.float32(mean)
    return adjacency, float(np.ldexp(heaviest * mean, exponent))


def spread(adjacency: sparse.csr_array, rows: np.ndarray, n_nodes: int) -> sparse.csr_array:
    """Return the adjacency with its nodes at these rising rows, and no edge at the others."""
    counts = np.zeros(n_nodes + 1, np.int32)
    counts[rows + 1] = np.diff(adjacency.indptr)
    return assemble(adjacency.data, rows[adjacency.indices], counts.cumsum())


def edge_matrix(n_nodes: int, sources: Any, targets: Any, weights: Any) -> sparse.coo_array:
    """Return one entry an edge, repeats included."""
    if weights is None:
        weights = np.ones(len(sources), np.float32)
    else:
        try:
            weights = np.asarray(weights, dtype=np.float64)
        except (TypeError, ValueError) as error:
            raise ValueError(
                f"Edge weights must be numbers: {error}. Pass weight=False to ignore them."
            ) from None
    ends = (np.asarray(sources, dtype=np.intp), np.asarray(targets, dtype=np.intp))
    return sparse.coo_array((weights, ends), shape=(n_nodes, n_nodes))


def as_sparse(matrix: Any) -> sparse.csr_array | sparse.coo_array:
    """Return a CSR or COO array of real numbers that may share the user's memory."""
    if not sparse.issparse(matrix):
        matrix = _as_dense(matrix)
    if matrix.ndim != 2:
        raise ValueError(f"An adjacency matrix must be two-dimensional, got shape {matrix.shape}.")
    if matrix.dtype.kind not in "biuf":
        raise ValueError(f"Edge weights must be real numbers, got dtype {matrix.dtype}.")
    if getattr(matrix, "format", None) == "csr":
        return sparse.csr_array((matrix.data, matrix.indices, matrix.indptr), shape=matrix.shape)
    return sparse.coo_array(matrix)


def check_weights(matrix: sparse.sparray) -> tuple[float, float]:
    """Refuse negative, infinite and NaN weights, and return the lightest and the heaviest."""
    lightest, heaviest = _extremes(matrix)
    if lightest >= 0 and np.isfinite(heaviest):
        return lightest, heaviest
    entries = matrix.tocoo()
    first = np.argmin((entries.data >= 0) & np.isfinite(entries.data))
    weight = entries.data[first]
    fault = "Negative values" if weight < 0 else "NaN or infinity"
    raise ValueError(
        f"{fault} in data: edge weights must be finite and not negative, got {weight} in row "
        f"{entries.row[first]}, column {entries.col[first]}."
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


def _as_dense(matrix: Any) -> np.ndarray:
    try:
        dense = np.asarray(matrix)
        # SciPy has no sparse arrays of these types.
        if dense.dtype in (object, np.float16) or not dense.dtype.isnative:
            dense = dense.astype(np.float64)
    except (TypeError, ValueError):
        dense = None
    if dense is None or dense.ndim == 0 or dense.dtype.kind in "SU":
        raise ValueError(
            "A graph must be a square matrix of numbers, a networkx or igraph graph or a Graph, "
            f"got {type(matrix).__module__.partition('.')[0]}.{type(matrix).__name__}. For a "
            "list of edges use Graph.from_edges, for a table with names Graph.from_matrix, and for "
            "a file Graph.read_edges."
        )
    return dense


def _check_square(shape: tuple[int, int]) -> None:
    if shape[0] == shape[1]:
        return
    advice = "For a two-mode table use Graph.from_matrix."
    if shape[1] in (2, 3):
        advice = f"For a list of edges use Graph.from_edges. {advice}"
    elif shape[0] == 2:
        advice = f"If each column is an edge, transpose it: Graph.from_edges(edges.T). {advice}"
    raise ValueError(
        f"An adjacency matrix must be square, got shape {shape}. {advice} For feature rows use "
        "affinity='knn' or Graph.from_features."
    )


def _extremes(matrix: sparse.sparray) -> tuple[float, float]:
    return (float(matrix.data.min()), float(matrix.data.max())) if matrix.nnz else (1.0, 1.0)


def _check_size(matrix: sparse.sparray) -> None:
    if max(matrix.shape[0], matrix.nnz) > MAX_SIZE:
        raise ValueError(
            f"A graph can have at most {MAX_SIZE:,} nodes and stored entries (two an edge), got "
            f"{matrix.shape[0]:,} nodes and {matrix.nnz:,} entries."
        )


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
