"""The edges in a table with named rows and columns, be it a DataFrame or from a file."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from skmemc._io.edge_table import EdgeTable, kept_apart
from skmemc._messages import InputError, advice, warn
from skmemc._names.names import key_array
from skmemc._tables.frames import as_frame, as_text
from skmemc._tables.missing import is_placeholder
from skmemc._tables.numbers import read_numbers
from skmemc._tables.rows import SAMPLE
from skmemc._tables.spelling import folded, word
from skmemc._tables.strays import are_totals
from skmemc._tables.words import NODE_ID, UNNAMED

_TICKS = {"no": "0", "x": "1", "✓": "1", "yes": "1"}  # what people write in place of 0 and 1


def frame_matrix_edges(frame: Any, two_mode: bool | None) -> EdgeTable:
    """Read a table of any library, whose rows' names are its index or else one of its columns."""
    table = as_frame(frame)
    if table is None:
        raise ValueError(
            f"from_matrix needs a table with named rows and columns, got {type(frame).__name__}. "
            "Use Graph(matrix) for a square array, and Graph.read_edges for a file."
        )
    if table.shape[1] > 1 and table.index.equals(pd.RangeIndex(len(table))):
        names_at = name_column(table)
        if names_at is None and _starts_with_ids(table, isinstance(frame, pd.DataFrame)):
            names_at = 0
        table = table if names_at is None else named_by(table, names_at)
    return replace(matrix_edges(table, two_mode, None, None), origin="A table read as a matrix")


def matrix_edges(
    table: pd.DataFrame, two_mode: bool | None, decimal: str | None, delimiter: str | None
) -> EdgeTable:
    """Return an edge for each cell. The nodes are the rows, then the columns that are no row.

    If rows and columns have the same names, in any order, the table is square, and if they share
    none it is two-mode. `decimal` and `delimiter` tell how to read cells of text.
    """
    table = _without_remarks(table)
    rows, columns = table.index.tolist(), table.columns.tolist()
    for side, labels in (("row", table.index), ("column", table.columns)):
        for at, name in enumerate(labels):
            if name is None or name is pd.NA or name != name or name == "":
                raise ValueError(f"The matrix has no name for {side} {at + 1}.")
        if labels.has_duplicates:
            twice = labels[labels.duplicated()].tolist()[0]
            raise ValueError(f"The matrix has more than one {side} called {twice!r}.")
    cells = _weights_of(table, decimal, delimiter)
    cells, rows, columns = _without_totals(cells, rows, columns)
    unnamed = not two_mode and rows == list(range(len(columns))) and looks_square(cells)
    if unnamed and (match_columns(rows, columns) < 0).any():
        rows = columns  # saved without the rows' names
    names, column_nodes = _nodes(rows, columns, two_mode)
    sources, targets = np.divmod(np.flatnonzero(cells != 0), cells.shape[1])
    apart = len(names) == len(rows) + len(columns)
    sides = (
        f"Two-mode: the {len(rows):,} rows and the {len(columns):,} columns are different nodes."
    )
    return EdgeTable(
        key_array(names),
        sources,
        column_nodes[targets],
        cells[sources, targets].astype(float),
        directed=False if apart else None,
        notes=(sides if apart else "The columns are matched to the rows by name.",),
        layout="coo",
        prefixes=("row:", "column:") if two_mode else (),
        sides=("row", "column") if apart else (),
    )


def _without_remarks(table: pd.DataFrame) -> pd.DataFrame:
    """Drop the columns of words."""
    remarks = wordy_columns(table)
    if remarks.any():
        remarks &= ~table.columns.isin(table.index.tolist())
    if not remarks.any() or remarks.all():
        return table
    warn(f"The matrix's columns {table.columns[remarks].tolist()} hold words and are dropped.")
    return table.loc[:, ~remarks]


def _without_totals(cells: np.ndarray, rows: list, columns: list) -> tuple[np.ndarray, list, list]:
    """Drop a last row or column that is called a total and adds the others up."""
    for side, names in (("row", rows), ("column", columns)):
        if names and are_totals(names[-1], cells):
            warn(f"The matrix's last {side}, {names.pop()!r}, holds totals and is dropped.")
            cells = cells[:-1]
        cells = cells.T
    return cells, rows, columns


def _nodes(rows: list, columns: list, two_mode: bool | None) -> tuple[list, np.ndarray]:
    """Return the names of all nodes, and each column's position among them."""
    matched = match_columns(rows, columns)
    shared = [name for name, row in zip(columns, matched, strict=True) if row >= 0]
    if two_mode is None and shared and not len(shared) == len(rows) == len(columns):
        alone = [name for name, row in zip(columns, matched, strict=True) if row < 0]
        alone += [rows[at] for at in np.setdiff1d(np.arange(len(rows)), matched)]
        raise InputError(
            f"The matrix has {shared[0]!r} as a row and as a column, but {alone[:4]} as only one "
            "of them. Correct any misspelt name.",
            *advice("Then pass {two_mode} if a name means the same node on both sides,", False),
            *advice("or {two_mode} if rows and columns are different things.", True),
        )
    if two_mode:
        matched[:] = -1
        rows, columns = kept_apart(rows, columns)
    new = np.flatnonzero(matched < 0)
    matched[new] = len(rows) + np.arange(len(new))
    return rows + [columns[at] for at in new], matched


