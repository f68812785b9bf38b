"""Checks and encodes the labels that the metrics are given."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from skmemc._messages import warn
from skmemc._names.named import in_node_order
from skmemc.graph import Graph


def encode_labellings(graph: Graph, **labellings: ArrayLike) -> list[NDArray[np.intp]]:
    """Encode labellings as integers, with one code for a label in all. Keywords name them."""
    columns = [
        read_labelling(in_node_order(labels, graph.names, name), name, graph.n_nodes)
        for name, labels in labellings.items()
    ]
    if len({isinstance(column.iloc[0], str) for column in columns}) > 1:
        warn(f"Of {' and '.join(labellings)}, one holds strings and one numbers, so all differ.")
    codes, _ = pd.concat(columns).factorize()
    return np.split(codes, len(columns))


def read_labelling(labels: ArrayLike, name: str, n_nodes: int | None = None) -> pd.Series:
    """Return the labels, if there is one for each node."""
    if isinstance(labels, Mapping) or not pd.api.types.is_list_like(labels):
        raise ValueError(f"{name} must list the labels in node order, got {type(labels)}.")
    column = pd.DataFrame(labels).squeeze(axis="columns")
    if column.ndim != 1 or column.empty or n_nodes not in (None, len(column)):
        raise ValueError(
            f"{name} must hold one label for each of the {n_nodes or 'given'} nodes, "
            f"but has shape {column.shape}."
        )
    if column.isna().any():
        raise ValueError(f"{name} has no label at position {column.isna().argmax()}.")
    return column
