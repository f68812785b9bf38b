"""Finds a node table's header and ids, and drops the rows that are no nodes.

Tables here are indexed by line number, for the messages.
"""

import re
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import infer_dtype

from skmemc._messages import InputError, Option, advice, warn
from skmemc._tables.frames import as_text, as_texts
from skmemc._tables.numbers import MISSING, SPREADSHEET_ERRORS, ends_in_its_sum, is_number
from skmemc._tables.rows import SAMPLE
from skmemc._tables.table import TableReader, without_notes
from skmemc._tables.words import NODE_ID, TOTAL, UNNAMED, is_named_like_an_id, word

_NO_ID = re.compile(r"|-|[(\[].*[)\]]|(?i:units?|text|string|id|name)")
_NEO4J_ID = re.compile(r"(.*):ID(?:\((.*)\))?(\{.*\})?")
_NEO4J_TYPE = re.compile(r"(?<=.):\w+(\[\])?(\{.*\})?$|^:")
# What R and pandas call row numbers after the table has been read and saved again.
_ROW_NUMBERS = re.compile(rf"{UNNAMED.pattern}|x|x?1|index|no|nr|row(names?|id)?")


def node_cells(
    reader: TableReader, id_column: str | int | None, header: bool | None
) -> tuple[pd.DataFrame, pd.Index]:
    """Return a file's cells as text, and each row's id."""
    if header is None:
        header = _has_header(list(reader.top.values()), id_column)
    table = without_notes(reader.read(header))
    if {"_id", "_start"} <= set(table):  # Neo4j's APOC puts the edges below and to the right.
        table = table.loc[table["_start"] == "", :"_start"].iloc[:, :-1]
    at = _find_ids(table, id_column)
    return _split_ids(_one_row_each(_without_strays(table, at), at), at)


def indexed_by_id(table: pd.DataFrame, id_column: str | int | None) -> pd.DataFrame:
    """Index an already typed table, such as Parquet's, by its ids as text."""
    if not table.index.equals(pd.RangeIndex(len(table))) or table.index.name is not None:
        names = ["" if name is None or name in table else name for name in table.index.names]
        table = table.reset_index(names=names, allow_duplicates=True)
    table = table.set_axis(pd.RangeIndex(1, len(table) + 1))
    at = _find_ids(table, id_column)
    table.isetitem(at, as_texts(table.iloc[:, at]))
    cells, ids = _split_ids(_one_row_each(table, at), at)
    for name, column in cells.items():
        if column.dtype == object and infer_dtype(column) == "integer":
            cells[name] = pd.array(column.tolist())  # Or the gaps would make floats of them.
    return cells.set_axis(ids).infer_objects()


def _has_header(top: list[list[str]], id_column: str | int | None) -> bool:
    """Tell whether the first row is a header. Raise if it looks like the rows below it."""
    first, below = top[0], top[1:]
    if isinstance(id_column, str) or any(NODE_ID.fullmatch(word(name)) for name in first):
        return True
    is_neo4j = any(":ID" in name for name in first)
    if is_neo4j or (not first[0] and any(row[0] for row in below)):
        return True
    under = [{row[at] for row in below if at < len(row)} - MISSING for at in range(len(first))]
    pairs = [(name, cells) for name, cells in zip(first, under, strict=True) if name and cells]
    numeric = [name for name, cells in pairs if all(map(is_number, cells))]
    if any(not is_number(name) and name not in MISSING for name in numeric):
        return True
    if pairs and is_number(pairs[0][0]):
        return False
    shapes = [{re.sub(r"\d+", "0", cell) for cell in cells} for _, cells in pairs]
    if any(re.sub(r"\d+", "0", name) in s for (name, _), s in zip(pairs, shapes, strict=True)):
        raise InputError(
            f"the first row ({first!s:.200}) may be a header or a node.",
            *advice("Pass {header} or {header}.", True, False),
        )
    return True


