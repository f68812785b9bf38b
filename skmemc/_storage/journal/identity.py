"""Hashes by which a journal recognises its network. They are stored, so must never change."""

import hashlib
import json
import re
import zlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any

import numpy as np
from scipy import sparse
from sklearn.utils import check_array

from skmemc._names.stable_repr import stable_repr
from skmemc._storage.journal.migrations import links_of_format_3
from skmemc._storage.journal.values import NodeNames

# Weights are kept to seven digits, and the last may depend on the order in which they were added.
_ROUNDING = 1e-6
_EDGES_IN_SAMPLE = 32


@dataclass(frozen=True)
class Identity:
    """The data that a journal is about.

    Attributes
    ----------
    header : dict
        What a journal's header says of it.
    adjacency : csr_array or None
        The edges, by which a changed network is recognised. None if the ids are row numbers.
    earlier : callable, optional
        Returns the identity that formats 1 to 3 gave the same data, if that was another.
    digest_of_first : callable, optional
        For a table, returns the hash of so many of its first rows.
    cells : ndarray, optional
        For a table whose ids are serial numbers, a hash of each row.
    """

    ids: np.ndarray
    names: NodeNames
    header: dict[str, Any]
    digest_of_format_1: str
    adjacency: sparse.csr_array | None = None
    earlier: Callable[[], "Identity"] | None = None
    digest_of_first: Callable[[int], str] | None = None
    cells: np.ndarray | None = None

    def extends(self, header: dict[str, Any]) -> bool:
        """Tell whether this is the header's table, with more rows at its end."""
        count, digest = header.get("nodes"), self.digest_of_first
        return bool(digest and isinstance(count, int) and digest(count) == header.get("graph"))

    def matches(self, header: dict[str, Any]) -> bool:
        if self._is_in(header):
            return True
        return header["format"] < 4 and self.earlier is not None and self.earlier().matches(header)

    def _is_in(self, header: dict[str, Any]) -> bool:
        if header["format"] == 1:
            return header.get("graph") == self.digest_of_format_1
        weights, lone = header.get("weights"), [header.get("lone_nodes"), self.header["lone_nodes"]]
        return (
            header.get("graph") == self.header["graph"]
            and isinstance(weights, int | float)
            and abs(weights - self.header["weights"]) <= _ROUNDING
            and (lone[0] == lone[1] or None in lone)
        )


def identify_graph(graph: Any) -> Identity:
    """Identify a `Graph`'s nodes, edges and weights, whatever their order.

    Features do not count. A table of them may add nodes without an edge, so then nor do those.
    """
    identity = _identify_edges(graph)
    return identity if graph.n_neighbors is None else _identify_table(graph, identity)


def _identify_table(graph: Any, by_links: Identity) -> Identity:
    """Identify a table by its ids, since its links change with its columns and their encoder.

    Any two tables share serial numbers, so there the rows' cells count too.
    """
    keys, header = by_links.names.keys, by_links.header | {"weights": 0.0}
    has_cells = are_serial(keys) and graph.row_hashes is not None

    def digest_of_first(count: int) -> str:
        cells = graph.row_hashes[:count].tolist() if has_cells else [0] * count
        rows = sorted(zip(keys, cells, strict=False))
        return hashlib.sha256(json.dumps(rows).encode()).hexdigest()

    links = partial(links_of_format_3, type(graph), graph.features.blocks[0], graph.n_neighbors)
    return replace(
        by_links,
        header=header | {"graph": digest_of_first(len(keys))},
        adjacency=graph.adjacency,
        earlier=cache(lambda: _identify_edges(links())),
        digest_of_first=digest_of_first,
        cells=graph.row_hashes if has_cells else None,
    )


def are_serial(keys: list[str]) -> bool:
    return all(re.fullmatch(r"\D*\d+", key) for key in keys)


def _identify_edges(graph: Any) -> Identity:
    ids, adjacency, has_features = graph.nodes[:, 0], graph.adjacency, bool(graph.features.blocks)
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
    header = {
        "graph": digest.hexdigest(),
        "weights": round(float(factors @ weights), 9),
        "lone_nodes": lone_nodes,
        "nodes": len(ids),
        "edges": edges.nnz,
        "sample": _sample_edges(adjacency, order, names.keys),
    }
    are_rows = ids.dtype != object and np.array_equal(ids, np.arange(len(ids)))
    return Identity(ids, names, header, graph.fingerprint, None if are_rows else adjacency)


def _sample_edges(adjacency: sparse.csr_array, rows: list[int], keys: list[str]) -> list[str]:
    """Return an edge each of some evenly spaced rows, as the hashes of its two ends."""
    places = np.linspace(0, len(rows) - 1, min(len(rows), _EDGES_IN_SAMPLE)).round().astype(int)
    starts = [rows[place] for place in places]
    ends = [adjacency.indices[adjacency.indptr[row : row + 2].sum() // 2] for row in starts]
    return [
        f"{short_hash(keys[a])}-{short_hash(keys[b])}" for a, b in zip(starts, ends, strict=True)
    ]


def short_hash(key: str) -> str:
    return f"{zlib.crc32(key.encode(errors='backslashreplace')):08x}"


def identify_rows(X: Any, ids: np.ndarray) -> Identity:
    """Identify feature rows. Their order counts, since a node's id is its row number."""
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
    header = {"graph": digest, "weights": 0.0, "lone_nodes": None}
    return Identity(ids, NodeNames(ids), header, digest)
