"""A labelled matrix, as Gephi, R, pandas and spreadsheets save it, told apart from a list."""

from dataclasses import replace
from itertools import takewhile
from operator import not_

import numpy as np
import pandas as pd

from skmemc._io.edge_table import EdgeTable
from skmemc._io.formats.edge_list import table_of
from skmemc._io.matrix import (
    looks_square,
    match_columns,
    matrix_edges,
    name_column,
    named_by,
    rough_weights,
    wordy_columns,
)
from skmemc._io.options import Options
from skmemc._messages import InputError, advice
from skmemc._tables.cells import Cells
from skmemc._tables.numbers import count_from, is_number
from skmemc._tables.source import File
from skmemc._tables.spelling import word
from skmemc._tables.strays import without_strays
from skmemc._tables.table import Numbers, Table
from skmemc._tables.words import TIME, WEIGHT, is_note, named_ends, paired_columns

_WIDEST_LIST = 20  # columns; in a wider table, "from" or "value" may be just another name
_N_ROWS = 200  # by which a matrix is recognised
_SPARSE = 0.25  # a share of zeros that a column of targets would not have
_OF_EDGES = ("weight", "rating", "score")


def recognise(file: File, options: Options) -> bool:
    if options.choose_columns:
        return False
    try:
        grid = _top(table_of(file, options))
    except ValueError:
        return False  # The edge list's reader says what is wrong.
    return looks_like_a_matrix(grid, options)


def read(file: File, options: Options) -> EdgeTable:
    table = table_of(file, options)
    grid, two_mode = _top(table), options.two_mode
    header = _has_header(grid) if options.header is None else bool(options.header)
    has_row_names = header and not (min(grid.shape) > 1 and _lacks_row_names(grid))
    # The rows' names stay text. They are in the first column that is not empty.
    n_empty = min(len(list(takewhile(not_, row.cells))) for row in table.top)
    start = n_empty + 1 if has_row_names else 0
    weights = Numbers(range(start, len(table.names(header))), options.decimal)
    rows = table.read(header, numbers=weights)
    rows = without_strays(rows, [0], [], "row of the matrix")
    if not len(rows.lines):
        raise ValueError("there are no edges in it.")
    if has_row_names:
        cells = _named_cells(table, rows)
    else:
        cells = table.frame(rows, header)
        cells = cells.rename(columns=str)
        square = len(cells) == cells.shape[1] and not two_mode
        cells.index = cells.columns if square else list(map(str, range(len(cells))))
        two_mode = not square if two_mode is None else two_mode
    edges = matrix_edges(cells, two_mode, options.decimal, table.delimiter)
    return replace(edges, notes=(*edges.notes, *table.notes()))


def _named_cells(table: Table, rows: Cells) -> pd.DataFrame:
    """Return the cells, indexed by the column that names the rows."""
    first, *others = rows.columns
    if not others or any(column.values.dtype == object for column in others):
        cells = table.frame(rows, header=True)
        return named_by(cells, name_column(cells) or 0)
    # One block of numbers is far quicker than thousands of columns, and most fit in a byte each.
    arrays = [column.values for column in others]
    are_small = all(a.dtype == np.int64 and a.view(np.uint64).max() < 256 for a in arrays)
    block = np.array(arrays, np.uint8 if are_small else float).T
    if len(block) > len(rows.lines):
        block = block[others[0].codes]
    return pd.DataFrame(block, first.decoded(), table.names(header=True)[1:], copy=False)


def _top(table: Table) -> np.ndarray:
    """The first rows, header and all, without remarks and empty columns."""
    body = [row for row in table.sample(True)[:_N_ROWS] if any(row[1:]) or not is_note(row[0])]
    grid = np.array([table.names(True), *body], dtype=object)
    return grid[:, (grid != "").any(axis=0)]


def looks_like_a_matrix(grid: np.ndarray, options: Options) -> bool:
    """Tell a matrix from an edge list by its header and first rows. Raise if it may be either."""
    grid = grid[:, (grid != "").any(axis=0)]
    if min(grid.shape) < 3:
        return False
    is_named = grid.shape[1] <= _WIDEST_LIST and named_ends(grid[0].tolist())
    if is_named and set(grid[0]).isdisjoint(grid[1:].ravel()):
        return False
    if _lacks_row_names(grid):
        is_square = len(grid) - _has_header(grid) == grid.shape[1]
        if is_square or grid.shape[1] > _WIDEST_LIST or options.two_mode is not None:
            return True
        if options.weight is False:
            return False
        raise _doubt(grid[0].tolist())
    if options.header is False or is_number(grid[0, 0]):
        return False
    top = pd.DataFrame(grid[1:], columns=grid[0], dtype=object)
    at = name_column(top) or 0
    top = named_by(top, at)
    return _is_square(top) or _is_two_mode(top, at, options)


