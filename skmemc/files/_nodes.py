"""A table of what is known of each node."""

from __future__ import annotations

import re
from typing import Any

import numpy as np
import pandas as pd

from skmemc.files._column_types import typed
from skmemc.files._messages import naming, warn
from skmemc.files._numbers import MISSING, check_decimal, ends_in_its_sum, is_number
from skmemc.files._rows import SAMPLE, check_layout
from skmemc.files._source import Source
from skmemc.files._table import Table, without_notes
from skmemc.files._text import Text
from skmemc.files._words import NODE_ID, TOTAL, UNNAMED, word

_NO_ID = re.compile(r"|-|[(\[].*[)\]]|(?i:units?|text|string|id|name)")


def read_nodes(
    path: Source,
    *,
    id_column: str | int | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
) -> pd.DataFrame:
    """Read a table with a row for each node.

    Whatever is left out is worked out from the file, and where the file does not tell, the
    message names the argument that settles it.

    Parameters
    ----------
    path : path-like or open file
        Text, which may be compressed with gzip, or an ``.xlsx`` workbook.
    id_column : str or int, optional
        The name or number of the column of ids: by default ``id`` or ``node``, or else the first.
    header : bool, optional
        Whether the first row names the columns. If not, they are numbered from 0.
    delimiter : str, optional
        What separates the columns.
    encoding : str, optional
        The text encoding.
    decimal : {".", ","}, optional
        The decimal mark.
    sheet : str, optional
        The name of the workbook's sheet.

    Returns
    -------
    pandas.DataFrame
        Indexed by id, as text, like the nodes of :meth:`Graph.read_edges`. Columns of numbers,
        dates and truth values have those types. An empty cell is a missing value.

    Examples
    --------
    >>> from io import StringIO
    >>> from skmemc import read_nodes
    >>> people = read_nodes(StringIO("id;height;side\\n007;1,83;left\\n7;1,6;\\n"))
    >>> people["height"].to_dict()
    {'007': 1.83, '7': 1.6}
    """
    check_layout(header, delimiter)
    check_decimal(decimal)
    with naming(path):
        found = Table(Text(path, encoding, sheet), delimiter)
        if header is None:
            header = _has_header(list(found.top.values()), id_column)
        table = without_notes(found.read(header))
        if table.empty:
            raise ValueError("there are no nodes in it.")
        at = _find_ids(table) if id_column is None else _given_ids(table, id_column)
        table = _one_row_each(_without_strays(table, at), at)
        columns = {
            name: typed(table.iloc[:, other], decimal, found.rows.delimiter)
            for other, name in _other_columns(table, at).items()
        }
    name = table.columns[at] if header and table.columns[at] else None
    return pd.DataFrame(columns, index=pd.Index(table.iloc[:, at].tolist(), name=name))


def _has_header(top: list[list[str]], id_column: str | int | None) -> bool:
    first, below = top[0], top[1:]
    if isinstance(id_column, str) or any(NODE_ID.fullmatch(word(name)) for name in first):
        return True
    if not first[0] and any(row[0] for row in below):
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
        raise ValueError(
            f"the first row ({first!s:.200}) may be a header or a node. Pass header=True or "
            "header=False."
        )
    return True


def _given_ids(table: pd.DataFrame, id_column: str | int) -> int:
    names = table.columns.tolist()
    if id_column in names:
        return names.index(id_column)
    if isinstance(id_column, int) and 0 <= id_column < len(names):
        return id_column
    raise ValueError(f"id_column={id_column!r} is none of the columns {names}.")


def _find_ids(table: pd.DataFrame) -> int:
    names = table.columns.tolist()
    named = [at for at, name in enumerate(names) if NODE_ID.fullmatch(word(name))]
    if named:
        at, rivals = named[0], named[1:]
    elif _counts_rows(table, 0) and len(names) > 1 and table.iloc[:, 1].is_unique:
        # The row numbers that pandas and R save may be the ids, or stand in front of them.
        texts = not any(map(is_number, table.iloc[:, 1])) or word(names[1]).endswith("id")
        at, rivals = 0, [1] if texts else []
    else:
        return 0
    if rivals:
        warn(
            f"The ids are taken from the column {names[at] or at!r}. If they are in "
            f"{names[rivals[0]]!r}, pass id_column={names[rivals[0]]!r}."
        )
    return at


def _counts_rows(table: pd.DataFrame, at: int) -> bool:
    return bool(UNNAMED.fullmatch(word(table.columns[at]))) and all(
        map(str.isdecimal, table.iloc[:, at])
    )


def _other_columns(table: pd.DataFrame, ids: int) -> dict[int, Any]:
    """The names by position, less the row numbers that were saved in front of the ids."""
    names: dict[int, Any] = {}
    for at, name in enumerate(table.columns):
        if at != ids and not (at < ids and _counts_rows(table, at)):
            if name in names.values():
                raise ValueError(f"more than one column is called {name!r}. Rename one.")
            names[at] = f"Unnamed: {at}" if name == "" else name
    return names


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


def _one_row_each(table: pd.DataFrame, at: int) -> pd.DataFrame:
    ids = table.iloc[:, at]
    advice = f"Mend it, or pass id_column= if the ids are not in the column {ids.name!r}."
    if (ids == "").any():
        raise ValueError(f"line {(ids == '').idxmax()} has no id. {advice}")
    if ids.is_unique:
        return table
    copies = table.set_axis(range(table.shape[1]), axis=1).duplicated()
    clashes = ids[~copies & ids.duplicated()]
    if len(clashes):
        first = (ids == clashes.iloc[0]).idxmax()
        raise ValueError(
            f"lines {first} and {clashes.index[0]} differ but have the same id, "
            f"{clashes.iloc[0]!r}. {advice}"
        )
    warn(f"Line {copies.idxmax()} repeats an earlier one. All such rows are dropped.")
    return table[~copies]
