"""Any pattern of blocks, alike or opposite, since singular values ignore the sign."""

from collections.abc import Callable
from functools import partial

import numpy as np

from skmemc._model.tables.table import (
    Table,
    neighbour_means,
    principal_components,
    spread_out,
    unit_rows,
)
from skmemc._model.tuning import Tuning
from skmemc._solvers.coupling import Coupling

_ROUNDS = 8
_MANY_NODES = 500_000  # From here on the wait matters more than the last half of the rounds.


def block_tables(coupling: Coupling, width: int, tuning: Tuning) -> list[Table]:
    """Return many and few leading singular vectors, and the neighbours' mean of some."""
    graph = coupling.graph
    # The regularised adjacency is (D + d̄)^−½ A (D + d̄)^−½.
    once, twice = (
        partial(spread_out, graph, padding=graph.degrees.mean(), steps=n) for n in (1, 2)
    )
    vectors = singular_vectors(once, twice, (graph.n_nodes, min(width, graph.n_nodes)), _ROUNDS)
    around = neighbour_means(graph, unit_rows(vectors[:, : width // 2]))
    around = unit_rows(principal_components(around, width // 4))
    return [
        Table("fine blocks", "links", tuning.fine_blocks, unit_rows(vectors)),
        Table("coarse blocks", "links", tuning.coarse_blocks, unit_rows(vectors[:, : width // 8])),
        Table("neighbours' blocks", "links", tuning.neighbour_blocks, around),
    ]


def singular_vectors(
    product: Callable[[np.ndarray], np.ndarray],
    gram_product: Callable[[np.ndarray], np.ndarray],
    shape: tuple[int, int],
    rounds: int,
) -> np.ndarray:
    """Return a matrix's leading left singular vectors times their values, by subspace iteration.

    The two functions multiply by the matrix M, and by MᵀM.
    """
    basis = np.random.default_rng(0).random(shape, np.float32) - np.float32(0.5)
    for _ in range(rounds if shape[0] < _MANY_NODES else (rounds + 1) // 2):
        basis = gram_product(basis)
        basis = basis @ _axes(basis, whiten=True)
    image = product(basis)
    return image @ _axes(image, whiten=False)


def _axes(rows: np.ndarray, whiten: bool) -> np.ndarray:
    """Return the map to orthogonal columns, longest first. It is far quicker than a QR."""
    squares, axes = np.linalg.eigh((rows.T @ rows).astype(float))
    if whiten:
        axes /= np.sqrt(np.maximum(squares, 1e-6 * squares[-1] + 1e-30))
    return axes[:, ::-1].astype(np.float32)
