"""Read the argument `features=` into blocks with a row for each node."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from skmemc._features.arrays import array_block, far_offsets
from skmemc._features.blocks import FeatureBlocks, Recipe
from skmemc._features.matching import id_column, match_rows, warn_if_one_sided
from skmemc._features.table import table_features
from skmemc._messages import warn
from skmemc._names.named import counts_rows, warn_if_order_is_in_doubt
from skmemc._names.names import Names
from skmemc._tables.frames import as_frame
from skmemc._tables.tensors import untensored


def as_rows(features: Any, names: Names) -> tuple[Any, bool]:
    """Return a DataFrame or a 2-D matrix of numbers, and whether it has an index of ids."""
    features = untensored(features)
    is_structured = isinstance(features, np.ndarray) and features.dtype.names
    are_records = isinstance(features, list) and features and isinstance(features[0], Mapping)
    table = pd.DataFrame(features) if is_structured or are_records else as_frame(features)
    if table is None:
        return _as_matrix(features), False
    if isinstance(features, pd.DataFrame | pd.Series) or table.index.names != [None]:
        return table, True
    # Other libraries' tables have no index, unless pandas stored one.
    if column := id_column(table, names):
        return table.set_index(table.columns[column[0]]), True
    return table, not counts_rows(table)


def read_by_id(
    table: pd.DataFrame,
    text_encoder: Any,
    names: Names,
    *,
    sort: bool = False,
    ends: tuple[np.ndarray, np.ndarray] | None = None,
) -> tuple[FeatureBlocks, Names]:
    """Return the features, and the names with those that only the table has.

    These come last, unless `sort` asks to keep integers sorted. `ends` are the edges' sources
    and targets, as positions in `names`.
    """
    nodes, joined = match_rows(table, names)
    if ends is not None:
        warn_if_one_sided(nodes, ends, names)
    if sort and joined is not names and joined.keys.dtype != object:
        nodes = np.argsort(np.argsort(joined.keys))[nodes]
        joined = Names(np.sort(joined.keys))
    return table_features(table, nodes, len(joined.keys), text_encoder), joined


def read_in_order(
    rows: Any, text_encoder: Any, names: Names, *, is_order_given: bool = False
) -> tuple[FeatureBlocks, Names]:
    """Read features without ids, whose rows are in the order of the nodes."""
    n_rows = rows.shape[0]
    if len(names.keys) == 0:
        names = Names(np.arange(n_rows))
    if n_rows != len(names.keys):
        raise ValueError(
            f"features has {n_rows:,} rows, but the graph has {len(names.keys):,} nodes. Give one "
            "row for each, in the order of graph.nodes, or a table with the node ids as its index."
            + (" Nodes without an edge go in nodes=." if n_rows > len(names.keys) else "")
        )
    if not is_order_given:
        warn_if_order_is_in_doubt(names, "features")
    if isinstance(rows, pd.DataFrame):
        features = table_features(rows, np.arange(n_rows), n_rows, text_encoder)
        ids = [name for name, kind, _ in features.columns if kind == "id"]
        if ids and not names.are_rows and not is_order_given:
            warn(
                f"The column {ids[0]!r} of features does not hold the graph's nodes, so the "
                "rows are taken in the order of graph.nodes. Correct the column, or drop it."
            )
        return features, names
    if text_encoder is not None:
        raise ValueError("text_encoder needs a table with a column of text, but got only numbers.")
    return array_features(rows), names


def array_features(values: Any) -> FeatureBlocks:
    """Return a matrix of numbers as one block."""
    if not values.shape[1]:
        return FeatureBlocks()
    offsets = far_offsets(values)
    return FeatureBlocks(
        (array_block(values, offsets),), recipes=(Recipe("matrix", [], [offsets]),)
    )


def _as_matrix(features: Any) -> Any:
    """Return a 2-D matrix of numbers, or a DataFrame if it holds anything else."""
    if isinstance(features, str | os.PathLike | Mapping):
        reader = "pandas.DataFrame" if isinstance(features, Mapping) else "skmemc.read_nodes"
        raise ValueError(
            f"features must be an array, a sparse matrix or a table, got {features!r:.60}. Make a "
            f"table with a row for each node with {reader}."
        )
    if isinstance(features, np.ma.MaskedArray):
        features = np.ma.filled(features.astype(float), np.nan)
    if sparse.issparse(features):
        values = features.reshape(-1, 1) if features.ndim == 1 else features
    else:
        values = _as_array(features)
    if values.dtype.kind == "c":
        raise ValueError(f"features must be real numbers, got dtype {values.dtype}.")
    return values if values.dtype.kind in "biuf" else pd.DataFrame(values).infer_objects()


def _as_array(features: Any) -> np.ndarray:
    # NumPy would walk through anything else item by item, which can take minutes.
    if hasattr(features, "obsm") or not (
        isinstance(features, Sequence) or hasattr(features, "__array__")
    ):
        raise ValueError(
            "features must be an array, a sparse matrix or a table, got a "
            f"{type(features).__name__}. An AnnData or a PyTorch Geometric Data goes to Graph()."
        )
    try:
        # An array of strings would give every text the room of the longest.
        is_text = isinstance(features, list) and any(isinstance(row, str) for row in features)
        values = np.asarray(features, dtype=object if is_text else None)
    except ValueError:
        raise ValueError("The rows of features differ in length.") from None
    if values.ndim not in (1, 2):
        raise ValueError(f"features must have a row for each node, got shape {values.shape}.")
    return values[:, None] if values.ndim == 1 else values