def match_columns(rows: list, columns: list) -> np.ndarray:
    """For each column the position of the row with its name, or -1."""
    row_of = {as_text(name): at for at, name in enumerate(rows)}  # a header is text, even for 7
    as_written = [row_of.get(as_text(name), -1) for name in columns]
    if -1 in as_written and len(rows) == len(columns):
        # A looser spelling counts only if it finds every row. R calls unnamed columns V1, V2, ...
        for spell in (str, _as_in_r, "V{}".format):
            row_of = {folded(spell(name)): at for at, name in enumerate(rows)}
            matched = [row_of.get(folded(name), -1) for name in columns]
            if sorted(matched) == list(range(len(rows))):
                return np.array(matched, dtype=np.intp)
    return np.array(as_written, dtype=np.intp)


def _as_in_r(name: Any) -> str:
    """R rewrites the names of columns but not of rows: "Ann Lee" as Ann.Lee, and 7 as X7."""
    return re.sub(r"[^\w.]", ".", re.sub(r"^(?=[\W\d_])", "X", str(name)))


def rough_weights(cells: np.ndarray) -> np.ndarray:
    """Each cell as a number by whichever decimal mark fits it, and NaN for words."""
    codes, texts = _spelt(cells.ravel())
    point, comma = (read_numbers(texts, str, mark, ",") for mark in ".,")
    return np.where(np.isnan(point), comma, point)[codes].reshape(cells.shape)


def wordy_columns(table: pd.DataFrame) -> np.ndarray:
    """Which columns hold words in most of their cells that are not empty."""
    wordy = np.array([dtype.kind not in "biuf" for dtype in table.dtypes], dtype=bool)
    cells = table.iloc[:SAMPLE, wordy].to_numpy(dtype=object)
    cells = np.where(pd.isna(cells), "", cells)
    wordy[wordy] = 2 * np.isnan(rough_weights(cells)).sum(axis=0) > (cells != "").sum(axis=0)
    return wordy


def name_column(table: pd.DataFrame) -> int | None:
    """Return the position of the column that holds the rows' names, if one plainly does."""
    first, wordy = table.iloc[:, 0], wordy_columns(table)
    title = word(table.columns[0])
    if wordy[0] or UNNAMED.fullmatch(title) or NODE_ID.fullmatch(title):
        return 0
    if sorted(map(str, first)) == sorted(map(str, table.columns[1:])):
        return 0
    return next((int(at) for at in np.flatnonzero(wordy) if table.iloc[:, at].is_unique), None)


def _starts_with_ids(table: pd.DataFrame, could_have_index: bool) -> bool:
    """Tell whether a first column of distinct integers holds the rows' names.

    Without an index to hold them, it does. In pandas, only if all other cells are 0 or 1.
    """
    cells = rough_weights(table.iloc[:SAMPLE].to_numpy(dtype=object))
    first, rest = cells[:, 0], cells[:, 1:]
    if not table.iloc[:, 0].is_unique or (first % 1).any() or looks_square(cells):
        return False
    return not could_have_index or (len(first) > 2 and bool(np.isin(rest, (0, 1)).all()))


def named_by(table: pd.DataFrame, at: int) -> pd.DataFrame:
    """The table with the column at this position as its index."""
    others = np.arange(table.shape[1]) != at
    return table.iloc[:, others].set_axis(pd.Index(table.iloc[:, at]), axis=0)


def _weights_of(table: pd.DataFrame, decimal: str | None, delimiter: str | None) -> np.ndarray:
    """The cells as numbers, with 0 for an empty one."""

    def place(row: Any, column: Any) -> str:
        return f"row {table.index.tolist()[row]!r}, column {table.columns.tolist()[column]!r}"

    is_text = np.array([dtype.kind not in "biuf" for dtype in table.dtypes], dtype=bool)
    if not is_text.any():
        if set(table.dtypes) <= {np.dtype(np.int64), np.dtype(np.uint8)}:
            return table.to_numpy()
        cells = table.to_numpy(dtype=float, na_value=0.0, copy=True)
    else:
        cells, columns = np.empty(table.shape), np.flatnonzero(is_text)
        cells[:, ~is_text] = table.iloc[:, ~is_text].to_numpy(dtype=float, na_value=0.0)
        codes, texts = _spelt(table.iloc[:, columns].to_numpy(dtype=object).ravel())
        codes = codes.reshape(len(table), -1)

        def place_of_text(code: int) -> str:
            row, at = np.argwhere(codes == code)[0]
            return place(row, columns[at])

        cells[:, columns] = read_numbers(texts, place_of_text, decimal, delimiter)[codes]
    for row, column in () if np.isfinite(cells).all() else np.argwhere(~np.isfinite(cells)):
        if word(table.index[row]) != word(table.columns[column]):
            raise ValueError(
                f"The matrix holds {str(table.iat[row, column])!r} in {place(row, column)}. "
                "Weights are finite numbers, with one decimal mark throughout."
            )
        cells[row, column] = 0  # people cross the diagonal out
    return cells


def looks_square(weights: np.ndarray) -> bool:
    """Tell whether a matrix is square, and symmetric or zero on its diagonal."""
    square = weights.shape[0] == weights.shape[1]
    return square and (not weights.diagonal().any() or np.array_equal(weights, weights.T))


def _spelt(cells: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Factorize the cells into codes and texts, with marks such as "x" or "-" as 1 and 0."""
    codes, found = pd.factorize(cells)
    written = (str(cell).strip() for cell in found)
    texts = ["0" if is_placeholder(text) else _TICKS.get(text.lower(), text) for text in written]
    return codes, np.array([*texts, "0"], dtype=object)  # the code of a missing cell is -1
