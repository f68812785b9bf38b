"""Matrices in DataFrames, whose rows and columns have names."""

import numpy as np
import pandas as pd

from skmemc.files._matrix import match_columns
from skmemc.files._messages import warn


def in_row_order(frame: pd.DataFrame) -> pd.DataFrame:
    """Match the columns of a square frame to its rows by name, if both have names."""
    if frame.shape[0] != frame.shape[1] or frame.index.equals(frame.columns):
        return frame
    rows, columns = frame.index.tolist(), frame.columns.tolist()
    matched, places = match_columns(rows, columns), np.arange(len(rows))
    if np.array_equal(np.sort(matched), places):
        return frame.iloc[:, np.argsort(matched)]
    # Labels that only count, from 0 or from 1, name nothing.
    if any(_only_counts(labels) for labels in (rows, columns)):
        return frame
    if (matched < 0).all():
        warn(
            "The rows and the columns of this table have different names, and are matched by "
            "position. If they are different things, use Graph.from_matrix."
        )
    pairs = enumerate(zip(rows, columns, strict=True))
    if moved := [
        column for at, (row, column) in pairs if matched[at] >= 0 and str(row) != str(column)
    ]:
        raise ValueError(
            f"The table's column {moved[0]!r} is not in the place of its row, and the other names "
            "do not all match. Use Graph.from_matrix to go by name, or pass frame.to_numpy() to go "
            "by position."
        )
    return frame


def _only_counts(labels: list) -> bool:
    texts = list(map(str, labels))
    return any(texts == [str(n + start) for n in range(len(labels))] for start in (0, 1))
