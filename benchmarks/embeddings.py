"""The peers' descriptions of the nodes, on which they fit a classifier."""

from functools import lru_cache

import numpy as np
import pandas as pd
import scipy.sparse as sp
from graphs import Network
from sklearn.decomposition import TruncatedSVD
from sklearn.feature_extraction.text import TfidfTransformer, TfidfVectorizer
from sklearn.preprocessing import normalize, scale


@lru_cache(8)
def embed(name: str, network: Network) -> np.ndarray:
    """Return a row for each node."""
    return (EDGE_EMBEDDINGS | FEATURE_EMBEDDINGS)[name](network)


@lru_cache(1)
def smoothing(network: Network) -> sp.csr_matrix:
    """Return the adjacency with self-loops, normalised on both sides."""
    looped = network.links() + sp.eye(len(network.y))
    root = sp.diags(np.ravel(looped.sum(axis=1)) ** -0.5)
    return root @ looped @ root


def spectral(network: Network) -> np.ndarray:
    from sknetwork.embedding import Spectral

    return Spectral(32, regularization=1).fit_transform(network.links())


def roles(network: Network) -> np.ndarray:
    adjacency = network.links()
    degrees = np.ravel(adjacency.sum(axis=1))
    own = np.log1p(degrees)
    around = adjacency @ own / np.maximum(degrees, 1)
    return np.c_[normalize(_singular(smoothing(network), 32)), 0.3 * scale(np.c_[own, around])]


def ase(network: Network) -> np.ndarray:
    matrices = _layers(network)
    rows = np.hstack([_singular(layer, max(32 // len(matrices), 2)) for layer in matrices])
    return rows / np.sqrt(np.square(rows).sum(axis=1).mean())


def layers(network: Network) -> np.ndarray:
    matrices, tables = _layers(network), []
    for layer in matrices:
        sent, received = np.ravel(layer.sum(axis=1)), np.ravel(layer.sum(axis=0))
        left, right = (sp.diags((sums + sums.mean()) ** -0.5) for sums in (sent, received))
        vectors = _singular(left @ layer @ right, max(64 // len(matrices), 2))
        tables += [normalize(vectors), 0.4 * scale(np.log1p(sent))]
    return np.column_stack(tables)


def words(network: Network) -> np.ndarray:
    if network.table is not None and "text" in network.table:
        vectoriser = TfidfVectorizer(sublinear_tf=True, min_df=2)
        rows = _singular(vectoriser.fit_transform(network.table.text), 128)
    elif network.table is not None:
        numbers = network.table.select_dtypes("number")
        return pd.get_dummies(network.table.assign(**numbers.apply(scale))).to_numpy(float)
    elif network.features is None:
        rows = network.embeddings()
    elif network.features.shape[1] <= 128:
        return scale(network.features.toarray())
    else:
        rows = _singular(TfidfTransformer().fit_transform(network.features), 128)
    return normalize(rows - rows.mean(axis=0))


def sgc(network: Network) -> np.ndarray:
    step = smoothing(network)
    return normalize(step @ (step @ embed("words", network)))


def appnp(network: Network) -> np.ndarray:
    step = smoothing(network)
    rows = own = embed("words", network)
    for _ in range(10):
        rows = 0.9 * (step @ rows) + 0.1 * own
    return normalize(rows)


def joint(network: Network) -> np.ndarray:
    return np.c_[embed("words", network), embed("sgc", network)]


def relational(network: Network) -> np.ndarray:
    own = embed("words", network)
    means = [normalize(layer, "l1") @ own for layer in _layers(network)]
    return np.hstack([own, *means, embed("layers", network)])


EDGE_EMBEDDINGS = {make.__name__: make for make in (spectral, roles, ase, layers)}
FEATURE_EMBEDDINGS = {make.__name__: make for make in (words, sgc, appnp, joint, relational)}


def _singular(matrix: sp.csr_matrix, width: int) -> np.ndarray:
    """Return the leading left singular vectors, scaled by their values."""
    return TruncatedSVD(width, random_state=0).fit_transform(matrix)


def _layers(network: Network) -> list[sp.csr_matrix]:
    """Return a matrix for each kind of edge and each direction, with log1p of the weights."""
    edges, found = network.edges, []
    weights = np.log1p(np.ones(len(edges)) if network.weights is None else network.weights)
    kinds = np.zeros(len(edges)) if network.kinds is None else network.kinds
    for kept in (kinds == kind for kind in np.unique(kinds)):
        layer = sp.csr_matrix((weights[kept], edges[kept].T), (len(network.y),) * 2, float)
        found += [layer, layer.T.tocsr()] if network.directed else [layer + layer.T]
    return found
