"""Roles, such as hubs: classes that differ in how many links they and their neighbours have."""

import numpy as np

from skmemc._model.tables.table import Table, random_waves, z_scores
from skmemc._model.tuning import Tuning
from skmemc._sdp.coupling import Coupling


def degree_tables(coupling: Coupling, width: int, tuning: Tuning) -> list[Table]:
    """Return the log degree and its mean over the neighbours, and smooth functions of the two."""
    graph = coupling.graph
    own = np.log1p(graph.degrees).astype(np.float32)
    around = graph.adjacency @ own / np.maximum(graph.degrees, 1e-9)
    both = z_scores(np.column_stack([own, around]).astype(np.float32))
    return [
        Table("degree", "degrees", tuning.degrees, both),
        Table("degree waves", "degrees", tuning.degrees, random_waves(both, width // 4)),
    ]
