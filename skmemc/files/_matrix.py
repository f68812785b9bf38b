"""The edges in a table with named rows and columns, be it a DataFrame or from a file."""

from __future__ import annotations

import re
from typing import Any

import numpy as np
import pandas as pd

from skmemc.files._edges import Edges
from skmemc.files._messages import warn
from skmemc.files._numbers import MISSING, read_numbers
from skmemc.files._words import TOTAL, UNNAMED, word

_NOTHING = MISSING | {"-", "–", "—", "."}


def matrix_edges(
    table: pd.DataFrame,
    *,
    two_mode: bool | None = None,
    decimal: str | None = None,
    delimiter: str = ",",
) -> Edges:
    """The rows' names, then those of the columns that are no row, and an edge for each cell.

    The rows' names are the index, or the first column where the index only counts. If rows and
    columns have the same names, in any order, the table is square, and if they share none it is
    two-mode. In between, the message asks for ``two_mode``, so a caller should offer it.
    ``decimal`` and ``delimiter`` tell how to read cells of text.
    """
    table = _with_row_names(table)
    rows, columns = table.index.tolist(), table.columns.tolist()
    for side, labels in (("row", table.index), ("column", table.columns)):
        for at, name in enumerate(labels):
            if name is None or name is pd.NA or name != name or name == "":
                raise ValueError(f"The matrix has no name for {side} {at + 1}.")
        if labels.has_duplicates:
            twice = labels[labels.duplicated()].tolist()[0]
            raise ValueError(f"The matrix has more than one {side} called {twice!r}.")
    cells = _cells(table, decimal, delimiter)
    cells, rows, columns = _without_totals(cells, rows, columns)
    names, column_nodes = _nodes(rows, columns, two_mode)
    sources, at = np.nonzero(cells)
    return Edges(
        np.fromiter(names, object, len(names)), sources, column_nodes[at], cells[sources, at]
    )


def _with_row_names(table: pd.DataFrame) -> pd.DataFrame:
    if table.shape[1] < 2 or not table.index.equals(pd.RangeIndex(len(table))):
        return table
    first = table.iloc[:, 0]
    if (
        not pd.api.types.is_numeric_dtype(first.infer_objects())
        or UNNAMED.fullmatch(word(table.columns[0]))
        or word(table.columns[0]) in ("id", "node")
        or sorted(map(str, first)) == sorted(map(str, table.columns[1:]))
    ):
        return table.iloc[:, 1:].set_axis(pd.Index(first), axis=0)
    return table


def _cells(table: pd.DataFrame, decimal: str | None, delimiter: str) -> np.ndarray:
    """The weights, with 0 for an empty cell."""

    def place(at: int) -> str:
        row, column = divmod(at, table.shape[1])
        return f"row {table.index.tolist()[row]!r}, column {table.columns.tolist()[column]!r}"

    if all(dtype.kind in "biuf" for dtype in table.dtypes):
        given = table.to_numpy(dtype=float, na_value=np.nan).ravel()
        cells = np.where(np.isnan(given), 0.0, given)
    else:
        given = table.to_numpy(dtype=object).ravel()
        codes, found = pd.factorize(given)
        texts = ["0" if str(cell).strip() in _NOTHING else str(cell) for cell in found]
        cells = read_numbers(
            np.array([*texts, "0"], dtype=object),  # the code of a missing cell is -1
            lambda code: place(int((codes == code).argmax())),
            decimal,
            delimiter,
        )[codes]
    for at in map(int, np.flatnonzero(~(np.isfinite(cells) & (cells >= 0)))):
        row, column = divmod(at, table.shape[1])
        if str(table.index[row]) != str(table.columns[column]):
            raise ValueError(
                f"The matrix holds {str(given[at])!r} in {place(at)}. Weights are finite "
                "numbers, not negative, with one decimal mark throughout."
            )
        cells[at] = 0  # people cross the diagonal out
    return cells.reshape(table.shape)


def _without_totals(cells: np.ndarray, rows: list, columns: list) -> tuple[np.ndarray, list, list]:
    """Drop a last row or column that is called a total and adds the others up."""
    for side, names in (("row", rows), ("column", columns)):
        named = len(names) > 2 and TOTAL.fullmatch(word(names[-1]))
        if named and np.allclose(cells[-1], cells[:-1].sum(axis=0), rtol=0.01):
            warn(f"The matrix's last {side}, {names.pop()!r}, holds totals and is dropped.")
            cells = cells[:-1]
        cells = cells.T
    return cells, rows, columns


def _nodes(rows: list, columns: list, two_mode: bool | None) -> tuple[list, np.ndarray]:
    """All names, and each column's position among them."""
    matched = match_columns(rows, columns)
    shared = [name for name, row in zip(columns, matched, strict=True) if row >= 0]
    if two_mode is None and shared and not len(shared) == len(rows) == len(columns):
        alone = [name for name, row in zip(columns, matched, strict=True) if row < 0]
        alone += [rows[at] for at in np.setdiff1d(np.arange(len(rows)), matched)]
        raise ValueError(
            f"The matrix has {shared[0]!r} as a row and as a column, but {alone[:4]} as only one "
            "of them. Mend any misspelt name. Then pass two_mode=False if a name means the same "
            "node on both sides, or two_mode=True if rows and columns are different things."
        )
    if two_mode:
        matched[:] = -1
        if not set(map(str, rows)).isdisjoint(map(str, columns)):
            rows, columns = [f"row:{r}" for r in rows], [f"column:{c}" for c in columns]
    new = np.flatnonzero(matched < 0)
    matched[new] = len(rows) + np.arange(len(new))
    return rows + [columns[at] for at in new], matched


def match_columns(rows: list, columns: list) -> np.ndarray:
    """For each column the position of the row with its name, or -1."""
    for spell in (lambda name: name, str, _as_in_r, lambda name: f"V{name}"):
        row_of = {spell(name): at for at, name in enumerate(rows)}
        for spelt in (columns, map(str, columns)):
            matched = [row_of.get(name, -1) for name in spelt]
            if sorted(matched) == list(range(len(rows))):
                return np.array(matched, dtype=np.intp)
    row_of = {str(name): at for at, name in enumerate(rows)}
    return np.array([row_of.get(str(name), -1) for name in columns], dtype=np.intp)


def _as_in_r(name: Any) -> str:
    """R rewrites the names of columns but not of rows: "Ann Lee" as Ann.Lee, and 7 as X7."""
    return re.sub(r"[^\w.]", ".", re.sub(r"^(?=[\W\d_])", "X", str(name)))
