"""Which node each label of a mapping or a Series belongs to."""

import warnings
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from skmemc.graph._names import Names, key_array


def as_series(labels: Any) -> Any:
    """Return a pandas Series or a DataFrame's only column, and None for anything else."""
    if not hasattr(labels, "iloc"):
        return None
    if labels.ndim == 1:
        return labels
    return labels.iloc[:, 0] if labels.shape[1] == 1 else None


def names_of_rows(X: Any) -> Names | None:
    """Return the index of a DataFrame, if it can tell the rows apart."""
    return Names(key_array(X.index)) if hasattr(X, "iloc") and X.index.is_unique else None


def find(keys: Iterable[Any], names: Names) -> np.ndarray:
    """Return the row of each key, or -1."""
    ids = key_array(keys)
    return names.find(ids) if len(ids) else np.zeros(0, np.intp)


def rows_of_series(
    series: Any, names: Names, pool: np.ndarray, argument: str, *, integers_are_ids: bool
) -> np.ndarray:
    """Return each entry's row, or -1: by the index, or else by its place in `pool`."""
    named = find(series.index, names)
    found = named >= 0
    is_integer = series.index.inferred_type == "integer"
    is_default = is_integer and np.array_equal(series.index, np.arange(len(series)))
    if len(series) != len(pool):
        if is_default and not integers_are_ids:
            raise ValueError(
                f"X and {argument} have inconsistent numbers of samples: {len(pool)} and "
                f"{len(series)}. If the index of {argument} holds node ids, pass its .to_dict()."
            )
        return named

    if not found.any():
        by_name, in_doubt = False, not is_integer and not names.are_rows
    elif is_integer and not integers_are_ids:
        by_name, in_doubt = False, np.array_equal(np.sort(named), np.sort(pool))
    elif found.all() or not set(series.index).isdisjoint(names.keys.tolist()):
        by_name, in_doubt = True, is_default
    else:
        # Some numbers are the text of an id, or the other way round, which may be chance.
        by_name, in_doubt = not is_default and not names.are_rows, True

    readings = (series.set_axis(rows).sort_index() for rows in (named, pool))
    if in_doubt and not next(readings).equals(next(readings)):
        warnings.warn(
            f"{argument} is read by {'its index' if by_name else 'position'}. It has as many "
            f"entries as there are nodes, and {found.sum():,} of the {len(series):,} keys of its "
            "index are node ids, so the two readings differ. To settle it, pass its .to_dict() "
            "to match by id, or its .to_numpy() to match by position.",
            stacklevel=2,
        )
    return named if by_name else pool


def labels_in_row_order(y: Any, names: Names, pool: np.ndarray) -> list[Any] | None:
    """Return a label or None for every node, if `y` has names and they are to be used."""
    if isinstance(y, Mapping):
        keys, labels = list(y), list(y.values())
    elif (series := as_series(y)) is not None:
        if rows_of_series(series, names, pool, "y", integers_are_ids=False) is pool:
            return None
        keys, labels = series.dropna().index.tolist(), series.dropna().tolist()
    else:
        return None
    by_row: dict[int, Any] = {}
    for key, row, label in zip(keys, names.rows_of(key_array(keys)).tolist(), labels, strict=True):
        if by_row.setdefault(row, label) is not label and by_row[row] != label:
            raise ValueError(
                f"Node {key!r} has two different labels in y: {by_row[row]!r} and {label!r}."
            )
    return list(map(by_row.get, range(len(names.keys))))
