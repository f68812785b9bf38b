"""The record of a file that declares its nodes, which a graph keeps to be written back."""

import os
import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from skmemc._io.edge_table import EdgeTable
from skmemc._io.writing import with_details, write_network
from skmemc._names.names import Names

_PLAIN_FIELDS = "names", "sources", "targets", "directed", "mutual", "unkept"
_SERIAL = re.compile(r"(n?\d+(\.0)?(::)?)+")  # Such as 17, igraph's n17, and yEd's n2::n0.


def original_of(edges: EdgeTable) -> EdgeTable | None:
    return with_details(edges) if edges.declares_nodes else None


def with_more_edges(original: EdgeTable, edges: EdgeTable) -> EdgeTable:
    """Append edges whose ends are rows of the same graph."""
    tables = original, with_details(edges, rounded=True)
    mutual = original.mutual
    return replace(
        original,
        sources=np.concatenate([table.sources for table in tables]),
        targets=np.concatenate([table.targets for table in tables]),
        mutual=None if mutual is None else np.pad(mutual, (0, len(edges.targets))),
        details=pd.concat([table.details for table in tables], ignore_index=True),
    )


def captions_of(original: EdgeTable, keys: np.ndarray) -> dict[int, str]:
    """Return the display labels by row, for the nodes whose ids are serial numbers."""
    if "label" not in original.appearance:
        return {}
    labels = original.appearance["label"].dropna().items()
    return {at: text for at, text in labels if text != keys[at] and _SERIAL.fullmatch(keys[at])}


def write_graph(
    edges: EdgeTable, names: Names, directed: bool, path: str | os.PathLike[str], nodes: Any
) -> None:
    """Write a graph's edges or its original, with more attributes in `nodes`, by id."""
    if nodes is not None:
        if not isinstance(nodes, pd.DataFrame):
            raise ValueError(f"nodes must be a pandas DataFrame, got {type(nodes).__name__}.")
        nodes = nodes.set_axis(names.rows_of(nodes.index.tolist())).astype(object)
        if nodes.index.has_duplicates:
            twice = names.keys[nodes.index[nodes.index.duplicated()]].tolist()[0]
            raise ValueError(f"nodes has more than one row for {twice!r}.")
        nodes = nodes.reindex(range(len(names.keys)))
    directed = directed if edges.directed is None else edges.directed
    edges = replace(with_details(edges, rounded=True), names=names.keys, directed=directed)
    write_network(edges, path, nodes)


def original_to_state(original: EdgeTable) -> dict[str, Any]:
    state = {name: getattr(original, name) for name in _PLAIN_FIELDS}
    for field in "attributes", "appearance", "details":
        state[field] = [
            (name, str(column.dtype), _plain(column))
            for name, column in getattr(original, field).items()
        ]
    return state


def _plain(column: pd.Series) -> np.ndarray:
    is_native = isinstance(column.dtype, np.dtype)
    return column.to_numpy() if is_native else column.to_numpy(dtype=object, na_value=None)


def original_from_state(state: dict[str, Any]) -> EdgeTable:
    def table(field: str, n_rows: int) -> pd.DataFrame:
        # Before pandas 3, the type "str" would turn a missing value into the text "None".
        columns = {
            name: pd.Series(values, dtype=object if dtype == "str" else dtype)
            for name, dtype, values in state[field]
        }
        return pd.DataFrame(columns, pd.RangeIndex(n_rows))

    return EdgeTable(
        **{name: state[name] for name in _PLAIN_FIELDS if name in state},
        attributes=table("attributes", len(state["names"])),
        appearance=table("appearance", len(state["names"])),
        details=table("details", len(state["sources"])),
    )
