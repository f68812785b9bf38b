"""The one reader of delimited text and workbooks, under edges, nodes, matrices and answers."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass

import numpy as np
import pandas as pd

from skmemc._messages import naming, warn
from skmemc._tables import comments
from skmemc._tables.cells import Cells, Column
from skmemc._tables.delimiter import ONE_SPACE, check_delimiter, find_delimiter, is_prose
from skmemc._tables.header import (
    count_titles,
    is_header,
    lacks_first_name,
    names_columns,
    usual_width,
)
from skmemc._tables.numbers import are_plain_numbers
from skmemc._tables.parser import Parser
from skmemc._tables.rows import SAMPLE, split_line, split_rows, trim
from skmemc._tables.source import File, Source, Text
from skmemc._tables.workbook import Sheet

_SAMPLED_CELLS, _FEWEST_SAMPLED = 20_000, 24
_N_STUDIED = 24  # rows whose text as written is looked at


def read_table(
    source: Source,
    *,
    delimiter: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    expected: Collection[str] = (),
    as_shown: Collection[str] = (),
) -> pd.DataFrame:
    """Return every cell under the header as text, "" where empty, indexed by line number from 1.

    For `expected` see `Table`, and for `as_shown` see `Sheet`.
    """
    check_delimiter(delimiter)
    with naming(source):
        text = File(source, encoding, Sheet(sheet, as_shown=as_shown)).text
        table = Table(text, delimiter, expected, may_be_one_column=len(expected) < 2)
        table.warn_of_titles()
        frame = table.frame(table.read(header=True), header=True)
        return frame[(frame != list(frame.columns)).any(axis=1)]  # Joined files repeat the header.


@dataclass(frozen=True)
class Numbers:
    """Columns that may be parsed as numbers, which is far quicker than as text."""

    among: Iterable[int] = ()
    decimal: str | None = None
    keep_codes: bool = False  # Whether 007, and what a float would round, must stay text.


class Table:
    """A file's table, with its delimiter and titles found. Its reader decides on the header.

    `expected` are names that help to find the header; the caller checks that they are there.
    `titles` has the rows above the table, and `top` its first rows, by line number.
    """

    def __init__(
        self,
        text: Text,
        delimiter: str | None,
        expected: Collection[str] = (),
        may_be_one_column: bool = False,
    ) -> None:
        self.text, self._expected = text, expected
        self.delimiter = text.delimiter or delimiter or find_delimiter(text, may_be_one_column)
        if self.delimiter == ONE_SPACE:
            self.text, self.delimiter = copy(text), "\t"
            self.text.utf8 = comments.outside_quotes(b" ", lambda _: b"\t", text.utf8)
        self._written: dict[int, str] = {}  # the first lines
        self._n_fields: dict[int, int] = {}  # of the first rows, with the empty ones at the end
        rows = self._first_rows()
        if not rows:
            raise EmptyTable("it is empty.")
        written = {line: self._written[line] for line in list(rows)[:_N_STUDIED]}
        last = list(written.values())[len(written) // 2 :]
        self._prose = [at for at in written if is_prose(written[at], self.delimiter, last)]
        n_titles = count_titles(rows, self._prose, expected)
        self.titles = dict(list(rows.items())[:n_titles])
        self.top = dict(list(rows.items())[n_titles:])
        self._add_commented_header()

        self.first_line, *lines = self.top
        self.first_row, *self._below = self.top.values()
        are_quoted = [
            not text.delimiter and comments.quotes_words(self._written[line], self.delimiter)
            for line in (self.first_line, *lines[:1])
        ]
        self._quotes_text = any(are_quoted)  # as R does, and not only where it must
        width = len(self.first_row)
        is_one_short = self._n_fields[self.first_line] == width == usual_width(self._below) - 1
        # R writes such a header with quotes, and pandas with a blank in front.
        starts = [self._written[line][0] for line in (self.first_line, *lines[:1])]
        self._shows_no_first_name = are_quoted[0] or starts[0] == " " != starts[-1]
        self._lacks_first_name = is_one_short and (
            self._shows_no_first_name or lacks_first_name(self.first_row, self._below)
        )

    def has_header(self) -> bool | None:
        """Tell whether the first row is a header. Return None if nothing shows it."""
        is_expected = bool(self._expected) and names_columns(self.first_row, self._expected)
        found = is_expected or self._lacks_first_name or is_header(self.first_row, self._below)
        # Data would be written like the rows below.
        is_odd = self.first_line in self._prose and self.delimiter != " "
        return None if is_odd and not found else found

    def names(self, header: bool) -> list:
        """Return the columns' names. Without a header, they are numbered from 0."""
        # A cell beyond the header is a stray delimiter, unless the header has empty cells there.
        counts = Counter(self._n_fields[line] for line in self.top)
        stated = (
            self._n_fields[self.first_line]
            if header
            else max(counts, key=lambda n: (n > 1, counts[n], -n))
        )
        widest = max(map(len, self.top.values()))
        width = widest if self.text.delimiter else min(widest, stated)
        if not header:
            return list(range(width))
        first, *others = self.first_row
        names = [""] * self._lacks_first_name + [re.sub(r"^[#%]+\s*(?=\w)", "", first), *others]
        return names + [""] * (width - len(names))

    def sample(self, header: bool) -> list[list[str]]:
        """Return the first rows of data, all as wide as the table."""
        width = len(self.names(header))
        return [row[:width] + [""] * (width - len(row)) for row in list(self.top.values())[header:]]

    def read(
        self, header: bool, wanted: Sequence[int] | None = None, numbers: Numbers | None = None
    ) -> Cells:
        """Return the `wanted` columns, by default all, without comments and empty rows.

        They come as text, but for those `numbers` that can be read in only one way.
        """
        if header and self._lacks_first_name and not self._shows_no_first_name:
            warn(
                f"The header {self.first_row!s:.200} is one name short. The first column is taken "
                "for the rows' names or row numbers."
            )
        line, width, sample = self.first_line + header, len(self.names(header)), self.sample(header)
        if header:  # A quoted name may hold line ends.
            line += "".join(self.first_row).count("\n")
        body = comments.without_comments(self.text.from_line(line), self.delimiter, width)
        if self._quotes_text:
            body = comments.with_missing_marked(body, self.delimiter)
        numbers, columns = numbers or Numbers(), list(zip(*sample, strict=True)) or [()] * width
        mark = numbers.decimal or ("," if self.delimiter == ";" else ".")
        plain = {at for at in numbers.among if are_plain_numbers(columns[at], mark)}
        texts = {at: columns[at] for at in wanted or range(width) if at not in plain}
        parser = Parser(body, self.delimiter, line, width)
        return parser.read(wanted or range(width), texts, mark, numbers.keep_codes)

    def frame(self, cells: Cells, header: bool) -> pd.DataFrame:
        """Return all columns that have a name or a value, indexed by line number."""
        names, index = self.names(header), pd.Index(cells.lines)
        used = [
            at
            for at, column in enumerate(cells.columns)
            if (header and names[at]) or not column.is_empty().all()
        ]
        first = next(iter(self.sample(header)), names)
        columns = {at: _decoded(cells.columns[at], index, str(first[at])) for at in used}
        frame = pd.DataFrame(columns, index, copy=False)
        return frame.set_axis([names[at] for at in used] if header else range(len(used)), axis=1)

    def notes(self) -> list[str]:
        titles = self.titles.items()
        return [f"Left out as a title: line {line} ({row!s:.100})." for line, row in titles]

    def warn_of_titles(self) -> None:
        """Warn of a title that is as wide as the table, and so may be a row of it."""
        width = sum(map(bool, self.first_row))
        for note, row in zip(self.notes(), self.titles.values(), strict=True):
            if sum(map(bool, row)) == width > 1:
                warn(note)

    def warn_of_short_rows(self, header: bool) -> None:
        """Between blanks, nothing shows which of several cells a short row leaves out."""
        width = len(self.names(header))
        for line in list(self.top)[header:] if self.delimiter == " " else ():
            if 1 < self._n_fields[line] < width:
                warn(f"Line {line} has fewer than {width} cells. Its last are taken to be empty.")
                return

    def _first_rows(self) -> dict[int, list[str]]:
        def uncommented() -> Iterator[str]:
            is_in_quotes = False
            for number, line in enumerate(self.text, 1):
                self._written[number] = line
                if not is_in_quotes and comments.ABOVE_A_TABLE.match(line):
                    line = "\n"
                elif "#" in line:
                    line = comments.without_remarks(line.encode(), self.delimiter).decode()
                is_in_quotes ^= line.count('"') % 2 == 1
                yield line

        rows, n_cells = {}, 0
        for line, fields in split_rows(uncommented(), self.delimiter):
            if row := trim(fields):
                rows[line], self._n_fields[line] = row, len(fields)
                n_cells += len(row)
            if len(rows) >= SAMPLE or (n_cells > _SAMPLED_CELLS and len(rows) > _FEWEST_SAMPLED):
                break
        width = usual_width(list(rows.values()))
        if self.delimiter != " ":
            width = max(self._n_fields.values(), default=0) if width > 1 else width
        return {
            line: row
            for line, row in rows.items()
            if not comments.is_comment(self._written[line], self.delimiter, width)
            or names_columns(row)
        }

    def _add_commented_header(self) -> None:
        """Take the last comment above the table for its header, if it names the columns."""
        first_line, first = next(iter(self.top.items()))
        line = max((at for at in range(1, first_line) if self._written[at].strip()), default=0)
        if not line or not comments.COMMENT.match(self._written[line]):
            return
        names = trim(split_line(self._written[line].lstrip("#% \t"), self.delimiter))
        fits = len(names) == len(first) and not names_columns(first, self._expected)
        if fits and names_columns(names, self._expected):
            self.top, self._n_fields[line] = {line: names} | self.top, len(names)


class EmptyTable(ValueError):
    """A file has nothing but comments and empty rows."""


def _decoded(column: Column, index: pd.Index, first: str) -> pd.Series | np.ndarray:
    """Return a column's cells. `first` is the first one as it is written."""
    codes, values = column
    if values.dtype == object:
        texts = np.where(values == comments.STATED_MISSING, "", values)
        return pd.Series(texts[codes], index, object)
    numbers = values if len(values) == len(codes) else values[codes]
    # An empty row, which is gone by now, has made floats of whole numbers.
    if (
        numbers is not values
        and first.lstrip("-").isdecimal()
        and (np.modf(numbers)[0] == 0).all()
        and np.isfinite(numbers).all()
    ):
        return numbers.astype(np.int64)
    return numbers
