"""Roles, such as hubs: classes that differ in how many links they and their neighbours have."""

import numpy as np

from skmemc._embedding.embedding import Embedding, fourier_features, z_scores
from skmemc._features.dense import sample
from skmemc._remember import remembered
from skmemc._sdp.coupling import Coupling
from skmemc._tuning import Tuning
from skmemc.graph import Graph


def degree_embeddings(coupling: Coupling, width: int, tuning: Tuning) -> list[Embedding]:
    """Return the log degree and its mean over the neighbours, and smooth functions of the two."""
    graph = coupling.graph
    own = np.log1p(graph.degrees).astype(np.float32)
    around = graph.adjacency @ own / np.maximum(graph.degrees, 1e-9)
    both = z_scores(np.column_stack([own, around]).astype(np.float32))
    return [
        Embedding("degree", "degrees", tuning.degrees, both),
        Embedding("degree fourier", "degrees", tuning.degrees, fourier_features(both, width // 4)),
    ]


@remembered
def top_tenth(graph: Graph) -> np.ndarray:
    """Return a mask of the best-connected tenth of the nodes."""
    return graph.degrees > degree_quantile(graph, 0.9)


@remembered
def degree_quantile(graph: Graph, share: float) -> float:
    """Return the degree that this share of the nodes do not exceed."""
    return float(np.quantile(sample(graph.degrees), share))


@remembered
def evenness(graph: Graph) -> float:
    """Return 1 where the numbers of neighbours vary as by chance, and less where they vary more."""
    counts = sample(np.diff(graph.adjacency.indptr))
    return min(counts.mean() / (counts.var() + 1e-12), 1)
