"""What is known of the nodes: as it is, and smoothed over the links."""

from typing import Any

import numpy as np
from scipy import linalg

from skmemc._embedding.embedding import Embedding, fourier_features, page_rank
from skmemc._embedding.layers import Layer, layers_of
from skmemc._features.dense import principal_components, sample, unit_rows
from skmemc._features.reduction import reduced, standardised, varying_blocks
from skmemc._sdp.coupling import Coupling
from skmemc._tuning import Tuning
from skmemc.graph import Graph

# So few columns are amounts, each in its own unit. More are counts or an embedding.
_FEW_COLUMNS = 32


def feature_embeddings(coupling: Coupling, width: int, tuning: Tuning) -> list[Embedding]:
    """Embed each block of features, so that the labels weigh each block alone."""
    blocks = varying_blocks(coupling.graph.features.blocks)
    layers = layers_of(coupling.graph) if blocks else []
    width = max(width // -(-len(blocks) // 2), 16) if blocks else 0
    return [
        embedding._replace(prior=embedding.prior / len(blocks))
        for block in blocks
        for embedding in _embeddings(coupling.graph, layers, block, width, tuning)
    ]


def _embeddings(
    graph: Graph, layers: list[Layer], block: Any, width: int, tuning: Tuning
) -> list[Embedding]:
    prior = tuning.own_features
    if is_numeric := block.shape[1] <= _FEW_COLUMNS:
        own = standardised(block)
        fourier = fourier_features(own / np.float32(np.sqrt(own.shape[1])), width // 2)
        bends = abs(own) - abs(sample(own)).mean(axis=0)
        bends[~own.any(axis=1)] = 0
        embeddings = [
            Embedding("columns", "features", prior, own, is_numeric=True),
            Embedding("bends", "features", tuning.bends, bends, is_numeric=True),
            Embedding("fourier", "features", prior, fourier),
        ]
    else:
        own = unit_rows(reduced(block, 2 * width if width < 64 else width))
        topics = unit_rows(own[:, : width // 8])
        embeddings = [
            Embedding("own", "features", prior, own),
            Embedding("topics", "features", prior, topics),
        ]
    for layer in layers:
        around = layer.means(own[:, : max(3 * width // 4 // len(layers), 8)])
        prior = tuning.layer_features / len(layers)
        embeddings.append(Embedding("around", "features", prior, unit_rows(around), of_layers=True))
    tie = _tie_to_links(graph, own, tuning.convincing_tie)
    if tie < 0.2:
        # Smoothing would only blur them, but a class may follow from the neighbours' features.
        around = unit_rows(Layer.whole(graph).means(own[:, : width // 2]))
        prior = 0 if layers else tuning.neighbour_features
        return [*embeddings, Embedding("around", "features", prior, around, is_numeric=is_numeric)]
    smooth = page_rank(graph, own[:, :width], tuning.restart)
    shared = _shared_with_neighbours(graph, own, smooth, max(width // 12, 8))
    smooth = principal_components(unit_rows(smooth), width)
    cuts = width // 16, width // 4
    broad, middle, fine = np.split(smooth, cuts, axis=1)
    prior = tuning.smoothed_features * tie
    return [
        *embeddings,
        Embedding("smooth, broad", "features", prior, broad, True),
        Embedding("smooth, middle", "features", prior, middle, True),
        Embedding("smooth, fine", "features", prior / 2, fine, True),
        Embedding("shared", "features", prior, shared, True),
    ]


def _tie_to_links(graph: Graph, own: np.ndarray, convincing: float) -> float:
    """Return from 0 to 1 how sure it is that linked nodes are alike, or unlike, beyond chance."""
    edges = sample(np.arange(graph.adjacency.nnz))
    ends = np.searchsorted(graph.adjacency.indptr, edges, "right") - 1
    here, there = own[ends], own[graph.adjacency.indices[edges]]
    products = np.einsum(
        "ij,ij->i", here - here.sum(axis=0) / max(len(here), 1), there, dtype=float
    )
    # Each edge may have been met from both of its ends.
    score = products.sum() ** 2 / (2 * np.square(products).sum() + 1e-12)
    return score / (score + convincing**2)


def _shared_with_neighbours(
    graph: Graph, own: np.ndarray, smooth: np.ndarray, count: int
) -> np.ndarray:
    """Return the smoothed features along the directions on which neighbours agree most."""
    own = own[:, : smooth.shape[1]]
    some, around = sample(own), sample(Layer.whole(graph).means(own))
    variance, agreement = (some.T @ some).astype(float), (some.T @ around).astype(float)
    variance += (1e-3 * np.trace(variance) / len(variance) + 1e-9) * np.eye(len(variance))
    correlations, directions = linalg.eigh((agreement + agreement.T) / 2, variance)
    weighted = (directions * np.sqrt(np.abs(correlations))).astype(np.float32)
    return unit_rows(principal_components(unit_rows(smooth @ weighted), count))
