"""The labels spread along the edges."""

import numpy as np

from skmemc._model.compile import kernel
from skmemc._model.coupling import Coupling
from skmemc._model.lanes import LANES, load, store, table
from skmemc._model.products import Edges, gather

# The sparser a graph, the longer its paths: it gets this many sweeps over its mean degree.
_EFFORT = 110
_FEWEST_SWEEPS, _MOST_SWEEPS = 8, 32
_POWER = 0.75
_FAINT = 0.7


def diffuse(coupling: Coupling, labels: np.ndarray, trust: np.ndarray, width: int) -> np.ndarray:
    """Return a table of evidence for each class, by Poisson learning (Calder and others, 2020).

    A row has a length near 1 where the evidence is strong for this graph, near 0 where it is
    faint, and of 0 where no label reaches.
    """
    degrees = coupling.graph.degrees
    known = np.flatnonzero(labels >= 0)
    classes = labels[known]
    strength = trust * (degrees[known] + 1e-6) ** _POWER
    strength /= np.bincount(classes, strength)[classes] ** _POWER
    shares = np.bincount(classes, strength) / strength.sum()
    # The sources add up to zero in each class, so no class wins by its number of labels alone.
    sources = table(len(known), width)
    sources[:, : len(shares)] = -np.outer(strength, shares)
    sources[np.arange(len(known)), classes] += strength
    source_of = np.full(len(labels), -1, np.int32)
    source_of[known] = np.arange(len(known))

    spread = table(len(labels), width)
    edges, sign = coupling.edges, np.float32(np.sign(coupling.pull))
    n_sweeps = np.clip(_EFFORT / max(degrees.mean(), 1), _FEWEST_SWEEPS, _MOST_SWEEPS)
    for sweep in range(int(n_sweeps)):
        _sweep(edges, degrees, sign, sources, source_of, spread, (-1) ** sweep)
    lengths = np.sqrt(np.einsum("ij,ij->i", spread, spread))
    if lengths.any():
        spread /= (lengths + _FAINT * np.exp(np.log(lengths[lengths > 0]).mean()))[:, None]
    return spread


@kernel
def _sweep(
    edges: Edges,
    degrees: np.ndarray,
    sign: np.float32,
    sources: np.ndarray,
    source_of: np.ndarray,
    spread: np.ndarray,
    direction: int,
) -> None:
    # u_i = (source_i ± Σ_j A_ij u_j) / degree_i
    for step in range(len(spread)):
        node = step if direction > 0 else len(spread) - 1 - step
        scale = np.float32(1 / max(degrees[node], 1e-6)) if degrees[node] else np.float32(0)
        for column in range(0, spread.shape[1], LANES):
            inflow = sign * gather(edges, spread, node, column, direction)
            if source_of[node] >= 0:
                inflow = inflow + load(sources, source_of[node], column)
            store(spread, node, column, scale * inflow)
