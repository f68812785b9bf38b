"""Which columns of a table hold the edges' ends and weights, for a DataFrame and a file alike."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from skmemc.files._messages import warn
from skmemc.files._numbers import MISSING, is_number
from skmemc.files._rows import SAMPLE
from skmemc.files._words import ROW_NUMBER, TIME, UNNAMED, WEIGHT, names_the_ends, word

_UNIX_TIME = re.compile(r"([89]\d{8}|1\d{9}(\d{3})?)(\.\d+)?")
_YEAR = re.compile(r"(1[89]|20)\d\d(\d{4})?(\.0)?")
_DATE = re.compile(r"\d{1,4}([-/.])\d\d?\1\d{1,4}([ T].*)?")
_RELATION = re.compile(r"(edge)?(relation(ship)?|interaction|predicate)(type)?|(edge)?type")
_AMOUNT = re.compile(r"\d|^(?i:true|false)$")
_KINDS = ("label", "type")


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
        column = _find_weight(names, values, rest)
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
    used = [at for at in range(len(names)) if values[at] and at not in taken]
    named = [at for at in used if not _is_unnamed(names[at])]
    rest = [at for at in named if not (WEIGHT.fullmatch(words[at]) or TIME.fullmatch(words[at]))]
    if ends := names_the_ends(names):
        # In "person, firm, from, to" the last two are a span of time.
        span = words[ends[0]] == "from" and all(_are_times(values[at]) for at in ends)
        if not span or sum(at < min(ends) for at in rest) < 2:
            return ends
    weightless = [at for at in used if words[at] != "weight"]
    ends = next(found for found in (rest, weightless, used, [0, 1]) if len(found) >= 2)[:2]

    def linked(one: int, other: int) -> bool:
        return not set(values[one]).isdisjoint(values[other])

    # As in "subject, predicate, object".
    relation = len(rest) > 2 and _RELATION.fullmatch(words[rest[1]])
    if relation and (linked(rest[0], rest[2]) or not _mostly(is_number, values[rest[2]])):
        ends = [rest[0], rest.pop(2)]
    first, second = ends
    doubt = f"Pass columns= with the two of {names} that hold the nodes"
    doubt += ", or call them source and target."
    for lone in (at for at, name in enumerate(words) if name in ("source", "target")):
        if lone in ends:
            clear = len(names) == 2 or not {words[first], words[second]} & set(_KINDS)
        else:  # as where "source" says who reported the edge
            clear = linked(first, second) and not (linked(lone, first) or linked(lone, second))
        if not clear:
            raise ValueError(f"The header names only one of source and target. {doubt}")
    if len(rest) > 2 and ROW_NUMBER.fullmatch(words[first]):
        ids, third = values[first], values[rest[2]]
        # Ids of nodes repeat, or the next column points at them, as in "id, parent".
        pointed_at = _mostly(set(ids).__contains__, values[second]) and not linked(second, rest[2])
        if _counts_rows(names[first], ids) and "parent" not in words[second]:
            pointed_at &= any(is_number(value) and "." in value for value in third)
        if len(set(ids)) == len(ids) and not pointed_at:
            raise ValueError(f"The column {names[first]!r} may number the rows. {doubt}")
    return ends


def _find_weight(names: list[Any], values: list[list[str]], others: list[int]) -> int | None:
    words = {at: word(names[at]) for at in others if not _is_unnamed(names[at])}
    # The last is STRING's, which sums up its other scores.
    for pattern in (r"weight", r"(edge)?weights?", WEIGHT, r"combinedscore"):
        found = [at for at, name in words.items() if re.fullmatch(pattern, name)]
        if pattern is WEIGHT:  # a "value" may be words
            found = [at for at in found if values[at] and _mostly(_AMOUNT.search, values[at])]
        if len(found) == 1:
            return found[0]

    numeric = [
        at
        for at, name in words.items()
        if not (ROW_NUMBER.fullmatch(name) or name in _KINDS)
        and any(is_number(value) and not _DATE.fullmatch(value) for value in values[at])
        and _mostly(is_number, values[at])
    ]
    found = [at for at in numeric if not TIME.fullmatch(words[at])]
    if len(found) > 1:
        raise ValueError(
            f"Any of the columns {[names[at] for at in found]} could be the weight. Name one "
            "with weight=, or pass weight=False. If one of them holds nodes, pass columns=."
        )
    for at in found or numeric:
        name = names[at]
        choice = f"Pass weight={name!r} to read it as weights, or weight=False to ignore it."
        if not found:
            if not _are_times(values[at]):
                warn(f"The column {name!r} is taken for times and ignored. {choice}")
        elif all(map(_UNIX_TIME.fullmatch, values[at])):
            warn(f"The column {name!r} looks like Unix times and is ignored. {choice}")
        else:
            if not words[at].isdecimal():  # the third of unnamed columns is a weight by custom
                warn(f"The column {name!r} is taken for the edges' weights. {choice}")
            return at
    return None


def _is_unnamed(name: Any) -> bool:
    return UNNAMED.fullmatch(word(name)) is not None


def _counts_rows(name: Any, values: list[str]) -> bool:
    counted = ([str(start + row) for row in range(len(values))] for start in (0, 1))
    return not WEIGHT.fullmatch(word(name)) and values in counted


def _are_times(values: list[str]) -> bool:
    return all(any(form.fullmatch(v) for form in (_UNIX_TIME, _YEAR, _DATE)) for v in values)


def _mostly(test: Callable[[str], object], values: list[str]) -> bool:
    """Whether half of the values pass, so that a slip does not hide what a column is."""
    present = [value for value in values if value not in MISSING]
    return 2 * sum(bool(test(value)) for value in present) >= len(present)
