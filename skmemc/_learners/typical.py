"""Which labels show how well the unlabelled nodes can be predicted."""

import numpy as np
from scipy.special import bdtrc

from skmemc._learners.labels import Labels
from skmemc.graph import Graph

_MOST_NEIGHBOURS = 0.75
_CHANCE = 1e-4


def typical_labels(graph: Graph, labels: Labels) -> np.ndarray:
    """Return a mask over the labelled nodes, without those of groups that were labelled whole.

    Such a node is easily told from its labelled neighbours, which the unlabelled nodes lack. If
    fewer than two classes would remain, every label is kept.
    """
    links = graph.adjacency[labels.nodes]
    n_neighbours = np.diff(links.indptr)
    n_labelled = np.diff(np.append(0, np.cumsum(labels.is_given[links.indices]))[links.indptr])
    is_by_chance = bdtrc(n_labelled - 1, n_neighbours, len(labels) / labels.n_nodes) > _CHANCE
    is_typical = is_by_chance | (n_labelled <= _MOST_NEIGHBOURS * n_neighbours)
    return is_typical | (len(np.unique(labels.classes[is_typical])) < 2)
