"""What direction and kinds of edge show: each layer's blocks and degrees, and nodes' roles."""

import numpy as np
from scipy import sparse

from skmemc._embedding.embedding import (
    Embedding,
    fourier_features,
    is_large,
    joined_columns,
    z_scores,
)
from skmemc._embedding.layers import MOST_KINDS, Layer, layers_of
from skmemc._embedding.spectral import right_vectors, singular_vectors
from skmemc._features.dense import principal_components, sample, unit_rows
from skmemc._features.reduction import reduced
from skmemc._kernels.lanes import padded_copy
from skmemc._sdp.coupling import Coupling
from skmemc._tuning import Tuning
from skmemc.graph import Graph

_ROUNDS = 5
_FEWEST_COLUMNS = 4
_ROLE_AXES, _ROLE_LAYERS = 8, 4
# Edges that branch less show no communities (the Kesten-Stigum bound is 1 for perfect ones). Their
# singular vectors mark a few small neighbourhoods, which in a large graph hold next to no node.
_LEAST_BRANCHING = 1.5


def edge_type_embeddings(coupling: Coupling, width: int, tuning: Tuning) -> list[Embedding]:
    """Return some for each layer, so that the labels weigh each alone, and some for all."""
    graph, embeddings = coupling.graph, []
    if not (layers := layers_of(graph)):
        return []
    blocks = _blocks_of(layers, graph, width)
    degrees = z_scores(joined_columns([np.log1p(layer.degrees)[:, None] for layer in layers]))
    for layer, vectors, own in zip(layers, blocks, degrees.T, strict=True):
        prior = 0.4 * tuning.edge_types / len(layers)
        embeddings.append(Embedding("layer's degree", layer.source, prior, own[:, None]))
        embeddings += _spectral_embeddings(layer.source, vectors, len(layers), tuning)
    if len(graph.kinds) > MOST_KINDS:
        profiles = unit_rows(reduced(_kind_counts(graph), width // 4))
        embeddings.append(Embedding("kinds", "other kinds", tuning.edge_types, profiles))
    source = "direction" if graph.directed else "degrees"
    embeddings += _role_embeddings(layers, degrees, blocks, source, width, tuning)
    return [embedding._replace(of_layers=True) for embedding in embeddings]


def direction_embeddings(coupling: Coupling, width: int, tuning: Tuning) -> list[Embedding]:
    """Return the directed blocks of all kinds together, as each alone may have too few edges."""
    graph = coupling.graph
    if not graph.directed or len(graph.kinds) < 2:
        return []
    blocks = _blocks_of(layers_of(graph, by_kind=False), graph, width)
    return [
        embedding._replace(of_layers=True)
        for vectors in blocks
        for embedding in _spectral_embeddings("direction", vectors, len(blocks), tuning)
    ]


def _blocks_of(layers: list[Layer], graph: Graph, width: int) -> list[np.ndarray]:
    """Return each layer's leading singular vectors, about `width` in all."""
    count, blocks = min(max(width // len(layers), _FEWEST_COLUMNS), graph.n_nodes), []
    for layer in layers[:: 1 + graph.directed]:
        if is_large(graph) and layer.branching < _LEAST_BRANCHING:
            blocks += [np.empty((graph.n_nodes, 0), np.float32)] * (1 + graph.directed)
            continue
        # Copies let go of the padded arrays, whose memory the next layer then reuses.
        blocks.append(singular_vectors(graph, layer, count, _ROUNDS).copy())
        if graph.directed:
            blocks.append(right_vectors(layer, blocks[-1]).copy())
    return blocks


def _spectral_embeddings(
    source: str, vectors: np.ndarray, n_sharing: int, tuning: Tuning
) -> list[Embedding]:
    """Return a few of a layer's vectors, and all. `n_sharing` layers share the priors."""
    coarse = vectors[:, : max(vectors.shape[1] // 4, _FEWEST_COLUMNS)]
    parts = [("coarse", tuning.edge_types, coarse)]
    if vectors.shape[1] > coarse.shape[1]:
        parts += [("fine", tuning.edge_types, vectors)]
    return [
        Embedding(f"layer's {name} blocks", source, prior / n_sharing, unit_rows(values))
        for name, prior, values in parts
        if values.size
    ]


def _role_embeddings(
    layers: list[Layer],
    degrees: np.ndarray,
    blocks: list[np.ndarray],
    source: str,
    width: int,
    tuning: Tuning,
) -> list[Embedding]:
    """Return smooth functions of a node's degrees, alone and with its surroundings."""
    # Degrees in different layers rise together, and what tells roles apart is how they differ.
    own = principal_components(degrees, _ROLE_AXES)
    spreads = sample(own).std(axis=0)
    own /= spreads + 0.1 * spreads.max() + np.float32(1e-9)
    n_near = min(own.shape[1], _ROLE_LAYERS)
    near = padded_copy(own[:, :n_near])
    around = z_scores(
        joined_columns([each.means(near)[:, :n_near] for each in layers[:_ROLE_LAYERS]])
    )
    for rows in own, around:
        rows /= np.float32(rows.shape[1] ** 0.5)
    leading = [vectors[:, :_ROLE_AXES] for vectors in blocks if vectors.size][:_ROLE_LAYERS]
    place = [unit_rows(joined_columns(leading))] if leading else []
    scale = np.float32(tuning.role_frequency)
    in_context = joined_columns([own, around, *place])
    in_context *= scale / np.float32(3**0.5)
    return [
        Embedding(
            "roles", source, tuning.edge_types, fourier_features(scale * own, 3 * width // 8)
        ),
        Embedding(
            "roles in context",
            source,
            tuning.edge_types,
            fourier_features(in_context, 3 * width // 4),
        ),
    ]


def _kind_counts(graph: Graph) -> sparse.csr_array:
    """Return how many edges of each kind a node has, those in and those out apart if directed."""
    arcs, n_kinds = graph.arcs, len(graph.kinds)
    assert arcs is not None and arcs.kinds is not None
    nodes = np.append(arcs.sources, arcs.targets)
    columns = np.append(arcs.kinds, arcs.kinds + n_kinds * graph.directed)
    shape = graph.n_nodes, n_kinds * (1 + graph.directed)
    return sparse.csr_array((np.ones(len(nodes), np.float32), (nodes, columns)), shape=shape)
