"""The benchmarks' graph files: an .npz with `edges` (m x 2, each once) and `labels`.

A label of -1 is unknown. Features, if any, are the CSR matrix `features_data`, `features_indices`,
`features_indptr` and `features_shape`.
"""

from pathlib import Path

import numpy as np
import scipy.sparse as sp

from skmemc import Graph


def load_graph(path: Path, features: bool = False) -> tuple[Graph, np.ndarray]:
    """Return the graph, and its classes: numbers as they are, and names in sorted order."""
    with np.load(path) as stored:
        edges, y = stored["edges"], stored["labels"]
    y = y.astype(int) if y.dtype.kind == "i" else np.unique(y, return_inverse=True)[1]
    adjacency = sp.csr_array((np.ones(len(edges)), tuple(edges.T)), shape=(len(y),) * 2)
    return Graph(adjacency, features=load_features(path) if features else None), y


def load_features(path: Path) -> sp.csr_array | None:
    with np.load(path) as stored:
        if "features_data" not in stored:
            return None
        parts = tuple(stored[f"features_{part}"] for part in ("data", "indices", "indptr"))
        return sp.csr_array(parts, shape=tuple(stored["features_shape"]), dtype=np.float32)


def save_graph(path: Path, adjacency: sp.csr_array, y: np.ndarray) -> None:
    edges = np.column_stack(sp.triu(adjacency + adjacency.T, 1).nonzero())
    np.savez_compressed(path, edges=edges, labels=np.asarray(y).astype(str))
