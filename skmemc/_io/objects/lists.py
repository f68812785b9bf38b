"""Edges that come as pairs, triples, a mapping, an array or a table."""

from collections.abc import Iterable, Mapping, Sized
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from skmemc._io.edge_attributes import by_attribute, with_attributes
from skmemc._io.edge_table import EdgeTable, number_nodes, warn_of_long_floats
from skmemc._io.ids import with_checked_ids
from skmemc._io.objects.containers import is_container
from skmemc._io.objects.frames import frame_edges, is_matrix
from skmemc._io.objects.networks import is_igraph, is_networkx
from skmemc._io.options import Options
from skmemc._messages import InputError, advice, warn
from skmemc._names.names import Names, key_array
from skmemc._tables.frames import as_frame
from skmemc._tables.tensors import untensored


def listed_edges(edges: Any, nodes: Any, options: Options) -> EdgeTable:
    """Read the edges, with the nodes in the order of `nodes`, or else integers sorted."""
    table = with_checked_ids(_read(untensored(edges), options), options)
    table = replace(
        table, names=key_array(table.names), origin=f"Edges in a {type(edges).__name__}"
    )
    if nodes is None and table.names.dtype != object:
        return _with_order(table, *np.unique(table.names, return_inverse=True))
    return in_order_of(nodes, table)


def in_order_of(nodes: Any, edges: EdgeTable) -> EdgeTable:
    """Return the edges with these nodes, if any are given, in their order."""
    if nodes is None:
        return edges
    names = given_names(nodes)
    rows = names.find(edges.names)
    if absent := edges.names[rows < 0].tolist():
        raise ValueError(
            f"Node {absent[0]!r} has an edge but is not in nodes. Such nodes in all: "
            f"{len(absent):,}."
        )
    return _with_order(edges, names.keys, rows)


def with_weights(edges: Any, weights: Any) -> tuple[Any, Any]:
    """Put an array of weights into its edges. Return them, and the argument `weight` for them."""
    edges, weights = untensored(edges), untensored(weights)
    if isinstance(weights, str | tuple) or np.ndim(weights) == 0:
        return edges, weights
    table = as_frame(edges)
    if table is None and not isinstance(edges, Sized):
        edges = list(edges)
    n_edges = len(edges if table is None else table)
    if np.shape(weights) != (n_edges,):
        raise ValueError(
            f"weight must be a name, or one number for each of the {n_edges:,} edges, got shape "
            f"{np.shape(weights)}."
        )
    if table is not None:
        return table.assign(weight=np.asarray(weights)), "weight"
    if getattr(edges, "shape", ())[1:] == (2,):
        return pd.DataFrame({"source": edges[:, 0], "target": edges[:, 1], "weight": weights}), True
    rows = [_as_row(edge) for edge in edges]
    if any(len(row) != 2 for row in rows):
        raise ValueError("With an array as weight, the edges must be pairs.")
    return [
        (*row, weight) for row, weight in zip(rows, np.asarray(weights).tolist(), strict=True)
    ], True


def given_names(nodes: Any) -> Names:
    """Read the argument `nodes`."""
    nodes = untensored(nodes)
    if not isinstance(nodes, Iterable):
        raise ValueError(f"nodes must list the ids of all nodes, got {nodes!r:.80}.")
    if getattr(nodes, "shape", ())[1:] == (1,):
        nodes = np.asarray(nodes)[:, 0]
    names = Names(key_array(nodes.to_pylist() if hasattr(nodes, "to_pylist") else nodes))
    keys = pd.Series(names.keys)
    if keys.isna().any():
        raise ValueError(f"Entry {keys.isna().argmax()} of nodes is missing.")
    if len(repeated := names.keys[keys.duplicated()]):
        raise ValueError(f"nodes must be distinct, but {repeated.tolist()[0]!r} is there twice.")
    return names


