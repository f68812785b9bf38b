"""An embedding, and the arithmetic that several of them need."""

from typing import NamedTuple

import numpy as np

from skmemc._features.dense import sample
from skmemc._kernels.compile import kernel
from skmemc._kernels.lanes import LANES, as_table, load, store, table
from skmemc._kernels.products import Edges, gather
from skmemc.graph import Graph

_LARGE_GRAPH = 100_000
_PAGERANK_STEPS = 10


class Embedding(NamedTuple):
    """Columns that describe every node, with the prior variance of a label that they explain."""

    name: str
    source: str  # What `reliance_` counts it as.
    prior: float
    values: np.ndarray
    is_smoothed: bool = False  # Features that were spread over the links say much of what those do.
    of_layers: bool = False  # Only direction and kinds of edge give it.
    is_numeric: bool = False  # Its columns are different quantities, of which few may matter.


def is_large(graph: Graph) -> bool:
    """Tell whether the graph has too many nodes for a pass over them before each question."""
    return graph.n_nodes > _LARGE_GRAPH


def z_scores(columns: np.ndarray) -> np.ndarray:
    """Centre and scale columns whose unit is about 1. One that hardly varies stays near 0."""
    some = sample(columns)
    centred = columns - some.mean(axis=0)
    return np.divide(centred, some.std(axis=0) + np.float32(1e-3), out=centred)


def fourier_features(rows: np.ndarray, count: int) -> np.ndarray:
    """Return columns whose sums are smooth functions of the rows (Rahimi and Recht, 2007)."""
    rng = np.random.default_rng(0)
    fourier = rows @ rng.standard_normal((rows.shape[1], count), np.float32)
    fourier += 2 * np.pi * rng.random(count, np.float32)
    return np.cos(fourier, out=fourier)


def page_rank(graph: Graph, rows: np.ndarray, restart: float) -> np.ndarray:
    """Repeat Z ← (1 − restart) S Z + restart · rows, with S = (D + I)^−½ (A + I) (D + I)^−½."""
    edges = Edges.of(graph.adjacency, graph.weighted)
    scale = ((graph.degrees + 1) ** -0.5).astype(np.float32)
    start = as_table(rows)
    start *= scale[:, None]
    before, spare = start, [table(*start.shape) for _ in range(2)]
    carry = (1 - restart) * scale * scale
    for step in range(_PAGERANK_STEPS):
        _step(edges, before, carry, np.float32(restart), start, spare[step % 2])
        before = spare[step % 2]
    before /= scale[:, None]
    return before[:, : rows.shape[1]]


@kernel
def _step(
    edges: Edges,
    rows: np.ndarray,
    carry: np.ndarray,
    restart: np.float32,
    start: np.ndarray,
    out: np.ndarray,
) -> None:
    # out_i = carry_i (Σ_j A_ij z_j + z_i) + restart · start_i
    for node in range(len(rows)):
        for column in range(0, rows.shape[1], LANES):
            near = gather(edges, rows, node, column, 1) + load(rows, node, column)
            store(out, node, column, carry[node] * near + restart * load(start, node, column))
