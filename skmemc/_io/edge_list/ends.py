"""The one rule for which two of an edge table's columns hold the nodes."""

import re
from collections.abc import Sequence
from itertools import combinations
from typing import Any

from skmemc._io.edge_list.weights import are_times, is_sorted, mostly
from skmemc._messages import InputError, advice, warn
from skmemc._tables.numbers import is_date, is_number
from skmemc._tables.spelling import word
from skmemc._tables.words import (
    ROW_NUMBER,
    TIME,
    UNNAMED,
    WEIGHT,
    is_named_like_an_id,
    named_ends,
    paired_columns,
)

_OF_THE_EDGE = re.compile(
    r"(edge)?(relation(ship)?|interaction|predicate|type|kind|label|role)(type)?"
    r"|notes?|comments?|text|rating|score"
)
_AMOUNT = re.compile(r"[-+]?\d*\.\d*[1-9]\d*|-?[$€£¥] ?[\d.,]+|-?[\d.,]+ ?[$€£%]")
# Two columns that share this much of their values hold the same nodes, and not by chance.
_CLEAR_OVERLAP = 0.25
_FEW = 10  # rows, which may be in order by chance
_MOST_COMPARED = 8  # columns


def find_ends(names: list[Any], values: list[list[str]], taken: list[int]) -> tuple[int, int]:
    """Return the two columns of nodes, by their names and first values. Those `taken` are none.

    They are the columns that are named as ends. Failing that, they are the first two that can
    hold nodes, if those are named as a pair, share their values, or have no rival.
    """
    filled = [at for at in range(len(names)) if values[at] and at not in taken]
    named = [at for at in filled if not UNNAMED.fullmatch(word(names[at]))]
    usable = next(found for found in (named, filled, [0, 1]) if len(found) > 1)
    able = [at for at in usable if _can_hold_nodes(word(names[at]), values[at])]
    if ends := named_ends(names):
        # In "person, firm, from, to" the last two are a span of time.
        is_span = all(values[at] and are_times(values[at]) for at in ends)
        if not is_span or sum(at < min(ends) for at in able) < 2:
            return ends[0], ends[1]
    if _overlap(values, usable[:2]) > (_overlap(values, able[:2]) if able[1:] else 0):
        able = sorted({*usable[:2], *able})  # The names misled, as in "u, w".
    if len(able) < 2 < len(usable):
        raise _not_settled(names, [(usable[0], usable[1])])

    first = (able[0], able[1]) if able[1:] else (usable[0], usable[1])
    pairs = [pair for pair in paired_columns(names) if set(pair) <= set(able)]
    if pairs and (first[0] in pairs[0] or _names_the_edges(names, values, first[0], pairs[0])):
        return pairs[0]
    rivals = pairs or _rivals(values, able)
    if rivals and _is_in_doubt(names, values, able, rivals[0]):
        raise _not_settled(names, [rivals[0], first])
    for end, other in first, first[::-1]:
        is_odd = end not in able or (_are_amounts(values[end]) and not _are_amounts(values[other]))
        if is_odd and mostly(re.compile(r"\d").search, values[end]) and not _overlap(values, first):
            warn(
                f"The column {names[end]!r} is one end of the edges, but its values, such as "
                f"{values[end][:1]}, look like times or amounts.",
                *advice("If they are nodes, pass {columns}.", tuple(names[at] for at in first)),
            )
    return first


def _names_the_edges(
    names: list[Any], values: list[list[str]], at: int, pair: Sequence[int]
) -> bool:
    """Whether a column has an id for each row, and the pair's nodes are other things."""
    is_key = is_named_like_an_id(names[at]) and len(set(values[at])) == len(values[at])
    return is_key and not any(_overlap(values, (at, end)) for end in pair)


def _rivals(values: list[list[str]], able: list[int]) -> list[tuple[int, int]]:
    """Return the pairs of columns besides the first, with the likeliest ends in front."""

    def likeness(pair: tuple[int, int]) -> tuple[float, int]:
        return _overlap(values, pair), sum(not mostly(is_number, values[at]) for at in pair)

    return sorted(list(combinations(able[:_MOST_COMPARED], 2))[1:], key=likeness, reverse=True)


def _is_in_doubt(
    names: list[Any], values: list[list[str]], able: list[int], rival: tuple[int, int]
) -> bool:
    """Whether the first two of three or more columns that can hold nodes may not be the ends."""
    one, other = (set(values[at]) for at in able[:2])
    if ROW_NUMBER.fullmatch(word(names[able[0]])) and len(one) == len(values[able[0]]):
        # It may number the edges, unless each of its nodes points to another.
        is_tree = "parent" in word(names[able[1]])
        return not is_tree and not all(_are_amounts(values[at]) for at in able[2:])
    overlap = _overlap(values, able[:2])
    # A list that is sorted by node shows few of its sources, but they are among the targets.
    if overlap >= _CLEAR_OVERLAP or 2 * len(one & other) >= min(len(one), len(other)):
        return False
    # The first values of a sorted column are small numbers, as counts and ratings are. Without a
    # header, numbers behind the first two columns are weights by custom.
    is_chance = any(is_sorted(values[at]) and len(values[at]) > _FEW for at in rival)
    is_chance |= names[0] == 0 and rival[0] == able[0] and mostly(is_number, values[rival[1]])
    if _overlap(values, rival) >= max(_CLEAR_OVERLAP, 2 * overlap) and not is_chance:
        return True
    if _are_amounts(values[able[0]]) != _are_amounts(values[able[1]]):
        return True
    # Numbers behind the first two describe the edge, and so do a few words that repeat. Other
    # words may be nodes.
    may_be_amounts = mostly(is_number, values[able[1]]) and not mostly(is_number, values[able[0]])
    few = 0 if may_be_amounts else min(len(one), len(other)) / 2
    are_details = (
        mostly(is_number, values[at]) or _are_amounts(values[at]) or len(set(values[at])) < few
        for at in able[2:]
    )
    return not overlap and not all(are_details)


def _not_settled(names: list[Any], pairs: list[tuple[int, int]]) -> InputError:
    choices = " or ".join("{columns}" for _ in pairs)
    return InputError(
        f"Nothing shows which two of the columns {names!s:.400} hold the nodes.",
        *advice(f"Name them, as in {choices}.", *((names[a], names[b]) for a, b in pairs)),
    )


def _overlap(values: list[list[str]], pair: Sequence[int]) -> float:
    """Return the Jaccard index of two columns' values."""
    one, other = (set(values[at]) for at in pair)
    return len(one & other) / max(len(one | other), 1)


def _can_hold_nodes(name: str, values: list[str]) -> bool:
    """Whether a column is not plainly a weight, a time or a kind. A "value" may be words."""
    if WEIGHT.fullmatch(name):
        return name != "weight" and not mostly(is_number, values)
    if TIME.fullmatch(name) or all(map(is_date, values)):
        return not mostly(re.compile(r"\d").search, values)
    return not _OF_THE_EDGE.fullmatch(name)


def _are_amounts(values: list[str]) -> bool:
    """Whether the values are dates, years, money or numbers with fractions."""
    is_long = all(value.isdecimal() and len(value) > 4 for value in values)  # as ids may be
    has_fractions = any(map(_AMOUNT.fullmatch, values))
    if has_fractions and all(is_number(value) or _AMOUNT.fullmatch(value) for value in values):
        return True
    return not is_long and are_times(values)
