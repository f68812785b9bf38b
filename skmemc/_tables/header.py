"""The one rule for titles above a table, and the one rule for whether it has a header."""

import re
from collections import Counter
from collections.abc import Collection

from skmemc._tables.comments import COMMENT_MARKS
from skmemc._tables.missing import MISSING
from skmemc._tables.numbers import count_from, is_date, is_number
from skmemc._tables.spelling import word
from skmemc._tables.words import NODE_ID, annotated, named_ends, paired_columns

Rows = list[list[str]]

_MOST_TITLES = 20
_N_COMPARED = 50  # rows and columns that the first row is compared with


def names_columns(row: list[str], expected: Collection[str] = ()) -> bool:
    """Whether a row has the `expected` names, those of an edge's ends, or that of the ids."""
    row = row[: _N_COMPARED if not expected else None]
    words = list(map(word, row))
    if expected and set(map(word, expected)) <= set(words):
        return True
    if named_ends(row) or any(annotated(name).role == "id" for name in row):
        return True
    first = next(filter(None, words), "")
    return bool(NODE_ID.fullmatch(first)) or first == "name" or (first == "index" and len(row) > 2)


def usual_width(rows: Rows) -> int:
    counts = Counter(map(len, rows))
    return max(counts, key=lambda width: (width > 1, counts[width], -width), default=0)


def count_titles(
    top: dict[int, list[str]], prose: Collection[int], expected: Collection[str]
) -> int:
    """Count the rows above a table. `top` has its first rows by line number.

    In the lines of `prose` the delimiter may be mere punctuation. A row that may be damaged data
    is no title.
    """
    lines, rows = list(top), list(top.values())
    wanted = set(map(word, expected))
    for at, row in enumerate(rows[: 10 * _MOST_TITLES] if wanted else ()):
        if wanted <= set(map(word, row)):
            return at
    n_judged = min(len(rows) - 1, _MOST_TITLES)
    for at in range(n_judged):
        is_set_apart = lines[at] + 1 not in top and lines[at + 1] + 1 in top
        if not _is_title(rows[at], rows[at + 1 :], lines[at] in prose, is_set_apart):
            return at
    return n_judged


def _is_title(row: list[str], below: Rows, is_prose: bool, is_set_apart: bool) -> bool:
    filled, widest = list(filter(None, row)), max(map(len, below))
    if is_number(filled[0]) or filled[0] in _first_two(below):
        return names_columns(below[0]) and len(row) < len(below[0])
    if names_columns(row) and not (is_prose and len(row) > widest):
        return False
    if len(filled) == 1:  # but not a header such as ",age" over an index without a name
        is_header_too = len(row) == 2 == widest and below[0][0] and not names_columns(below[0])
        return widest > 1 and not is_header_too
    if filled[0].startswith(COMMENT_MARKS) and is_number(below[-1][0]):
        return not is_header(row, below)
    if names_columns(below[0]) or (is_prose and any(map(names_columns, below[:_MOST_TITLES]))):
        return True

    has_blanks = " " in "".join(row)
    next_is_header = is_header(below[0], below[1:])
    if not (usual_width(below) <= len(row) <= widest or lacks_first_name(row, below)):
        return is_prose or has_blanks or is_set_apart or bool(next_is_header)
    # It fits the table, so it is the header or data unless it reads like a title above a header.
    is_wordy = has_blanks or any(map(is_number, row))
    if is_prose or is_set_apart:
        return next_is_header or (next_is_header is None and is_wordy)
    return bool(next_is_header) and is_wordy and is_header(row, below[1:]) is False


def lacks_first_name(row: list[str], below: Rows) -> bool:
    """Whether a header has no name for the column of the rows' names, as R writes it."""
    if (
        not row[0]
        or (is_number(row[0]) and not row[1:])
        or {len(other) for other in below} != {len(row) + 1}
    ):
        return False
    firsts = [other[0] for other in below]
    if not is_number(row[0]) and (count_from(0, firsts) or count_from(1, firsts)):
        return True
    if (
        names_columns(row)
        or is_number(row[0])
        or len(set(firsts)) < len(firsts)
        or " " in "".join(row)
    ):
        return firsts[: len(row)] == row[: len(firsts)]  # a matrix
    return set(firsts).isdisjoint(other[1] for other in below) and not is_header(
        below[0], below[1:]
    )


def is_header(first: list[str], below: Rows) -> bool | None:
    """Tell whether a table's first row is a header. Return None if nothing shows it."""
    below = [row for row in below if row != first]
    recurs = not _first_two(below).isdisjoint(_first_two([first]))
    if names_columns(first):
        return None if recurs and named_ends(first) else True
    if not first[0] and any(row[0] for row in below):  # over the rows' names
        return True

    columns = [
        (name, cells)
        for at, name in enumerate(first[:_N_COMPARED])
        if name not in MISSING
        if (cells := {row[at] for row in below[:_N_COMPARED] if at < len(row)} - MISSING)
    ]
    over_amounts = [_is_amount(name) for name, cells in columns if all(map(_is_amount, cells))]
    n_words = over_amounts.count(False)
    if recurs and n_words < 2:
        return False
    if n_words:
        return None if any(over_amounts) else True
    if count_from(0, first) and not over_amounts:  # pandas numbers the columns that have no name.
        return None
    if any(map(is_number, first)):
        return False
    if any(_shape(name) in map(_shape, cells) for name, cells in columns):
        return False
    return True if paired_columns(first) or first[:2] == ["V1", "V2"] else None


def _first_two(rows: Rows) -> set[str]:
    """Return the values of the first two columns, where ids usually are."""
    return {cell for row in rows for cell in [cell for cell in row[:4] if cell][:2]}


def _is_amount(cell: str) -> bool:
    return is_number(cell) or is_date(cell)


def _shape(name: str) -> str:
    """Replace each run of digits by 0, so that n12 and n345 are equal."""
    return re.sub(r"\d+", "0", name)
