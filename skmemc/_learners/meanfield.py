"""Lemma 1 applied to soft labels, node after node."""

import numpy as np

from skmemc._kernels.compile import kernel
from skmemc._kernels.lanes import LANES, load, padded_zeros, store
from skmemc._kernels.products import Edges, gather, weighted_sum
from skmemc._kernels.softmax import ABSENT, padded_softmax, soften
from skmemc._learners.labels import Labels
from skmemc._sdp.coupling import Coupling
from skmemc._sdp.order import mixed_order
from skmemc._tuning import Tuning


def mean_field(
    coupling: Coupling, labels: Labels, evidence: np.ndarray, k: int, tuning: Tuning
) -> np.ndarray:
    """Return beliefs in k classes, from each node's padded evidence. Labels stay as given."""
    graph, mass = coupling.graph, coupling.mass
    prior = padded_zeros(1, k)
    prior[:] = ABSENT
    prior[0, :k] = np.log(np.bincount(labels.classes, minlength=k) + tuning.size_smoothing)
    # Neighbours share neighbours, so their votes are not independent.
    neighbours = np.diff(graph.adjacency.indptr).astype(np.float32)
    gains = tuning.field_gain * k**0.5 * neighbours ** (1 - tuning.field_tempering)
    gains = gains / (graph.degrees + 1e-6)
    gains = (np.sign(coupling.pull) * gains).astype(np.float32)
    rate = np.float32(graph.degrees.mean() / len(mass))

    beliefs = padded_softmax(evidence, k, tuning.field_start)
    beliefs[labels.nodes] = np.eye(k, beliefs.shape[1])[labels.classes]
    order = mixed_order(graph)
    free = order[~labels.is_given[order]]
    for _ in range(tuning.field_sweeps):
        chance = rate * weighted_sum(beliefs, mass)
        _sweep(coupling.edges, mass, rate, gains, prior, evidence, free, beliefs, chance)
    return beliefs[:, :k]


@kernel
def _sweep(
    edges: Edges,
    mass: np.ndarray,
    rate: np.float32,
    gains: np.ndarray,
    prior: np.ndarray,
    evidence: np.ndarray,
    free: np.ndarray,
    beliefs: np.ndarray,
    chance: np.ndarray,
) -> None:
    # Φ_i = softmax(gain_i Σ_j≠i (A_ij − rate · t_i t_j) Φ_j + evidence_i + prior)
    # `chance` is kept at rate · Σ_j t_j Φ_j.
    for node in free:
        weight = rate * mass[node]
        for column in range(0, beliefs.shape[1], LANES):
            others = load(chance, 0, column) - weight * load(beliefs, node, column)
            store(chance, 0, column, others)
            surplus = gather(edges, beliefs, node, column, 1) - mass[node] * others
            before = load(evidence, node, column) + load(prior, 0, column)
            store(beliefs, node, column, gains[node] * surplus + before)
        soften(beliefs, node)
        for column in range(0, beliefs.shape[1], LANES):
            store(chance, 0, column, load(chance, 0, column) + weight * load(beliefs, node, column))
