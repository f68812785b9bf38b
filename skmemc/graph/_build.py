"""From a table of edges, whatever its source, to the parts of a graph."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from skmemc._features.read import as_rows, read_by_id, read_in_order
from skmemc._io.edge_table import EdgeTable
from skmemc._io.objects.later_edges import chosen_options
from skmemc._io.options import Options
from skmemc._io.original import original_of
from skmemc._messages import advice, recording, warn
from skmemc._names.names import Names
from skmemc._names.sides import Sides, side_of_table, without_prefix
from skmemc.graph._adjacency import Cleaned, check_weights, clean_adjacency, spread
from skmemc.graph._arcs import arcs_of_edges, arcs_of_matrix
from skmemc.graph._parts import Parts
from skmemc.graph._report import Report, left_out, matched_rows

_ROUNDING = 1e-5  # A matrix is symmetric if its two halves differ by no more than this share.
_ASYMMETRIC = "The matrix is not symmetric, so each edge runs from its row to its column."


def build(
    read: Callable[[], EdgeTable],
    options: Options,
    features: Any,
    text_encoder: Any,
    *,
    sort: bool = False,
    is_order_given: bool = False,
) -> Parts:
    """Call `read`, build a graph's parts from its edges, and record the warnings for `describe`.

    `sort` keeps integer ids sorted when nodes join. `is_order_given` says that the user chose the
    order of the nodes, and so of an array of features.
    """
    with recording() as heard:
        edges = read()
        parts = of_edges(edges, options)
    parts = replace(parts, report=parts.report._replace(warnings=tuple(heard)))
    ends = (edges.sources, edges.targets) if edges.open_ends else None
    return with_features(parts, features, text_encoder, sort, ends, is_order_given)


def of_edges(edges: EdgeTable, options: Options) -> Parts:
    if options.weight is False:
        # A zero in a matrix is no edge, with or without weights.
        is_edge = np.not_equal(edges.weights, 0) if edges.weights is not None else None
        edges = replace(edges, weights=is_edge if edges.layout else None)
    matrix = _as_matrix(edges)
    bounds = check_weights(matrix, edges.names)
    is_signed = bounds[0] < 0
    sizes = _with_entries(matrix, np.abs) if is_signed else matrix
    cleaned = clean_adjacency(sizes, None if is_signed else bounds)

    directed = edges.directed if options.directed is None else options.directed
    if directed is None and edges.layout:
        directed = _is_asymmetric(cleaned)
        if is_signed and not directed:  # The signs alone may differ.
            directed = _is_asymmetric(clean_adjacency(_with_entries(matrix, lambda w: w < 0)))
        if directed:
            edges = replace(edges, notes=(*edges.notes, _ASYMMETRIC))
    elif directed is None:
        _warn_if_probably_directed(cleaned)
    one_way = cleaned.adjacency if cleaned.one_way is None else cleaned.one_way
    notes = edges.notes + left_out(matrix, one_way.nnz, is_list=not edges.layout)
    parts = Parts(
        cleaned.adjacency,
        cleaned.unit,
        Names(edges.names),
        directed=bool(directed),
        original=original_of(edges),
        sides=_sides_of(edges),
        options=chosen_options(options),
        report=Report(edges.origin, notes),
    )

    has_kinds = options.kind is not False and (is_signed or edges.kinds is not None)
    if has_kinds or (directed and edges.mutual is not None):
        if edges.layout:
            entries = matrix.tocoo()
            edges = replace(edges, sources=entries.row, targets=entries.col, layout=None)
        return _with_arcs(parts, edges, options.kind)
    return replace(parts, arcs=arcs_of_matrix(one_way)) if directed else parts


def redirected(parts: Parts, options: Options) -> Parts:
    """Return a graph's parts with the direction that the options ask for, or without kinds."""
    directed = parts.directed if options.directed is None else bool(options.directed)
    if directed == parts.directed and not (options.kind is False and parts.kinds):
        return parts
    edges = parts.edges()
    edges = edges if parts.directed else replace(edges, mutual=np.ones(len(edges.targets), bool))
    parts = replace(parts, directed=directed, options=parts.options | chosen_options(options))
    return _with_arcs(parts, edges, options.kind)


def _with_arcs(parts: Parts, edges: EdgeTable, kind: Any) -> Parts:
    """Return the parts with the arcs and kinds of these edges, or with no kinds for False."""
    if kind is False:
        weights = None if edges.weights is None else np.abs(edges.weights.astype(np.float64))
        edges = replace(edges, weights=weights, kinds=None)
    arcs, kinds, weight = arcs_of_edges(edges, parts.unit, parts.directed)
    return replace(parts, arcs=arcs, kinds=kinds, arc_weight=weight)


