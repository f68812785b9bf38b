"""An embedding, and the arithmetic that several of them need."""

from typing import NamedTuple

import numpy as np

from skmemc._features.dense import sample
from skmemc._kernels.compile import kernel
from skmemc._kernels.lanes import LANES, load, padded_copy, padded_zeros, store
from skmemc._kernels.products import Edges, gather
from skmemc._kernels.threads import in_parts
from skmemc.graph import Graph

_LARGE_GRAPH = 100_000
_PAGERANK_STEPS = 10
_CACHED_ROWS = 1024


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


def joined_columns(parts: list[np.ndarray]) -> np.ndarray:
    """Return the parts side by side, filled so few rows at a time that they stay in the cache."""
    joined = np.empty((len(parts[0]), sum(part.shape[1] for part in parts)), np.float32)
    places = np.split(joined, np.cumsum([part.shape[1] for part in parts[:-1]], dtype=int), axis=1)
    copies = [_as_items(*pair) for pair in zip(parts, places, strict=True) if pair[0].size]

    def fill(share: slice) -> None:
        for start in range(share.start, share.stop, _CACHED_ROWS):
            rows = slice(start, min(start + _CACHED_ROWS, share.stop))
            for part, place in copies:
                place[rows] = part[rows]

    in_parts(fill, len(joined))
    return joined


def _as_items(part: np.ndarray, place: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """View each row as one item if that is possible, as NumPy is slow to start on a short row."""
    if part.dtype != place.dtype or part.strides[1] != part.itemsize:
        return part, place
    row = f"V{part[0].nbytes}"
    return part.view(row)[:, 0], place.view(row)[:, 0]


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
    start = padded_copy(rows)
    start *= scale[:, None]
    before, spare = start, [padded_zeros(*start.shape) for _ in range(2)]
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
