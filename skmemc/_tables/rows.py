"""A table's rows one by one: to study its first lines, and for lists whose rows differ in length.

A table's cells are read by `parser`.
"""

import csv
import re
from collections.abc import Iterable, Iterator

from skmemc._tables.spelling import tidy

SAMPLE = 1000  # rows that a layout is worked out from


def split_rows(
    lines: Iterable[str], delimiter: str, first_line: int = 1
) -> Iterator[tuple[int, list[str]]]:
    """Yield each row's line number and fields. The delimiter " " is any run of blanks."""
    taken: list[str] = []  # the lines of the current row: a quoted field may hold line ends

    def recorded() -> Iterator[str]:
        for line in lines:
            taken.append(line.replace("\t", " ") if delimiter == " " else line)
            yield taken[-1]

    try:
        for row in csv.reader(recorded(), delimiter=delimiter, skipinitialspace=True):
            if len(taken) > 1:  # Two stray quotes would swallow the rows between them.
                padless = (re.sub(r'" +(?=[^\w "]|$)', '"', line) for line in taken)
                next(csv.reader(padless, delimiter=delimiter, skipinitialspace=True, strict=True))
            yield first_line, row
            first_line += len(taken)
            taken.clear()
    except csv.Error as error:
        raise open_quote(first_line, error) from None


def split_line(line: str, delimiter: str) -> list[str]:
    """Return the fields of a single line."""
    return next(split_rows([line.rstrip("\n")[: csv.field_size_limit()]], delimiter))[1]


def trim(row: list[str]) -> list[str]:
    """Return a row with its fields tidied, and without the empty fields at its end."""
    fields = list(map(str.strip if "".join(row).isascii() else tidy, row))
    while fields and not fields[-1]:
        fields.pop()
    return fields


def open_quote(line: int, cause: object) -> ValueError:
    return ValueError(
        f"line {line} has a quote that is not closed where its field ends, or an overlong field "
        f'({cause}). Inside a quoted name, write a quote twice: "".'
    )
