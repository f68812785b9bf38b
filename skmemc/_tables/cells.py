"""A table's cells by column, from a file or a DataFrame."""

from __future__ import annotations

from itertools import islice
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from skmemc._tables.frames import as_text


class Column(NamedTuple):
    """A dictionary-encoded column: row i holds ``values[codes[i]]``."""

    codes: np.ndarray
    values: np.ndarray  # Numbers, or objects with "" for an empty cell. Two may be equal.

    def holds(self, value: object) -> np.ndarray:
        """Return which rows hold this text."""
        if self.values.dtype != object:
            return np.zeros(len(self.codes), bool)
        return (self.values == value)[self.codes]

    def text(self, row: Any) -> str:
        return as_text(self.values[self.codes[row]])

    def is_empty(self) -> np.ndarray:
        return np.isnan(self.decoded()) if self.values.dtype.kind == "f" else self.holds("")

    def decoded(self) -> np.ndarray:
        return self.values[self.codes]


class Cells(NamedTuple):
    """Some columns of a table, with each row's line in the file."""

    lines: np.ndarray  # where each row begins
    columns: list[Column]
    row_word: str = "line"

    @classmethod
    def of(cls, frame: pd.DataFrame) -> Cells:
        """Return the cells of a frame that is indexed by line number."""
        rows = np.arange(len(frame))
        return cls(frame.index.to_numpy(), [Column(rows, c.to_numpy()) for _, c in frame.items()])

    def place(self, row: Any) -> str:
        """Return what messages call a row, such as "line 7"."""
        return f"{self.row_word} {self.lines[row]}"

    def row(self, row: Any) -> list[str]:
        return [column.text(row) for column in self.columns]

    def filled(self, row: Any, most: int) -> list[str]:
        """Return a row's first cells that are not empty."""
        return list(islice(filter(None, (column.text(row) for column in self.columns)), most))

    def only(self, keep: np.ndarray) -> Cells:
        """Return the rows that the mask selects."""
        if keep.all():
            return self
        columns = [Column(codes[keep], values) for codes, values in self.columns]
        return Cells(self.lines[keep], columns, self.row_word)
