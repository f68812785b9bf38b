"""Any pattern of blocks, alike or opposite, since singular values ignore the sign."""

import numpy as np

from skmemc._embedding.embedding import Embedding
from skmemc._embedding.layers import Layer
from skmemc._features.dense import principal_components, sample, skew_signs, unit_rows
from skmemc._kernels.lanes import padded_copy, padded_zeros
from skmemc._kernels.products import scaled_sums
from skmemc._sdp.coupling import Coupling
from skmemc._sdp.lowrank import perturb
from skmemc._tuning import Tuning
from skmemc.graph import Graph

_ROUNDS = 8
_MANY_NODES = 500_000  # From here on the wait matters more than the last half of the rounds.


def spectral_embeddings(coupling: Coupling, width: int, tuning: Tuning) -> list[Embedding]:
    """Return many and few leading singular vectors, and the neighbours' mean of some."""
    links = Layer.whole(coupling.graph)
    vectors = singular_vectors(coupling.graph, links, min(width, coupling.graph.n_nodes), _ROUNDS)
    around = links.means(unit_rows(vectors[:, : width // 2]))
    around = unit_rows(principal_components(around, width // 4))
    return [
        Embedding("fine blocks", "links", tuning.spectral, unit_rows(vectors)),
        Embedding("coarse blocks", "links", tuning.spectral, unit_rows(vectors[:, : width // 8])),
        Embedding("neighbours' blocks", "links", tuning.spectral, around),
    ]


def singular_vectors(graph: Graph, layer: Layer, count: int, rounds: int) -> np.ndarray:
    """Return leading left singular vectors times their values, by subspace iteration.

    They are those of the regularised matrix (D + d̄)^−½ A (D' + d̄)^−½, where D and D' hold the
    sums of the rows and of the columns. Two arrays serve all rounds, as fresh memory is slow.
    """
    left, right = _scales(layer)
    basis, spare = padded_zeros(len(left), count), padded_zeros(len(left), count)
    perturb(basis, graph, count, 1, seed=1)  # Another start than the SDP's.
    for _ in range(rounds if len(left) < _MANY_NODES else (rounds + 1) // 2):
        basis *= right[:, None]
        scaled_sums(layer.edges, basis, left * left, spare)
        scaled_sums(layer.edges_back, spare, right, basis)
        basis, spare = np.matmul(basis, _axes(basis, count, whiten=True), spare), basis
    basis *= right[:, None]
    image = scaled_sums(layer.edges, basis, left, spare)
    axes = _axes(image, count, whiten=False)
    return np.matmul(image, axes * skew_signs(sample(image) @ axes), basis)[:, :count]


def right_vectors(layer: Layer, vectors: np.ndarray) -> np.ndarray:
    """Return the right singular vectors times their values, given the left ones."""
    left, right = _scales(layer)
    rows = padded_copy(vectors)
    lengths = np.sqrt(np.einsum("ij,ij->j", rows, rows))
    rows *= left[:, None]
    sums = scaled_sums(layer.edges_back, rows, right, padded_zeros(*rows.shape))
    sums /= lengths + np.float32(1e-12)
    return sums[:, : vectors.shape[1]]


def _scales(layer: Layer) -> list[np.ndarray]:
    both = layer.degrees, layer.degrees_back
    return [1 / np.sqrt(degrees + degrees.mean() + np.float32(1e-9)) for degrees in both]


def _axes(rows: np.ndarray, count: int, whiten: bool) -> np.ndarray:
    """Return the map of padded rows to orthogonal columns, longest first. A QR is far slower."""
    squares, axes = np.linalg.eigh((rows.T @ rows)[:count, :count].astype(float))
    if whiten:
        axes /= np.sqrt(np.maximum(squares, 1e-6 * squares[-1] + 1e-30))
    return np.pad(axes[:, ::-1], (0, rows.shape[1] - count)).astype(np.float32)