def _has_header(grid: np.ndarray) -> bool:
    """Whether the first row holds names, or else the numbers that pandas gives to columns."""
    if count_from(0, grid[0]):
        return not looks_square(rough_weights(grid))
    return not all(map(is_number, grid[0]))


def _has_weights(columns: list[str]) -> bool:
    """Whether a column after the first two is called weight, rating or score."""
    return len(columns) <= _WIDEST_LIST and any(word(name) in _OF_EDGES for name in columns[2:])


def _doubt(columns: list[str]) -> InputError:
    return InputError(
        f"the columns {columns[:4]} may be nodes, as in a matrix, or may describe an edge in "
        "each row.",
        *advice("Pass {format} or {format}.", "matrix", "edges"),
    )


def _lacks_row_names(grid: np.ndarray) -> bool:
    """Whether this is a matrix without a column of row names, with or without a header."""
    if not grid[0, 0] or named_ends(grid[0].tolist()) or not all(map(is_number, grid[1:, 0])):
        return False
    if _has_weights(grid[0].tolist()):
        return False
    weights, width = rough_weights(grid), grid.shape[1]
    if width > 3 and np.isin(weights[1:], (0, 1)).all():
        return True
    is_counted = width > 3 and count_from(0, grid[0]) and _has_header(grid)
    if np.isnan(weights[0]).any() or len(grid) == width + 1 or is_counted:
        weights = weights[1:]
    if np.isnan(weights).any() or not (
        len(weights) == width or _WIDEST_LIST < len(weights) < width
    ):
        return False
    corner = weights[:, : len(weights)]
    # Three edges with weights may show one of the two signs by chance.
    both = not corner.diagonal().any() and np.array_equal(corner, corner.T)
    return looks_square(corner) if width > 3 else both


def _is_square(top: pd.DataFrame) -> bool:
    """Whether the rows are named like the columns, be it with a slip or a row of totals."""
    rows, numeric = top.index.tolist(), top.loc[:, ~wordy_columns(top)]
    columns = numeric.columns.tolist()
    if columns in (["0", "1"], ["0", "1", "2"]):  # pandas saves an array of edges like this too
        return len(columns) == 3 and looks_square(rough_weights(numeric.to_numpy()))
    matched = (match_columns(rows, columns) >= 0).sum()
    return len(set(rows)) > 0.9 * len(rows) - 1 and matched > max(len(rows) / 2, 1)


def _is_two_mode(top: pd.DataFrame, names_at: int, options: Options) -> bool:
    """Whether this is a two-mode matrix. Raise if it may be an edge list with numeric targets."""
    corner, rows, wordy = top.index.name, top.index.tolist(), wordy_columns(top)
    columns, weights = top.columns[~wordy].tolist(), rough_weights(top.loc[:, ~wordy].to_numpy())
    if wordy[0] or len(columns) < 2 or not all(columns) or not any(rows):
        return False
    binary, wide = not (weights > 1).any() and not (weights % 1 > 0).any(), len(columns) > 2
    roles = any(WEIGHT.fullmatch(word(name)) or TIME.fullmatch(word(name)) for name in columns)
    plain = binary and wide and not wordy.any()
    header = [corner, *top.columns]
    listed = named_ends(header) or (0, 1) in paired_columns(header) or (roles and not plain)
    if _has_weights(header) or (listed and len(header) <= _WIDEST_LIST):
        return False
    # pandas saves edges behind the numbers of their rows, and node 0 may be in many of them.
    is_counted = not corner and count_from(0, rows)
    if is_counted and options.two_mode is None and (len(rows) < 3 or not (wide or binary)):
        return False
    if binary and wide:
        return True
    headless = corner and any(map(is_number, columns[:2]))
    if headless or names_at or wordy.any() or len(set(rows)) < len(rows):
        return False

    named = not all(map(is_number, filter(None, rows)))
    sparse = (weights == 0).mean(axis=0)[:2] >= _SPARSE
    if named and (binary or (wide and (sparse.all() or not corner))):
        return True
    if not corner:
        if options.two_mode is not None:
            return True
        # Unless the rows are named, this is how pandas and R save an edge list.
        doubtful = named or (sparse.all() and len(rows) > 3)
    else:
        doubtful = options.weight is not False and (wide or sparse.all() or (named and sparse[1]))
    if doubtful:
        raise _doubt(columns)
    return False
