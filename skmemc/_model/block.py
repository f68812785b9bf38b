"""The block opinion: the paper's program with its labels pinned, refined under the block model."""

import numpy as np

from skmemc._model.meanfield import mean_field
from skmemc._model.tables import Tables
from skmemc._model.tuning import Tuning
from skmemc._sdp.coupling import Coupling
from skmemc._sdp.program import Program, finish, solve_pilot
from skmemc._sdp.settings import Settings

_SPARE_RANK = 2
# A warm start may visit this many nodes in all, or else take this many sweeps.
_WARM_VISITS, _FEWEST_SWEEPS = 160_000, 4


def solve_roughly(
    coupling: Coupling, labels: np.ndarray, settings: Settings, warm: Program | None
) -> Program:
    """Solve the program as far as the refinement needs."""
    rank = settings.rank or settings.n_communities + _SPARE_RANK
    warm_sweeps = max(_WARM_VISITS // len(labels), _FEWEST_SWEEPS)
    pilot = solve_pilot(coupling, labels, settings, rank, warm, warm_sweeps)
    return pilot.facing_simplex() if settings.solver == "lowrank" else finish(pilot)


def solve_from_tables(
    coupling: Coupling, labels: np.ndarray, settings: Settings, tables: Tables
) -> Program:
    """Solve as roughly from the tables' solution with no label, which needs little but a turn."""
    rows = tables.values_of("communities")
    start = Program(coupling, labels, settings, rows, rows.shape[1])
    return solve_roughly(coupling, labels, settings, start)


def block_opinion(program: Program, diffusion: np.ndarray, tuning: Tuning) -> np.ndarray:
    """Return each node's beliefs in the classes seen, which are even where no label reaches."""
    k = program.settings.n_communities
    unreached = np.flatnonzero(np.einsum("ij,ij->i", diffusion, diffusion) == 0)
    evidence = program.alignments(k)
    evidence[unreached] = 0
    evidence += np.float32(tuning.diffusion) * diffusion
    beliefs = mean_field(program.coupling, program.labels, evidence, k, tuning)
    beliefs[unreached] = 1 / k
    return beliefs


def all_communities(program: Program, tuning: Tuning) -> np.ndarray:
    """Return beliefs from the program alone, which needs no label in any community."""
    r, labels, graph = program.settings.n_communities, program.labels, program.coupling.graph
    # Labels in other parts of the graph leave a part's community a matter of chance.
    if (labels >= 0).any():
        unknown = ~np.isin(graph.components, graph.components[labels >= 0])
    else:
        unknown = graph.degrees == 0
    beliefs = mean_field(program.coupling, labels, 2 * program.alignments(r), r, tuning)
    return np.where(unknown[:, None], 0.1 * beliefs + 0.9 / r, beliefs)
