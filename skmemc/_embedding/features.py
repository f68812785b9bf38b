"""What is known of the nodes: as it is, and smoothed over the links."""

from typing import Any

import numpy as np
from scipy import linalg

from skmemc._embedding.embedding import Embedding, fourier_features, page_rank
from skmemc._embedding.layers import Layer, layers_of
from skmemc._features.dense import principal_components, sample, unit_rows
from skmemc._features.reduction import FEW_COLUMNS, reduced, standardised, varying_blocks
from skmemc._sdp.coupling import Coupling
from skmemc._tuning import Tuning
from skmemc.graph import Graph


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
    # Few columns are each a measurement, and many are better seen by their principal components.
    numeric = float(np.clip(2 - block.shape[1] / FEW_COLUMNS, 0, 1))
    of_columns = _of_columns(block, width, numeric * tuning.features) if numeric else []
    prior = (1 - numeric) * tuning.features
    of_components = _of_components(block, width, prior) if prior else []
    embeddings = of_columns + of_components if numeric >= 0.5 else of_components + of_columns
    if not embeddings:
        return []
    own = embeddings[0].values
    if layers:
        leading = np.ascontiguousarray(own[:, : max(3 * width // 4 // len(layers), 8)])
        prior = tuning.edge_types / len(layers)
        embeddings += [
            Embedding("around", "features", prior, unit_rows(layer.means(leading)), of_layers=True)
            for layer in layers
        ]
    tie = _tie_to_links(graph, own, tuning.convincing_tie)
    if tie < 0.2:
        # Smoothing would only blur them, but a class may follow from the neighbours' features.
        around = unit_rows(Layer.whole(graph).means(own[:, : width // 2]))
        prior = 0 if layers else tuning.degrees
        return [*embeddings, Embedding("around", "features", prior, around, is_numeric=numeric > 0)]
    # Links that were made from many columns already hold all that smoothing those would find.
    prior = 2 * tuning.features * tie * (numeric if graph.n_neighbors else 1)
    return embeddings + (_smoothed(graph, own, width, prior, tuning.restart) if prior else [])


def _of_columns(block: Any, width: int, prior: float) -> list[Embedding]:
    """Return the standard scores, their sizes, and smooth functions of them all."""
    scores = standardised(block)
    sizes = abs(scores) - abs(sample(scores)).mean(axis=0)
    sizes[~scores.any(axis=1)] = 0
    fourier = fourier_features(scores / np.float32(np.sqrt(scores.shape[1])), width // 2)
    return [
        Embedding("columns", "features", prior, scores, is_numeric=True),
        Embedding("columns' sizes", "features", prior / 3, sizes, is_numeric=True),
        Embedding("fourier", "features", prior, fourier),
    ]


def _of_components(block: Any, width: int, prior: float) -> list[Embedding]:
    """Return many principal components, and the first few."""
    components = unit_rows(reduced(block, 2 * width if width < 64 else width))
    return [
        Embedding("components", "features", prior, components),
        Embedding("topics", "features", prior, unit_rows(components[:, : width // 8])),
    ]


def _smoothed(
    graph: Graph, own: np.ndarray, width: int, prior: float, restart: float
) -> list[Embedding]:
    """Return the features after personalised PageRank, from their broad axes to the fine ones."""
    smooth = page_rank(graph, own[:, :width], restart)
    shared = _shared_with_neighbours(graph, own, smooth, max(width // 12, 8))
    smooth = principal_components(unit_rows(smooth), width)
    broad, middle, fine = np.split(smooth, (width // 16, width // 4), axis=1)
    return [
        Embedding("smooth, broad", "features", prior, broad, is_smoothed=True),
        Embedding("smooth, middle", "features", prior, middle, is_smoothed=True),
        Embedding("smooth, fine", "features", prior / 2, fine, is_smoothed=True),
        Embedding("shared", "features", prior, shared, is_smoothed=True),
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
