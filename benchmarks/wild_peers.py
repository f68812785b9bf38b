"""What people write instead: logistic regression on an embedding, or a diffusion of the labels."""

import graphlearning
import numpy as np
import scipy.sparse as sp
from peers import MODELS
from sklearn.cluster import KMeans
from sklearn.decomposition import TruncatedSVD
from sklearn.feature_extraction.text import TfidfTransformer
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import pairwise_distances_argmin
from sklearn.preprocessing import normalize, scale
from sknetwork.classification import DiffusionClassifier
from sknetwork.embedding import Spectral
from wild_protocol import smallest_margins

from skmemc import Graph

FEATURE_MODELS = ("words", "sgc", "appnp", "joint")


def _poisson(adjacency: sp.csr_matrix, labels: np.ndarray) -> np.ndarray:
    known = np.flatnonzero(labels >= 0)
    model = graphlearning.ssl.poisson(adjacency, solver="gradient_descent", max_iter=100)
    return model.fit(known, labels[known])


SPREADERS = {
    "majority": lambda _, labels: np.tile(np.bincount(labels[labels >= 0]), (len(labels), 1)),
    "diffusion": MODELS["diffusion"],
    "diffusion30": lambda *data: DiffusionClassifier(n_iter=30).fit(*data).predict_proba(),
    "poisson": _poisson,
}


def embed(model: str, adjacency: sp.csr_matrix, features: sp.csr_array | None) -> np.ndarray:
    if model == "spectral":
        return Spectral(32, regularization=1).fit_transform(adjacency)
    degrees = np.ravel(adjacency.sum(axis=1))
    root = sp.diags((degrees + 1) ** -0.5)
    smoothing = root @ (adjacency + sp.eye(len(degrees))) @ root
    if model == "roles":
        vectors = normalize(TruncatedSVD(32, random_state=0).fit_transform(smoothing))
        own = np.log1p(degrees)
        return np.c_[vectors, 0.3 * scale(np.c_[own, adjacency @ own / np.maximum(degrees, 1)])]
    if features.shape[1] <= 128:
        words = scale(features.toarray())
    else:
        weighted = TfidfTransformer().fit_transform(features)
        words = TruncatedSVD(128, random_state=0).fit_transform(weighted)
        words = normalize(words - words.mean(axis=0))
    sgc, appnp = normalize(smoothing @ (smoothing @ words)), words
    for _ in range(10):
        appnp = 0.9 * (smoothing @ appnp) + 0.1 * words
    return {"words": words, "sgc": sgc, "appnp": normalize(appnp), "joint": np.c_[words, sgc]}[
        model
    ]


class Peer:
    """With edges alone it asks only in the largest component, as long as that has nodes left."""

    def __init__(
        self, model: str, rule: str, graph: Graph, features: object, rng: np.random.Generator
    ) -> None:
        self.model, self.rule, self.rng = model, rule, rng
        self.adjacency = sp.csr_matrix(graph.adjacency.astype(float))
        self.rows = None if model in SPREADERS else embed(model, self.adjacency, features)
        core = graph.components == np.bincount(graph.components).argmax()
        self.askable = core | (model in FEATURE_MODELS)

    def fit(self, nodes: np.ndarray, answers: np.ndarray) -> None:
        self.nodes, (self.classes, self.codes) = nodes, np.unique(answers, return_inverse=True)
        if self.rows is None:
            labels = np.full(len(self.askable), -1)
            labels[nodes] = self.codes
            self.scores = np.nan_to_num(SPREADERS[self.model](self.adjacency, labels))
        else:
            fitted = LogisticRegression(C=10, max_iter=300).fit(self.rows[nodes], self.codes)
            self.scores = fitted.predict_proba(self.rows)

    def ask(self, pool: np.ndarray, count: int) -> np.ndarray:
        pool = pool[self.askable[pool]] if self.askable[pool].sum() >= count else pool
        if self.rule == "random":
            return self.rng.choice(pool, count, replace=False)
        if self.rule == "margin":
            return smallest_margins(self.scores, pool, count)
        short = smallest_margins(self.scores, pool, 50 * count)
        centres = KMeans(count, n_init=1, random_state=0).fit(self.rows[short]).cluster_centers_
        return np.unique(short[pairwise_distances_argmin(centres, self.rows[short])])

    def predict(self) -> tuple[np.ndarray, dict[str, float]]:
        guess = self.scores.argmax(axis=1)
        guess[self.nodes] = self.codes
        return self.classes[guess], {}
