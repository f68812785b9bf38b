"""Which two of an edge table's columns hold the nodes."""

import re
from itertools import pairwise
from math import gcd
from typing import Any

from skmemc._io.edge_list.weights import KINDS, are_times, is_flag, mostly
from skmemc._messages import InputError, Option, advice, warn
from skmemc._tables.numbers import count_from, is_number
from skmemc._tables.words import ROW_NUMBER, TIME, UNNAMED, WEIGHT, are_a_pair, names_the_ends, word

_RELATION = re.compile(r"(edge)?(relation(ship)?|interaction|predicate)(type)?|(edge)?type")
_OF_THE_ROW = re.compile(rf"{_RELATION.pattern}|kind|no|nr")
_DETAIL = re.compile(r"label|type|kind|role|relation(ship)?|rating|score")
_AMOUNT_NAME = re.compile(r"amount|score|rating|distance|price|cost|total|freq(uency)?|age|size")
_MONEY = re.compile(r"-?[$€£¥] ?[\d.,]+|-?[\d.,]+ ?[$€£%]")
_FRACTION = re.compile(r"[-+]?\d*\.\d*[1-9]\d*")
# Two columns that share this much of their values hold the same nodes, and not by chance.
_CLEAR_OVERLAP = 0.25


def find_ends(names: list[Any], values: list[list[str]], taken: list[int]) -> tuple[int, int]:
    """Guess the two columns of nodes from the names and first values, skipping the `taken`."""
    words = [word(name) for name in names]
    used = [at for at in range(len(names)) if values[at]]
    named = [at for at in used if not UNNAMED.fullmatch(words[at])]
    rest = [at for at in named if at not in taken and not _is_measure(words[at], values[at])]
    if ends := names_the_ends(names):
        # In "person, firm, from, to" the last two are a span of time.
        span = words[ends[0]] == "from" and all(are_times(values[at]) for at in ends)
        if not span or sum(at < min(ends) for at in rest) < 2:
            return ends[0], ends[1]
    if len(rest) > 2 and _RELATION.fullmatch(words[rest[1]]):  # "subject, predicate, object"
        first, third = values[rest[0]], values[rest[2]]
        if _overlap(first, third) or not mostly(is_number, third):
            del rest[1]
    weightless = [at for at in named if words[at] != "weight" and at not in taken]
    ends = next(found for found in (rest, weightless, used, [0, 1]) if len(found) >= 2)[:2]

    if _has_stray_end(words, values, ends):
        raise InputError("The header names only one of source and target.", *_name_the_ends(names))
    if len(rest) > 1 and ends != weightless[:2]:
        ends = _past_or_first(names, values, ends, weightless[:2])
    elif len(rest) > 2 and ROW_NUMBER.fullmatch(words[ends[0]]):
        _check_ids([names[at] for at in rest], [values[at] for at in rest], _name_the_ends(names))
    return ends[0], ends[1]


def check_ends(
    names: list[Any], values: list[list[str]], ends: tuple[int, int], taken: list[int]
) -> None:
    """Warn if a guessed end has values unlike those of the other end.

    It is an error if they look like times or amounts, and other columns could hold the nodes.
    """
    spare = [
        at
        for at, name in enumerate(map(word, names))
        if values[at] and at not in (*ends, *taken) and not _DETAIL.fullmatch(name)
        if not (UNNAMED.fullmatch(name) or _is_measure(name, values[at]))
    ]
    for end, other in ends, ends[::-1]:
        own, name = set(values[end]), word(names[end])
        # A list that is sorted by node may begin with the edges of nodes 0 and 1 alone.
        is_binary = len(values[end]) > 5 and is_flag(values[end]) and not is_clock(values[end])
        if 2 * len(own.intersection(values[other])) >= len(own) and not is_binary:
            continue
        rivals = [(other, at) for at in spare]
        rivals += [pair for pair in pairwise(spare) if are_a_pair([names[at] for at in pair])]
        better = [
            pair
            for pair in rivals
            if _overlap(values[pair[0]], values[pair[1]]) >= _CLEAR_OVERLAP
            and 2 * len(own.intersection(values[pair[1]])) < len(own)
        ]
        # Small numbers overlap by chance, so among those only a total lack of overlap is a sign.
        is_text, is_apart = not _are_numbers(values[other]), own.isdisjoint(values[other])
        what, is_odd = _measure_in(values[end]), is_apart and not _measure_in(values[other])
        # Long ids can look like Unix times.
        is_plain = bool(what) and not (values[end][0].isdecimal() and len(values[end][0]) > 4)
        if not what and end < other and is_clock(values[end]):
            steps = [after - before for before, after in pairwise(sorted(map(int, own)))]
            what, is_odd = "times", is_odd and len(steps) > 2 and gcd(*steps) > 1
        elif not what and _are_numbers(values[end]) and not name.endswith("id"):
            is_named = name != "w" and bool(_AMOUNT_NAME.fullmatch(name) or WEIGHT.fullmatch(name))
            what = "amounts" if is_text or is_named else ""
            is_odd &= is_named or any(not _are_numbers(values[at]) for at in spare)
        if what and (better or is_odd):
            sign = f"look like {what}"
        elif better and (is_text or is_apart):
            sign = "seldom occur at the other end"
        elif spare and (is_binary or (end < other and _OF_THE_ROW.fullmatch(name))):
            what, sign = "", "look like flags, kinds or row numbers"
        else:
            continue

        doubt = f"The column {names[end]!r} would be one end of the edges, but its values, such as "
        doubt += f"{values[end][0]!r}, {sign}."
        pairs = [tuple(names[at] for at in pair) for pair in (*map(sorted, better or rivals), ends)]
        if len(pairs) > 1:
            choice = "Pass {columns} if those hold the nodes, or else {columns}."
            remedy = advice(choice, pairs[0], pairs[-1])
        else:
            remedy = advice("If they are nodes, pass {columns}.", pairs[0])
        if what and (better or (rivals and is_plain)):
            raise InputError(doubt, *remedy)
        warn(doubt, *remedy)


