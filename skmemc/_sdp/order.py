"""Random draws and sweeps that follow the graph's structure, and not the order of its nodes.

A few sweeps from a random start leave much to chance. Drawn by position, that start would make
the labels depend on how a file happens to be sorted.
"""

import numpy as np
import pandas as pd
from pandas.util import hash_array

from skmemc._kernels.products import CACHED_NUMBERS
from skmemc._remember import remembered
from skmemc.graph import Graph

# In a larger graph, a sweep that jumps about waits for memory. Its draws go by position.
MOST_NODES = 20_000
_ROUNDS = 5
_RUN, _RUNS = 128, 1024


@remembered
def node_keys(graph: Graph) -> np.ndarray:
    """Return a different random uint64 for each node, by Weisfeiler-Leman hashing.

    A node keeps the first hash that is its alone, so that a new edge changes few keys. Nodes that
    no hash tells apart go by their weighted degree, and then by position.
    """
    if graph.n_nodes > MOST_NODES:
        return hash_array(np.arange(graph.n_nodes))
    starts, neighbours = graph.adjacency.indptr, graph.adjacency.indices
    keys = hashes = hash_array(np.diff(starts).astype(np.int64) + 1)
    is_tied = np.ones(graph.n_nodes, bool)
    for _ in range(_ROUNDS):
        sums = np.cumsum(np.append(np.uint64(0), hashes[neighbours]))
        hashes = hash_array(hash_array(hashes) + np.diff(sums[starts]))
        keys = np.where(is_tied, hashes, keys)
        is_tied &= pd.Index(hashes).duplicated(keep=False)
        if not is_tied.any():
            return keys
    order = np.lexsort((graph.degrees, keys))
    keys[order] += (np.arange(len(keys)) - np.searchsorted(keys[order], keys[order])).astype("u8")
    return np.where(is_tied, hash_array(keys), keys)


@remembered
def node_order(graph: Graph) -> np.ndarray:
    """Return the nodes by their keys, or a large graph's by position, but by degree in short runs.

    The processor then foresees where the loop over a node's edges ends.
    """
    places = np.arange(graph.n_nodes)
    order = places if graph.n_nodes > MOST_NODES else np.argsort(node_keys(graph))
    return order[np.lexsort((np.diff(graph.adjacency.indptr)[order], places // _RUN))]


def sweep_order(graph: Graph, rows: np.ndarray) -> np.ndarray:
    """Return the order in which to update these rows."""
    # Where rows have to be fetched ahead, the edges must be read in their own order.
    if graph.n_nodes > MOST_NODES and rows.size > CACHED_NUMBERS:
        return np.arange(graph.n_nodes)
    return node_order(graph)


@remembered
def mixed_order(graph: Graph) -> np.ndarray:
    """Return `node_order`, or for a large graph, short runs of positions in a fixed shuffle.

    Many graphs come sorted by class. In that order the first class of two alike takes both.
    """
    if graph.n_nodes <= MOST_NODES:
        return node_order(graph)
    runs = np.array_split(np.arange(graph.n_nodes), _RUNS)
    return np.concatenate([runs[run] for run in np.random.default_rng(0).permutation(_RUNS)])
