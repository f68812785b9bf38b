"""Parses a table's cells, with pandas' CSV reader."""

import io
import warnings
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from skmemc._messages import InputError, advice
from skmemc._tables.cells import Cells, Column
from skmemc._tables.missing import MISSING
from skmemc._tables.rows import open_quote, split_rows, trim
from skmemc._tables.spelling import tidy

_LONGEST = 128  # bytes of a field that is parsed at a fixed width
_MOST_TYPED = 200  # columns. Once one has a type, pandas spends time on each of the others.


class Parser:
    """Parses the rows in `body`, which is UTF-8 from the line `first_line` of a file on."""

    def __init__(self, body: bytes, delimiter: str, first_line: int, width: int) -> None:
        self.body, self.delimiter, self.first_line, self.width = body, delimiter, first_line, width
        self.n_fields = width  # Rows may end in more, empty fields.

    def read(
        self,
        wanted: Sequence[int],
        texts: Mapping[int, Sequence[str]],
        decimal: str,
        keep_codes: bool,
    ) -> Cells:
        """Return the `wanted` columns of the rows that are not empty. A wider row is an error.

        `texts` has the first cells of the columns to read as text. The others come as numbers, if
        that is all they hold and, with `keep_codes`, nothing such as 007 would be changed.
        """
        numbers = set(wanted).difference(texts)
        types, converters = self._text_types(texts, numbers)
        table = self._parse(
            dtype=types or None, converters=converters, na_values=MISSING, decimal=decimal
        )
        arrays = [np.asarray(column, types.get(at)) for at, column in enumerate(table)]
        rows = np.arange(len(arrays[0]))
        found = {at: _encoded(arrays[at], rows, at in converters) for at in set(wanted)}
        if keep_codes:
            found |= dict.fromkeys(self._maybe_codes({at: arrays[at] for at in numbers}))
        if misfits := sorted(at for at, column in found.items() if column is None):
            again = self._parse(dtype=object, na_filter=False, usecols=misfits)
            found |= {at: _encoded(again[n], rows, is_text=True) for n, at in enumerate(misfits)}

        lines = self._line_numbers(len(rows))
        columns = [column for at in wanted if (column := found[at]) is not None]
        return Cells(lines, columns).only(~_are_empty(arrays))

    def _text_types(
        self, texts: Mapping[int, Sequence[str]], numbers: set[int]
    ) -> tuple[dict[int, str], dict[int, type]]:
        """Return the columns to parse at a fixed width, and those to parse as Python's strings.

        The first way makes no Python objects, which are most of the cost of reading text.
        """
        types = {at: "S1" for at in range(self.width) if at not in numbers}  # shows if it is empty
        converters: dict[int, type] = {}
        for at, cells in texts.items():
            longest = max(map(len, map(str.encode, cells)), default=0)
            size = 8 * (1 + int(1.25 * longest) // 8)
            if size > _LONGEST or len(numbers) > _MOST_TYPED:
                converters[at] = str
                del types[at]
            else:
                types[at] = f"S{size}"
        return types, converters

    def _maybe_codes(self, columns: dict[int, np.ndarray]) -> list[int]:
        """Return the columns of whole numbers that may have lost leading zeros, or last digits."""
        whole = {
            at: values
            for at, values in columns.items()
            if values.dtype.kind == "i"
            or (values.dtype.kind == "f" and not (values[:100] > np.floor(values[:100])).any())
        }
        if not whole:
            return []
        data = np.frombuffer(self.body, np.uint8)
        starts = (data[:-2] == self.delimiter.encode()[-1]) | (data[:-2] <= ord('"'))
        if (starts & (data[1:-1] == ord("0")) & (data[2:] - np.uint8(ord("0")) < 10)).any():
            return list(whole)
        return [at for at, values in whole.items() if (np.abs(values) >= 1e15).any()]

    def _parse(self, **options: Any) -> list[np.ndarray]:
        """Return the table's columns. Rows with too few fields are filled up."""
        try:
            return self._call_pandas(**options)
        except pd.errors.ParserError:
            self.n_fields = self._check_rows()
        try:
            return self._call_pandas(**options)
        except pd.errors.ParserError as error:
            *_, (line, _) = self._rows()
            raise open_quote(line, error) from None

    def _call_pandas(self, **options: Any) -> list[np.ndarray]:
        body, delimiter = self.body, self.delimiter
        if not delimiter.isascii():
            body, delimiter = body.replace(delimiter.encode(), b"\x1f"), "\x1f"
        # With this row in front pandas knows the width, and refuses any row that is wider.
        ruler = delimiter.join(["0"] * self.n_fields).encode() + b"\n"
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", pd.errors.DtypeWarning)
            table = pd.read_csv(
                io.BufferedReader(_Joined(ruler, body)),
                sep=r"\s+" if delimiter == " " else delimiter,
                header=None,
                names=range(self.n_fields),
                keep_default_na=False,
                skipinitialspace=b" " in body,
                skip_blank_lines=False,
                **options,
            )
        return [np.asarray(column.values)[1:] for _, column in table.items()][: self.width]

    def _rows(self) -> Iterator[tuple[int, list[str]]]:
        lines = io.TextIOWrapper(io.BytesIO(self.body), encoding="utf-8")
        return split_rows(lines, self.delimiter, self.first_line)

    def _check_rows(self) -> int:
        """Refuse a row with a value beyond the table's width. Return the most fields in a row."""
        most = self.width
        for line, row in self._rows():
            if len(row) > self.width and len(trim(row)) > self.width:
                raise wrong_width(line, trim(row), self.width, self.delimiter)
            most = max(most, len(row))
        return most

    def _line_numbers(self, n_rows: int) -> np.ndarray:
        if b'"' not in self.body or n_rows == self.body.count(b"\n", 0, -1) + 1:
            return self.first_line + np.arange(n_rows)
        return np.array([line for line, _ in self._rows()])


class _Joined(io.RawIOBase):
    """Several parts as one stream, without a copy of them all."""

    def __init__(self, *parts: bytes) -> None:
        self._parts = list(map(io.BytesIO, parts))

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        return next(filter(None, (part.readinto(buffer) for part in self._parts)), 0)


def wrong_width(line: int, row: list[str], width: int, delimiter: str) -> ValueError:
    return InputError(
        f"line {line} ({row!s:.200}) does not have {width} columns like the rest.",
        *advice("Correct it, or pass {delimiter} if"),
        f" {delimiter!r} is not what separates them.",
    )


def _are_empty(columns: list[np.ndarray]) -> np.ndarray:
    """Return which rows have nothing in any column."""
    empty = np.ones(len(columns[0]), bool)
    for column in columns:
        empty &= column == b"" if column.dtype.kind == "S" else pd.isna(column) | (column == "")
        if not empty.any():
            break
    return empty


def _encoded(fields: np.ndarray, rows: np.ndarray, is_text: bool) -> Column | None:
    """Return a parsed column, or None if it was parsed as a type that does not hold its values."""
    if is_text:
        codes, texts = pd.factorize(fields)
        return Column(codes, _tidied(texts.tolist()))
    if fields.dtype.kind in "if":
        return Column(rows, fields)
    if fields.dtype.kind != "S" or fields.dtype.itemsize < 8:
        return None
    words = np.ascontiguousarray(fields).view(np.uint64).reshape(-1, fields.dtype.itemsize // 8)
    if words.view(np.uint8)[:, -1].any():  # A field may have been cut.
        return None
    hashes = np.zeros(len(fields), np.uint64)
    for part in words.T:
        hashes = (hashes ^ (hashes >> np.uint64(29)) ^ part) * np.uint64(0x9E3779B97F4A7C15)
    codes, distinct = pd.factorize(hashes)
    example = np.empty(len(distinct), np.intp)
    example[codes] = rows
    if words.shape[1] > 1 and not np.array_equal(words[example].take(codes, axis=0), words):
        return None
    return Column(codes, _tidied(list(map(bytes.decode, fields[example].tolist()))))


def _tidied(texts: list[str]) -> np.ndarray:
    is_plain = all(map(str.isascii, texts))
    return np.fromiter(map(str.strip if is_plain else tidy, texts), object, len(texts))
