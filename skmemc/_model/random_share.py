"""A share of random questions, where the model's own choice cannot be trusted."""

import numpy as np

from skmemc._features.dense import sample
from skmemc._model.linear import LinearOpinion
from skmemc._model.protocol import ChangeEstimate, Problem
from skmemc._model.tuning import Tuning
from skmemc._remember import remembered
from skmemc.graph import Graph


def random_share(problem: Problem, linear: LinearOpinion) -> float:
    """Return the share of the questions that go to random nodes."""
    tuning, tables = problem.tuning, linear.tables
    explained = linear.variances.sum()
    # Where the tables explain next to nothing, class sizes matter most, and a sample shows them.
    faint = 3 * (1 - explained / (tuning.worth_choosing + 1e-9))
    # With weak features and no help from the links, chosen nodes also do worse than a sample.
    if tables.has_unrelated_features:
        own = linear.variances[tables.source[:-1] == tables.sources.index("features")].sum()
        unproven = 1 - linear.conviction(tuning)
        faint = max(faint, min(tuning.lone_features * own / explained, 1) * unproven)
    # Labels of hubs may mislead, and answers at the borders that they draw would never show it.
    is_hub = top_tenth(problem.graph)[problem.labels >= 0]
    excess = min(is_hub.sum() / max(len(is_hub), 1) / tuning.hub_labels - 1, 1)
    untypical = excess * (1 - evenness(problem.graph)) if excess > 0 else 0
    return min(max(faint, untypical, 0), 1)


def hub_worth(graph: Graph, n_labels: int, tuning: Tuning) -> float:
    """Return what a hub's answer is worth, until there are enough labels to judge such answers.

    It may say nothing of the hub's neighbours, unless the degrees vary only as by chance.
    """
    unjudged = 1 / (1 + (n_labels / tuning.labels_to_judge_hubs) ** 2)
    return tuning.hub_worth ** (unjudged * (1 - evenness(graph)))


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


class WithRandomShare:
    """Puts a few random nodes ahead of another estimate's best."""

    def __init__(
        self,
        estimate: ChangeEstimate,
        among: np.ndarray,
        share: float,
        count: int,
        rng: np.random.Generator,
    ) -> None:
        """Draw about that `share` of `count` picks from the positions `among`."""
        self._estimate, self.scores = estimate, estimate.scores.copy()
        self._drawn = rng.choice(among, min(rng.binomial(count, share), len(among)), replace=False)
        self.scores[self._drawn] = 1.01 * self.scores.max()

    def batch(
        self, scores: np.ndarray, count: int, rng: np.random.Generator
    ) -> tuple[np.ndarray, np.ndarray]:
        picks, picked_scores = self._estimate.batch(scores, count, rng)
        is_new = ~np.isin(picks, self._drawn)
        picked_scores = np.append(np.full(len(self._drawn), scores.max()), picked_scores[is_new])
        return np.append(self._drawn, picks[is_new])[:count], picked_scores[:count]
