"""Any pattern of blocks, alike or opposite, since singular values ignore the sign."""

import numpy as np

from skmemc._model.coupling import Coupling
from skmemc._opinions.tables._table import (
    Table,
    neighbour_means,
    principal_components,
    spread_out,
    unit_rows,
)
from skmemc.graph import Graph

_ROUNDS = 8


def block_tables(coupling: Coupling, width: int) -> list[Table]:
    """Return many and few leading singular vectors, and the neighbours' mean of some."""
    graph = coupling.graph
    vectors = singular_vectors(graph, min(width, graph.n_nodes))
    around = neighbour_means(graph, unit_rows(vectors[:, : width // 2]))
    return [
        Table("fine blocks", 0.07, unit_rows(vectors)),
        Table("coarse blocks", 0.05, unit_rows(vectors[:, : width // 8])),
        Table("neighbours' blocks", 0.05, unit_rows(principal_components(around, width // 4))),
    ]


def singular_vectors(graph: Graph, count: int) -> np.ndarray:
    """Return those of (D + d̄)^−½ A (D + d̄)^−½ times their values, by subspace iteration."""
    padding = graph.degrees.mean()
    basis = np.random.default_rng(0).random((graph.n_nodes, count), np.float32) - np.float32(0.5)
    for _ in range(_ROUNDS):
        basis = spread_out(graph, basis, padding, 2)
        basis = basis @ _axes(basis, whiten=True)
    image = spread_out(graph, basis, padding, 1)
    return image @ _axes(image, whiten=False)


def _axes(rows: np.ndarray, whiten: bool) -> np.ndarray:
    """Return the map to orthogonal columns, longest first. It is far quicker than a QR."""
    squares, axes = np.linalg.eigh((rows.T @ rows).astype(float))
    if whiten:
        axes /= np.sqrt(np.maximum(squares, 1e-6 * squares[-1] + 1e-30))
    return axes[:, ::-1].astype(np.float32)
