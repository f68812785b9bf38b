"""Read the argument `features=` into blocks with a row for each node."""

import os
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from skmemc._features.arrays import array_block
from skmemc._features.blocks import FeatureBlocks
from skmemc._features.matching import id_column, match_rows, warn_if_one_sided
from skmemc._features.table import table_features
from skmemc._messages import warn
from skmemc._names.named import counts_rows
from skmemc._names.names import Names
from skmemc._tables.frames import as_frame


def read_features(
    features: Any,
    text_encoder: Any,
    names: Names,
    *,
    sort: bool = False,
    ends: tuple[np.ndarray, np.ndarray] | None = None,
) -> tuple[FeatureBlocks, Names]:
    """Return the features, and the names with those that only the features have.

    These come last, unless `sort` asks to keep integers sorted. `ends` are the edges' sources
    and targets, as positions in `names`.
    """
    is_structured = isinstance(features, np.ndarray) and features.dtype.names
    table = pd.DataFrame(features) if is_structured else as_frame(features)
    is_foreign = table is not None and not isinstance(features, pd.DataFrame | pd.Series)
    if table is not None and is_foreign and table.index.names == [None]:
        # Other libraries' tables have no index, unless pandas stored one.
        if column := id_column(table, names):
            table = table.set_index(table.columns[column[0]])
        elif counts_rows(table):
            read = _in_order(table, text_encoder, names)
            ids = [name for name, kind, _ in read[0].columns if kind == "id"]
            if ids and not read[1].are_rows:
                warn(
                    f"The column {ids[0]!r} of features does not hold the graph's nodes, so the "
                    "rows are taken in the order of graph.nodes. Mend the column, or drop it."
                )
            return read
    if table is None:
        return _in_order(_as_matrix(features), text_encoder, names)

    nodes, joined = match_rows(table, names)
    if ends is not None:
        warn_if_one_sided(nodes, ends, names)
    if sort and joined is not names and joined.keys.dtype != object:
        nodes = np.argsort(np.argsort(joined.keys))[nodes]
        joined = Names(np.sort(joined.keys))
    return table_features(table, nodes, len(joined.keys), text_encoder), joined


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
        return features.reshape(-1, 1) if features.ndim == 1 else features
    try:
        # An array of strings would give every text the room of the longest.
        is_text = isinstance(features, list) and any(isinstance(row, str) for row in features)
        values = np.asarray(features, dtype=object if is_text else None)
    except ValueError:
        raise ValueError("The rows of features differ in length.") from None
    if values.ndim not in (1, 2):
        raise ValueError(f"features must have a row for each node, got shape {values.shape}.")
    values = values[:, None] if values.ndim == 1 else values
    return values if values.dtype.kind in "biufc" else pd.DataFrame(values).infer_objects()


def _in_order(values: Any, text_encoder: Any, names: Names) -> tuple[FeatureBlocks, Names]:
    """Read features without ids, whose rows are in the order of the nodes."""
    n_rows = values.shape[0]
    if len(names.keys) == 0:
        names = Names(np.arange(n_rows))
    if n_rows != len(names.keys):
        raise ValueError(
            f"features has {n_rows:,} rows, but the graph has {len(names.keys):,} nodes. Give one "
            "row for each, in the order of graph.nodes, or a table with the node ids as its index."
            + (" Nodes without an edge go in nodes=." if n_rows > len(names.keys) else "")
        )
    if isinstance(values, pd.DataFrame):
        return table_features(values, np.arange(n_rows), n_rows, text_encoder), names
    if text_encoder is not None:
        raise ValueError("text_encoder needs a table with a column of text, but got only numbers.")
    return FeatureBlocks((array_block(values),) if values.shape[1] else ()), names
