"""Whether the index of an oracle, or of the first labels, names nodes or only counts them."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from skmemc.classifier._named import as_series, split, warn_if_names_are_unused
from skmemc.files._messages import warn
from skmemc.graph._names import Names, key_array


def names_of_rows(X: Any) -> Names | None:
    """Return the index of a DataFrame, if it can tell the rows apart."""
    return Names(key_array(X.index)) if hasattr(X, "iloc") and X.index.is_unique else None


def rows_of_series(series: Any, names: Names, argument: str, integers_are_ids: bool) -> np.ndarray:
    """Return the row of each entry of an oracle, or -1: by its index, or else by its position."""
    named, pool = names.find(split(series)[0]), np.arange(len(names.keys))
    found = named >= 0
    is_integer = series.index.inferred_type == "integer"
    is_default = is_integer and _is_default(series)
    if len(series) != len(pool):
        if is_default and not integers_are_ids:
            raise ValueError(
                f"X and {argument} have inconsistent numbers of samples: {len(pool)} and "
                f"{len(series)}. If the index of {argument} holds node ids, pass its .to_dict()."
            )
        return named

    if not found.any():
        warn_if_names_are_unused(series, argument)
        return pool
    if is_integer and not integers_are_ids:
        by_name, in_doubt = False, np.array_equal(np.sort(named), np.sort(pool))
    elif found.all() or not set(series.index).isdisjoint(names.keys.tolist()):
        by_name, in_doubt = True, is_default
    else:
        # Some numbers are the text of an id, or the other way round, which may be chance.
        by_name, in_doubt = not is_default and not names.are_rows, True

    readings = (series.set_axis(rows).sort_index() for rows in (named, pool))
    if in_doubt and not next(readings).equals(next(readings)):
        warn(
            f"{argument} is read by {'its index' if by_name else 'position'}. It has as many "
            f"entries as there are nodes, and {found.sum():,} of the {len(series):,} keys of its "
            "index are node ids, so the two readings differ. To settle it, pass its .to_dict() "
            "to match by id, or its .to_numpy() to match by position."
        )
    return named if by_name else pool


def names_nodes(y: Any, names: Names, n_pool: int) -> Any:
    """Return first labels as a mapping or a Series if they name nodes, and else None.

    As in `fit`, an index of integers names no nodes, unless positions cannot be meant.
    """
    series = as_series(y)
    if series is None:
        return y if isinstance(y, Mapping) else None
    if series.index.inferred_type != "integer":
        return series if (names.find(split(series)[0]) >= 0).any() else None
    fits_by_position = len(series) == n_pool or _is_default(series) or not series.index.is_unique
    return None if fits_by_position else series.to_dict()


def _is_default(series: Any) -> bool:
    return np.array_equal(series.index, np.arange(len(series)))
