"""Which columns of a table hold the edges' ends and weights, for a DataFrame and a file alike."""

from __future__ import annotations

import re
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from skmemc.files._edge_weight_column import KINDS, are_times, find_weight, mostly
from skmemc.files._messages import warn
from skmemc.files._numbers import is_number
from skmemc.files._rows import SAMPLE
from skmemc.files._words import ROW_NUMBER, TIME, UNNAMED, WEIGHT, names_the_ends, word

_RELATION = re.compile(r"(edge)?(relation(ship)?|interaction|predicate)(type)?|(edge)?type")


class EdgeColumns(NamedTuple):
    """Positions, counting from 0."""

    source: int
    target: int
    weight: int | None


def edge_columns(table: pd.DataFrame, *, columns: Any = None, weight: Any = None) -> EdgeColumns:
    """Choose by the columns' names and first `SAMPLE` rows, and raise where they do not tell.

    ``columns`` is the user's pair of names or positions for the two ends, and ``weight`` a name,
    a position or False. The messages name both arguments, so a caller should offer both.
    """
    names = list(table.columns)
    if len(names) < 2:
        raise ValueError(f"A table of edges needs two columns of nodes, got {names}.")
    # As text, so that a DataFrame shows no more than the file that it would be saved to.
    values = [
        [text for cell in column.dropna() if (text := str(cell).strip())]
        for _, column in table.head(SAMPLE).items()
    ]
    if columns is None:
        taken = [at for at, name in enumerate(names) if isinstance(weight, str) and name == weight]
        ends = _find_ends(names, values, taken)
    else:
        ends = _given_ends(columns, names)
    others = [at for at in range(len(names)) if at not in ends]
    if weight is None:
        rest = [at for at in others if at > min(ends) or not _counts_rows(names[at], values[at])]
        column = find_weight(names, values, rest)
    else:
        column = None if weight is False else _given_weight(weight, names, others)
    return EdgeColumns(ends[0], ends[1], column)


def _positions(column: Any, names: list[Any]) -> list[int]:
    """The columns of this name, or else the one with this number."""
    named = [at for at, name in enumerate(names) if name == column]
    if isinstance(column, str) and not named:  # STRING's first is called #node1
        named = [at for at, name in enumerate(names) if str(name).lstrip("#%") == column]
    return named or [at for at in range(len(names)) if at == column]


def _given_ends(columns: Any, names: list[Any]) -> list[int]:
    pair = list(columns) if isinstance(columns, list | tuple | np.ndarray | pd.Index) else []
    ends = [at for column in pair for at in _positions(column, names)]
    if not len(pair) == len(ends) == len(set(ends)) == 2:
        raise ValueError(
            f"columns={columns!r} must be two of {names}, by name or by number from 0."
        )
    return ends


def _given_weight(weight: Any, names: list[Any], others: list[int]) -> int:
    found = others[:1] if weight is True else _positions(weight, names)
    if len(found) != 1 or found[0] not in others:
        raise ValueError(
            f"weight={weight!r} is none of the columns beside the nodes, which are "
            f"{[names[at] for at in others]}."
        )
    return found[0]


def _find_ends(names: list[Any], values: list[list[str]], taken: list[int]) -> list[int]:
    words = [word(name) for name in names]
    used = [at for at in range(len(names)) if values[at]]
    named = [at for at in used if not UNNAMED.fullmatch(words[at])]
    rest = [at for at in named if not (WEIGHT.fullmatch(words[at]) or TIME.fullmatch(words[at]))]
    rest = [at for at in rest if at not in taken]
    if ends := names_the_ends(names):
        # In "person, firm, from, to" the last two are a span of time.
        span = words[ends[0]] == "from" and all(are_times(values[at]) for at in ends)
        if not span or sum(at < min(ends) for at in rest) < 2:
            return ends
    if len(rest) > 2 and _RELATION.fullmatch(words[rest[1]]):  # "subject, predicate, object"
        first, third = values[rest[0]], values[rest[2]]
        if _linked(first, third) or not mostly(is_number, third):
            del rest[1]
    weightless = [at for at in named if words[at] != "weight"]
    ends = next(found for found in (rest, weightless, used, [0, 1]) if len(found) >= 2)[:2]

    advice = f"Pass columns= with the two of {names} that hold the nodes."
    if _has_stray_end(words, values, ends):
        raise ValueError(f"The header names only one of source and target. {advice}")
    if len(rest) > 2 and ROW_NUMBER.fullmatch(words[ends[0]]):
        _check_ids([names[at] for at in rest], [values[at] for at in rest], advice)
    return ends


def _has_stray_end(words: list[str], values: list[list[str]], ends: list[int]) -> bool:
    """Whether a lone "source" or "target" speaks against these ends."""
    first, second = (values[at] for at in ends)
    for lone in (at for at, name in enumerate(words) if name in ("source", "target")):
        if lone in ends:
            if len(words) > 2 and any(words[at] in KINDS for at in ends):
                return True
        # Otherwise it is something else, such as who reported the edge.
        elif not _linked(first, second) or _linked(values[lone], first + second):
            return True
    return False


def _check_ids(names: list[Any], values: list[list[str]], advice: str) -> None:
    """A first column called id may hold nodes, or the ids of the edges."""
    ids, second, third = values[:3]
    if len(set(ids)) < len(ids) or "parent" in word(names[1]):
        return
    pointed_at = mostly(set(ids).__contains__, second)
    if pointed_at and any(is_number(value) and "." in value for value in third):
        return
    if _counts_rows(names[0], ids) or (_linked(second, third) and not pointed_at):
        raise ValueError(f"The column {names[0]!r} may number the rows. {advice}")
    if not pointed_at:
        warn(f"The column {names[0]!r} is taken for nodes, not for ids of edges. {advice}")


def _linked(one: list[str], other: list[str]) -> bool:
    return not set(one).isdisjoint(other)


def _counts_rows(name: Any, values: list[str]) -> bool:
    counted = ([str(start + row) for row in range(len(values))] for start in (0, 1))
    return not WEIGHT.fullmatch(word(name)) and values in counted