def with_features(
    parts: Parts,
    features: Any,
    text_encoder: Any,
    sort: bool = False,
    ends: Any = None,
    is_order_given: bool = False,
) -> Parts:
    """Add the features, and the nodes that only they have: last, or sorted in if `sort`."""
    if features is None:
        if text_encoder is not None:
            raise ValueError("text_encoder encodes the text in features, so pass features= too.")
        return parts
    side = None
    with recording() as heard:
        rows, has_ids = as_rows(features, parts.names)
        if parts.sides and isinstance(rows, pd.DataFrame) and not has_ids:
            named = [name for name in rows if parts.sides.position(name) is not None]
            rows, has_ids = (rows.set_index(named[0]), True) if named else (rows, False)
        if parts.sides and has_ids:
            side = side_of_table(rows.index, parts.sides, parts.names)
        if parts.sides and side is not None:
            sides, names = without_prefix(side, parts.sides, parts.names, rows.index)
            parts = replace(parts, sides=sides, names=names)
        if has_ids:
            read, names = read_by_id(rows, text_encoder, parts.names, sort=sort, ends=ends)
        else:
            read, names = read_in_order(
                rows, text_encoder, parts.names, is_order_given=is_order_given
            )
    n_nodes, n_joined = len(parts.names.keys), len(names.keys) - len(parts.names.keys)
    report = parts.report._replace(
        table=matched_rows(rows.shape[0], n_joined, n_nodes),
        warnings=(*parts.report.warnings, *heard),
    )
    # Links that other features gave are now just edges.
    parts = replace(parts, features=read, report=report, n_neighbors=None, row_hashes=None)
    return parts if names is parts.names else _with_nodes(parts, names, side)


def _with_nodes(parts: Parts, names: Names, side: int | None) -> Parts:
    """Add nodes without an edge, which are on this side of a two-mode network."""
    rows = names.find(parts.names.keys).astype(np.int32)  # They rise, so arcs stay sorted.
    arcs, sides = parts.arcs, parts.sides
    if arcs is not None:
        arcs = arcs._replace(sources=rows[arcs.sources], targets=rows[arcs.targets])
    if sides is not None:
        of_node = np.full(len(names.keys), -1 if side is None else side, np.int8)
        of_node[rows] = sides.of_node
        sides = sides._replace(of_node=of_node)
    adjacency = spread(parts.adjacency, rows, len(names.keys))
    return replace(parts, adjacency=adjacency, names=names, arcs=arcs, sides=sides)


def _sides_of(edges: EdgeTable) -> Sides | None:
    if not edges.sides:
        return None
    of_node = np.full(len(edges.names), -1, np.int8)
    of_node[edges.sources], of_node[edges.targets] = 0, 1
    prefixes = ["", ""]
    for side, prefix in enumerate(edges.prefixes if len(edges.prefixes) == 2 else ()):
        has_prefix = np.array([str(name).startswith(prefix) for name in edges.names.tolist()], bool)
        if has_prefix.any():
            of_node[has_prefix], prefixes[side] = side, prefix
    return Sides(tuple(edges.sides), tuple(prefixes), of_node)


def _as_matrix(edges: EdgeTable) -> sparse.sparray:
    """Return one entry an edge, repeats included, in the edges' own arrays where it can."""
    shape = len(edges.names), len(edges.names)
    if edges.layout == "csr":
        return sparse.csr_array((edges.weights, edges.targets, edges.sources), shape)
    weights = np.ones(len(edges.targets), np.float32) if edges.weights is None else edges.weights
    return sparse.coo_array((weights, (edges.sources, edges.targets)), shape)


def _with_entries(matrix: sparse.sparray, function: Any) -> sparse.sparray:
    """Apply a function to each entry on its own, where SciPy would first add up the repeats."""
    changed = matrix.copy()
    changed.data = function(matrix.data.astype(np.float64))
    return changed


def _is_asymmetric(cleaned: Cleaned) -> bool:
    """Tell whether the matrix differs from its transpose by more than rounding."""
    adjacency, _, one_way = cleaned
    if one_way is None or one_way.nnz != adjacency.nnz:
        return one_way is not None
    return not np.allclose(one_way.data, adjacency.data, rtol=_ROUNDING, atol=0)


def _warn_if_probably_directed(cleaned: Cleaned) -> None:
    adjacency, _, one_way = cleaned
    if one_way is None:
        return
    single = adjacency.nnz - one_way.nnz
    if single and (double := adjacency.nnz // 2 - single):
        warn(
            f"These edges are probably directed: of {single + double:,} linked pairs, {double:,} "
            f"come in both orders and {single:,} in one. They are read as undirected.",
            *advice(
                "Pass {directed} to use their direction, or {directed} to ignore it.", True, False
            ),
        )
