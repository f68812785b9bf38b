"""Where the edges of a file begin, and what its columns hold."""

from __future__ import annotations

import re
import warnings
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice, takewhile

from skmemc.files._numbers import is_number
from skmemc.files._rows import MARKS, SAMPLE, Rows, names_the_ends, trim, word

_WEIGHT = re.compile(r"(edge)?weights?|w|value|count|strength")
_TIME = re.compile(r"(unix)?(time|ts)|.*timestamp|(start|end)?(date|time)+|year|createdat")
_ROW_NUMBER = re.compile(r"(edge)?id|index|key|row|unnamed0")
_FIRST_OF_TWO = re.compile(r"(\w{2,}?)(1|a)")


@dataclass(frozen=True)
class Layout:
    first_line: int
    width: int
    ends: list[int]
    weight: int | None
    header: list[str]  # empty without one


def find_layout(
    lines: Iterable[str], rows: Rows, header: bool | None, weight: str | int | bool | None
) -> Layout:
    """Work the layout out from the top of the file, and raise where it does not tell."""
    numbered = dict(islice(((line, trim(row)) for line, row in rows if trim(row)), SAMPLE))
    if not numbered:
        raise ValueError("there are no edges in it.")
    titles = _count_titles(list(numbered.values()), rows.delimiter, header)
    line_numbers, sample = list(numbered)[titles:], list(numbered.values())[titles:]
    if header is None:
        header = _is_header(line_numbers[0], sample, rows)
    names = sample.pop(0) if header else []
    if not sample:
        raise ValueError(f"there are no edges under the header {names}. Is header=False meant?")
    if len(names) == 1:
        raise ValueError(f"line {line_numbers[0]}, the header {names}, has only one column.")
    width = max(len(names) or _usual_width(sample), 2)

    comments = [line for line in takewhile(_is_preamble, lines) if line.strip()]
    if comments and not names:  # SNAP names its columns in the last comment
        named = rows.split(comments[-1].strip().lstrip("#%"))
        names = named if len(named) == width and names_the_ends(named) else []
    used = [column for column in range(width) if any(map(any, (r[column:][:1] for r in sample)))]
    ends = _find_ends(names, used)

    others = [column for column in used if column not in ends]
    column: int | None
    if weight is False:
        column = None
    elif weight is not None:
        column = _given_column(weight, names, width, ends)
    elif names:
        column = _weight_by_name(names, others, sample)
    elif others and comments and re.match(r"% a?sym\b", comments[0]):
        column = others[0]  # KONECT: a weight, then a time
    else:
        column = _weight_by_position(others, sample)
    return Layout(line_numbers[int(header)], width, ends, column, names)


def _is_preamble(line: str) -> bool:
    return not line.strip() or line.lstrip().startswith(MARKS)


def _usual_width(sample: list[list[str]]) -> int:
    counts = Counter(map(len, sample))
    return max(counts, key=lambda width: (width > 1, counts[width], -width))


def _filled(row: list[str]) -> list[str]:
    return [field for field in row if field]


def _count_titles(sample: list[list[str]], delimiter: str, header: bool | None) -> int:
    """How many rows at the top are prose. A row that may be a damaged edge is not."""
    for count, row in enumerate(sample[:-1][:10]):
        below = sample[count + 1 :]
        nodes = {name for edge in below if len(edge) > 1 for name in _filled(edge)[:2]}
        fields = _filled(row)
        if header is not False and len(fields) == len(row) == len(below[-1]) > 1 and count > 0:
            return count
        if fields[0] in nodes or is_number(fields[0]):
            return count
        if len(fields) == 1 or (names_the_ends(below[0]) and header is not False):
            continue
        if len(row) == _usual_width(below) or (names_the_ends(row) and len(row) <= len(below[-1])):
            return count
        if delimiter == " ":
            prose = len(row) > 2 and not is_number(row[-1]) and len(row) != len(below[-1])
            prose = prose or all(map(is_number, _filled(below[-1])[:2]))
        else:
            prose = " " in "".join(fields) and " " not in "".join(nodes)
        if not prose or fields[1] in nodes:
            return count
    return min(len(sample) - 1, 10)


