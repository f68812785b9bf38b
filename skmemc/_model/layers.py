"""A graph's layers: the edges of one kind, followed in one direction."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from skmemc._kernels.lanes import as_table
from skmemc._kernels.products import Edges, multiply
from skmemc.graph import Graph

# Beyond this many, the smallest kinds share a layer, so that the cost follows the edges alone.
MOST_KINDS = 8


class Layer(NamedTuple):
    """Row i of `matrix` has the weights of the edges that lead from node i, with a mean of 1."""

    source: str  # What `reliance_` counts it as.
    matrix: sparse.csr_array
    transposed: sparse.csr_array

    @property
    def degrees(self) -> np.ndarray:
        return self.matrix @ np.ones(self.matrix.shape[0], np.float32)

    @property
    def reversed(self) -> "Layer":
        return Layer(self.source, self.transposed, self.matrix)

    def sums(self, rows: np.ndarray) -> np.ndarray:
        """Return the weighted sum of the rows of each node's neighbours."""
        return multiply(Edges.of(self.matrix, True), as_table(rows))[:, : rows.shape[1]]

    def means(self, rows: np.ndarray) -> np.ndarray:
        """Return the weighted mean of the rows of each node's neighbours, or 0 if it has none."""
        return self.sums(rows) / np.maximum(self.degrees, np.float32(1e-9))[:, None]


def layer_sources(graph: Graph) -> list[str]:
    """Return the names under which `reliance_` lists the graph's direction and kinds."""
    kinds = [] if len(graph.kinds) < 2 else list(grouped_kinds(graph))
    return ["direction"] * graph.directed + kinds


def layers_of(graph: Graph) -> list[Layer]:
    """Return the layers of the largest kinds first, and none for a plain undirected graph."""
    arcs, layers = graph._arcs, []
    if arcs is None or not len(arcs.sources):
        return []
    weights = np.ones(len(arcs.sources), np.float32)
    if arcs.weights is not None:
        weights = np.log1p(arcs.weights / np.quantile(arcs.weights, 0.25), dtype=np.float32)
    groups = {"direction": None} if arcs.kinds is None else grouped_kinds(graph)
    for source, is_member in groups.items():
        kept = slice(None) if is_member is None else np.flatnonzero(is_member[arcs.kinds])
        entries = weights[kept] / weights[kept].mean(), (arcs.sources[kept], arcs.targets[kept])
        forward = sparse.csr_array(entries, shape=graph.adjacency.shape)
        layer = Layer(source, forward, forward.T.tocsr())
        if graph.directed:
            layers += [layer, layer.reversed]
        else:
            both = layer.matrix + layer.transposed
            layers.append(Layer(source, both, both))
    return layers


def grouped_kinds(graph: Graph) -> dict[str, np.ndarray]:
    """Return a mask over `graph.kinds` for each layer's source."""
    assert graph._arcs is not None and graph._arcs.kinds is not None
    order = np.argsort(-np.bincount(graph._arcs.kinds), kind="stable")
    alone = order if len(order) <= MOST_KINDS else order[: MOST_KINDS - 1]
    kinds = np.arange(len(order))
    groups = {f"kind: {graph.kinds[kind]}": kinds == kind for kind in alone}
    return groups | ({"other kinds": ~np.isin(kinds, alone)} if len(alone) < len(kinds) else {})
