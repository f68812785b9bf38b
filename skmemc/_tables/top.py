"""A table's first rows, from which its layout is worked out."""

from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from skmemc._tables import comments
from skmemc._tables.delimiter import is_prose
from skmemc._tables.header import count_titles, names_columns, usual_width
from skmemc._tables.rows import SAMPLE, split_line, split_rows, trim

_SAMPLED_CELLS, _FEWEST_SAMPLED = 20_000, 24


class Row(NamedTuple):
    line: int
    cells: list[str]  # without the empty ones at the end
    fields: list[str]  # as they were split
    written: str  # its first line


class Top(NamedTuple):
    titles: list[Row]
    rows: list[Row]  # from the header on
    begins_with_prose: bool  # Whether the first row is punctuated unlike the others.


def read_top(text: Iterable[str], delimiter: str, expected: Collection[str]) -> Top:
    """Return the first rows without the comments, and with the titles set apart."""
    lines: list[str] = []
    rows = _first_rows(_uncommented(text, delimiter, lines), delimiter, lines)
    if not rows:
        raise ValueError("it is empty.")
    first = rows[:_FEWEST_SAMPLED]
    usual = [row.written for row in first[len(first) // 2 :]]
    prose = [row.line for row in first if is_prose(row.written, delimiter, usual)]
    n_titles = count_titles({row.line: row.cells for row in rows}, prose, expected)
    titles, rows = rows[:n_titles], rows[n_titles:]
    rows[:0] = _commented_header(lines, rows[0], delimiter, expected)
    return Top(titles, rows, rows[0].line in prose and delimiter != " ")


def _uncommented(text: Iterable[str], delimiter: str, seen: list[str]) -> Iterator[str]:
    """Yield the lines with plain comments emptied, and note each in `seen` as it is written."""
    is_in_quotes = False
    for line in text:
        seen.append(line)
        if not is_in_quotes and comments.ABOVE_A_TABLE.match(line):
            line = "\n"
        elif "#" in line:
            line = comments.without_remarks(line.encode(), delimiter).decode()
        is_in_quotes ^= line.count('"') % 2 == 1
        yield line


def _first_rows(text: Iterable[str], delimiter: str, lines: list[str]) -> list[Row]:
    rows, n_cells = [], 0
    for line, fields in split_rows(text, delimiter):
        if cells := trim(fields):
            rows.append(Row(line, cells, fields, lines[line - 1]))
            n_cells += len(cells)
        if len(rows) >= SAMPLE or (n_cells > _SAMPLED_CELLS and len(rows) > _FEWEST_SAMPLED):
            break
    width = usual_width([row.cells if delimiter == " " else row.fields for row in rows])
    return [
        row
        for row in rows
        if not comments.is_comment(row.written, delimiter, width) or names_columns(row.cells)
    ]


def _commented_header(
    lines: list[str], first: Row, delimiter: str, expected: Collection[str]
) -> list[Row]:
    """Return the last comment above the table as a row, if it names the columns."""
    line = max((at for at in range(1, first.line) if lines[at - 1].strip()), default=0)
    if not line or not comments.COMMENT.match(lines[line - 1]):
        return []
    written = lines[line - 1].lstrip("#% \t")
    names = trim(split_line(written, delimiter))
    fits = len(names) == len(first.cells) and not names_columns(first.cells, expected)
    return [Row(line, names, names, written)] if fits and names_columns(names, expected) else []