def _with_order(edges: EdgeTable, names: np.ndarray, rows: np.ndarray) -> EdgeTable:
    return replace(edges, names=names, sources=rows[edges.sources], targets=rows[edges.targets])


def _read(edges: Any, options: Options) -> EdgeTable:
    if sparse.issparse(edges) or is_networkx(edges) or is_igraph(edges) or is_container(edges):
        raise ValueError(f"Got a {type(edges).__name__}, not a list of edges. Pass it to Graph().")
    are_records = isinstance(edges, list | tuple) and edges and isinstance(edges[0], Mapping)
    table = pd.DataFrame(edges, dtype=object) if are_records else as_frame(edges)
    if table is not None and (table.shape[1] != 1 or hasattr(edges, "columns") or are_records):
        _refuse_a_matrix(table, options)
        return frame_edges(table, options)
    if isinstance(edges, pd.Series) and edges.index.nlevels > 2:  # Counts by pair and kind.
        return frame_edges(edges.to_frame("weight"), options)
    if isinstance(edges, str | bytes) or not isinstance(edges, Iterable):
        raise ValueError(
            f"edges must be pairs, triples or a DataFrame, got {edges!r}. For a file use "
            "Graph.read_edges."
        )
    if options.columns is not None or options.two_mode:
        raise ValueError("columns= and two_mode= refer to columns, so edges must be a table.")
    # A networkx view lists a multigraph's keys where weights go, unless it is called.
    edges = edges() if callable(edges) else edges
    if isinstance(edges, pd.Series) and edges.index.nlevels == 2:  # As from groupby().size().
        edges = [(*pair, value) for pair, value in edges.items()]
    elif isinstance(edges, Mapping):
        edges = _mapping_rows(edges)
    elif getattr(edges, "ndim", None) == 2:
        return _of_columns(_array_columns(np.asarray(edges), options), options)
    return _of_rows(edges, options)


def _refuse_a_matrix(table: pd.DataFrame, options: Options) -> None:
    remedy = advice(
        "If it is, use Graph.from_matrix. If it is a list of edges, pass {columns} with the two "
        "that hold the nodes."
    )
    try:
        if not is_matrix(table, options):
            return
    except ValueError:
        warn("This table may be a matrix, whose columns are nodes.", *remedy)
    else:
        raise InputError("This table looks like a matrix of nodes.", *remedy)


def _mapping_rows(edges: Mapping) -> Any:
    for key, value in edges.items():
        if isinstance(value, list | set) or not isinstance(key, tuple | frozenset):
            raise ValueError(
                f"A mapping of edges takes each pair of nodes to its weight, got {key!r:.80}: "
                f"{value!r:.80}. For each node's neighbours, use Graph(networkx.Graph(edges))."
            )
    return [
        (*key, value) if isinstance(value, Real | Mapping) and len(key) == 2 else key
        for key, value in edges.items()
    ]


def _array_columns(edges: np.ndarray, options: Options) -> list[np.ndarray]:
    if not 2 <= edges.shape[1] <= 3 + bool(options.kind):
        hint = "Transpose it if each edge is a column; for an adjacency matrix use Graph(matrix)."
        if len(edges) == 2:
            hint = "Transpose it, as each edge seems to be a column: pass edges.T."
        raise ValueError(
            f"An array of edges must have shape (m, 2) or (m, 3), got {edges.shape}. {hint}"
        )
    if edges.shape == (2, 3) and edges.dtype.kind in "iu" and options.weight is None:
        warn(
            "An array of shape (2, 3) is read as two edges with weights. Pass weight=True if it "
            "is, or transpose it if each edge is a column."
        )
    warn_of_long_floats(edges[:, :2])
    return list(edges.T)