def _without_strays(table: pd.DataFrame, at: int) -> pd.DataFrame:
    """Drop a row of units under the header, and one of totals at the end."""
    if len(table) < 3:
        return table
    ids, cells = table.iloc[:, at].to_numpy(), np.delete(table.to_numpy(), at, axis=1)
    between = (set(column[1:-1][:SAMPLE]) - MISSING for column in cells.T)
    numeric = np.array([all(map(is_number, texts)) for texts in between], dtype=bool)

    units = set(cells[0, numeric]) - MISSING
    has_units = _NO_ID.fullmatch(ids[0]) and units and not any(map(is_number, units))
    has_totals = all(
        not cell or TOTAL.fullmatch(word(cell)) for cell in (ids[-1], *cells[-1, ~numeric])
    )
    if has_totals and ids[-1]:  # a node may be called Total
        has_totals = any(ends_in_its_sum(*pd.factorize(column)) for column in cells.T[numeric])

    lines = [table.index[end] for end, stray in ((0, has_units), (-1, has_totals)) if stray]
    for line in lines:
        warn(f"Line {line} ({table.loc[line].tolist()!s:.200}) is no node and is dropped.")
    return table.drop(index=lines)


def _find_ids(table: pd.DataFrame, id_column: str | int | None) -> int:
    """Return the position of the column of ids."""
    if not len(table):
        raise ValueError("there are no nodes in it.")
    names = table.columns.tolist()
    if id_column in names:
        return names.index(id_column)
    if re.fullmatch("[0-9]+", str(id_column)) and int(str(id_column)) < len(names):
        return int(str(id_column))
    if id_column is not None and str(id_column) in names:
        return names.index(str(id_column))
    if id_column is not None:
        raise InputError(Option("id_column", id_column), f" is none of the columns {names}.")

    named = [at for at, name in enumerate(names) if _NEO4J_ID.fullmatch(str(name))][:1]
    named = named or [at for at, name in enumerate(names) if NODE_ID.fullmatch(word(name))]
    if not named and {"name", "shared name"} <= set(names[1:]) and table["name"].is_unique:
        return names.index("name")  # Cytoscape's edge table refers to nodes by this.
    at, *rivals = named or [0, *_rivals_of_row_numbers(table)]
    if rivals and (names[at], names[rivals[0]]) != ("Vertex", "ID"):  # NodeXL has both.
        warn(
            f"The ids are taken from the column {names[at] or at!r}. If they are in "
            f"{names[rivals[0]]!r},",
            *advice("pass {id_column}.", names[rivals[0]]),
        )
    return at


def _one_row_each(table: pd.DataFrame, at: int) -> pd.DataFrame:
    """Refuse rows without an id, or that share one. Exact copies are dropped."""
    ids = table.iloc[:, at]
    remedy = *advice("Mend it, or pass {id_column} if the ids are not in"), f" {ids.name!r}."
    # One NA may be a name.
    missing = ids.isin({"", *SPREADSHEET_ERRORS}) | (ids.isin(MISSING) & ids.duplicated(keep=False))
    if missing.any():
        line = missing.idxmax()
        found = f", only {ids[line]!r}" if ids[line] else ""
        raise InputError(
            f"line {line} has no id{found}. The id is missing in {missing.sum():,} of the "
            f"{len(ids):,} rows.",
            *remedy,
        )
    if ids.is_unique:
        return table
    copies = table.set_axis(range(table.shape[1]), axis=1).map(as_text).duplicated()
    clashes = ids[~copies & ids.duplicated()]
    if len(clashes):
        first, line = (ids == clashes.iloc[0]).idxmax(), clashes.index[0]
        raise InputError(
            f"lines {first} and {line} differ but have the same id, {ids[line]!r}.", *remedy
        )
    warn(f"Line {copies.idxmax()} repeats an earlier one. All such rows are dropped.")
    return table[~copies]


def _split_ids(table: pd.DataFrame, ids: int) -> tuple[pd.DataFrame, pd.Index]:
    """Return the table without its ids and any row numbers in front of them, and the ids."""
    title, keys = table.columns[ids], table.iloc[:, ids].tolist()
    if neo4j := _NEO4J_ID.fullmatch(str(title)):
        title, keys = neo4j[1], [f"{neo4j[2]}:{key}" for key in keys] if neo4j[2] else keys
    names: dict[int, Any] = {}
    for at, name in enumerate(table.columns):
        if at == ids or (at < ids and _holds_row_numbers(table, at, UNNAMED)):
            continue
        if neo4j:
            if name.endswith(":IGNORE"):
                continue
            name = _NEO4J_TYPE.sub("", name)
        if name in names.values():
            raise ValueError(f"more than one column is called {name!r}. Rename one.")
        names[at] = f"Unnamed: {at}" if name == "" else name
    others = table.iloc[:, list(names)].set_axis(list(names.values()), axis=1)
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
