"""Where a node lies on a graph with long paths, such as a road map or a deep tree.

The other embeddings see some twenty edges far, which on most networks is the whole graph.
"""

import numpy as np

from skmemc._embedding.embedding import Embedding
from skmemc._features.dense import principal_components, sample, unit_rows
from skmemc._kernels.compile import kernel
from skmemc._kernels.products import Edges
from skmemc._sdp.coupling import Coupling
from skmemc._sdp.order import node_order
from skmemc._tuning import Tuning

_FEWEST_LANDMARKS = 32
_ENOUGH_NODES = 20_000  # A graph that has this many near one node has short paths.
_PROBES = 3
_LEAST_EIGENVALUE = 0.05


def distance_embeddings(coupling: Coupling, width: int, tuning: Tuning) -> list[Embedding]:
    """Return columns whose products fall exponentially with the distance between two nodes.

    They are Nyström's approximation of that kernel, from the distances to some random nodes.
    """
    graph, count = coupling.graph, max(width // 2, _FEWEST_LANDMARKS)
    if graph.n_edges == 0:
        return []
    order = node_order(graph)
    chances = np.diff(graph.adjacency.indptr)[order] / graph.adjacency.nnz
    landmarks = np.random.default_rng(0).choice(order, count, p=chances)
    probes = [_distances(coupling.edges, node, _ENOUGH_NODES) for node in landmarks[:_PROBES]]
    if np.median([_usual(each) for each in probes]) <= tuning.long_paths:
        return []
    distances = np.column_stack([_distances(coupling.edges, n, graph.n_nodes) for n in landmarks])
    usual = _usual(sample(distances))
    nearness = np.exp(distances / np.float32(-max(usual, 1) / 2))
    values, axes = np.linalg.eigh(nearness[landmarks])
    rows = unit_rows(nearness @ (axes / np.sqrt(np.maximum(values, _LEAST_EIGENVALUE))))
    prior = 2 * tuning.sdp * np.clip(usual / tuning.long_paths - 1, 0, 1)
    return [Embedding("distances", "links", prior, principal_components(rows, count))]


def _usual(distances: np.ndarray) -> float:
    return float(np.median(distances[np.isfinite(distances)]))


def _distances(edges: Edges, start: int, most: int) -> np.ndarray:
    """Return the number of edges to each of about `most` nearest nodes, and infinity beyond."""
    distances = np.full(len(edges.starts) - 1, np.inf, np.float32)
    queue = np.empty(len(distances), np.int32)
    distances[start], queue[0] = 0, start
    _search(edges.starts, edges.targets, most, queue, distances)
    return distances


@kernel
def _search(
    starts: np.ndarray, targets: np.ndarray, most: int, queue: np.ndarray, distances: np.ndarray
) -> None:
    # Breadth first, from the node at the head of the queue.
    done, found = 0, 1
    while done < found < most:
        node = queue[done]
        for edge in range(starts[node], starts[node + 1]):
            other = targets[edge]
            if distances[other] == np.inf:
                distances[other], queue[found] = distances[node] + 1, other
                found += 1
        done += 1
