"""The labels spread along the edges."""

import numpy as np

from skmemc._kernels.compile import kernel
from skmemc._kernels.lanes import LANES, load, padded_copy, padded_zeros, store
from skmemc._kernels.products import Edges, gather, transformed
from skmemc._learners.labels import Labels
from skmemc._sdp.coupling import Coupling
from skmemc._sdp.order import sweep_order
from skmemc._sdp.simplex import vertices
from skmemc._tuning import Tuning

_FEWEST_SWEEPS, _MOST_SWEEPS = 8, 32


def diffuse(coupling: Coupling, labels: Labels, tuning: Tuning) -> np.ndarray:
    """Return padded evidence for each class, by Poisson learning (Calder and others, 2020).

    A row has a length near 1 where the evidence is strong for this graph, near 0 where it is
    faint, and of 0 where no label reaches.
    """
    degrees = coupling.graph.degrees
    known, classes, k = labels.nodes, labels.classes, labels.n_classes
    strength = (degrees[known] + 1e-6) ** tuning.source_power
    strength /= np.bincount(classes, strength)[classes] ** tuning.source_power
    # The sources add up to zero, so no class wins by its number of labels alone.
    targets = vertices(k)[classes]
    sources = padded_copy(strength[:, None] * (targets - strength @ targets / strength.sum()))
    source_of = np.full(labels.n_nodes, -1, np.int32)
    source_of[known] = np.arange(len(known))

    spread = padded_zeros(labels.n_nodes, k - 1)
    edges = coupling.edges
    scales = (degrees > 0) / np.maximum(degrees, 1e-6, dtype=np.float32)
    sources *= scales[known, None]
    scales *= np.float32(np.sign(coupling.pull))
    # The sparser a graph, the longer its paths.
    n_sweeps = np.clip(
        tuning.diffusion_effort / max(degrees.mean(), 1), _FEWEST_SWEEPS, _MOST_SWEEPS
    )
    order = sweep_order(coupling.graph, spread)
    for sweep in range(int(n_sweeps)):
        _sweep(edges, order, scales, sources, source_of, spread, (-1) ** sweep)
    lengths = np.sqrt(np.einsum("ij,ij->i", spread, spread))
    if lengths.any():
        typical = np.exp(np.log(lengths[lengths > 0]).mean())
        spread /= (lengths + tuning.faint_diffusion * typical)[:, None]
    return transformed(spread, np.sqrt(1 - 1 / k) * vertices(k).T)


@kernel
def _sweep(
    edges: Edges,
    order: np.ndarray,
    scales: np.ndarray,
    sources: np.ndarray,
    source_of: np.ndarray,
    spread: np.ndarray,
    direction: int,
) -> None:
    # u_i = source_i + scale_i Σ_j A_ij u_j, where the scale is ±1 / degree_i
    for step in range(len(spread)):
        node = order[step if direction > 0 else len(spread) - 1 - step]
        for column in range(0, spread.shape[1], LANES):
            inflow = scales[node] * gather(edges, spread, node, column, direction)
            if source_of[node] >= 0:
                inflow = inflow + load(sources, source_of[node], column)
            store(spread, node, column, inflow)
