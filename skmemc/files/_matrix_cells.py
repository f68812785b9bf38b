"""What the cells of a labelled matrix hold: the rows' names, weights, or remarks."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from skmemc.files._numbers import MISSING, read_numbers
from skmemc.files._rows import SAMPLE
from skmemc.files._words import NODE_ID, UNNAMED, word

# What people put in a cell in place of 0 and 1.
_TICKS = dict.fromkeys([*MISSING, "-", "–", "—", ".", "no", "No", "None"], "0")
_TICKS |= dict.fromkeys(["x", "X", "✓", "yes", "Yes"], "1")


def rough_weights(cells: np.ndarray) -> np.ndarray:
    """Each cell as a number by whichever decimal mark fits it, and NaN for words."""
    codes, texts = _spelt(cells.ravel())
    point, comma = (read_numbers(texts, str, mark, ",") for mark in ".,")
    return np.where(np.isnan(point), comma, point)[codes].reshape(cells.shape)


def wordy_columns(table: pd.DataFrame) -> np.ndarray:
    """Which columns hold words in most of their cells that are not empty."""
    wordy = np.array([dtype.kind not in "biuf" for dtype in table.dtypes], dtype=bool)
    cells = table.iloc[:SAMPLE, wordy].to_numpy(dtype=object)
    cells = np.where(pd.isna(cells), "", cells)
    wordy[wordy] = 2 * np.isnan(rough_weights(cells)).sum(axis=0) > (cells != "").sum(axis=0)
    return wordy


def name_column(table: pd.DataFrame) -> int | None:
    """The column that holds the rows' names, if any shows itself to be that."""
    first, wordy = table.iloc[:, 0], wordy_columns(table)
    title = word(table.columns[0])
    if wordy[0] or UNNAMED.fullmatch(title) or NODE_ID.fullmatch(title):
        return 0
    if sorted(map(str, first)) == sorted(map(str, table.columns[1:])):
        return 0
    return next((int(at) for at in np.flatnonzero(wordy) if table.iloc[:, at].is_unique), None)


def named_by(table: pd.DataFrame, at: int) -> pd.DataFrame:
    """The table with the column at this position as its index."""
    others = np.arange(table.shape[1]) != at
    return table.iloc[:, others].set_axis(pd.Index(table.iloc[:, at]), axis=0)


def weights_of(table: pd.DataFrame, decimal: str | None, delimiter: str) -> np.ndarray:
    """The cells as numbers, with 0 for an empty one."""

    def place(at: Any) -> str:
        row, column = divmod(at, table.shape[1])
        return f"row {table.index.tolist()[row]!r}, column {table.columns.tolist()[column]!r}"

    if all(dtype.kind in "biuf" for dtype in table.dtypes):
        given = table.to_numpy(dtype=float, na_value=np.nan).ravel()
        cells = np.where(np.isnan(given), 0.0, given)
    else:
        given = table.to_numpy(dtype=object).ravel()
        codes, texts = _spelt(given)
        cells = read_numbers(texts, lambda at: place((codes == at).argmax()), decimal, delimiter)
        cells = cells[codes]
    for at in map(int, np.flatnonzero(~(np.isfinite(cells) & (cells >= 0)))):
        row, column = divmod(at, table.shape[1])
        if word(table.index[row]) != word(table.columns[column]):
            raise ValueError(
                f"The matrix holds {str(given[at])!r} in {place(at)}. Weights are finite "
                "numbers, not negative, with one decimal mark throughout."
            )
        cells[at] = 0  # people cross the diagonal out
    return cells.reshape(table.shape)


def looks_square(weights: np.ndarray) -> bool:
    """Whether the numbers themselves show that rows and columns are the same nodes."""
    square = weights.shape[0] == weights.shape[1]
    return square and (not weights.diagonal().any() or np.array_equal(weights, weights.T))


def _spelt(cells: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The cells' codes, and the text of the number that each code stands for."""
    codes, found = pd.factorize(cells)
    texts = [_TICKS.get(str(cell).strip(), str(cell)) for cell in found]
    return codes, np.array([*texts, "0"], dtype=object)  # the code of a missing cell is -1
