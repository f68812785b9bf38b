"""The ends and weights of edges that come as pairs, triples, a mapping or an array."""

from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from skmemc.files._messages import warn
from skmemc.graph._networks import attribute_weights

Columns = tuple[np.ndarray, np.ndarray, Any]
_NO_THIRD: dict = {}


def row_columns(edges: Any, weight: Any) -> Columns:
    """Return the sources, the targets, and the weights or None."""
    if isinstance(edges, pd.Series) and edges.index.nlevels == 2:  # As from groupby().size().
        edges = [(*pair, value) for pair, value in edges.items()]
    elif isinstance(edges, Mapping):
        edges = _mapping_rows(edges)
    elif getattr(edges, "ndim", None) == 2:
        return _array_columns(np.asarray(edges), weight)

    sources, targets, extras = [], [], []
    for number, edge in enumerate(edges):
        size = len(edge) if hasattr(edge, "__len__") and not isinstance(edge, str) else 0
        # A multigraph lists its edges' attributes after their keys.
        if size not in (2, 3) and not (size == 4 and isinstance((*edge,)[3], Mapping)):
            advice = " If it lists all sources, pass zip(*edges)." if size > 4 else ""
            raise ValueError(f"Edge {number} must be a pair or a triple, got {edge!r:.80}.{advice}")
        source, target, *extra = edge
        sources.append(source)
        targets.append(target)
        extras.append(extra[-1] if extra else _NO_THIRD)
    if sources and all(map(_is_counted_pair, sources, targets)):
        warn(
            f"The edges are read as linking a tuple to a number, such as {sources[0]!r} to "
            f"{targets[0]!r}. If they are pairs with their weights, pass dict(edges)."
        )
    ends = np.fromiter(sources, object, len(sources)), np.fromiter(targets, object, len(targets))
    return *ends, _weights(*ends, extras, weight)


def _mapping_rows(edges: Mapping) -> Any:
    for key, value in edges.items():
        if isinstance(value, list | set) or not isinstance(key, tuple | frozenset):
            raise ValueError(
                f"A mapping of edges takes each pair of nodes to its weight, got {key!r:.80}: "
                f"{value!r:.80}. For each node's neighbours, use Graph(networkx.Graph(edges))."
            )
    if all(len(key) == 2 and isinstance(value, Real | Mapping) for key, value in edges.items()):
        return [(*pair, value) for pair, value in edges.items()]
    return list(edges)


def _array_columns(edges: np.ndarray, weight: Any) -> Columns:
    if edges.shape[1] not in (2, 3):
        advice = "Transpose it if each edge is a column; for an adjacency matrix use Graph(matrix)."
        if len(edges) == 2:
            advice = "Transpose it, as each edge seems to be a column: pass edges.T."
        raise ValueError(
            f"An array of edges must have shape (m, 2) or (m, 3), got {edges.shape}. {advice}"
        )
    if edges.shape == (2, 3) and edges.dtype.kind in "iu" and weight is None:
        warn(
            "An array of shape (2, 3) is read as two edges with weights. Pass weight=True if it "
            "is, or transpose it if each edge is a column."
        )
    _check_no_name(weight)
    sources, targets = edges[:, 0], edges[:, 1]
    if edges.shape[1] == 2 or weight is False:
        return sources, targets, None
    if weight is None and edges.dtype.kind in "iu":
        _check_not_keys(sources, targets, edges[:, 2])
    return sources, targets, edges[:, 2]


def _weights(sources: np.ndarray, targets: np.ndarray, extras: list[Any], weight: Any) -> Any:
    if weight is False or (weight is None and all(extra is _NO_THIRD for extra in extras)):
        return None
    kinds = set(map(type, extras))
    if any(issubclass(kind, Mapping) for kind in kinds):
        attributes = [x if isinstance(x, Mapping) else {"weight": x} for x in extras]
        return attribute_weights(attributes, True if weight is None else weight)
    _check_no_name(weight)
    if weight is None and kinds == {int}:
        _check_not_keys(sources, targets, np.array(extras))
    return extras


def _check_no_name(weight: Any) -> None:
    if not (weight is None or isinstance(weight, bool)):
        raise ValueError(f"weight={weight!r} names a column, so edges must be a DataFrame.")


def _check_not_keys(sources: np.ndarray, targets: np.ndarray, thirds: np.ndarray) -> None:
    """Refuse the keys of a multigraph, which count each pair's edges from 0, as weights."""
    if not (thirds == 0).any():
        return
    table = pd.DataFrame({"source": sources, "target": targets, "key": thirds})
    pairs = table.groupby(["source", "target"], sort=False)["key"]
    lowest, sizes = pairs.min(), pairs.size()
    from_zero = lowest == 0
    # Edges that were removed leave holes in the count.
    counted = from_zero.all() or (from_zero.mean() > 0.5 and (sizes[from_zero] > 1).any())
    if counted and not table.duplicated().any():
        raise ValueError(
            "The edges' third values count from 0 for each pair, like the keys of a multigraph. "
            "Pass weight=False if they are keys, or weight=True if they are weights."
        )


def _is_counted_pair(source: Any, target: Any) -> bool:
    return isinstance(source, tuple) and len(source) == 2 and isinstance(target, Real)
