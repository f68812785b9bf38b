"""What tells the data of one journal from any other. It is stored, so it must never change."""

import hashlib
import json
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from skmemc.files._journal_values import NodeNames
from skmemc.files._stable_repr import stable_repr

# Weights are kept to seven digits, and the last may depend on the order in which they were added.
_ROUNDING = 1e-6


@dataclass(frozen=True)
class Identity:
    """The nodes that a journal is about, and what its header must say."""

    ids: np.ndarray
    names: NodeNames
    digest: str
    digest_of_format_1: str
    weights: float = 0.0
    lone_nodes: str | None = None

    def matches(self, header: dict[str, Any]) -> bool:
        if header["format"] == 1:
            return header.get("graph") == self.digest_of_format_1
        weights, lone_nodes = header.get("weights"), header.get("lone_nodes")
        return (
            header.get("graph") == self.digest
            and isinstance(weights, int | float)
            and abs(weights - self.weights) <= _ROUNDING
            and (lone_nodes == self.lone_nodes or None in (lone_nodes, self.lone_nodes))
        )


def identify_network(
    ids: np.ndarray, adjacency: sparse.csr_array, fingerprint: str, has_features: bool
) -> Identity:
    """Identify nodes, edges and weights, whatever their order.

    Features do not count. A table of them may add nodes without an edge, so then nor do those.
    """
    names, is_linked = NodeNames(ids), np.diff(adjacency.indptr) > 0
    lone = json.dumps(sorted(names.keys[row] for row in np.flatnonzero(~is_linked)))
    lone_nodes = None if has_features else hashlib.sha256(lone.encode()).hexdigest()[:16]

    order = sorted(np.flatnonzero(is_linked).tolist(), key=names.keys.__getitem__)
    edges = sparse.triu(adjacency[order][:, order], format="csr")
    edges.sort_indices()
    digest = hashlib.sha256(json.dumps([names.keys[row] for row in order]).encode())
    digest.update(edges.indptr.astype("<i8").data)
    digest.update(edges.indices.astype("<i8").data)

    # A hash would change with a rounding error. A sum with fixed random factors barely moves.
    weights = edges.data.astype(np.float64)
    weights /= np.linalg.norm(weights) or 1
    factors = np.random.RandomState(0).uniform(-1, 1, len(weights))  # NumPy froze this stream.
    checksum = round(float(factors @ weights), 9)
    return Identity(ids, names, digest.hexdigest(), fingerprint, checksum, lone_nodes)


def identify_rows(X: Any, ids: np.ndarray) -> Identity:
    """Identify feature rows. Their order counts, since a node's id is its row number."""
    from sklearn.utils import check_array

    try:
        X = check_array(X, accept_sparse="csr", dtype="<f8", ensure_all_finite=False)
    except (TypeError, ValueError):
        content = ascii(list(map(stable_repr, np.asarray(X, dtype=object).ravel()))).encode()
    else:
        X = sparse.csr_array(X, copy=True)
        X.sum_duplicates()
        X.eliminate_zeros()
        parts = X.indptr.astype("<i8"), X.indices.astype("<i8"), X.data
        content = b"".join(part.tobytes() for part in parts)
    digest = hashlib.sha256(content).hexdigest()
    return Identity(ids, NodeNames(ids), digest, digest)
