"""Reads delimited text or a workbook as a DataFrame of strings, and finds its header."""

import csv
import re
from collections import Counter
from collections.abc import Collection
from contextlib import suppress
from itertools import chain, islice

import numpy as np
import pandas as pd

from skmemc._messages import naming, warn
from skmemc._tables.cells import bare_missing, read_cells
from skmemc._tables.numbers import MISSING, is_number
from skmemc._tables.rows import Rows, check_delimiter, trim
from skmemc._tables.source import File, Source, Text
from skmemc._tables.words import NODE_ID, is_note, word
from skmemc._tables.workbook import Sheet

_TOP = 200  # rows in which the header is looked for
_COMMENT = re.compile(r"[#%]+(\s|$)|[#%]{2}|sep=")


def read_table(
    source: Source,
    *,
    delimiter: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    expected: Collection[str] = (),
    as_shown: Collection[str] = (),
) -> pd.DataFrame:
    """Return every cell as stripped text, "" where empty, indexed by line number from 1.

    Titles above the header, empty rows and empty unnamed columns are left out. `expected` are
    column names that help to find the header; the caller checks that they are there. For
    `as_shown` see `Sheet`.
    """
    check_delimiter(delimiter)
    with naming(source):
        text = File(source, encoding, Sheet(sheet, as_shown=as_shown)).text
        return TableReader(text, delimiter, expected).read()


class TableReader:
    """Finds a table's delimiter and header. `top` maps line numbers to its first rows."""

    def __init__(self, text: Text, delimiter: str | None, expected: Collection[str] = ()) -> None:
        self.rows = Rows(text, text.delimiter or delimiter or _find_delimiter(text))
        trimmed = ((line, trim(row)) for line, row in self.rows)
        top = list(islice(((line, row) for line, row in trimmed if row), _TOP))
        if not top:
            raise ValueError("it is empty.")
        wanted = set(map(word, expected))
        blanks = self.rows.delimiter == " "
        named = (at for at, (_, row) in enumerate(top) if wanted and wanted <= set(map(word, row)))
        untitled = (at for at in range(len(top)) if not _is_title(top[at : at + 6], blanks))
        self.top = dict(top[next(chain(named, untitled)) :])

        header, *body = self.top.values()
        self.width = max(map(len, self.top.values()))
        first_line = next(iter(self.top))
        untrimmed = next(len(row) for line, row in self.rows if line == first_line)
        # R's write.table has no name for the column of the rows' names.
        shifted = header[0] and not NODE_ID.fullmatch(word(header[0])) and not wanted
        if shifted and untrimmed == len(header) and {len(row) for row in body} == {untrimmed + 1}:
            header.insert(0, "")
        # A cell beyond the header is a stray delimiter, unless the header has empty cells there.
        if not text.delimiter:
            self.width = max(len(header), min(self.width, untrimmed))

    def read(self, header: bool = True) -> pd.DataFrame:
        """Return all rows as text. Without a header, the columns are numbered from 0."""
        lines, names = list(self.top), next(iter(self.top.values()))
        names = (names + [""] * self.width)[: self.width] if header else [""] * self.width
        names[0] = re.sub(r"^[#%]+\s*(?=\w)", "", names[0])
        if header and len(lines) == 1:
            return pd.DataFrame(columns=list(filter(None, names)), dtype=object)
        cells = read_cells(self.rows, lines[int(header)], self.width, list(range(self.width)))
        grid = np.column_stack([texts[codes] for codes, texts in cells.columns])
        for at, column in enumerate(cells.columns):
            grid[bare_missing(self.rows, cells.lines, column, at), at] = ""
        filled = grid != ""
        keep = filled.any(axis=1)
        if header and (again := (grid == np.array(names, dtype=object)).all(axis=1)).any():
            warn(f"Line {cells.lines[again.argmax()]} repeats the header and is dropped.")
            keep &= ~again
        lone = cells.short & filled[:, 0] & ~filled[:, 1:].any(axis=1)
        for at in np.flatnonzero(lone).tolist():
            if _COMMENT.match(grid[at, 0]) and not self.rows.text.delimiter:
                keep[at] = False
        used = filled.any(axis=0) | np.array(list(map(bool, names)))
        labels = np.array(names, dtype=object)[used] if header else None
        return pd.DataFrame(grid[keep][:, used], cells.lines[keep], labels, dtype=object)


def without_notes(table: pd.DataFrame) -> pd.DataFrame:
    """Drop the remarks that people write under a table."""
    end = len(table)
    while end > 1 and table.shape[1] > 1:
        first, *others = table.iloc[end - 1]
        # A name may read like a remark too, but then those above it would as well.
        if any(others) or not is_note(first) or is_note(table.iloc[0, 0]):
            break
        warn(f"Line {table.index[end - 1]} ({first!r}) is taken for a remark and dropped.")
        end -= 1
    return table.iloc[:end]


def _is_title(rows: list[tuple[int, list[str]]], blanks: bool) -> bool:
    """Whether the first of these rows is a title or a comment, and not the header."""
    (line, row), below = rows[0], [row for _, row in rows[1:]]
    filled = list(filter(None, row))
    if not below or NODE_ID.fullmatch(word(filled[0])) or (row[0] == "# index" and row[1:]):
        return False
    if _COMMENT.match(filled[0]) and (filled[0] != "#" or blanks):  # "#" may name a column
        return True
    following = list(filter(None, below[0]))
    if len(filled) == 1:
        # A lone cell is a title, except in a header such as ",age" over an unnamed index.
        corner = len(row) == 2 == max(map(len, below)) and below[0][0]
        return not corner and any(sum(map(bool, other)) > 1 for other in below)
    if NODE_ID.fullmatch(word(following[0])):
        return True
    over_numbers = any(
        name not in MISSING and not is_number(name) and is_number(cell)
        for name, cell in zip(below[0], below[-1], strict=False)
    )
    set_apart = rows[1][0] > line + 1 and len(rows) > 2 and rows[2][0] == rows[1][0] + 1
    narrower = bool(row[0]) and len(row) < len(below[0])
    return narrower and (set_apart or over_numbers or not below[0][0])


def _find_delimiter(text: Text) -> str:
    """Return the delimiter that splits the most rows into the same number of fields."""
    if stated := re.match(r'"?sep=(.)', text.top):
        return stated[1]

    def evenness(mark: str) -> tuple[int, int]:
        lines = (line.strip(" \n") for line in text if not re.match(r"[#%]+ ", line))
        rows = csv.reader(lines, delimiter=mark, skipinitialspace=True)
        widths: list[int] = []
        with suppress(csv.Error):
            widths.extend(map(len, islice(filter(None, rows), 100)))
        counts = Counter(width for width in widths if width > 1)
        width, count = max(counts.items(), key=lambda item: item[::-1], default=(1, 0))
        # Blanks come in names, so they count only where they give nearly all rows one width.
        return (count if count >= len(widths) - 1 else 0, 0) if mark == " " else (count, width)

    scores = {mark: evenness(mark) for mark in "\t;,| "}
    best = max(scores, key=scores.__getitem__)
    return best if scores[best][0] else ","
