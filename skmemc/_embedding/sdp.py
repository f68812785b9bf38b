"""Communities: the paper's SDP with no label, whose X says how alike two nodes are."""

from typing import NamedTuple

import numpy as np

from skmemc._embedding.embedding import Embedding, is_large
from skmemc._kernels.lanes import padded_zeros
from skmemc._kernels.products import weighted_sum
from skmemc._sdp import lowrank
from skmemc._sdp.coupling import Coupling
from skmemc._sdp.order import mixed_order
from skmemc._tuning import Tuning

SDP_EMBEDDINGS = "circles", "communities"


class _Sweeps(NamedTuple):
    most: int
    relaxation: float
    tol: float = 0


_SWEEPS = _Sweeps(4, 1), _Sweeps(16, 1.4)
# Among more nodes, communities take longer to grow out of random rows, and faint ones far longer.
_LARGE_GRAPH_SWEEPS = _Sweeps(4, 1.5), _Sweeps(40, 1.8, 0.004)


def sdp_embeddings(coupling: Coupling, width: int, tuning: Tuning) -> list[Embedding]:
    """Return the rows after a few sweeps, which show small groups, and after more."""
    first, second = _LARGE_GRAPH_SWEEPS if is_large(coupling.graph) else _SWEEPS
    early = padded_zeros(coupling.graph.n_nodes, width // 2)
    lowrank.perturb(early, coupling.graph, width // 2, 1)
    _sweep(coupling, early, first)
    late = padded_zeros(len(early), width // 4)
    late[:] = early[:, : late.shape[1]]
    late /= np.sqrt(np.einsum("ij,ij->i", late, late) + 1e-30)[:, None]
    _sweep(coupling, late, second)
    for rows in early, late:
        rows[coupling.graph.degrees == 0] = 0
    return [
        Embedding("circles", "links", tuning.sdp, early),
        Embedding("communities", "links", tuning.sdp, late),
    ]


def _sweep(coupling: Coupling, rows: np.ndarray, sweeps: _Sweeps) -> None:
    nodes, edges, mass = mixed_order(coupling.graph), coupling.edges, coupling.mass
    pull, push = np.float32(np.sign(coupling.pull)), np.float32(coupling.push / abs(coupling.pull))
    relaxation, gains = np.float32(sweeps.relaxation), []
    field = np.empty_like(rows[:1])
    for _ in range(sweeps.most):
        total = weighted_sum(rows, mass)
        gain, value = lowrank.sweep(edges, mass, pull, push, nodes, rows, total, relaxation, field)
        gains.append(gain)
        if sweeps.tol and lowrank.has_converged(gains, value, sweeps.tol):
            break
