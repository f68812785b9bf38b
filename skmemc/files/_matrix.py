"""The edges in a table with named rows and columns, be it a DataFrame or from a file."""

from __future__ import annotations

import re
from typing import Any

import numpy as np
import pandas as pd

from skmemc.files._edges import Edges, kept_apart
from skmemc.files._matrix_cells import (
    looks_square,
    name_column,
    named_by,
    weights_of,
    wordy_columns,
)
from skmemc.files._messages import warn
from skmemc.files._words import TOTAL, tidy, word


def matrix_edges(
    table: pd.DataFrame,
    *,
    two_mode: bool | None = None,
    decimal: str | None = None,
    delimiter: str = ",",
) -> Edges:
    """The rows' names, then those of the columns that are no row, and an edge for each cell.

    The rows' names are the index, or a column where the index only counts. If rows and
    columns have the same names, in any order, the table is square, and if they share none it is
    two-mode. In between, the message asks for ``two_mode``, so a caller should offer it.
    ``decimal`` and ``delimiter`` tell how to read cells of text.
    """
    if table.shape[1] > 1 and table.index.equals(pd.RangeIndex(len(table))):
        names_at = name_column(table)
        table = table if names_at is None else named_by(table, names_at)
    table = _without_remarks(table)
    rows, columns = table.index.tolist(), table.columns.tolist()
    for side, labels in (("row", table.index), ("column", table.columns)):
        for at, name in enumerate(labels):
            if name is None or name is pd.NA or name != name or name == "":
                raise ValueError(f"The matrix has no name for {side} {at + 1}.")
        if labels.has_duplicates:
            twice = labels[labels.duplicated()].tolist()[0]
            raise ValueError(f"The matrix has more than one {side} called {twice!r}.")
    cells = weights_of(table, decimal, delimiter)
    cells, rows, columns = _without_totals(cells, rows, columns)
    unnamed = not two_mode and rows == list(range(len(columns))) and looks_square(cells)
    if unnamed and (match_columns(rows, columns) < 0).any():
        rows = columns  # saved without the rows' names
    names, column_nodes = _nodes(rows, columns, two_mode)
    sources, targets = np.nonzero(cells)
    return Edges(
        np.fromiter(names, object, len(names)),
        sources,
        column_nodes[targets],
        cells[sources, targets],
    )


def _without_remarks(table: pd.DataFrame) -> pd.DataFrame:
    remarks = wordy_columns(table) & ~table.columns.isin(table.index.tolist())
    if not remarks.any() or remarks.all():
        return table
    warn(f"The matrix's columns {table.columns[remarks].tolist()} hold words and are dropped.")
    return table.loc[:, ~remarks]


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
        rows, columns = kept_apart(row=rows, column=columns)
    new = np.flatnonzero(matched < 0)
    matched[new] = len(rows) + np.arange(len(new))
    return rows + [columns[at] for at in new], matched


def match_columns(rows: list, columns: list) -> np.ndarray:
    """For each column the position of the row with its name, or -1."""
    row_of = {_as_text(name): at for at, name in enumerate(rows)}  # a header is text, even for 7
    as_written = [row_of.get(_as_text(name), -1) for name in columns]
    if -1 in as_written:
        # A looser spelling counts only if it finds every row. R calls unnamed columns V1, V2, ...
        for spell in (str, _as_in_r, "V{}".format):
            row_of = {_loosely(spell(name)): at for at, name in enumerate(rows)}
            matched = [row_of.get(_loosely(str(name)), -1) for name in columns]
            if sorted(matched) == list(range(len(rows))):
                return np.array(matched, dtype=np.intp)
    return np.array(as_written, dtype=np.intp)


def _as_text(name: Any) -> str:
    return str(name).removesuffix(".0") if isinstance(name, float) else str(name)


def _loosely(name: str) -> str:
    """pandas reads the row "007" as 7, and keeps the zeros and the padding in the header."""
    return re.sub(r"^0*(\d+)(\.0)?$", r"\1", tidy(name).casefold())


def _as_in_r(name: Any) -> str:
    """R rewrites the names of columns but not of rows: "Ann Lee" as Ann.Lee, and 7 as X7."""
    return re.sub(r"[^\w.]", ".", re.sub(r"^(?=[\W\d_])", "X", str(name)))
