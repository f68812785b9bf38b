"""A graph's parts with more edges, more rows of features, or both."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from skmemc._features.hashes import row_hashes
from skmemc._features.later_rows import encode_later_rows, with_later_rows
from skmemc._features.matching import join_rows
from skmemc._features.read import as_rows
from skmemc._io.edge_attributes import as_kinds
from skmemc._io.edge_table import EdgeTable
from skmemc._io.objects.later_edges import later_edges
from skmemc._io.options import Options
from skmemc._io.original import with_more_edges
from skmemc._messages import plural, recording
from skmemc._names.named import counts_rows, has_unset_index, warn_if_order_is_in_doubt
from skmemc._names.names import Names
from skmemc._names.sides import Sides, join_side, side_of_table
from skmemc.graph._adjacency import spread
from skmemc.graph._build import of_edges, with_features
from skmemc.graph._parts import Parts
from skmemc.graph._rows import linked


def extended(parts: Parts, edges: Any, features: Any, text_encoder: Any) -> Parts:
    """Return parts in which the old nodes keep their rows, and the new ones come last."""
    if edges is None and features is None:
        raise ValueError("extend needs edges, features or both.")
    if edges is not None and parts.n_neighbors:
        raise ValueError(
            "This graph links the similar rows of a table, so it takes no edges. Pass new rows as "
            "features=."
        )
    with recording() as heard:
        grown = _grown(parts, edges, features, text_encoder)
    notes = tuple(dict.fromkeys([*parts.report.notes, "It was extended after it was read."]))
    warnings = tuple(dict.fromkeys([*parts.report.warnings, *heard]))
    report = parts.report._replace(notes=notes, table="", warnings=warnings)
    return replace(linked(grown) if parts.n_neighbors else grown, report=report)


def _grown(parts: Parts, edges: Any, features: Any, text_encoder: Any) -> Parts:
    n_before, names, sides = len(parts.names.keys), parts.names, parts.sides
    table = None if edges is None else _read_edges(parts, edges)
    has_features = bool(parts.features.blocks or parts.features.columns)
    rows, has_ids = None, False
    if features is not None and has_features:
        rows, has_ids = _as_rows(parts, features)
        if not has_ids and names.are_rows:  # They continue the count, with or without an edge.
            names = Names(np.arange(n_before + rows.shape[0]))
    if table is not None:
        table, sides, names = _among_nodes(table, sides and sides.grown(len(names.keys)), names)

    nodes, later = np.arange(0), None
    if rows is not None:
        if has_ids:
            nodes, sides, names = _nodes_by_id(rows, sides, names)
        else:
            nodes = _nodes_in_order(rows, names, n_before)
        _check_no_row_yet(parts, nodes[nodes < n_before])
        later = encode_later_rows(parts.features, rows, text_encoder)
    n_nodes, hashes = len(names.keys), parts.row_hashes
    if hashes is not None:
        hashes = np.pad(hashes, (0, n_nodes - n_before))
        hashes[nodes] = row_hashes(rows)
    parts = replace(
        parts,
        adjacency=spread(parts.adjacency, np.arange(n_before), n_nodes),
        names=names,
        sides=sides and sides.grown(n_nodes),
        features=with_later_rows(parts.features, later, nodes, (n_before, n_nodes)),
        row_hashes=hashes,
    )
    if table is not None:
        parts = _with_edges(parts, replace(table, names=names.keys))
    return parts if has_features else with_features(parts, features, text_encoder)


def _read_edges(parts: Parts, edges: Any) -> EdgeTable:
    options = Options(**parts.options)
    options = replace(options, two_mode=True) if parts.sides else options
    return later_edges(edges, options, any(kind.name is not None for kind in parts.kinds))


def _among_nodes(
    edges: EdgeTable, sides: Sides | None, names: Names
) -> tuple[EdgeTable, Sides | None, Names]:
    """Return the edges with rows of the graph as their ends, and the nodes with the new ones."""
    if sides is None:
        new = names.spelt_alike(edges.names[names.find(edges.names) < 0].tolist())
        names = names.joined(list(dict.fromkeys(new)))
        rows = names.find(edges.names)
        return replace(edges, sources=rows[edges.sources], targets=rows[edges.targets]), None, names
    ends, ids = [], edges.bare_names()
    for side, end in enumerate([edges.sources, edges.targets]):
        used, places = np.unique(end, return_inverse=True)
        rows, sides, names = join_side(ids[used].tolist(), side, sides, names)
        ends.append(rows[places])
    return replace(edges, sources=ends[0], targets=ends[1]), sides, names


def _as_rows(parts: Parts, features: Any) -> tuple[Any, bool]:
    """Like `as_rows`, but an index that only counts the new rows holds no ids."""
    rows, has_ids = as_rows(features, Names(np.arange(0)))
    if not isinstance(rows, pd.DataFrame):
        return rows, False
    known = {name for name, *_ in parts.features.columns}
    if not isinstance(features, pd.DataFrame | pd.Series):  # Its ids are the one further column.
        rows = rows.reset_index() if has_ids else rows
        if len(others := [name for name in rows if name not in known]) == 1 and known:
            return rows.set_index(others[0]), True
    return rows, not (has_unset_index(rows) and counts_rows(rows))


def _nodes_by_id(
    rows: pd.DataFrame, sides: Sides | None, names: Names
) -> tuple[np.ndarray, Sides | None, Names]:
    side = sides and side_of_table(rows.index, sides, names)
    if sides is None or side is None or not rows.index.is_unique:
        nodes, names = join_rows(rows, names)
        return nodes, sides, names
    return join_side(rows.index.tolist(), side, sides, names)


def _nodes_in_order(rows: Any, names: Names, n_before: int) -> np.ndarray:
    new = names.keys[n_before:]
    if len(new) != rows.shape[0]:
        raise ValueError(
            f"features has {plural(rows.shape[0], 'row')} without ids, for "
            f"{plural(len(new), 'new node')}. Give one row for each new node in their order, or a "
            "table with the ids as its index."
        )
    warn_if_order_is_in_doubt(Names(new), "features", start=n_before)
    return np.arange(n_before, len(names.keys))


def _check_no_row_yet(parts: Parts, nodes: np.ndarray) -> None:
    if len(nodes) and len(again := nodes[parts.features.has_values(len(parts.names.keys))[nodes]]):
        raise ValueError(
            f"Node {parts.names.keys.item(again[0])!r} has a row of features already. Such nodes "
            f"in all: {len(again):,}. Pass only the new rows, or build the graph again to change "
            "the old ones."
        )


def _with_edges(parts: Parts, edges: EdgeTable) -> Parts:
    """Add edges between the graph's nodes. One that it has already adds to its weight."""
    options = replace(Options(**parts.options), directed=parts.directed)
    new = of_edges(replace(edges, attributes=pd.DataFrame(), sides=()), options).edges()
    both = parts.edges(), new
    kinds = None
    if any(table.kinds is not None for table in both):
        kinds = as_kinds(np.concatenate([_kinds_of(table) for table in both]))
    merged = of_edges(
        EdgeTable(
            parts.names.keys,
            np.concatenate([table.sources for table in both]),
            np.concatenate([table.targets for table in both]),
            np.concatenate([table.weights for table in both]),
            kinds,
        ),
        replace(options, weight=None),
    )
    return replace(
        parts,
        adjacency=merged.adjacency,
        unit=merged.unit,
        kinds=merged.kinds,
        arcs=merged.arcs,
        arc_weight=merged.arc_weight,
        original=parts.original and with_more_edges(parts.original, new),
    )


def _kinds_of(edges: EdgeTable) -> np.ndarray:
    return (
        np.full(len(edges.targets), None)
        if edges.kinds is None
        else np.asarray(edges.kinds, object)
    )
