"""A file or a workbook with a header, as a DataFrame of text."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from itertools import islice

import pandas as pd

from skmemc.files._messages import naming
from skmemc.files._source import Source
from skmemc.files._text import Text
from skmemc.files._words import tidy, word


def read_table(
    source: Source,
    *,
    delimiter: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    expected: Collection[str] = (),
) -> pd.DataFrame:
    """Every cell as text without padding, "" where empty. The index is each row's line, from 1.

    Titles above the header, empty rows and empty unnamed columns are left out. ``expected`` are
    names that the header has in any case, which help to find it; the caller checks for them.
    A fault is a ValueError that names the file.
    """
    with naming(source):
        text = Text(source, encoding, sheet)
        delimiter = "," if text.from_workbook else delimiter or _find_delimiter(text)
        rows = list(_rows(text, delimiter))
        if not rows:
            raise ValueError("it is empty.")
        wanted = set(map(word, expected))
        at = next((at for at, (_, r) in enumerate(rows[:20]) if wanted <= set(map(word, r))), 0)
        header, body = rows[at][1], rows[at + 1 :]
        cells = [(row + [""] * len(header))[: len(header)] for _, row in body]
        return pd.DataFrame(cells, [line for line, _ in body], header, dtype=object)


def _rows(lines: Iterable[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    for row in reader:
        if any(fields := list(map(tidy, row))):
            yield reader.line_num, fields


def _find_delimiter(text: Text) -> str:
    if stated := re.match(r"sep=(.)\n", text.top):
        return stated[1]

    def evenness(mark: str) -> int:
        widths = Counter(len(row) for _, row in islice(_rows(text, mark), 1000) if row[1:])
        return max(widths.values(), default=0)

    return max("\t;,", key=evenness)