def _is_header(line: int, sample: list[list[str]], rows: Rows) -> bool:
    first, below = sample[0], [row for row in sample[1:] if row != sample[0]]
    pair = _filled(first)[:2]
    nodes = {name for row in below for name in _filled(row)[:2]}
    doubt = ValueError(
        f"line {line} ({first}) may be a header or an edge. Pass header=True or header=False."
    )
    if named := names_the_ends(first):
        if nodes.intersection(first[column] for column in named):
            raise doubt
        return True
    if _filled(first) == [str(column) for column in range(len(_filled(first)))] and below:
        # pandas numbers the columns that have no name.
        if not first[0] and below[0][0]:
            return True
        if not any(map(is_number, nodes)):
            raise doubt
    if len(pair) < 2 or nodes.intersection(pair) or any(map(is_number, pair)):
        return False
    columns = [(name, below[0][at:][:1]) for at, name in enumerate(first) if below and name]
    if any(not is_number(name) and any(map(is_number, under)) for name, under in columns[2:]):
        return True
    if nodes and all(map(is_number, nodes)):
        if any(map(is_number, first[2:])):
            raise doubt
        return True
    if any(map(is_number, first[2:])) or set(map(_shape, pair)) <= set(map(_shape, nodes)):
        return False
    stem = _FIRST_OF_TWO.fullmatch(word(pair[0]))
    if stem and word(pair[1]) == stem[1] + chr(ord(stem[2]) + 1) and nodes:
        return True  # user1, user2
    if any(at > line and set(pair) & set(trim(row)[:2]) for at, row in rows):
        return False
    raise doubt


def _shape(name: str) -> str:
    """What the names n12 and n345 have in common."""
    return re.sub(r"\d+", "0", name)


def _find_ends(names: list[str], used: list[int]) -> list[int]:
    if named := names_the_ends(names):
        return named
    if {"source", "target"} & set(map(word, names)) and len(names) > 2:
        raise ValueError(f"the header {names} names only one of source and target.")
    if names:
        words = {column: word(names[column]) for column in used if names[column]}
        rest = [at for at, w in words.items() if not (_WEIGHT.fullmatch(w) or _TIME.fullmatch(w))]
        if len(rest) > 2 and _ROW_NUMBER.fullmatch(words[rest[0]]):
            raise ValueError(f"which two of {names} are the nodes? Call them source and target.")
        used = rest if len(rest) >= 2 else used
    return used[:2] if len(used) >= 2 else [0, 1]


def _given_column(weight: str | int, names: list[str], width: int, ends: list[int]) -> int:
    free = [column for column in range(width) if column not in ends]
    if isinstance(weight, str):
        found = [column for column in free if names[column:][:1] == [weight]]
    else:
        found = free[:1] if weight is True else [column for column in free if column == weight]
    if len(found) != 1:
        choices = {column: names[column] for column in free} if names else free
        raise ValueError(
            f"weight={weight!r} is not one of the columns beside the nodes, which are {choices}, "
            "counting from 0."
        )
    return found[0]


def _weight_by_name(names: list[str], others: list[int], sample: list[list[str]]) -> int | None:
    words = {column: word(names[column]) for column in others if names[column]}
    for pattern in (r"(edge)?weights?", _WEIGHT):
        found = [column for column, name in words.items() if re.fullmatch(pattern, name)]
        if len(found) == 1:
            return found[0]
    for column, name in words.items():
        known = _TIME.fullmatch(name) or _ROW_NUMBER.fullmatch(name) or name in ("label", "type")
        if not known and any(is_number(row[column]) for row in sample if column < len(row)):
            raise ValueError(
                f"the column {names[column]!r} may hold weights. "
                f"Pass weight={names[column]!r} or weight=False."
            )
    return None


def _weight_by_position(others: list[int], sample: list[list[str]]) -> int | None:
    if len(others) > 1:
        raise ValueError(
            f"there is no header to say which of the columns {others} holds weights, counting "
            f"from 0. Pass weight={others[0]}, another of them, or weight=False."
        )
    if others and all(re.fullmatch(r"[89]\d{8}|1\d{9}(\d{3})?", row[-1]) for row in sample):
        warnings.warn(
            f"The last column of the edge list ({sample[0][-1]}, ...) looks like Unix times and is "
            f"ignored. Pass weight=False to agree, or weight={others[0]} to read it as weights.",
            stacklevel=6,
        )
        return None
    return others[0] if others else None
