"""Reads a table with a row for each node, and sets its ids apart.

Tables here are indexed by line number, for the messages.
"""

from collections.abc import Collection
from typing import Any

import pandas as pd
from pandas.api.types import infer_dtype

from skmemc._messages import InputError, advice, warn
from skmemc._tables.cells import Cells
from skmemc._tables.frames import as_text, as_texts
from skmemc._tables.id_column import IdColumn, beside_the_ids, find_ids, holds_row_numbers
from skmemc._tables.missing import MISSING, SPREADSHEET_ERRORS
from skmemc._tables.numbers import is_number
from skmemc._tables.odd_ids import warn_of_odd_ids
from skmemc._tables.strays import without_strays
from skmemc._tables.table import Numbers, Table
from skmemc._tables.words import UNNAMED, annotated, named_ends


def node_cells(
    table: Table,
    id_column: IdColumn,
    header: bool | None,
    decimal: str | None,
    texts: Collection[str],
) -> tuple[pd.DataFrame, pd.Index]:
    """Return a file's cells and each row's id. Only plain numbers outside `texts` are not text."""
    header = _has_header(table, id_column) if header is None else bool(header)
    table.warn_of_doubtful_rows(header)
    others = beside_the_ids(table.names(header), [id_column, *texts]) if header else []
    cells = table.read(header, numbers=Numbers(others, decimal, keep_codes=True))
    frame = _without_edges(table.frame(cells, header))
    at = find_ids(frame, id_column, texts)
    names = frame.columns.tolist() if header else []
    kept = without_strays(Cells.of(frame), [] if at is None else [at], names, "node").lines
    return _split_ids(frame.loc[kept] if len(kept) < len(frame) else frame, at)


def indexed_by_id(table: pd.DataFrame, id_column: IdColumn, texts: Collection[str]) -> pd.DataFrame:
    """Index an already typed table, such as Parquet's, by its ids as text."""
    if not table.index.equals(pd.RangeIndex(len(table))) or table.index.name is not None:
        names = ["" if name is None or name in table else name for name in table.index.names]
        table = table.reset_index(names=names, allow_duplicates=True)
    table = table.set_axis(pd.RangeIndex(1, len(table) + 1))
    at = find_ids(table, id_column, texts)
    if at is not None:
        table.isetitem(at, as_texts(table.iloc[:, at]))
    cells, ids = _split_ids(table, at)
    for name, column in cells.items():
        if column.dtype == object and infer_dtype(column) == "integer":
            cells[name] = pd.array(column.tolist())  # Or the missing ones would make floats.
    return cells.set_axis(ids).infer_objects()


def _has_header(table: Table, id_column: IdColumn) -> bool:
    """A table of nodes has a header, unless its first row looks like those below it."""
    first = table.first.cells
    if isinstance(id_column, str) or table.has_header() is not False:
        return True
    if is_number(next(filter(None, first))):
        return False
    raise InputError(
        f"the first row ({first!s:.200}) may be a header or a node.",
        *advice("Pass {header} or {header}.", True, False),
    )


def _without_edges(table: pd.DataFrame) -> pd.DataFrame:
    """Drop the edges that a graph database exports below its nodes and to the right of them."""
    ends = named_ends(table.columns.tolist())
    if not ends or min(ends) == 0:
        return table
    is_node, is_edge = (as_texts(table.iloc[:, at]) != "" for at in (0, ends[0]))
    if is_edge.any() and (is_node != is_edge).all():
        return table[is_node].iloc[:, : min(ends)]
    return table


def _one_row_each(table: pd.DataFrame, at: int) -> pd.DataFrame:
    """Refuse rows without an id, or that share one. Exact copies are dropped."""
    ids = table.iloc[:, at]
    remedy = *advice("Correct it, or pass {id_column} if the ids are not in"), f" {ids.name!r}."
    is_shared = ids.duplicated(keep=False)
    missing = ids.isin({"", *SPREADSHEET_ERRORS}) | (
        ids.isin(MISSING) & is_shared
    )  # One NA may be a name.
    if missing.any():
        line = missing.idxmax()
        found = f", only {ids[line]!r}" if ids[line] else ""
        raise InputError(
            f"line {line} has no id{found}. The id is missing in {missing.sum():,} of the "
            f"{len(ids):,} rows.",
            *remedy,
        )
    if not is_shared.any():
        return table
    copies = table[is_shared].set_axis(range(table.shape[1]), axis=1).map(as_text).duplicated()
    clashes = ids[is_shared][~copies & ids[is_shared].duplicated()]
    if len(clashes):
        first, line = (ids == clashes.iloc[0]).idxmax(), clashes.index[0]
        raise InputError(
            f"lines {first} and {line} differ but have the same id, {ids[line]!r}.", *remedy
        )
    warn(f"Line {copies.idxmax()} repeats an earlier one. All such rows are dropped.")
    return table.drop(index=copies.index[copies])


def _split_ids(table: pd.DataFrame, ids: int | None) -> tuple[pd.DataFrame, pd.Index]:
    """Return the table without its ids and any row numbers in front of them, and the ids."""
    title: Any = "row"
    keys = list(map(str, range(len(table))))
    if ids is not None:
        table = _one_row_each(table, ids)
        title, keys = table.columns[ids], table.iloc[:, ids].tolist()
        warn_of_odd_ids(keys, f"the column {title or ids!r}")
    if is_annotated := (parts := annotated(title)).role == "id":
        title, keys = parts.name, [f"{parts.group}:{key}" for key in keys] if parts.group else keys
    names: dict[Any, int] = {}
    for at, name in enumerate(table.columns):
        if at == ids or (at < (ids or 0) and holds_row_numbers(table, at, UNNAMED)):
            continue
        if is_annotated:
            if annotated(name).role == "ignore":
                continue
            name = annotated(name).name or name.lstrip(":")
        if name in names:
            raise ValueError(f"more than one column is called {name!r}. Rename one.")
        names[f"Unnamed: {at}" if name == "" else name] = at
    others = table.iloc[:, list(names.values())].set_axis(list(names), axis=1)
    return others, pd.Index(keys, name=title if isinstance(title, str) and title else None)
