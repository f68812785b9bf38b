"""Decides whether a mapping or a Series is matched to the nodes by id or by position.

A mapping is always matched by id, and so is a Series whose index holds node ids. An index of
integers is ambiguous, since it is pandas' default. The caller chooses how to read one, and the
user gets a warning if the other reading also fits and gives another result.
"""

from collections.abc import Mapping
from typing import Any, Literal

import numpy as np
import pandas as pd

from skmemc._messages import warn
from skmemc._names.names import Names, key_array

# "either" is positions where they can be meant, and else ids.
Integers = Literal["ids", "positions", "either"]


def as_series(values: Any) -> pd.Series | None:
    """Return a Series or a DataFrame's only column, and None for anything else."""
    if isinstance(values, pd.DataFrame) and values.shape[1] == 1:
        return values.iloc[:, 0]
    return values if isinstance(values, pd.Series) else None


def split(named: Any) -> tuple[np.ndarray, np.ndarray]:
    """Return the ids and the values of a mapping or a Series."""
    if isinstance(named, pd.Series):
        ids, values = named.index.tolist(), named.tolist()
    else:
        ids, values = named.keys(), named.values()
    return np.fromiter(ids, object, len(ids)), np.fromiter(values, object, len(ids))


def is_numbered(table: Any) -> bool:
    """Tell whether the index holds numbers, which may be positions."""
    return table.index.inferred_type in ("integer", "integer-na", "floating", "empty")


def counts_rows(table: Any) -> bool:
    """Tell whether the index is 0, 1, 2 and so on."""
    return is_numbered(table) and table.index.equals(pd.RangeIndex(len(table)))


def has_unset_index(table: Any) -> bool:
    """Tell whether the index is what pandas gives a table that has none, perhaps filtered."""
    return table.index.name is None and table.index.dtype.kind == "i"


def warn_if_order_is_in_doubt(names: Names, what: str, start: int = 0) -> None:
    """Warn that an array with an entry for each node may have been meant to go by their ids.

    That is so where the ids count from `start`, or from one more, but come in another order.
    """
    numbers = names.counting_numbers
    if numbers is None or numbers.min() - start not in (0, 1) or (np.diff(numbers) > 0).all():
        return
    low, high = int(numbers.min()), int(numbers.max())
    with_ids = (
        "pandas.DataFrame({what}, {ids})" if what == "features" else "dict(zip({ids}, {what}))"
    )
    warn(
        f"{what} has no ids, so it is read by position, in the order of the graph's nodes: "
        f"{names.keys[:3].tolist()} and so on. But those are the numbers {low} to {high} in "
        "another order. If it is sorted by id, pass "
        f"{with_ids.format(what=what, ids=f'range({low}, {high + 1})')}. If it is in the graph's "
        f"order, pass {with_ids.format(what=what, ids='graph.nodes[:, 0]')}."
    )


def names_of_rows(X: Any) -> Names | None:
    """Return the index of a DataFrame, if it can tell the rows apart."""
    return Names(key_array(X.index)) if hasattr(X, "iloc") and X.index.is_unique else None


def rows_by_name(
    series: pd.Series, names: Names, wanted: np.ndarray, what: str, integers: Integers
) -> np.ndarray | None:
    """Return each entry's row by its id, or -1. None means: match to `wanted` by position."""
    ids, values = split(series)
    found = names.find(ids)
    is_known = found >= 0
    may_be_positions = is_numbered(series) and integers != "ids"
    if len(found) != len(wanted):
        if not may_be_positions or (integers == "either" and not counts_rows(series)):
            return found
        if integers == "either" or (len(found) and is_known.all()):
            raise ValueError(
                f"X and {what} have inconsistent numbers of samples: {len(wanted)} and "
                f"{len(found)}. An index of integers is read by position. If it holds node ids, "
                f"pass {what}.to_dict()."
            )
        return None
    if not is_known.any():
        warn_if_names_are_unused(series, what)
        return None

    if may_be_positions:
        by_name, in_doubt = False, np.array_equal(np.sort(found), np.sort(wanted))
    elif integers == "positions" or is_known.all() or set(ids) & set(names.keys.tolist()):
        by_name, in_doubt = True, counts_rows(series)
    else:  # Some numbers are the text of an id, or the other way round, which may be chance.
        by_name, in_doubt = not counts_rows(series) and not names.are_rows, True
    if in_doubt:
        codes = pd.factorize(values)[0].tolist()
        readings = [sorted(zip(rows.tolist(), codes, strict=True)) for rows in (found, wanted)]
        if readings[0] != readings[1]:
            warn(
                f"{what} is matched to X by {'its index' if by_name else 'position'}. It has an "
                f"entry for each node, and {is_known.sum():,} of the {len(found):,} keys of its "
                f"index are node ids, so the two readings differ. Pass {what}.to_dict() to match "
                f"by id, or {what}.to_numpy() to match by position."
            )
    return found if by_name else None


def names_nodes(y: Any, names: Names, n_pool: int) -> Any:
    """Return `y` as a mapping or a Series if its keys are node ids, and else None."""
    series = as_series(y)
    if series is None:
        return y if isinstance(y, Mapping) else None
    if series.index.inferred_type != "integer":
        return series if (names.find(split(series)[0]) >= 0).any() else None
    fits_by_position = len(series) == n_pool or counts_rows(series) or not series.index.is_unique
    return None if fits_by_position else series.to_dict()


def in_node_order(table: Any, names: Names, what: str) -> Any:
    """Sort a Series or DataFrame that has a row for each node, if its index holds their names."""
    if not isinstance(table, pd.Series | pd.DataFrame) or len(table) != len(names.keys):
        return table
    rows, every = names.find(table.index.tolist()), np.arange(len(table))
    if (rows == every).all() or (rows < 0).all():
        return table
    has_all = np.array_equal(np.sort(rows), every)
    if has_all and not is_numbered(table):
        return table.iloc[np.argsort(rows)]
    if has_all or not is_numbered(table):
        warn(
            f"{what} is read by position, although its index has node ids at other positions. To "
            f"match by id pass {what}.reindex(ids).to_numpy(), and else {what}.to_numpy()."
        )
    return table


def by_row(ids: np.ndarray, rows: np.ndarray, values: np.ndarray, what: str) -> dict[int, Any]:
    """Map rows to their values, skipping unknown ids. Two values for one row are an error."""
    value_of: dict[int, Any] = {}
    for key, row, value in zip(ids, rows.tolist(), values, strict=True):
        if row >= 0 and value_of.setdefault(row, value) != value:
            raise ValueError(
                f"Node {key!r} has two different values in {what}, {value_of[row]!r} and {value!r}."
            )
    return value_of


def warn_if_names_are_unused(series: pd.Series, what: str) -> None:
    """Warn that a Series is read by position although its index holds strings."""
    if pd.api.types.infer_dtype(np.asarray(series.index)) == "string":
        warn(
            f"{what} is read by position, since no names of nodes or rows match those in its "
            "index. If it is in their order, pass its .to_numpy(). To match by name, give the "
            "nodes these names, as Graph.from_matrix does, or make them the index of X."
        )
