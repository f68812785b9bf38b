"""A list or a table of edges as a matrix of weights with named nodes."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from skmemc.files._messages import warn
from skmemc.graph._adjacency import edge_matrix
from skmemc.graph._edge_rows import Columns, row_columns
from skmemc.graph._edge_table import table_columns
from skmemc.graph._names import Names, key_array
from skmemc.graph._networks import is_igraph, is_networkx
from skmemc.graph._tables import as_frame


def edge_list_matrix(
    edges: Any, nodes: Any, columns: Any, weight: Any
) -> tuple[sparse.coo_array, Names]:
    sources, targets, weights = _columns(edges, columns, weight)

    # Source, target, source, ...: nodes are numbered in the order that a reader meets them.
    alike = sources.dtype == targets.dtype
    ends = np.empty(2 * len(sources), sources.dtype if alike else object)
    ends[0::2], ends[1::2] = sources, targets
    rows, keys = pd.factorize(ends)
    if (rows < 0).any():
        raise ValueError(f"Edge {np.argmin(rows) // 2} lacks a node: it has None or NaN.")
    for side in sources, targets:
        if side.dtype.kind == "f" and len(side) and np.spacing(np.abs(side).max()) > 1:
            warn(f"Ids this long lose digits as {side.dtype}. Give them as integers or as text.")
    keys = key_array(keys)
    if nodes is not None:
        names = _given_names(nodes, keys)
    else:
        names = Names(keys if keys.dtype == object else np.sort(keys))
    rows = names.rows_of(keys)[rows]
    return edge_matrix(len(names.keys), rows[0::2], rows[1::2], weights), names


def _columns(edges: Any, columns: Any, weight: Any) -> Columns:
    if sparse.issparse(edges) or is_networkx(edges) or is_igraph(edges):
        raise ValueError(f"Got a {type(edges).__name__}, not a list of edges. Pass it to Graph().")
    are_records = isinstance(edges, list | tuple) and edges and isinstance(edges[0], Mapping)
    table = pd.DataFrame(edges, dtype=object) if are_records else as_frame(edges)
    if table is not None and (table.shape[1] != 1 or hasattr(edges, "columns") or are_records):
        return table_columns(table, columns, weight)
    if isinstance(edges, str | bytes) or not isinstance(edges, Iterable):
        raise ValueError(
            f"edges must be pairs, triples or a DataFrame, got {edges!r}. For a file use "
            "Graph.read_edges."
        )
    if columns is not None:
        raise ValueError(f"columns={columns!r} names columns, so edges must be a DataFrame.")
    # A networkx view lists a multigraph's keys where weights go, unless it is called.
    return row_columns(edges() if callable(edges) else edges, weight)


def _given_names(nodes: Any, needed: np.ndarray) -> Names:
    if getattr(nodes, "shape", ())[1:] == (1,):
        nodes = np.asarray(nodes)[:, 0]
    names = Names(key_array(nodes.to_pylist() if hasattr(nodes, "to_pylist") else nodes))
    seen = set()
    for key in names.keys.tolist():
        if key in seen:
            raise ValueError(f"nodes must be distinct, but {key!r} is there twice.")
        seen.add(key)
    if absent := needed[names.find(needed) < 0].tolist():
        raise ValueError(
            f"Node {absent[0]!r} has an edge but is not in nodes. Such nodes in all: "
            f"{len(absent):,}."
        )
    return names
