"""A share of random questions, where the model's own choice cannot be trusted."""

import numpy as np

from skmemc._embedding.degrees import evenness, top_tenth
from skmemc._learners.ensemble import Ensemble
from skmemc._tuning import Tuning
from skmemc.graph import Graph
from skmemc.query._change.ridge_change import RidgeChange


def random_share(ensemble: Ensemble) -> float:
    """Return the share of the questions that go to random nodes."""
    problem, ridge = ensemble.problem, ensemble.ridge
    tuning, embeddings = problem.tuning, ridge.embeddings
    explained = ridge.explained_variances.sum()
    # Where the ridge explains next to nothing, class sizes matter most, and a sample shows them.
    faint = 3 * (1 - explained / (tuning.worth_choosing + 1e-9))
    # With weak features and no help from the links, chosen nodes also do worse than a sample.
    if embeddings.has_unrelated_features:
        own = ridge.explained_variances[
            embeddings.source[:-1] == embeddings.sources.index("features")
        ].sum()
        unproven = 1 - ensemble.conviction
        faint = max(faint, min(tuning.lone_features * own / explained, 1) * unproven)
    faint *= np.exp(-ensemble.stack.gain / tuning.convincing_evidence)  # Others may explain more.
    # Labels of hubs may mislead, and answers at the borders that they draw would never show it.
    is_hub = top_tenth(problem.graph)[problem.labels.nodes]
    excess = min(is_hub.sum() / max(len(is_hub), 1) / tuning.hub_labels - 1, 1)
    untypical = excess * (1 - evenness(problem.graph)) if excess > 0 else 0
    return min(max(faint, untypical, 0), 1)


def hub_worth(graph: Graph, n_labels: int, tuning: Tuning) -> float:
    """Return what a hub's answer is worth, until there are enough labels to judge such answers.

    It may say nothing of the hub's neighbours, unless the degrees vary only as by chance.
    """
    unjudged = 1 / (1 + (n_labels / tuning.labels_to_judge_hubs) ** 2)
    return tuning.hub_worth ** (unjudged * (1 - evenness(graph)))


class WithRandomShare:
    """Puts a few random nodes ahead of another estimate's best."""

    def __init__(
        self,
        estimate: RidgeChange,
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
