"""The one reader of delimited text and workbooks, under edges, nodes, matrices and answers."""

import re
from collections.abc import Collection, Iterable, Sequence
from copy import copy
from dataclasses import dataclass

import numpy as np
import pandas as pd

from skmemc._messages import naming, warn
from skmemc._tables import comments
from skmemc._tables.cells import Cells, Column
from skmemc._tables.delimiter import ONE_SPACE, check_delimiter, find_delimiter
from skmemc._tables.header import (
    is_header,
    lacks_first_name,
    names_columns,
    usual_width,
)
from skmemc._tables.numbers import are_plain_numbers
from skmemc._tables.parser import Parser
from skmemc._tables.source import File, Source, Text
from skmemc._tables.top import read_top
from skmemc._tables.workbook import Sheet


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
        table.warn_of_doubtful_rows(header=True)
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
    `titles` are the rows above the table, and `top` its first rows.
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
        self.titles, self.top, self._is_prose = read_top(self.text, self.delimiter, expected)
        self.first, *others = self.top
        self._below = [row.cells for row in others]

        # R quotes all text, and writes no name for the column of the rows' names. Between blanks,
        # pandas writes a blank in place of that name.
        are_quoted = [
            not text.delimiter and comments.quotes_words(row.written, self.delimiter)
            for row in self.top[:2]
        ]
        self._quotes_text = any(are_quoted)
        is_indented = self.first.written[0] == " " != self.top[:2][-1].written[0]
        self._is_plainly_short = are_quoted[0] or is_indented
        _, cells, fields, _ = self.first
        self._lacks_first_name = len(fields) == len(cells) == usual_width(self._below) - 1 and (
            self._is_plainly_short or lacks_first_name(cells, self._below)
        )

    def has_header(self) -> bool | None:
        """Tell whether the first row is a header. Return None if nothing shows it."""
        is_expected = bool(self._expected) and names_columns(self.first.cells, self._expected)
        found = is_expected or self._lacks_first_name or is_header(self.first.cells, self._below)
        return None if self._is_prose and not found else found  # Data would be like the rest.

    def names(self, header: bool) -> list:
        """Return the columns' names. Without a header, they are numbered from 0."""
        # A cell beyond the header is a stray delimiter, unless the header has empty cells there.
        stated = usual_width([row.fields for row in (self.top[:1] if header else self.top)])
        widest = max(len(row.cells) for row in self.top)
        width = widest if self.text.delimiter else min(widest, stated)
        if not header:
            return list(range(width))
        first, *others = self.first.cells
        names = [""] * self._lacks_first_name + [re.sub(r"^[#%]+\s*(?=\w)", "", first), *others]
        return names + [""] * (width - len(names))

    def sample(self, header: bool) -> list[list[str]]:
        """Return the first rows of data, all as wide as the table."""
        width = len(self.names(header))
        return [row.cells[:width] + [""] * (width - len(row.cells)) for row in self.top[header:]]

    def read(
        self, header: bool, wanted: Sequence[int] | None = None, numbers: Numbers | None = None
    ) -> Cells:
        """Return the `wanted` columns, by default all, without comments and empty rows.

        They come as text, but for those `numbers` that can be read in only one way.
        """
        if header and self._lacks_first_name and not self._is_plainly_short:
            warn(
                f"The header {self.first.cells!s:.200} is one name short. The first column is "
                "taken for the rows' names or row numbers."
            )
        width, sample = len(self.names(header)), self.sample(header)
        n_header_lines = 1 + "".join(self.first.fields).count("\n") if header else 0
        line = self.first.line + n_header_lines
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
        titles = (f"line {row.line} ({row.cells!s:.100})" for row in self.titles)
        return [f"Left out as a title: {title}." for title in titles]

    def warn_of_doubtful_rows(self, header: bool) -> None:
        """Warn of a title that may be a row of the table, and of a row that may be shifted."""
        n_filled, width = sum(map(bool, self.first.cells)), len(self.names(header))
        for note, row in zip(self.notes(), self.titles, strict=True):
            if sum(map(bool, row.cells)) == n_filled > 1:
                warn(note)
        # Between blanks, nothing shows which of several cells a short row leaves out.
        short = [row.line for row in self.top[header:] if 1 < len(row.fields) < width]
        if short and self.delimiter == " ":
            warn(f"Line {short[0]} has fewer than {width} cells. Its last are taken to be empty.")


def _decoded(column: Column, index: pd.Index, first: str) -> pd.Series | np.ndarray:
    """Return a column's cells. `first` is the first one as it is written."""
    codes, values = column
    if values.dtype == object:
        texts = np.where(values == comments.STATED_MISSING, "", values)
        return pd.Series(texts[codes], index, object)
    numbers = values if len(values) == len(codes) else values[codes]
    # An empty row, which is gone by now, has made floats of whole numbers.
    if numbers is values or not first.lstrip("-").isdecimal() or not np.isfinite(numbers).all():
        return numbers
    return numbers if (numbers % 1).any() else numbers.astype(np.int64)
