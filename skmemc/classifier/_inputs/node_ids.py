"""The graph is a parameter, and X holds node ids.

The Graph of a matrix or a networkx graph is cached, so that refits share its embeddings.
"""

from __future__ import annotations

import threading
import weakref
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from skmemc._model.model import Model
from skmemc.classifier._inputs.checksum import checksum
from skmemc.graph import Graph

_STORAGE = {
    "csr": ("data", "indices", "indptr"),
    "csc": ("data", "indices", "indptr"),
    "bsr": ("data", "indices", "indptr"),
    "coo": ("data", "row", "col"),
    "dia": ("data", "offsets"),
}

# By the identity of the source, since matrices have no hash.
_converted: dict[int, tuple[tuple | None, Graph]] = {}
_lock = threading.Lock()


@dataclass(frozen=True)
class NodeIds:
    graph: Graph

    @classmethod
    def read(cls, estimator: Any, X: Any, previous: Any) -> tuple[NodeIds, np.ndarray]:
        graph = as_graph(estimator.graph)
        # After unpickling, a matrix is converted anew. A warm start needs the fitted Graph.
        is_converted = graph is not estimator.graph and isinstance(previous, cls)
        if is_converted and graph is not previous.graph and _are_same(graph, previous.graph):
            graph = previous.graph
        return cls(graph), graph.index_of(X)

    def probabilities(self, estimator: Any, X: Any, model: Model) -> np.ndarray:
        return model.of_targets.take(self.graph.index_of(X), axis=0)

    def pool(self, estimator: Any, X: Any, model: Model) -> tuple[Model, np.ndarray]:
        return model, self.graph.index_of(X)


def as_graph(source: Any) -> Graph:
    """Return the Graph of `source`: the same object each time, unless the source has changed."""
    if isinstance(source, Graph):
        return source
    if not type(source).__weakrefoffset__:  # A list allows no weak reference, so no cache.
        return Graph(source)
    state = _state(source)
    with _lock:
        old_state, old = _converted.get(id(source), (None, None))
        if old is not None and state is not None and state == old_state:
            return old
        graph = Graph(source)
        if old is None:
            weakref.finalize(source, _converted.pop, id(source), None)
        elif _are_same(old, graph):
            graph = old
        _converted[id(source)] = state, graph
        return graph


def _are_same(first: Graph, second: Graph) -> bool:
    """Tell whether two graphs have the same nodes, edges and features."""
    features = [list(map(checksum, graph.features.arrays())) for graph in (first, second)]
    same_nodes = np.array_equal(first.nodes, second.nodes)
    return first.same_edges(second) and same_nodes and features[0] == features[1]


def _state(source: Any) -> tuple | None:
    """Return checksums of a matrix, or None for a source that must be converted to compare."""
    if isinstance(source, np.ndarray) and source.dtype.kind in "biuf":
        return checksum(np.asarray(source))
    if sparse.issparse(source) and source.format in _STORAGE:
        return source.shape, *(checksum(getattr(source, part)) for part in _STORAGE[source.format])
    return None
