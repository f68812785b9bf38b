"""A graph in which a few very heavy edges cannot drown the others."""

import numpy as np

from skmemc._remember import remembered
from skmemc.graph import Graph


def log_scaled(graph: Graph) -> Graph:
    """Let weights grow only as their logarithm, beyond a typical node's heaviest edge."""
    return _with_log_weights(graph) if graph.weighted else graph


@remembered
def _with_log_weights(graph: Graph) -> Graph:
    links = graph.adjacency.astype(float)
    usual = np.median(np.maximum.reduceat(links.data, links.indptr[:-1][graph.degrees > 0]))
    ratios = links.data / usual
    links.data = np.minimum(ratios, 1) + np.log(np.maximum(ratios, 1))
    return graph.reweighted(links)
