"""Where the edges of an edge list begin, and what its columns are called."""

import re
from collections import Counter
from itertools import islice, takewhile
from typing import NamedTuple

from skmemc._io.edge_list.layout import named_ends
from skmemc._io.edge_list.rows import MARKS, EdgeRows
from skmemc._io.edge_list.weights import are_times
from skmemc._io.options import Options
from skmemc._messages import InputError, advice, warn
from skmemc._tables.numbers import count_from, is_number
from skmemc._tables.rows import SAMPLE, trim
from skmemc._tables.words import ROW_NUMBER, are_a_pair, is_note, word


class Top(NamedTuple):
    first_line: int
    titles: dict[int, list[str]]  # the rows above the table, by line number
    header: list[str]  # empty without one
    sample: list[list[str]]  # the first edges, all as wide as the table


def find_top(rows: EdgeRows, options: Options) -> Top:
    """Split the first rows into titles, the header and edges. Raise if that is ambiguous."""
    numbered = dict(islice(((line, trim(row)) for line, row in rows if trim(row)), SAMPLE))
    if not numbered:
        raise ValueError("there are no edges in it.")
    header = options.header
    titles = _count_titles(numbered, rows.delimiter, header)
    line_numbers, sample = list(numbered)[titles:], list(numbered.values())[titles:]
    if header is None:
        header = options.named_in(sample[0]) or _is_header(line_numbers[0], sample, rows)
    names = sample.pop(0) if header else []
    if not sample:
        remedy = () if named_ends(names) else advice("Is {header} meant?", False)
        raise InputError(f"there are no edges under the header {names}.", *remedy)
    if len(names) == 1:
        raise ValueError(f"line {line_numbers[0]}, the header {names}, has only one column.")
    if names and _omits_row_numbers(names, sample, rows.delimiter):
        if '"' not in rows.text.top:
            warn(
                f"The header {names} is one name short. The first column is taken for row numbers."
            )
        names = ["", *names]
    width = max(len(names) or _usual_width(sample), 2)
    sample = [(row + [""] * width)[:width] for row in sample]
    names = names or _commented_header(rows, width, options)
    return Top(line_numbers[int(header)], dict(islice(numbered.items(), titles)), names, sample)


def _omits_row_numbers(names: list[str], below: list[list[str]], delimiter: str) -> bool:
    """Whether the header lacks a name for a first column of row numbers, as R writes it."""
    start = 0 if delimiter == " " and below[0][0] == "0" else 1
    counted = count_from(start, [row[0] for row in below])
    return counted and max(map(len, below)) == len(below[0]) == len(names) + 1


def _commented_header(rows: EdgeRows, width: int, options: Options) -> list[str]:
    """Return the columns' names from the last comment above the edges, as SNAP has them."""
    above = takewhile(lambda line: not line or line.startswith(MARKS), map(str.strip, rows.text))
    names = rows.split(["", *filter(None, above)][-1].lstrip("#%"))
    named = named_ends(names) or options.named_in(names)
    return names if len(names) == width and named else []


def _usual_width(sample: list[list[str]]) -> int:
    counts = Counter(map(len, sample))
    return max(counts, key=lambda width: (width > 1, counts[width], -width))


def _filled(row: list[str]) -> list[str]:
    return [field for field in row if field]


def _count_titles(numbered: dict[int, list[str]], delimiter: str, header: bool | None) -> int:
    """Count the rows of prose above the table. A row that may be a damaged edge is no prose."""
    lines, sample = list(numbered), list(numbered.values())
    for count, row in enumerate(sample[:-1][:10]):
        below = sample[count + 1 :]
        nodes = {name for edge in below if len(edge) > 1 for name in _filled(edge)[:2]}
        fields, widest = _filled(row), max(map(len, below))
        if header is not False and len(fields) == len(row) == len(below[-1]) > 1 and count > 0:
            return count
        if fields[0] in nodes or is_number(fields[0]):
            return count
        if (header or are_a_pair(row)) and row[1:] and _omits_row_numbers(row, below, delimiter):
            return count
        if len(fields) == 1 or (named_ends(below[0]) and header is not False):
            continue
        is_set_apart = lines[count] + 1 not in numbered and lines[count + 1] + 1 in numbered
        if is_set_apart and is_note(fields[0]) and nodes.isdisjoint(fields):
            continue
        may_be_prose = delimiter == " " and len(row) > widest
        if len(row) == _usual_width(below) or (named_ends(row) and not may_be_prose):
            return count
        if delimiter == " ":
            prose = len(row) > 2 and not is_number(row[-1]) and len(row) != len(below[-1])
            prose = prose or all(map(is_number, _filled(below[-1])[:2]))
        else:
            prose = " " in "".join(fields) and " " not in "".join(nodes)
        if not prose or fields[1] in nodes:
            return count
    return min(len(sample) - 1, 10)


def _is_header(line: int, sample: list[list[str]], rows: EdgeRows) -> bool:
    """Tell whether the first row is a header, by how it differs from the rest. Raise in doubt."""
    first, below = sample[0], [row for row in sample[1:] if row != sample[0]]
    pair = _filled(first)[:2]
    nodes = {name for row in below for name in _filled(row)[:2]}
    choice = advice("Pass {header} or {header}.", True, False)
    doubt = InputError(f"line {line} ({first}) may be a header or an edge.", *choice)
    if named := named_ends(first):
        if nodes.intersection(first[column] for column in named):
            raise doubt
        return True
    if count_from(0, _filled(first)) and below:
        # pandas numbers the columns that have no name.
        if not first[0] and below[0][0]:
            return True
        if not any(map(is_number, nodes)):
            raise doubt
    if len(first) > 2 and ROW_NUMBER.fullmatch(word(first[0])) and first[0] not in nodes:
        return True
    if not first[0] and len(pair) == 2 and below and all(row[0].isdecimal() for row in below):
        return True  # over the rows' numbers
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
    if are_a_pair(pair) and nodes:
        return True
    if any(at > line and set(pair) & set(trim(row)[:2]) for at, row in rows):
        return False
    if {"source", "target", "id"}.intersection(map(word, pair)) or pair == ["V1", "V2"]:
        return True
    for at in range(2) if len(below) > 1 else ():  # A word over a column of numbers or dates.
        under = ["".join(row[at:][:1]) for row in below]
        if not re.search(r"\d", first[at]) and (all(map(is_number, under)) or are_times(under)):
            return True
    raise doubt


def _shape(name: str) -> str:
    """Replace each run of digits by 0, so that n12 and n345 are equal."""
    return re.sub(r"\d+", "0", name)
