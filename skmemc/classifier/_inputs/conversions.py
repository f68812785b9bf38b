"""One Graph for each matrix or networkx graph, for as long as it lives and stays the same."""

import threading
import weakref
from typing import Any

import numpy as np
from scipy import sparse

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


def as_graph(source: Any) -> Graph:
    """Return the Graph of `source`: the same object each time, unless the source has changed."""
    if isinstance(source, Graph):
        return source
    if not type(source).__weakrefoffset__:  # A list: we would not learn of its end.
        return Graph(source)
    state = _state(source)
    with _lock:
        old_state, old = _converted.get(id(source), (None, None))
        if old is not None and state is not None and state == old_state:
            return old
        graph = Graph(source)
        if old is None:
            weakref.finalize(source, _converted.pop, id(source), None)
        elif are_same(old, graph):
            graph = old
        _converted[id(source)] = state, graph
        return graph


def are_same(first: Graph, second: Graph) -> bool:
    """Tell whether two conversions gave one graph. None of them gives features."""
    if first._feature_blocks or second._feature_blocks:
        return False
    return first.fingerprint == second.fingerprint and np.array_equal(first.nodes, second.nodes)


def _state(source: Any) -> tuple | None:
    """Return what a change would alter, or None if only converting again can tell."""
    if isinstance(source, np.ndarray) and source.dtype.kind in "biuf":
        return checksum(np.asarray(source))
    if sparse.issparse(source) and source.format in _STORAGE:
        return source.shape, *(checksum(getattr(source, part)) for part in _STORAGE[source.format])
    return None
