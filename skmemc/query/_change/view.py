"""The nodes that a question looks at. On a large graph, a sample serves as well as all."""

from typing import NamedTuple

import numpy as np

from skmemc._embedding.embedding import is_large
from skmemc.graph import Graph

_ONE_IN = 25


class View(NamedTuple):
    """Nodes that may be asked about, and others whose change counts."""

    nodes: np.ndarray  # Those in view, in order.
    pool: np.ndarray  # All that may be asked about, in view or not.
    places: np.ndarray  # For each of the pool's nodes in view, its position in `pool`,
    rows: np.ndarray  # and in `nodes`.

    @classmethod
    def of(cls, graph: Graph, pool: np.ndarray, count: int, rng: np.random.Generator) -> "View":
        """Return a view from which `count` nodes of the pool can be picked."""
        if not is_large(graph):
            return cls(np.arange(graph.n_nodes), pool, np.arange(len(pool)), pool)
        size = max(graph.n_nodes // _ONE_IN, 2 * count)
        places = rng.choice(len(pool), min(size, len(pool)), replace=False)
        # The pool may be a small part of the graph, and an answer moves the rest too.
        nodes = np.union1d(pool[places], rng.integers(graph.n_nodes, size=size // 2))
        return cls(nodes, pool, places, np.searchsorted(nodes, pool[places]))
