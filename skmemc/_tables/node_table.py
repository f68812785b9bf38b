"""Finds a node table's header and ids.

Tables here are indexed by line number, for the messages.
"""

import re
from collections.abc import Collection
from types import EllipsisType
from typing import Any

import pandas as pd
from pandas.api.types import infer_dtype

from skmemc._messages import InputError, Option, advice, warn
from skmemc._tables.cells import Cells
from skmemc._tables.frames import as_text, as_texts
from skmemc._tables.missing import MISSING, SPREADSHEET_ERRORS
from skmemc._tables.numbers import is_date, is_number
from skmemc._tables.odd_ids import warn_of_odd_ids
from skmemc._tables.spelling import folded, word
from skmemc._tables.strays import without_strays
from skmemc._tables.table import Numbers, Table
from skmemc._tables.words import NODE_ID, UNNAMED, annotated, is_named_like_an_id, named_ends

# A name or number. None is the usual column, False is none, and ... is the usual one if any.
IdColumn = str | int | EllipsisType | None

# What R and pandas call row numbers after the table has been read and saved again.
_ROW_NUMBERS = re.compile(rf"{UNNAMED.pattern}|x|x?1|index|no|nr|row(names?|id)?")


def node_cells(
    table: Table,
    id_column: IdColumn,
    header: bool | None,
    decimal: str | None,
    texts: Collection[str],
) -> tuple[pd.DataFrame, pd.Index]:
    """Return a file's cells and each row's id. Only plain numbers outside `texts` are not text."""
    header = _has_header(table, id_column) if header is None else bool(header)
    table.warn_of_titles()
    table.warn_of_short_rows(header)
    others = _beside_the_ids(table.names(header), [id_column, *texts]) if header else []
    cells = table.read(header, numbers=Numbers(others, decimal, keep_codes=True))
    frame = _without_edges(table.frame(cells, header))
    at = _find_ids(frame, id_column, texts)
    names = frame.columns.tolist() if header else []
    kept = without_strays(Cells.of(frame), [] if at is None else [at], names, "node").lines
    return _split_ids(frame.loc[kept] if len(kept) < len(frame) else frame, at)


def indexed_by_id(table: pd.DataFrame, id_column: IdColumn, texts: Collection[str]) -> pd.DataFrame:
    """Index an already typed table, such as Parquet's, by its ids as text."""
    if not table.index.equals(pd.RangeIndex(len(table))) or table.index.name is not None:
        names = ["" if name is None or name in table else name for name in table.index.names]
        table = table.reset_index(names=names, allow_duplicates=True)
    table = table.set_axis(pd.RangeIndex(1, len(table) + 1))
    at = _find_ids(table, id_column, texts)
    if at is not None:
        table.isetitem(at, as_texts(table.iloc[:, at]))
    cells, ids = _split_ids(table, at)
    for name, column in cells.items():
        if column.dtype == object and infer_dtype(column) == "integer":
            cells[name] = pd.array(column.tolist())  # Or the missing ones would make floats.
    return cells.set_axis(ids).infer_objects()


def _has_header(table: Table, id_column: IdColumn) -> bool:
    """A table of nodes has a header, unless its first row looks like those below it."""
    first = table.first_row
    if isinstance(id_column, str) or table.has_header() is not False:
        return True
    if is_number(next(filter(None, first))):
        return False
    raise InputError(
        f"the first row ({first!s:.200}) may be a header or a node.",
        *advice("Pass {header} or {header}.", True, False),
    )


def _beside_the_ids(names: list[str], given: list[Any]) -> list[int]:
    """Return the columns that cannot turn out to hold the ids, and are none of those `given`."""
    keys = {*map(folded, given), "name"}
    return [
        at
        for at, name in enumerate(names)
        if at > 1 and keys.isdisjoint([folded(name), str(at)]) and not _is_called_id(name)
    ]


def _without_edges(table: pd.DataFrame) -> pd.DataFrame:
    """Drop the edges that a graph database exports below its nodes and to the right of them."""
    ends = named_ends(table.columns.tolist())
    if not ends or min(ends) == 0:
        return table
    is_node, is_edge = (as_texts(table.iloc[:, at]) != "" for at in (0, ends[0]))
    if is_edge.any() and (is_node != is_edge).all():
        return table[is_node].iloc[:, : min(ends)]
    return table


