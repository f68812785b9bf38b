"""Whether nodes link within their communities (p > q) or across them."""

import numpy as np
from scipy.linalg import eigh_tridiagonal

from skmemc._kernels.products import Edges, times_vector
from skmemc._remember import remembered
from skmemc._sdp.order import node_keys
from skmemc.graph import Graph

_CONVINCING = 3
_FAR_LESS = 0.7
_OUTLIER = 0.02
_MOST_STEPS = 30
# An eigenvector that has most of its weight on this share of the nodes speaks for those alone.
_FEW_NODES = 0.05
_MOST_SET_ASIDE = 3


def is_assortative(graph: Graph, labels: np.ndarray) -> bool:
    """Decide from the spectrum, and where that is unclear from the edges among the labels.

    Most networks are assortative, so that is the answer unless the evidence is clear. Questions
    go to borders, where linked labels agree less than by chance on any graph. So labels cannot
    overrule a clearly assortative spectrum, and otherwise must agree far less than by chance.
    """
    sign, is_counted = _sign_of_most_nodes(graph)
    if sign > 0:
        return True
    labels = np.where(is_counted, labels, -1)
    if sign < 0:
        return _agreement(graph, labels, 1) > _CONVINCING / 2
    return _agreement(graph, labels, _FAR_LESS) > -_CONVINCING


@remembered
def _sign_of_most_nodes(graph: Graph) -> tuple[int, np.ndarray]:
    """Return the spectrum's sign without small dense groups, and a mask of the other nodes.

    A clique is assortative whatever the rest is, and would decide for the whole graph.
    """
    is_counted = np.ones(graph.n_nodes, bool)
    for n_set_aside in range(_MOST_SET_ASIDE + 1):
        sign, vector = _spectral_sign(graph, is_counted)
        if sign <= 0:
            return (1 if n_set_aside and not sign else sign), is_counted
        squares = np.square(vector)
        is_group = squares > squares.mean() / _FEW_NODES / 4
        if is_group.mean() > _FEW_NODES or squares[is_group].sum() < squares.sum() / 2:
            break
        is_counted &= ~is_group
    return 1, is_counted


def _agreement(graph: Graph, labels: np.ndarray, share_of_chance: float) -> float:
    """Return how much more often than that share of chance linked labels agree, as a z-score."""
    known = np.flatnonzero(labels >= 0)
    if len(known) < 2:
        return 0.0
    links = graph.adjacency[known]
    ends = labels[links.indices]
    same = (np.repeat(labels[known], np.diff(links.indptr)) == ends)[ends >= 0]
    weights = links.data[ends >= 0].astype(float)
    counts = np.bincount(labels[known])
    chance = share_of_chance * (counts * (counts - 1)).sum() / (len(known) * (len(known) - 1))
    # Each edge is met from both of its ends.
    variance = 2 * chance * (1 - chance) * np.square(weights).sum()
    return float((weights * (same - chance)).sum() / np.sqrt(variance)) if variance else 0.0


def _spectral_sign(graph: Graph, is_counted: np.ndarray) -> tuple[int, np.ndarray]:
    """Return 1 if the spectrum's upper end stands out most, -1 if only its lower does, or 0.

    With 1 comes the eigenvector of the upper end. Only the nodes that are counted take part.
    The modularity matrix is scaled as in the Bethe Hessian (Saade, Krzakala and Zdeborová, 2014),
    so that the spectrum of a random graph fills [-1, 1]. Lanczos steps find both ends at once,
    and unlike ARPACK can stop after the few that most graphs need.
    """
    degrees = graph.degrees
    if not is_counted.all():
        degrees = is_counted * (graph.adjacency @ is_counted.astype(np.float32)).astype(float)
    if not (volume := degrees.sum()):
        return 0, degrees
    branching = max(np.square(degrees).sum() / volume - 1, 1 + 1e-6)
    scale = is_counted * (np.sqrt(branching) / (branching - 1 + degrees)) ** 0.5
    scale, degrees = scale.astype(np.float32), degrees.astype(np.float32)
    vector = node_keys(graph).view(np.int64).astype(np.float32) / np.float32(2**63)
    before, length = np.zeros_like(vector), np.sqrt(np.square(vector).sum())
    diagonal: list[float] = []
    beside: list[float] = []
    basis, edges = [], Edges.of(graph.adjacency, graph.weighted)
    for step in range(min(_MOST_STEPS, graph.n_nodes)):
        vector /= length
        basis.append(vector)
        scaled = scale * vector
        image = times_vector(edges, scaled)
        image = scale * (image - degrees * ((degrees * scaled).sum() / np.float32(volume)))
        diagonal.append((image * vector).sum())
        spectrum, weights = eigh_tridiagonal(np.array(diagonal, float), np.array(beside, float))
        below, above = -spectrum[0] - 1, spectrum[-1] - 1
        before, vector = vector, image - diagonal[-1] * vector - length * before
        length = np.sqrt(np.square(vector).sum())
        beside.append(length)
        error = length * abs(weights[-1, -1]) if step < _MOST_STEPS - 1 else 0
        if above > max(below, _OUTLIER, 2 * error):
            parts = map(np.multiply, basis, weights[:, -1].astype(np.float32))
            return 1, sum(parts, np.zeros_like(vector))
        if length < 1e-5:
            break
    return -int(below > max(3 * above, 0.01 + 0.5 * graph.n_nodes ** (-2 / 3))), vector
