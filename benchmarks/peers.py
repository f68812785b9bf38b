"""What people use instead: a model, such as "poisson", and a rule for asking, such as "margin"."""

from functools import cached_property

import numpy as np
import scipy.sparse as sp
from embeddings import FEATURE_EMBEDDINGS, embed, smoothing
from graphs import Network
from scipy.sparse.csgraph import connected_components
from sklearn.cluster import KMeans
from sklearn.ensemble import RandomForestClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import pairwise_distances_argmin
from sklearn.semi_supervised import LabelSpreading
from sklearn.svm import SVC

SPREADERS = "majority", "diffusion", "diffusion30", "pagerank", "poisson", "poisson200", "spreading"
# Each other model is a logistic regression on the embedding of its name.
EMBEDDING_OF = {"logistic": "words", "forest": "words", "svm": "words", "gcn": "sgc"}


def uses_features(method: str) -> bool:
    return method.split("+")[0] in FEATURE_EMBEDDINGS | EMBEDDING_OF


def spread(model: str, adjacency: sp.csr_matrix, labels: np.ndarray) -> np.ndarray:
    """Return a score for each node and class, from labels that are -1 where there is none."""
    from graphlearning.ssl import poisson
    from sknetwork.classification import DiffusionClassifier, PageRankClassifier

    known = np.flatnonzero(labels >= 0)
    if model == "majority":
        return np.tile(np.bincount(labels[known]), (len(labels), 1))
    if model == "spreading":
        spreading = LabelSpreading(lambda *_: adjacency, alpha=0.9, max_iter=60)
        return spreading.fit(np.zeros((len(labels), 1)), labels).label_distributions_
    if model in ("poisson", "poisson200"):
        steps = 100 if model == "poisson" else 200
        return poisson(adjacency, solver="gradient_descent", max_iter=steps).fit(
            known, labels[known]
        )
    classifier = {
        "diffusion": DiffusionClassifier(),
        "diffusion30": DiffusionClassifier(n_iter=30),
        "pagerank": PageRankClassifier(),
    }[model]
    return classifier.fit(adjacency, labels).predict_proba()


class Peer:
    """With edges alone it asks in the largest component, or it would spend all on lone nodes."""

    def __init__(
        self, method: str, network: Network, seed: int, class_weight: str | None = None
    ) -> None:
        self.model, self.rule = method.split("+")
        self.network, self.seed, self.class_weight = network, seed, class_weight
        self.rng, self.adjacency = np.random.default_rng(seed), network.links()
        embedding = EMBEDDING_OF.get(self.model, self.model)
        self.rows = None if self.model in SPREADERS else embed(embedding, network)
        parts = connected_components(self.adjacency)[1]
        self.askable = (parts == np.bincount(parts).argmax()) | uses_features(method)
        self.n_told = 0

    def fit(self, nodes: np.ndarray, answers: np.ndarray) -> None:
        self.nodes, (self.classes, self.codes) = nodes, np.unique(answers, return_inverse=True)
        self.scores = self._scores(nodes, self.codes)

    def _scores(self, nodes: np.ndarray, codes: np.ndarray) -> np.ndarray:
        if self.model in SPREADERS:
            labels = np.full(len(self.askable), -1)
            labels[nodes] = codes
            return np.nan_to_num(spread(self.model, self.adjacency, labels))
        if self.model == "gcn":
            import gcn

            inputs = embed("words", self.network)
            return gcn.probabilities(smoothing(self.network), inputs, nodes, codes, self.seed)
        if self.model == "svm":
            scores = SVC(C=10).fit(self.rows[nodes], codes).decision_function(self.rows)
            return np.c_[-scores, scores] if scores.ndim == 1 else scores
        if self.model == "forest":
            classifier = RandomForestClassifier(random_state=self.seed)
        else:
            classifier = LogisticRegression(C=10, class_weight=self.class_weight, max_iter=300)
        return classifier.fit(self.rows[nodes], codes).predict_proba(self.rows)

    def ask(self, pool: np.ndarray, count: int) -> np.ndarray:
        pool = pool[self.askable[pool]] if self.askable[pool].sum() >= count else pool
        if self.rule == "random":
            return self.rng.choice(pool, count, replace=False)
        if self.rule == "mcvopt":
            self._mcvopt.update(self.nodes[self.n_told :], self.codes[self.n_told :])
            self.n_told = len(self.nodes)
            return pool[np.argsort(-self._mcvopt.compute(self.scores, pool), kind="stable")[:count]]
        best = np.sort(self.scores[pool], axis=1)
        closest = pool[np.argsort(best[:, -1] - best[:, -2], kind="stable")]
        if self.rule == "margin":
            return closest[:count]
        short = closest[: 50 * count]
        centres = KMeans(count, n_init=1, random_state=0).fit(self.rows[short]).cluster_centers_
        return np.unique(short[pairwise_distances_argmin(centres, self.rows[short])])

    def predict(self) -> np.ndarray:
        guess = self.scores.argmax(axis=1)
        guess[self.nodes] = self.codes
        return self.classes[guess]

    @cached_property
    def _mcvopt(self):
        import graphlearning

        values, vectors = graphlearning.graph(self.adjacency).eigen_decomp("normalized", k=50)
        covariance = np.diag(1 / (values + 1e-11))
        return graphlearning.active_learning.model_change_var_opt(covariance, vectors)