def warn_if_two_mode(names: list[Any], values: list[list[str]], ends: tuple[int, int]) -> None:
    """Warn if columns such as userId and movieId pair a number with itself."""
    first, second = (word(names[at]) for at in ends)
    if first == second or not (first.endswith("id") and second.endswith("id")):
        return
    pairs = zip(*(values[at] for at in ends), strict=False)
    if same := next((one for one, other in pairs if one == other and one.isdecimal()), None):
        choice = "Pass {two_mode} if they number different things, or else {two_mode}."
        warn(
            f"The id {same} in {names[ends[0]]!r} and in {names[ends[1]]!r} is read as one node.",
            *advice(choice, True, False),
        )


def is_clock(values: list[str]) -> bool:
    """Tell whether a column holds whole numbers that rise, as times and the rows' numbers do."""
    numbers = [int(value) for value in values if value.isdecimal() and len(value) < 20]
    return (
        len(numbers) == len(values) and numbers == sorted(numbers) and numbers[:1] != numbers[-1:]
    )


def _are_numbers(values: list[str]) -> bool:
    return all(map(is_number, values))


def _measure_in(values: list[str]) -> str:
    """Return "years or times" or "amounts" if the values look so, and else ""."""
    if values and are_times(values):
        return "years or times"
    has_fractions = _are_numbers(values) and any(map(_FRACTION.fullmatch, values))
    return "amounts" if has_fractions or (values and all(map(_MONEY.fullmatch, values))) else ""


def _name_the_ends(names: list[Any]) -> tuple[str | Option, ...]:
    return *advice("Pass {columns} with the two of"), f" {names} that hold the nodes."


def _is_measure(name: str, values: list[str]) -> bool:
    """Whether name and values both say weight or time. In "u, w" the second may hold nodes."""
    if WEIGHT.fullmatch(name):
        return name == "weight" or mostly(is_number, values)
    return bool(TIME.fullmatch(name)) and mostly(re.compile(r"\d").search, values)


def _past_or_first(
    names: list[Any], values: list[list[str]], past: list[int], first: list[int]
) -> list[int]:
    """Choose the `first` two columns, or the two `past` one named like a weight, time or kind.

    The pair whose values overlap wins. If neither or both do, there is a warning.
    """
    of_past, of_first = (_overlap(values[one], values[other]) for one, other in (past, first))
    ends = first if of_first and of_first >= of_past else past
    if bool(of_first) == bool(of_past):
        skipped = next(at for at in first if at not in past)
        if not word(names[skipped]).startswith(("relation", "interaction", "predicate")):
            warn(
                f"The columns {[names[at] for at in ends]} are taken for the nodes.",
                *_name_the_ends(names),
            )
    return ends


def _has_stray_end(words: list[str], values: list[list[str]], ends: list[int]) -> bool:
    """Whether a column "source" or "target" without its partner puts these ends in doubt."""
    first, second = (values[at] for at in ends)
    for lone in (at for at, name in enumerate(words) if name in ("source", "target")):
        if lone in ends:
            if len(words) > 2 and any(words[at] in KINDS for at in ends):
                return True
        # Otherwise it is something else, such as who reported the edge.
        elif not _overlap(first, second) or _overlap(values[lone], first + second):
            return True
    return False


def _check_ids(names: list[Any], values: list[list[str]], remedy: tuple) -> None:
    """Warn or raise if a first column called id may number the edges and not name nodes."""
    ids, second, third = values[:3]
    if len(set(ids)) < len(ids) or "parent" in word(names[1]):
        return
    pointed_at = mostly(set(ids).__contains__, second)
    is_count = count_from(0, ids) or count_from(1, ids)
    has_fractions = any(is_number(value) and "." in value for value in third)
    if has_fractions or _DETAIL.fullmatch(word(names[2])):  # The third column holds no nodes.
        if pointed_at:
            return
    else:
        among_ids = pointed_at and not any(map(is_number, third))  # as in "id, mentor, city"
        are_ends = not pointed_at and _overlap(second, third) >= _CLEAR_OVERLAP
        if are_ends or (is_count and not among_ids):
            raise InputError(f"The column {names[0]!r} may number the rows.", *remedy)
    if not pointed_at or is_count:
        warn(f"The column {names[0]!r} is taken for nodes, not for ids of edges.", *remedy)


def _overlap(one: list[str], other: list[str]) -> float:
    """Return the Jaccard index of two columns' values."""
    return len({*one} & {*other}) / max(len({*one, *other}), 1)
