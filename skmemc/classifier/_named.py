"""Values that come with names, in a mapping or a Series: what `fit` and oracles read alike."""

from typing import Any

import numpy as np
import pandas as pd

from skmemc.files._messages import warn


def as_series(values: Any) -> pd.Series | None:
    """Return a Series or a DataFrame's only column, and None for anything else."""
    if isinstance(values, pd.DataFrame) and values.shape[1] == 1:
        return values.iloc[:, 0]
    return values if isinstance(values, pd.Series) else None


def split(named: Any) -> tuple[np.ndarray, np.ndarray]:
    """Return the ids and the values of a mapping or a Series."""
    ids, values = list(named.keys()), [value for _, value in named.items()]
    return np.fromiter(ids, object, len(ids)), np.fromiter(values, object, len(ids))


def is_numbered(table: Any) -> bool:
    """Tell whether the index holds numbers, which may be positions."""
    return table.index.inferred_type in ("integer", "integer-na", "floating", "empty")


def by_row(ids: np.ndarray, rows: np.ndarray, values: np.ndarray, what: str) -> dict[int, Any]:
    """Return the one value of each row that an id has found."""
    value_of: dict[int, Any] = {}
    for key, row, value in zip(ids, rows.tolist(), values, strict=True):
        if row >= 0 and value_of.setdefault(row, value) != value:
            raise ValueError(
                f"Node {key!r} has two different values in {what}, {value_of[row]!r} and {value!r}."
            )
    return value_of


def warn_if_names_are_unused(series: pd.Series, what: str) -> None:
    """Speak up for a Series that is read by position. Its names may be in another order."""
    if pd.api.types.infer_dtype(np.asarray(series.index)) == "string":
        warn(
            f"{what} is read by position, since no names of nodes or rows match those in its "
            "index. If it is in their order, pass its .to_numpy(). To match by name, give the "
            "nodes these names, as Graph.from_matrix does, or make them the index of X."
        )
