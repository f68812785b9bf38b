"""Parses a table's rows into columns: with pandas if it is plain CSV, else with `csv`."""

from __future__ import annotations

import io
import re
from array import array
from collections import defaultdict
from itertools import count, islice
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from skmemc._messages import InputError, advice
from skmemc._tables.numbers import MISSING
from skmemc._tables.rows import SAMPLE, Rows, trim
from skmemc._tables.words import tidy

_QUOTE, _LINE_END = b'"\n'
_SAMPLED_CELLS = 100_000
_LONGEST = 128  # bytes; longer fields are kept as Python strings


class Column(NamedTuple):
    """A dictionary-encoded column: row i holds ``texts[codes[i]]``."""

    codes: np.ndarray
    texts: np.ndarray  # tidied, after which two may be equal

    def holds(self, text: object) -> np.ndarray:
        """Return which rows hold this text."""
        if self.texts.dtype != object:
            return np.zeros(len(self.codes), bool)
        return (self.texts == text)[self.codes]


class Cells(NamedTuple):
    """Some columns of a table, with each row's line in the file."""

    lines: np.ndarray  # where each row begins
    short: np.ndarray  # which rows stop before the last column; their other cells are empty
    columns: list[Column]
    row_word: str = "line"

    def place(self, row: Any) -> str:
        """Return what messages call a row, such as "line 7"."""
        return f"{self.row_word} {self.lines[row]}"

    def only(self, keep: np.ndarray) -> Cells:
        """Return the rows that the mask selects."""
        if keep.all():
            return self
        columns = [Column(codes[keep], texts) for codes, texts in self.columns]
        return Cells(self.lines[keep], self.short[keep], columns, self.row_word)


def read_cells(rows: Rows, first_line: int, width: int, wanted: list[int]) -> Cells:
    """The wanted columns of all rows that are not empty. A row wider than the table is an error."""
    return _by_pandas(rows, first_line, width, wanted) or _by_row(rows, first_line, width, wanted)


def wrong_width(line: int, row: list[str], width: int, delimiter: str) -> ValueError:
    return InputError(
        f"line {line} ({row!s:.200}) does not have {width} columns like the rest.",
        *advice("Mend it, or pass {delimiter} if"),
        f" {delimiter!r} is not what separates them.",
    )


def _by_row(rows: Rows, first_line: int, width: int, wanted: list[int]) -> Cells:
    lines, short = array("q"), array("b")
    columns: list[tuple[int, array[int], dict[str, int]]]
    columns = [(at, array("q"), defaultdict(count().__next__)) for at in wanted]
    for line, row in rows:
        if line < first_line or not tidy("".join(row)):
            continue
        if len(row) > width and len(trim(row)) > width:
            raise wrong_width(line, trim(row), width, rows.delimiter)
        lines.append(line)
        short.append(len(row) < width)
        row += [""] * (width - len(row))
        for at, codes, code_of in columns:
            codes.append(code_of[row[at]])
    found = [Column(np.asarray(codes), _tidied(list(texts))) for _, codes, texts in columns]
    return Cells(np.asarray(lines), np.asarray(short, dtype=bool), found)


