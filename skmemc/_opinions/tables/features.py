"""What is known of the nodes: as it is, and smoothed over the links."""

from typing import Any

import numpy as np
from scipy import linalg, sparse
from sklearn.feature_extraction.text import TfidfTransformer
from sklearn.utils.extmath import randomized_svd

from skmemc._model.coupling import Coupling
from skmemc._opinions.tables._table import (
    Table,
    neighbour_means,
    principal_components,
    random_waves,
    sample,
    spread_out,
    unit_rows,
)
from skmemc.graph import Graph

# So few columns are amounts, each in its own unit. More are counts or an embedding.
_FEW_COLUMNS = 32
_CONVINCING = 5
_RESTART, _STEPS = 0.1, 10


def feature_tables(coupling: Coupling, width: int) -> list[Table]:
    """Return the tables of each block of features, so that the labels weigh each block alone."""
    blocks = coupling.graph._feature_blocks
    width = max(width // -(-len(blocks) // 2), 16) if blocks else 0
    return [
        table._replace(prior=table.prior / len(blocks))
        for block in blocks
        for table in _tables(coupling.graph, block, width)
    ]


def _tables(graph: Graph, block: Any, width: int) -> list[Table]:
    if block.shape[1] <= _FEW_COLUMNS:
        own = _standardised(block.toarray() if sparse.issparse(block) else block)
        waves = random_waves(own / np.float32(np.sqrt(own.shape[1])), width // 2)
        tables = [Table("columns", 0.06, own), Table("waves", 0.06, waves)]
    else:
        own = unit_rows(_reduced(block, 2 * width if width < 64 else width))
        tables = [Table("own", 0.06, own), Table("topics", 0.06, unit_rows(own[:, : width // 8]))]
    tie = _tie_to_links(graph, own)
    if tie < 0.2:
        return tables
    smooth = spread_out(graph, own[:, :width], 1, _STEPS, loop=1, restart=_RESTART)
    shared = _shared_with_neighbours(graph, own, smooth, max(width // 12, 8))
    smooth = principal_components(unit_rows(smooth), width)
    cuts = width // 16, width // 4
    broad, middle, fine = np.split(smooth, cuts, axis=1)
    return [
        *tables,
        Table("smooth, broad", 0.12 * tie, broad, True),
        Table("smooth, middle", 0.12 * tie, middle, True),
        Table("smooth, fine", 0.06 * tie, fine, True),
        Table("shared", 0.12 * tie, shared, True),
    ]


def _tie_to_links(graph: Graph, own: np.ndarray) -> float:
    """Return from 0 to 1 how sure it is that linked nodes are alike, or unlike, beyond chance."""
    edges = sample(np.arange(graph.adjacency.nnz))
    ends = np.searchsorted(graph.adjacency.indptr, edges, "right") - 1
    here, there = own[ends], own[graph.adjacency.indices[edges]]
    products = np.einsum(
        "ij,ij->i", here - here.sum(axis=0) / max(len(here), 1), there, dtype=float
    )
    # Each edge may have been met from both of its ends.
    score = products.sum() ** 2 / (2 * np.square(products).sum() + 1e-12)
    return score / (score + _CONVINCING**2)


def _standardised(columns: np.ndarray) -> np.ndarray:
    columns = columns - columns.mean(axis=0, dtype=float).astype(np.float32)
    columns /= np.maximum(np.abs(columns).max(axis=0), 1e-30)  # Squares of float32 overflow early.
    return np.clip(columns / np.maximum(columns.std(axis=0), 1e-9), -5, 5)


def _reduced(block: Any, count: int) -> np.ndarray:
    """Return leading principal components: of the tf-idf if the block holds counts."""
    n_cells = block.shape[0] * block.shape[1]
    n_filled = block.nnz if sparse.issparse(block) else None
    share_filled = np.mean(sample(block) != 0) if n_filled is None else n_filled / n_cells
    if share_filled >= 0.5:
        block = _evened(block.toarray() if sparse.issparse(block) else block)
    elif block.min() >= 0:
        block = sparse.csr_array(block, copy=True)
        block.data = np.log1p(block.data)
        block = TfidfTransformer().fit_transform(block)
    if sparse.issparse(block) or block.shape[1] > 8 * count:
        left, values, _ = randomized_svd(block, min(count, *block.shape), n_iter=4, random_state=0)
        block = unit_rows((left * values).astype(np.float32))
    return principal_components(block, count)


def _evened(columns: np.ndarray) -> np.ndarray:
    """Shrink the few columns whose unit would drown the others."""
    spreads = sample(columns).std(axis=0, dtype=float)
    usual = np.median(spreads[spreads > 0]) if spreads.any() else 1
    return columns / np.maximum(spreads / 3, usual).astype(np.float32)


def _shared_with_neighbours(
    graph: Graph, own: np.ndarray, smooth: np.ndarray, count: int
) -> np.ndarray:
    """Return the smoothed features along the directions on which neighbours agree most."""
    own = own[:, : smooth.shape[1]]
    some, around = sample(own), sample(neighbour_means(graph, own))[:, : own.shape[1]]
    variance, agreement = (some.T @ some).astype(float), (some.T @ around).astype(float)
    variance += (1e-3 * np.trace(variance) / len(variance) + 1e-9) * np.eye(len(variance))
    correlations, directions = linalg.eigh((agreement + agreement.T) / 2, variance)
    weighted = (directions * np.sqrt(np.abs(correlations))).astype(np.float32)
    return unit_rows(principal_components(unit_rows(smooth @ weighted), count))
