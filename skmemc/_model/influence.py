"""Which answers a node's label rests on."""

import numpy as np

from skmemc._model.blend import linear_logits
from skmemc._model.linear import LinearOpinion
from skmemc._model.tuning import Tuning
from skmemc.graph import Graph

_STEPS = 12


def linear_influence(linear: LinearOpinion, node: int, label: int, tuning: Tuning) -> np.ndarray:
    """Return what each answer adds to the logit of `label` at the node.

    Leaving out answer i takes C_ji · precision_i · (target_i − held out_i) from the scores of
    node j, where C is the posterior covariance.
    """
    rows = linear.tables.values
    covariances = rows[linear.nodes] @ linear.times_covariance(rows[[node]])[0]
    errors = linear_logits(linear.targets - linear.held_out, tuning)[:, label]
    return covariances * linear.precision * errors


def nearness(graph: Graph, node: int) -> np.ndarray:
    """Return how often short random walks from the node visit each node."""
    visits = np.zeros(graph.n_nodes)
    here = (np.arange(graph.n_nodes) == node).astype(float)
    for _ in range(_STEPS):
        visits += here
        here = graph.adjacency @ (here / np.maximum(graph.degrees, 1e-12))
    return visits