def _by_pandas(rows: Rows, first_line: int, width: int, wanted: list[int]) -> Cells | None:
    """The same cells as `_by_row` gives, or None where pandas might read anything differently."""
    body, delimiter = rows.plain_body(first_line), rows.delimiter
    if body is None or not delimiter.isascii():
        return None
    data = np.frombuffer(body, np.uint8)
    quotes = np.flatnonzero(data == _QUOTE)
    if not _quotes_are_plain(data, quotes, delimiter):
        return None

    # Fields of a fixed size make no Python objects, which are most of the cost of reading text.
    below = (row for line, row in rows if line >= first_line)
    top = list(islice(below, min(SAMPLE, 1 + _SAMPLED_CELLS // width)))
    sizes = dict.fromkeys(range(max(width, len(top[0]))), 1)  # enough to show if one is empty
    for at in wanted:
        longest = max((len(row[at].encode()) for row in top if at < len(row)), default=0)
        sizes[at] = 8 * (1 + int(1.25 * longest) // 8)
    try:
        table = _parse(body, delimiter, sizes)
        if len(table) < width or not all(_is_empty(extra).all() for extra in table[width:]):
            return None
        columns = [_distinct(table[at]) for at in wanted]
        if any(column is None for column in columns):
            table = _parse(body, delimiter, sizes | dict.fromkeys(wanted, _LONGEST + 1))
            columns = [_distinct(table[at]) for at in wanted]
    except ValueError:
        return None

    line_ends = np.flatnonzero(data[:-1] == _LINE_END)
    row_ends = np.flatnonzero(quotes.searchsorted(line_ends) % 2 == 0)
    lines = first_line + np.append(0, row_ends + 1)
    if len(lines) != len(table[0]):
        return None
    filled = ~_is_empty(table[width - 1])
    short = ~filled
    if short.any():  # pandas fills a short row up, so only its delimiters tell
        filled = np.any([~_is_empty(column) for column in table], axis=0)
        if delimiter == " " and (short & filled).any():
            return None
        marks = np.flatnonzero(data == ord(delimiter))
        marks = marks[quotes.searchsorted(marks) % 2 == 0]
        counts = np.diff(marks.searchsorted(line_ends[row_ends]), prepend=0, append=len(marks))
        short &= counts < width - 1
    return Cells(lines, short, [column for column in columns if column]).only(filled)


def _quotes_are_plain(data: np.ndarray, quotes: np.ndarray, delimiter: str) -> bool:
    """Whether quotes stand only around whole fields, or doubled inside them."""
    beside = np.concatenate([quotes[0::2] - 1, quotes[1::2] + 1])
    beside = beside[(beside >= 0) & (beside < len(data))]
    allowed = np.isin(data[beside], [ord(delimiter), _QUOTE, _LINE_END])
    return len(quotes) % 2 == 0 and bool(allowed.all())


def _parse(body: bytes, delimiter: str, sizes: dict[int, int]) -> list[np.ndarray]:
    """Parse each column as fixed-width bytes of its size, or as strings if that is too long."""
    types = {at: f"S{size}" if size <= _LONGEST else "O" for at, size in sizes.items()}
    table = pd.read_csv(
        io.BytesIO(body),
        sep=r"\s+" if delimiter == " " else delimiter,
        header=None,
        dtype=types,
        na_filter=False,
        skipinitialspace=True,
        skip_blank_lines=False,
    )
    return [np.asarray(table[at], dtype=types[at]) for at in table]


def _is_empty(fields: np.ndarray) -> np.ndarray:
    return fields == ("" if fields.dtype == object else b"")


def _distinct(fields: np.ndarray) -> Column | None:
    """Dictionary-encode fixed-width fields. None if one may be cut, or two share a hash."""
    if fields.dtype == object:
        codes, texts = pd.factorize(fields)
        return Column(codes, _tidied(texts.tolist()))
    words = np.ascontiguousarray(fields).view(np.uint64).reshape(len(fields), -1)
    if words.view(np.uint8)[:, -1].any():
        return None
    hashes = np.zeros(len(fields), np.uint64)
    for part in words.T:
        hashes = (hashes ^ (hashes >> np.uint64(29)) ^ part) * np.uint64(0x9E3779B97F4A7C15)
    codes, distinct = pd.factorize(hashes)
    example = np.empty(len(distinct), np.intp)
    example[codes] = np.arange(len(codes))
    if words.shape[1] > 1 and not np.array_equal(words[example].take(codes, axis=0), words):
        return None
    return Column(codes, _tidied(list(map(bytes.decode, fields[example].tolist()))))


def _tidied(texts: list[str]) -> np.ndarray:
    plain = all(map(str.isascii, texts))
    return np.fromiter(map(str.strip if plain else tidy, texts), object, len(texts))


def bare_missing(rows: Rows, lines: np.ndarray, column: Column, at: int) -> np.ndarray:
    """Return which cells are an unquoted NA or NULL in a column that quotes all its other text.

    R writes a missing value so, and the text "NA" in quotes, which CSV readers cannot tell apart.
    The column is number `at` of the file, and its rows begin on `lines`.
    """
    is_marker = np.fromiter(map(MISSING.__contains__, column.texts), bool, len(column.texts))
    bare = (is_marker & (column.texts != ""))[column.codes]
    if not bare.any() or b'"' not in rows.text.utf8:
        return np.zeros(len(lines), bool)
    others = np.flatnonzero(~is_marker[column.codes])[:20]
    quoted = _are_quoted(rows, np.append(lines[others], lines[bare]), at)
    # Other programs quote only what holds a delimiter.
    by_habit = any(text.isalnum() for text in column.texts[column.codes[others]])
    bare[bare] = ~quoted[len(others) :] & by_habit & quoted[: len(others)].all()
    return bare


def _are_quoted(rows: Rows, lines: np.ndarray, at: int) -> np.ndarray:
    data = rows.text.utf8
    starts = np.append(0, np.flatnonzero(np.frombuffer(data, np.uint8) == ord("\n")) + 1)
    mark = r" \t" if rows.delimiter == " " else re.escape(rows.delimiter)
    field = rf' *(?! )(?:(?:"[^"]*")+ *|[^"{mark}\n][^{mark}\n]*|)[{mark}]'
    pattern = re.compile(rf'(?:{field}){{{at}}} *"'.encode())
    return np.array([pattern.match(data, start) is not None for start in starts[lines - 1]], bool)
