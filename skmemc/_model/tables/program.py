"""Communities: the paper's program with no label, whose X says how alike two nodes are."""

import numpy as np

from skmemc._kernels.lanes import table
from skmemc._kernels.products import weighted_sum
from skmemc._model.tables.table import Table
from skmemc._model.tuning import Tuning
from skmemc._solvers import lowrank
from skmemc._solvers.coupling import Coupling

PROGRAM_TABLES = "circles", "communities"
_EARLY_SWEEPS, _LATE_SWEEPS = 4, 16


def program_tables(coupling: Coupling, width: int, tuning: Tuning) -> list[Table]:
    """Return the rows after a few sweeps, which show small groups, and after more."""
    early = table(coupling.graph.n_nodes, width // 2)
    lowrank.shake(early, width // 2, 1, np.random.default_rng(0))
    _sweep(coupling, early, _EARLY_SWEEPS, 1)
    late = table(len(early), width // 4)
    late[:] = early[:, : late.shape[1]]
    late /= np.sqrt(np.einsum("ij,ij->i", late, late) + 1e-30)[:, None]
    _sweep(coupling, late, _LATE_SWEEPS, 1.4)
    for rows in early, late:
        rows[coupling.graph.degrees == 0] = 0
    return [
        Table("circles", "links", tuning.circles, early),
        Table("communities", "links", tuning.communities, late),
    ]


def _sweep(coupling: Coupling, rows: np.ndarray, count: int, relaxation: float) -> None:
    nodes, edges, mass = lowrank.mixed_order(len(rows)), coupling.edges, coupling.mass
    pull, push = np.float32(np.sign(coupling.pull)), np.float32(coupling.push / abs(coupling.pull))
    for _ in range(count):
        total = weighted_sum(rows, mass)
        lowrank.sweep(edges, mass, pull, push, nodes, rows, total, np.float32(relaxation))