def _is_called_id(name: Any) -> bool:
    is_usual = NODE_ID.fullmatch(word(name)) or annotated(name).role == "id"
    return bool(is_usual) or is_named_like_an_id(name)


def _find_ids(table: pd.DataFrame, id_column: IdColumn, texts: Collection[str]) -> int | None:
    """Return the position of the column of ids, or None if there is none."""
    if not len(table):
        raise ValueError("there are no nodes in it.")
    if id_column is False:
        return None
    names = table.columns.tolist()
    if id_column is not None and id_column is not ...:
        return _position(id_column, names)

    named = [at for at, name in enumerate(names) if annotated(name).role == "id"][:1]
    named = named or [at for at, name in enumerate(names) if NODE_ID.fullmatch(word(name))]
    if not named and {"name", "shared name"} <= set(names[1:]) and table["name"].is_unique:
        return names.index("name")  # Cytoscape's edge table refers to nodes by this.
    if not named and id_column is ... and (str(names[0]) in texts or not _holds_ids(table)):
        return None
    at, *rivals = named or [0, *_rivals_of_row_numbers(table)]
    # Beside "Vertex", a plain "ID" numbers the rows.
    if rivals and (word(names[at]), word(names[rivals[0]])) != ("vertex", "id"):
        warn(
            f"The ids are taken from the column {names[at] or at!r}. If they are in "
            f"{names[rivals[0]]!r},",
            *advice("pass {id_column}.", names[rivals[0]]),
        )
    return at


def _position(id_column: str | int, names: list[Any]) -> int:
    if id_column in names:
        return names.index(id_column)
    if re.fullmatch("[0-9]+", str(id_column)) and int(id_column) < len(names):
        return int(id_column)
    if folded(id_column) in (spellings := list(map(folded, names))):
        return spellings.index(folded(id_column))
    raise InputError(Option("id_column", id_column), f" is none of the columns {names}.")


def _holds_ids(table: pd.DataFrame) -> bool:
    """Whether the first column names the rows, and is not itself the data."""
    name, ids = table.columns[0], as_texts(table.iloc[:, 0])
    if table.shape[1] == 1 or not ids.is_unique or (ids == "").any():
        return False
    if isinstance(name, str) and (UNNAMED.fullmatch(word(name)) or word(name) == "name"):
        return True
    is_data = (" " in text or is_number(text) or is_date(text) for text in ids)
    return _is_called_id(name) or not any(is_data)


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
        if at == ids or (at < (ids or 0) and _holds_row_numbers(table, at, UNNAMED)):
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


def _holds_row_numbers(table: pd.DataFrame, at: int, title: re.Pattern[str]) -> bool:
    name = table.columns[at]
    if not isinstance(name, str) or not title.fullmatch(word(name)):
        return False
    return all(str(cell).isdecimal() for cell in table.iloc[:, at])


def _rivals_of_row_numbers(table: pd.DataFrame) -> list[int]:
    """Return the columns that may hold the ids, if the first holds saved row numbers.

    A rival that holds the same numbers in other rows is an error, since nothing later would show
    that the wrong column was taken.
    """
    if not _holds_row_numbers(table, 0, _ROW_NUMBERS):
        return []
    numbers, rivals = as_texts(table.iloc[:, 0]), []
    for at, name in enumerate(table.columns[1:], 1):
        is_named = is_named_like_an_id(name) or word(name) == "name"
        column = as_texts(table.iloc[:, at]) if at == 1 or is_named else numbers
        if not column.is_unique or column.equals(numbers):
            continue
        is_number_too = column.isin(set(numbers))
        if is_number_too.mean() > (0 if is_named else 0.5) and "rank" not in word(name):
            raise InputError(
                f"the first column seems only to count the rows, and {name!r} holds such numbers "
                "too.",
                *advice("Say which has the ids: pass {id_column} or {id_column}.", name, 0),
            )
        is_text = at == 1 and not any(map(is_number, column))
        if is_text or word(name).endswith("id") or word(name) == "name":
            rivals.append(at)
    return rivals
