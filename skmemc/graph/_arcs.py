"""A graph's edges with their direction and kind, which its symmetric adjacency does not show."""

from math import prod
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from skmemc._io.edge_table import EdgeTable
from skmemc.graph._adjacency import LIGHTEST


class Arcs(NamedTuple):
    """Sorted by kind, source and target, with repeats added up and no self-loops.

    An undirected graph has each pair once for each kind, with the lower row as its source.
    """

    sources: np.ndarray  # int32 rows of the adjacency.
    targets: np.ndarray
    weights: np.ndarray | None  # Positive float32 in the adjacency's unit. None if all are equal.
    kinds: np.ndarray | None  # int32 positions in `Graph.kinds`. None if there are fewer than two.

    def kind_sizes(self) -> np.ndarray:
        """Return the number of arcs of each kind. They are sorted by it, so no pass is needed."""
        if self.kinds is None:
            return np.array([len(self.sources)])
        return np.diff(self.kinds.searchsorted(np.arange(self.kinds[-1] + 2, dtype=np.int32)))


class Kind(NamedTuple):
    name: Any  # As given. None for edges without one.
    sign: int  # That of its edges' weights, or 0 in a graph without a negative weight.


def kind_labels(kinds: tuple[Kind, ...]) -> list[Any]:
    """Return what users see: "funds", "negative", "funds (negative)" or "(no kind)"."""
    signs = {1: "positive", -1: "negative"}
    if all(kind.name is None for kind in kinds):
        return [signs[kind.sign] for kind in kinds]
    named = [("(no kind)" if name is None else name, sign) for name, sign in kinds]
    return [f"{name} ({signs[sign]})" if sign else name for name, sign in named]


def arcs_of_matrix(matrix: sparse.csr_array) -> Arcs:
    """Return the entries of a clean matrix as arcs of one kind."""
    sources = np.repeat(np.arange(matrix.shape[0], dtype=np.int32), np.diff(matrix.indptr))
    return Arcs(sources, matrix.indices.astype(np.int32), unless_equal(matrix.data), None)


def arcs_of_edges(
    edges: EdgeTable, unit: float, directed: bool
) -> tuple[Arcs | None, tuple[Kind, ...], float]:
    """Return the arcs (None if the adjacency says it all), their kinds, and the highest weight.

    The edges are listed one by one, not compressed. The signs of their weights count as kinds.
    """
    weights = np.ones(len(edges.targets), np.int8) if edges.weights is None else edges.weights
    is_kept = (edges.sources != edges.targets) & (weights != 0)
    kept = slice(None) if is_kept.all() else is_kept  # A slice copies nothing.
    sources, targets = edges.sources[kept], edges.targets[kept]
    weights = weights[kept] / np.float64(unit)
    codes, kinds = _numbered_kinds(None if edges.kinds is None else edges.kinds[kept], weights)
    if not directed and len(kinds) < 2:
        return None, kinds, 1.0

    np.abs(weights, out=weights)
    if directed and edges.mutual is not None:
        back = edges.mutual[kept]
        sources, targets = np.append(sources, targets[back]), np.append(targets, sources[back])
        codes, weights = np.append(codes, codes[back]), np.append(weights, weights[back])
    (codes, sources, targets), weights = _merged((codes, sources, targets), weights, np.add)
    if not directed:  # The heavier of a pair's two directions counts, as in the adjacency.
        ordered = codes, np.minimum(sources, targets), np.maximum(sources, targets)
        (codes, sources, targets), weights = _merged(ordered, weights, np.maximum)
    highest = float(weights.max(initial=0))
    sizes = unless_equal(np.maximum(weights, LIGHTEST * highest, out=weights).astype(np.float32))
    return Arcs(sources, targets, sizes, codes if len(kinds) > 1 else None), kinds, highest


def unless_equal(weights: np.ndarray) -> np.ndarray | None:
    return weights if (weights != weights[:1]).any() else None


def _numbered_kinds(
    given: pd.Categorical | None, weights: np.ndarray
) -> tuple[np.ndarray, tuple[Kind, ...]]:
    """Number the kinds by their names as text, so that the order of the edges changes nothing."""
    names = [None] if given is None else [*given.categories.tolist(), None]
    # A NaN in a column of integers has made floats of them.
    names = [int(name) if isinstance(name, float) and name.is_integer() else name for name in names]
    order = sorted(range(len(names)), key=lambda at: (names[at] is None, str(names[at])))
    is_negative = np.signbit(weights)
    slots = (2 * np.argsort(order))[-1 if given is None else given.codes] + is_negative
    is_used, is_signed = np.bincount(slots, minlength=1) > 0, bool(is_negative.any())
    kinds = tuple(
        Kind(names[order[slot // 2]], (-1 if slot % 2 else 1) * is_signed)
        for slot in np.flatnonzero(is_used).tolist()
    )
    codes = (is_used.cumsum(dtype=np.int32) - 1)[slots]
    return codes, () if kinds == (Kind(None, 0),) else kinds


def _merged(
    columns: tuple[np.ndarray, ...], weights: np.ndarray, merge: np.ufunc
) -> tuple[list[np.ndarray], np.ndarray]:
    """Sort by kind, source and target, and merge the weights of edges that agree in all three."""
    sizes = [int(column.max(initial=0)) + 1 for column in columns]
    if prod(sizes) >= 2**63:
        raise ValueError(f"{sizes[0]:,} kinds of edge are too many for a graph this large.")
    keys = np.ravel_multi_index(columns, sizes)
    if unless_equal(weights) is None:
        keys.sort()  # Faster than to find the order, which only weights need.
    else:
        order = np.argsort(keys)
        keys, weights = keys[order], weights[order]
    if not (is_new := keys[1:] != keys[:-1]).all():
        starts = np.flatnonzero(np.append(True, is_new))
        keys, weights = keys[starts], merge.reduceat(weights, starts)
    merged = [np.empty(len(keys), np.int32) for _ in columns]
    for column, size in zip(merged[::-1], sizes[::-1], strict=True):
        np.divmod(keys, size, out=(keys, column), casting="unsafe")
    return merged, weights
