"""Roles, such as hubs: classes that differ in how many links they and their neighbours have."""

import numpy as np

from skmemc._model.coupling import Coupling
from skmemc._opinions.tables._table import Table, random_waves


def degree_tables(coupling: Coupling, width: int) -> list[Table]:
    """Return the log degree and its mean over the neighbours, and smooth functions of the two."""
    graph = coupling.graph
    own = np.log1p(graph.degrees).astype(np.float32)
    both = np.stack([own, graph.adjacency @ own / np.maximum(graph.degrees, 1e-9)])
    both -= both.mean(axis=1, keepdims=True)
    both = (both / (both.std(axis=1, keepdims=True) + 1e-3)).T.astype(np.float32)
    return [Table("degree", 0.02, both), Table("waves", 0.02, random_waves(both, width // 4))]
