"""Which labels show how well the unlabelled nodes can be predicted."""

import numpy as np
from scipy.special import bdtrc

from skmemc.graph import Graph

_MOST_NEIGHBOURS = 0.75
_CHANCE = 1e-4


def typical_labels(graph: Graph, labels: np.ndarray) -> np.ndarray:
    """Return a mask over the labelled nodes, without those of groups that were labelled whole.

    Such a node is easily told from its labelled neighbours, which the unlabelled nodes lack. If
    fewer than two classes would remain, every label is kept.
    """
    known = np.flatnonzero(labels >= 0)
    links = graph.adjacency[known]
    n_neighbours = np.diff(links.indptr)
    n_labelled = np.diff(np.append(0, np.cumsum(labels[links.indices] >= 0))[links.indptr])
    is_by_chance = bdtrc(n_labelled - 1, n_neighbours, len(known) / len(labels)) > _CHANCE
    is_typical = is_by_chance | (n_labelled <= _MOST_NEIGHBOURS * n_neighbours)
    return is_typical | (len(np.unique(labels[known[is_typical]])) < 2)
