"""The default model's expected change, which its linear opinion gives in closed form."""

import numpy as np

from skmemc._model.threads import one_blas_thread
from skmemc._opinions.blended import BlendedModel
from skmemc.query._base import top
from skmemc.query._memc_screen import doubts, reach

_CANDIDATES, _WITNESSES = 500, 1000
_CLOSENESS_POWER = 1.5
_DOUBT_POWER = 2.0
_REACH_POWER = 1.5
_TWINS = 0.2


class LinearChange:
    """Scores how far an answer would move the predictions that are in doubt.

    An answer at i moves node j by C_ij / (C_ii + 1) times its surprise, where C is the posterior
    covariance. Both i and j are drawn by lot, with odds that favour those which can matter.
    """

    @one_blas_thread
    def __init__(
        self, model: BlendedModel, nodes: np.ndarray, count: int, rng: np.random.Generator
    ) -> None:
        doubt, closeness = doubts(model.draft_of_seen)
        odds = closeness[nodes] ** _CLOSENESS_POWER + 1e-12
        if weight := model.draft_block_weight:
            odds *= reach(model.coupling.graph, doubt)[nodes] ** min(_REACH_POWER * weight, 1)
        self._candidates = _draw(odds, max(_CANDIDATES, 2 * count), rng)

        stakes = (doubt**_DOUBT_POWER + 1e-12) * (model.labels < 0)
        witnesses = _draw(stakes, _WITNESSES, rng)
        # A witness that was drawn against the odds stands for the others like it.
        least = stakes.sum() / _WITNESSES if len(stakes) > _WITNESSES else 0
        votes = np.sqrt(np.maximum(stakes[witnesses], least)).astype(np.float32)

        table = model.linear.tables.values
        self._rows = table[nodes[self._candidates]]
        self._weights = model.linear.weights.astype(np.float32)
        self._moves = model.linear.times_covariance(self._rows)
        self._variances = 1 + np.maximum(np.einsum("ij,ij->i", self._moves, self._rows), 0)
        self._covariances = self._moves @ (votes[:, None] * table[witnesses]).T
        self._squares = np.einsum("ij,ij->i", self._covariances, self._covariances)
        changes = odds[self._candidates] * (np.sqrt(self._squares) + 1e-12) / self._variances
        # The others keep the order of their odds, below every candidate.
        self.scores = odds * (0.99 * changes.min() / odds.max())
        self.scores[self._candidates] = changes

    @one_blas_thread
    def batch(
        self, scores: np.ndarray, count: int, rng: np.random.Generator
    ) -> tuple[np.ndarray, np.ndarray]:
        """Pick one by one. The covariance after a pick does not depend on its answer."""
        scores = scores[self._candidates]
        covariances, variances = self._covariances.copy(), self._variances.copy()
        scale = scores * variances / (np.sqrt(self._squares) + 1e-12)
        earlier = np.zeros((count, len(scores)), np.float32)
        picks, picked_scores = np.empty(count, int), np.empty(count)
        for turn in range(count):
            pick = picks[turn] = top(scores, 1, rng)[0]
            picked_scores[turn] = scores[pick]
            shared = self._moves @ self._rows[pick] - earlier[:turn, pick] @ earlier[:turn]
            earlier[turn] = shared / np.sqrt(variances[pick])
            covariances -= np.outer(shared / variances[pick], covariances[pick])
            variances = np.maximum(variances - earlier[turn] ** 2, 1)
            lengths = np.sqrt(np.einsum("ij,ij->i", covariances, covariances))
            scale *= self._unlikeness(pick)
            scores = scale * (lengths + 1e-12) / variances
            scores[picks[: turn + 1]] = -np.inf
        return self._candidates[picks], np.minimum.accumulate(picked_scores)

    def _unlikeness(self, pick: int) -> np.ndarray:
        """Return 0 for a twin of the pick, which shares even its noise, and 1 for most others."""
        squares = np.square(self._rows - self._rows[pick]) @ self._weights
        return 1e-6 - np.expm1(-squares / (_TWINS * squares.mean() + 1e-30))


def _draw(odds: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
    """Return `count` distinct indices by their odds (Efraimidis and Spirakis, 2006)."""
    if count >= len(odds):
        return np.flatnonzero(odds)
    keys = odds / (rng.standard_exponential(len(odds), np.float32) + 1e-12)
    drawn = np.argpartition(keys, -count)[-count:]
    return np.sort(drawn[odds[drawn] > 0])
