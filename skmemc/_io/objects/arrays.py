"""Square matrices: sparse, dense, or in a DataFrame. Their nodes are the row numbers."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from skmemc._io.edge_table import EdgeTable
from skmemc._io.matrix import match_columns
from skmemc._messages import warn
from skmemc._tables.numbers import count_from
from skmemc._tables.tensors import untensored

MAX_SIZE = 2**31 - 1


def array_edges(matrix: Any) -> EdgeTable:
    """Return the entries as edges, in arrays that may share the user's memory."""
    if isinstance(matrix, pd.DataFrame):
        matrix = _in_row_order(matrix)
    matrix = as_sparse(matrix)
    _check_square(matrix.shape)
    check_size(matrix)
    names = np.arange(matrix.shape[0])
    ends = (matrix.indptr, matrix.indices) if matrix.format == "csr" else (matrix.row, matrix.col)
    return EdgeTable(names, *ends, matrix.data, layout=matrix.format, origin="A matrix")


def as_sparse(matrix: Any) -> sparse.csr_array | sparse.coo_array:
    """Return a CSR or COO array of real numbers that may share the user's memory."""
    matrix = untensored(matrix)
    if not sparse.issparse(matrix):
        matrix = _as_dense(matrix)
    if matrix.ndim != 2:
        raise ValueError(f"An adjacency matrix must be two-dimensional, got shape {matrix.shape}.")
    if matrix.dtype.kind not in "biuf":
        raise ValueError(f"Edge weights must be real numbers, got dtype {matrix.dtype}.")
    if getattr(matrix, "format", None) in ("csr", "csc"):
        matrix = matrix.tocsr()
        return sparse.csr_array((matrix.data, matrix.indices, matrix.indptr), shape=matrix.shape)
    return sparse.coo_array(matrix)


def check_size(matrix: sparse.sparray) -> None:
    if max(matrix.shape[0], matrix.nnz) > MAX_SIZE:
        raise ValueError(
            f"A graph can have at most {MAX_SIZE:,} nodes and stored entries (two an edge), got "
            f"{matrix.shape[0]:,} nodes and {matrix.nnz:,} entries."
        )


def _as_dense(matrix: Any) -> np.ndarray:
    dense = None
    # NumPy would walk through anything else item by item, which can take minutes.
    if isinstance(matrix, Sequence) or hasattr(matrix, "__array__"):
        with suppress(TypeError, ValueError):
            array = np.asarray(matrix)
            # SciPy has no sparse arrays of these types.
            is_foreign = array.dtype in (object, np.float16) or not array.dtype.isnative
            dense = array.astype(np.float64) if is_foreign else array
    if dense is None or dense.ndim == 0 or dense.dtype.kind in "SU":
        raise ValueError(
            "A graph must be a square matrix of numbers, a networkx or igraph graph, an AnnData, "
            "a PyTorch Geometric Data or a Graph, "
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


def _in_row_order(frame: pd.DataFrame) -> pd.DataFrame:
    """Match the columns of a square frame to its rows by name, if both have names."""
    if frame.shape[0] != frame.shape[1] or frame.index.equals(frame.columns):
        return frame
    rows, columns = frame.index.tolist(), frame.columns.tolist()
    matched, places = match_columns(rows, columns), np.arange(len(rows))
    if np.array_equal(np.sort(matched), places):
        return frame.iloc[:, np.argsort(matched)]
    # Labels that only count, from 0 or from 1, name nothing.
    if any(count_from(start, labels) for labels in (rows, columns) for start in (0, 1)):
        return frame
    if (matched < 0).all():
        warn(
            "The rows and the columns of this table have different names, and are matched by "
            "position. If they are different things, use Graph.from_matrix."
        )
    pairs = enumerate(zip(rows, columns, strict=True))
    if moved := [
        column for at, (row, column) in pairs if matched[at] >= 0 and str(row) != str(column)
    ]:
        raise ValueError(
            f"The table's column {moved[0]!r} is not in the place of its row, and the other names "
            "do not all match. Use Graph.from_matrix to go by name, or pass frame.to_numpy() to go "
            "by position."
        )
    return frame
