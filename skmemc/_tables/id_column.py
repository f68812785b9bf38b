"""Which column of a node table holds the ids."""

import re
from collections.abc import Collection
from types import EllipsisType
from typing import Any

import pandas as pd

from skmemc._messages import InputError, Option, advice, warn
from skmemc._tables.frames import as_texts
from skmemc._tables.numbers import is_date, is_number
from skmemc._tables.spelling import folded, word
from skmemc._tables.words import NODE_ID, UNNAMED, annotated, is_named_like_an_id

# A name or number. None is the usual column, False is none, and ... is the usual one if any.
IdColumn = str | int | EllipsisType | None

# What R and pandas call row numbers after the table has been read and saved again.
_ROW_NUMBERS = re.compile(rf"{UNNAMED.pattern}|x|x?1|index|no|nr|row(names?|id)?")


def find_ids(table: pd.DataFrame, id_column: IdColumn, texts: Collection[str]) -> int | None:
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


def beside_the_ids(names: list[str], given: list[Any]) -> list[int]:
    """Return the columns that cannot turn out to hold the ids, and are none of those `given`."""
    keys = {*map(folded, given), "name"}
    return [
        at
        for at, name in enumerate(names)
        if at > 1 and keys.isdisjoint([folded(name), str(at)]) and not _is_called_id(name)
    ]


def _is_called_id(name: Any) -> bool:
    is_usual = NODE_ID.fullmatch(word(name)) or annotated(name).role == "id"
    return bool(is_usual) or is_named_like_an_id(name)


def holds_row_numbers(table: pd.DataFrame, at: int, title: re.Pattern[str]) -> bool:
    name = table.columns[at]
    if not isinstance(name, str) or not title.fullmatch(word(name)):
        return False
    return all(str(cell).isdecimal() for cell in table.iloc[:, at])


def _rivals_of_row_numbers(table: pd.DataFrame) -> list[int]:
    """Return the columns that may hold the ids, if the first holds saved row numbers.

    A rival that holds the same numbers in other rows is an error, since nothing later would show
    that the wrong column was taken.
    """
    if not holds_row_numbers(table, 0, _ROW_NUMBERS):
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