def _of_rows(edges: Iterable[Any], options: Options) -> EdgeTable:
    rows = [edge if type(edge) is tuple else _as_row(edge) for edge in edges]
    sizes = np.fromiter(map(len, rows), np.intp, len(rows))
    for number in np.flatnonzero((sizes < 2) | (sizes > 3)).tolist():
        row = rows[number]
        # A multigraph lists its edges' attributes after their keys.
        if len(row) != 4 or not (options.kind or isinstance(row[3], Mapping)):
            hint = " If it lists all sources, pass zip(*edges)." if len(row) > 4 else ""
            raise ValueError(f"Edge {number} must be a pair or a triple, got {row!r:.80}.{hint}")
    sources, targets, *extras = (
        np.fromiter((row[at] if at < len(row) else None for row in rows), object, len(rows))
        for at in range(sizes.max(initial=2))
    )
    if len(sources) and all(map(_is_counted_pair, sources, targets)):
        warn(
            f"The edges are read as linking a tuple to a number, such as {sources[0]!r} to "
            f"{targets[0]!r}. If they are pairs with their weights, pass dict(edges)."
        )
    if extras and any(issubclass(kind, Mapping) for kind in set(map(type, extras[-1]))):
        records = [x if isinstance(x, Mapping) else {"weight": x} for x in extras[-1]]
        return with_attributes(number_nodes(sources, targets), by_attribute(records), options)
    return _of_columns([sources, targets, *extras], options)


def _as_row(edge: Any) -> tuple:
    return (*edge,) if hasattr(edge, "__len__") and not isinstance(edge, str) else (edge,)


def _of_columns(columns: list[np.ndarray], options: Options) -> EdgeTable:
    """Read the two ends, and then a weight, a kind or both. `options.kind` is a position."""
    edges, extras = number_nodes(columns[0], columns[1]), dict(enumerate(columns[2:], 2))
    kind = len(columns) - 1 if options.kind is True else options.kind
    for name, value, allowed in ("kind", kind, extras), ("weight", options.weight, [True, *extras]):
        if value not in (None, False, *allowed) and len(edges.targets):
            raise ValueError(
                f"{name}={value!r} is no position in these edges, which have {len(columns)} values "
                "each. To choose by name, give a table, or a dict of attributes after each pair."
            )
    attributes = {"kind": extras.pop(kind)} if kind in extras else {}
    if extras and options.weight is not False:
        attributes["weight"] = weights = extras.popitem()[1]
        if lacking := sum(value is not None for value in weights[pd.isna(weights)]):
            warn(f"The weight is NaN in {lacking:,} of {len(weights):,} edges. Those weigh 1.")
        if options.weight is None and pd.api.types.infer_dtype(weights) == "integer":
            _check_not_keys(edges, weights)
    chosen = Options(weight=options.weight is not False, kind="kind" if kind else None)
    try:
        return replace(with_attributes(edges, attributes, chosen), notes=())
    except InputError as error:  # The weights are no numbers.
        remedy = () if kind else advice("If they are the edges' kinds, pass {kind}.", 2)
        raise InputError(*error.args, *remedy) from None


def _check_not_keys(edges: EdgeTable, thirds: np.ndarray) -> None:
    """Refuse the keys of a multigraph, which count each pair's edges from 0, as weights."""
    if not (thirds == 0).any():
        return
    table = pd.DataFrame({"source": edges.sources, "target": edges.targets, "key": thirds})
    pairs = table.astype(float).groupby(["source", "target"], sort=False)["key"]
    from_zero, sizes = pairs.min() == 0, pairs.size()
    # Edges that were removed leave holes in the count.
    counted = from_zero.all() or (from_zero.mean() > 0.5 and (sizes[from_zero] > 1).any())
    if counted and not table.duplicated().any():
        raise ValueError(
            "The edges' third values count from 0 for each pair, like the keys of a multigraph. "
            "Pass weight=False if they are keys, or weight=True if they are weights."
        )


def _is_counted_pair(source: Any, target: Any) -> bool:
    return isinstance(source, tuple) and len(source) == 2 and isinstance(target, Real)
