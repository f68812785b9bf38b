"""A graph in which a few very heavy edges cannot drown the others."""

from weakref import WeakKeyDictionary

import numpy as np

from skmemc.graph import Graph

_tamed: WeakKeyDictionary[Graph, Graph] = WeakKeyDictionary()


def tamed(graph: Graph) -> Graph:
    """Let weights grow only as their logarithm, beyond a typical node's heaviest edge."""
    if not graph.weighted:
        return graph
    if graph not in _tamed:
        links = graph.adjacency.astype(float)
        usual = np.median(np.maximum.reduceat(links.data, links.indptr[:-1][graph.degrees > 0]))
        ratios = links.data / usual
        links.data = np.minimum(ratios, 1) + np.log(np.maximum(ratios, 1))
        _tamed[graph] = graph._reweighted(links)
    return _tamed[graph]
