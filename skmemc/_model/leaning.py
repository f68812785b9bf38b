"""Whether nodes link within their communities (p > q) or across them."""

from weakref import WeakKeyDictionary

import numpy as np
from scipy.linalg import eigvalsh_tridiagonal

from skmemc.graph import Graph

_CONVINCING = 3
_FAR_LESS = 0.7
_OUTLIER = 0.02
_LANCZOS_STEPS = 30
_leanings: WeakKeyDictionary[Graph, int] = WeakKeyDictionary()


def is_assortative(graph: Graph, labels: np.ndarray) -> bool:
    """Decide from the spectrum, and where that is unclear from the edges among the labels.

    Most networks are assortative, so that is the answer unless the evidence is clear. Questions
    go to borders, where linked labels agree less than by chance on any graph. So labels cannot
    overrule a clearly assortative spectrum, and otherwise must agree far less than by chance.
    """
    if graph not in _leanings:
        _leanings[graph] = _spectral_sign(graph)
    if _leanings[graph] < 0:
        return _agreement(graph, labels, 1) > 1
    return _leanings[graph] > 0 or _agreement(graph, labels, _FAR_LESS) > -_CONVINCING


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


def _spectral_sign(graph: Graph) -> int:
    """Return 1 if the spectrum's upper end stands out most, -1 if only its lower does, or 0.

    The modularity matrix is scaled as in the Bethe Hessian (Saade, Krzakala and Zdeborová, 2014),
    so that the spectrum of a random graph fills [-1, 1]. Lanczos steps find both ends at once,
    and unlike ARPACK can stop after the few that most graphs need.
    """
    degrees, volume = graph.degrees, graph.degrees.sum()
    if not volume:
        return 0
    branching = max(np.square(degrees).sum() / volume - 1, 1 + 1e-6)
    scale = (np.sqrt(branching) / (branching - 1 + degrees)) ** 0.5
    vector = np.random.default_rng(0).standard_normal(graph.n_nodes)
    before, length = np.zeros_like(vector), np.sqrt(np.square(vector).sum())
    diagonal: list[float] = []
    beside: list[float] = []
    for step in range(min(_LANCZOS_STEPS, graph.n_nodes)):
        vector /= length
        scaled = scale * vector
        image = graph.adjacency @ scaled.astype(np.float32)
        image = scale * (image - degrees * (degrees * scaled).sum() / volume)
        diagonal.append((image * vector).sum())
        spectrum = eigvalsh_tridiagonal(diagonal, beside)
        below, above = -spectrum[0] - 1, spectrum[-1] - 1
        before, vector = vector, image - diagonal[-1] * vector - length * before
        length = np.sqrt(np.square(vector).sum())
        beside.append(length)
        if step >= 3 and above > max(below, _OUTLIER):
            return 1
        if length < 1e-5:
            break
    return -int(below > max(3 * above, 0.01 + 0.5 * graph.n_nodes ** (-2 / 3)))
