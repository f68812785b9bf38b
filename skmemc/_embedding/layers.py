"""A graph's layers: the edges of one kind, followed in one direction."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from skmemc._kernels.lanes import as_padded, padded_zeros
from skmemc._kernels.products import Edges, scaled_sums
from skmemc.graph import Graph

# Beyond this many, the smallest kinds share a layer, so that the cost follows the edges alone.
MOST_KINDS = 8


class Layer(NamedTuple):
    """Row i of `edges` has the weights of the edges that lead from node i, with a mean of 1."""

    source: str  # What `reliance_` counts it as.
    edges: Edges
    degrees: np.ndarray
    edges_back: Edges
    degrees_back: np.ndarray

    @classmethod
    def of(cls, source: str, matrix: sparse.csr_array, weighted: bool, directed: bool) -> "Layer":
        """Make the layer of a float32 matrix, which is symmetric unless `directed`."""
        forward = _edges_and_degrees(matrix, weighted)
        back = _edges_and_degrees(matrix.T.tocsr(), weighted) if directed else forward
        return cls(source, *forward, *back)

    @classmethod
    def whole(cls, graph: Graph) -> "Layer":
        """Return all edges as one undirected layer."""
        return cls.of("links", graph.adjacency, graph.weighted, directed=False)

    @property
    def reversed(self) -> "Layer":
        return Layer(self.source, self.edges_back, self.degrees_back, self.edges, self.degrees)

    @property
    def branching(self) -> float:
        """How many further edges a walk finds at each step, when it goes forth and back in turn."""
        counts = [np.diff(each.starts).astype(np.float32) for each in (self.edges, self.edges_back)]
        further = [each @ (each - 1) / len(self.edges.targets) for each in counts]
        return float(np.sqrt(further[0] * further[1]))

    def means(self, rows: np.ndarray) -> np.ndarray:
        """Return the weighted mean of the rows of each node's neighbours, or 0 if it has none."""
        scales = 1 / np.maximum(self.degrees, np.float32(1e-9))
        means = scaled_sums(self.edges, as_padded(rows), scales, padded_zeros(*rows.shape))
        return means[:, : rows.shape[1]]


def _edges_and_degrees(matrix: sparse.csr_array, weighted: bool) -> tuple[Edges, np.ndarray]:
    degrees = matrix @ np.ones(matrix.shape[0], np.float32) if weighted else np.diff(matrix.indptr)
    return Edges.of(matrix, weighted), degrees.astype(np.float32)


def layer_sources(graph: Graph) -> list[str]:
    """Return the names under which `reliance_` lists the graph's direction and kinds."""
    kinds = [] if len(graph.kinds) < 2 else list(grouped_kinds(graph))
    return ["direction"] * graph.directed + kinds


def layers_of(graph: Graph, by_kind: bool = True) -> list[Layer]:
    """Return the layers of the largest kinds first, and none for a plain undirected graph."""
    arcs, layers = graph.arcs, []
    if arcs is None or not len(arcs.sources):
        return []
    weights = np.ones(len(arcs.sources), np.float32)
    if arcs.weights is not None:
        weights = np.log1p(arcs.weights / np.quantile(arcs.weights, 0.25), dtype=np.float32)
    groups = grouped_kinds(graph) if by_kind and arcs.kinds is not None else {"direction": None}
    for source, is_member in groups.items():
        kept = slice(None) if is_member is None else _arcs_of(is_member, arcs.kind_sizes())
        own = weights[kept]
        entries = own / own.mean(), (arcs.sources[kept], arcs.targets[kept])
        forward = sparse.csr_array(entries, shape=graph.adjacency.shape)
        matrix = forward if graph.directed else forward + forward.T.tocsr()
        layer = Layer.of(source, matrix, bool((matrix.data != 1).any()), graph.directed)
        layers += [layer, layer.reversed] if graph.directed else [layer]
    return layers


def _arcs_of(is_member: np.ndarray, sizes: np.ndarray) -> slice | np.ndarray:
    """Select the arcs of some kinds. They are sorted by kind, so those of one need no copy."""
    if is_member.sum() > 1:
        return np.repeat(is_member, sizes)
    stop = sizes.cumsum()[is_member].item()
    return slice(stop - sizes[is_member].item(), stop)


def grouped_kinds(graph: Graph) -> dict[str, np.ndarray]:
    """Return a mask over `graph.kinds` for each layer's source."""
    assert graph.arcs is not None
    order = np.argsort(-graph.arcs.kind_sizes(), kind="stable")
    alone = order if len(order) <= MOST_KINDS else order[: MOST_KINDS - 1]
    kinds = np.arange(len(order))
    groups = {f"kind: {graph.kinds[kind]}": kinds == kind for kind in alone}
    return groups | ({"other kinds": ~np.isin(kinds, alone)} if len(alone) < len(kinds) else {})
