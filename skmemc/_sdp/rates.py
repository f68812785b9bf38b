"""Estimates of the rates p and q."""

import numpy as np

from skmemc._kernels.compile import kernel
from skmemc._kernels.products import Edges
from skmemc._sdp.coupling import Coupling
from skmemc.graph import Graph

_LEAST_RATIO = 1.05
_HIGHEST = 0.999
_EDGES_SAMPLED = 200_000


def density(graph: Graph) -> float:
    """Return the share of pairs that are joined, kept inside (0, 1)."""
    return (graph.n_edges + 0.5) / (graph.n_nodes * (graph.n_nodes - 1) / 2 + 1)


def neutral_coupling(graph: Graph, degree_correction: bool, assortative: bool) -> Coupling:
    """Return an M that assumes only the sign: its rates lie just either side of the density."""
    rate = min(density(graph), _HIGHEST / _LEAST_RATIO)
    high, low = rate * _LEAST_RATIO, rate / _LEAST_RATIO
    return Coupling(graph, *((high, low) if assortative else (low, high)), degree_correction)


def estimate_rates(
    start: Coupling, communities: np.ndarray, p: float | None, q: float | None
) -> Coupling:
    """Return M with the likeliest rates for a labelling, but for a rate that is given.

    Half an edge is added to each count, and p stays on the side of q where it is in `start`.
    """
    mass = start.mass.astype(float)
    squares = np.square(np.bincount(communities, mass)).sum()
    pairs_inside = (squares - np.square(mass).sum()) / 2
    pairs_across = (mass.sum() ** 2 - squares) / 2
    n_edges = start.graph.n_edges
    share = _share_inside(start.edges, communities, n_edges // _EDGES_SAMPLED + 1)
    inside = p or min((n_edges * share + 0.5) / (pairs_inside + 1), _HIGHEST)
    across = q or min((n_edges * (1 - share) + 0.5) / (pairs_across + 1), _HIGHEST)
    if start.p > start.q:
        inside, across = _set_apart(inside, across, low_is_given=q is not None)
    else:
        across, inside = _set_apart(across, inside, low_is_given=p is not None)
    return Coupling(start.graph, float(inside), float(across), start.degree_correction)


def _set_apart(high: float, low: float, low_is_given: bool) -> tuple[float, float]:
    if low_is_given:
        return max(high, min(low * _LEAST_RATIO, (1 + low) / 2)), low
    return high, min(low, high / _LEAST_RATIO)


@kernel
def _share_inside(edges: Edges, communities: np.ndarray, stride: int) -> float:
    # Σ_ij A_ij [c_i = c_j] / Σ_ij A_ij, over every `stride`-th i
    starts, targets, weights = edges
    inside = seen = 0.0
    for node in range(0, len(communities), stride):
        for edge in range(starts[node], starts[node + 1]):
            weight = weights[edge] if len(weights) else 1.0
            inside += weight * (communities[targets[edge]] == communities[node])
            seen += weight
    return inside / seen if seen else 0.0
