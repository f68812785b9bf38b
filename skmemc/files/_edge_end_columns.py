"""Which two of an edge table's columns hold the nodes."""

from __future__ import annotations

import re
from typing import Any

from skmemc.files._edge_weight_column import KINDS, are_times, mostly
from skmemc.files._messages import warn
from skmemc.files._numbers import is_number
from skmemc.files._words import ROW_NUMBER, TIME, UNNAMED, WEIGHT, names_the_ends, word

_RELATION = re.compile(r"(edge)?(relation(ship)?|interaction|predicate)(type)?|(edge)?type")
_DETAIL = re.compile(r"label|type|kind|role|relation(ship)?|rating|score")
# Two columns that share this much of their values hold the same nodes, and not by chance.
_CLEAR_OVERLAP = 0.25


def find_ends(names: list[Any], values: list[list[str]], taken: list[int]) -> list[int]:
    """By the columns' names and first values. Those that are ``taken`` hold something else."""
    words = [word(name) for name in names]
    used = [at for at in range(len(names)) if values[at]]
    named = [at for at in used if not UNNAMED.fullmatch(words[at])]
    rest = [at for at in named if at not in taken and not _is_measure(words[at], values[at])]
    if ends := names_the_ends(names):
        # In "person, firm, from, to" the last two are a span of time.
        span = words[ends[0]] == "from" and all(are_times(values[at]) for at in ends)
        if not span or sum(at < min(ends) for at in rest) < 2:
            return ends
    if len(rest) > 2 and _RELATION.fullmatch(words[rest[1]]):  # "subject, predicate, object"
        first, third = values[rest[0]], values[rest[2]]
        if _overlap(first, third) or not mostly(is_number, third):
            del rest[1]
    weightless = [at for at in named if words[at] != "weight" and at not in taken]
    ends = next(found for found in (rest, weightless, used, [0, 1]) if len(found) >= 2)[:2]

    advice = f"Pass columns= with the two of {names} that hold the nodes."
    if _has_stray_end(words, values, ends):
        raise ValueError(f"The header names only one of source and target. {advice}")
    if len(rest) > 1 and ends != weightless[:2]:
        return _past_or_first(names, values, ends, weightless[:2], advice)
    if len(rest) > 2 and ROW_NUMBER.fullmatch(words[ends[0]]):
        _check_ids([names[at] for at in rest], [values[at] for at in rest], advice)
    return ends


def _is_measure(name: str, values: list[str]) -> bool:
    """Whether name and values both say weight or time. In "u, w" the second may hold nodes."""
    if WEIGHT.fullmatch(name):
        return name == "weight" or mostly(is_number, values)
    return bool(TIME.fullmatch(name)) and mostly(re.compile(r"\d").search, values)


def _past_or_first(
    names: list[Any], values: list[list[str]], past: list[int], first: list[int], advice: str
) -> list[int]:
    """Choose between the first two columns, and the two past one that is named like no node."""
    of_past, of_first = (_overlap(values[one], values[other]) for one, other in (past, first))
    ends = first if of_first and of_first >= of_past else past
    if bool(of_first) == bool(of_past):
        skipped = next(at for at in first if at not in past)
        if not word(names[skipped]).startswith(("relation", "interaction", "predicate")):
            warn(f"The columns {[names[at] for at in ends]} are taken for the nodes. {advice}")
    return ends


def _has_stray_end(words: list[str], values: list[list[str]], ends: list[int]) -> bool:
    """Whether a lone "source" or "target" speaks against these ends."""
    first, second = (values[at] for at in ends)
    for lone in (at for at, name in enumerate(words) if name in ("source", "target")):
        if lone in ends:
            if len(words) > 2 and any(words[at] in KINDS for at in ends):
                return True
        # Otherwise it is something else, such as who reported the edge.
        elif not _overlap(first, second) or _overlap(values[lone], first + second):
            return True
    return False


def _check_ids(names: list[Any], values: list[list[str]], advice: str) -> None:
    """A first column called id may hold nodes, or the ids of the edges."""
    ids, second, third = values[:3]
    if len(set(ids)) < len(ids) or "parent" in word(names[1]):
        return
    pointed_at = mostly(set(ids).__contains__, second)
    if _describes_edges(names[2], third):
        if pointed_at:
            return
    else:
        among_ids = pointed_at and not any(map(is_number, third))  # as in "id, mentor, city"
        are_ends = not pointed_at and _overlap(second, third) >= _CLEAR_OVERLAP
        if are_ends or (counts_rows(names[0], ids) and not among_ids):
            raise ValueError(f"The column {names[0]!r} may number the rows. {advice}")
    if not pointed_at or counts_rows(names[0], ids):
        warn(f"The column {names[0]!r} is taken for nodes, not for ids of edges. {advice}")


def _describes_edges(name: Any, values: list[str]) -> bool:
    """Whether a column holds an amount or a kind, and so no nodes."""
    has_fractions = any(is_number(value) and "." in value for value in values)
    return has_fractions or bool(_DETAIL.fullmatch(word(name)))


def _overlap(one: list[str], other: list[str]) -> float:
    return len({*one} & {*other}) / max(len({*one, *other}), 1)


def counts_rows(name: Any, values: list[str]) -> bool:
    counted = ([str(start + row) for row in range(len(values))] for start in (0, 1))
    return not WEIGHT.fullmatch(word(name)) and values in counted
