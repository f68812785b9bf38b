"""Which answers a node's label rests on."""

import numpy as np

from skmemc._learners.ridge import Ridge, ridge_logits
from skmemc._tuning import Tuning
from skmemc.graph import Graph

_STEPS = 12


def ridge_influence(ridge: Ridge, label: int, node: int, tuning: Tuning) -> np.ndarray:
    """Return what each node's answer adds to the logit of `label` at the node.

    Leaving out answer i takes C_ji · precision_i · (target_i − held out_i) from the scores of
    node j, where C is the posterior covariance.
    """
    rows = ridge.embeddings.values
    covariances = rows[ridge.nodes] @ ridge.times_covariance(rows[[node]])[0]
    errors = ridge_logits(ridge.responses - ridge.held_out, tuning)[:, label]
    influence = np.zeros(len(rows))
    influence[ridge.nodes] = covariances * ridge.precision * errors
    return influence


def source_influence(ridge: Ridge, label: int, node: int, source: str, tuning: Tuning) -> float:
    """Return what the columns of one source add to the logit of `label` at the node."""
    embeddings = ridge.embeddings
    columns = embeddings.source == embeddings.sources.index(source)
    scores = embeddings.values[[node]][:, columns] @ ridge.coefficients[columns]
    return float(ridge_logits(scores, tuning)[0, label])


def nearness(graph: Graph, node: int) -> np.ndarray:
    """Return how often short random walks from the node visit each node."""
    visits = np.zeros(graph.n_nodes)
    here = (np.arange(graph.n_nodes) == node).astype(float)
    for _ in range(_STEPS):
        visits += here
        here = graph.adjacency @ (here / np.maximum(graph.degrees, 1e-12))
    return visits
