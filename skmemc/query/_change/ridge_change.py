"""The default model's expected change, which its ridge gives in closed form."""

import numpy as np

from skmemc._kernels.threads import one_blas_thread
from skmemc._learners.ridge import Ridge
from skmemc._tuning import Tuning
from skmemc.query._change.view import View
from skmemc.query._picking import draw, top

_PICKS_IN_A_GROUP = 150


class RidgeChange:
    """Scores how far an answer would move the predictions that are in doubt.

    An answer at i moves node j by C_ij / (C_ii + 1) times its surprise, where C is the posterior
    covariance. Both i and j are drawn by lot, with odds that favour those which can matter.
    """

    @one_blas_thread
    def __init__(
        self,
        ridge: Ridge,
        view: View,
        odds: np.ndarray,
        stakes: np.ndarray,
        count: int,
        rng: np.random.Generator,
        tuning: Tuning,
    ) -> None:
        """Score the pool, with 0 out of view.

        Each node in view has `odds`, a factor on its score, and `stakes`, the worth of moving it.
        """
        odds = odds[view.rows]
        self._twins = tuning.twins
        drawn = draw(odds, max(tuning.candidates, 2 * count), rng)
        self._candidates = view.places[drawn]
        evaluated = draw(stakes, tuning.evaluated, rng)
        # A node that was drawn against the odds stands for the others like it.
        least = stakes.sum() / tuning.evaluated if len(stakes) > tuning.evaluated else 0
        votes = np.sqrt(np.maximum(stakes[evaluated], least)).astype(np.float32)

        values = ridge.embeddings.values
        self._rows = values[view.pool[self._candidates]]
        self._prior_variances = ridge.variances.astype(np.float32)
        self._moves = ridge.times_covariance(self._rows)
        self._variances = 1 + np.maximum(np.einsum("ij,ij->i", self._moves, self._rows), 0)
        self._covariances = self._moves @ (votes[:, None] * values[view.nodes[evaluated]]).T
        self._sizes = _sizes_of(self._covariances)
        changes = odds[drawn] * self._sizes / self._variances
        # The others keep the order of their odds, below every candidate.
        self.scores = np.zeros(len(view.pool))
        self.scores[view.places] = odds * (0.99 * changes.min() / odds.max())
        self.scores[self._candidates] = changes

    @one_blas_thread
    def batch(
        self, scores: np.ndarray, count: int, rng: np.random.Generator
    ) -> tuple[np.ndarray, np.ndarray]:
        """Pick within groups of like candidates, so that the cost grows in step with `count`."""
        scores, n_groups = scores[self._candidates], -(-count // _PICKS_IN_A_GROUP)
        # Candidates that move the same node most are put side by side.
        order = np.argsort(self._covariances.argmax(axis=1), kind="stable")
        counts = map(len, np.array_split(np.arange(count), n_groups))
        found = [
            self._pick(np.sort(group), scores, n_picks, rng)
            for group, n_picks in zip(np.array_split(order, n_groups), counts, strict=True)
        ]
        picks, picked_scores = map(np.concatenate, zip(*found, strict=True))
        best_first = np.argsort(-picked_scores, kind="stable")
        return self._candidates[picks[best_first]], picked_scores[best_first]

    def _pick(
        self, group: np.ndarray, scores: np.ndarray, count: int, rng: np.random.Generator
    ) -> tuple[np.ndarray, np.ndarray]:
        """Pick one by one. The covariance after a pick does not depend on its answer."""
        rows, moves, scores = self._rows[group], self._moves[group], scores[group]
        covariances, variances = self._covariances[group], self._variances[group]
        scale = scores * variances / self._sizes[group]
        earlier = np.zeros((count, len(scores)), np.float32)
        picks, picked_scores = np.empty(count, int), np.empty(count)
        for turn in range(count):
            pick = picks[turn] = top(scores, 1, rng)[0]
            picked_scores[turn] = scores[pick]
            shared = moves @ rows[pick] - earlier[:turn, pick] @ earlier[:turn]
            earlier[turn] = shared / np.sqrt(variances[pick])
            covariances -= np.outer(shared / variances[pick], covariances[pick])
            variances = np.maximum(variances - earlier[turn] ** 2, 1)
            scale *= self._unlikeness(rows, pick)
            scores = scale * _sizes_of(covariances) / variances
            scores[picks[: turn + 1]] = -np.inf
        return group[picks], np.minimum.accumulate(picked_scores)

    def _unlikeness(self, rows: np.ndarray, pick: int) -> np.ndarray:
        """Return 0 for a twin of the pick, which shares even its noise, and 1 for most others."""
        squares = np.square(rows - rows[pick]) @ self._prior_variances
        # Squared, so that only true twins lose: a wider penalty sends batches to outliers.
        return 1e-6 - np.expm1(-np.square(squares / (self._twins * squares.mean() + 1e-30)))


def _sizes_of(covariances: np.ndarray) -> np.ndarray:
    """Return the 3-norm of the positive part of each row.

    Narrow embeddings give any two nodes a small covariance by chance, which must not add up.
    """
    positive = np.maximum(covariances, 0)
    return np.cbrt(np.einsum("ij,ij,ij->i", positive, positive, positive)) + 1e-12
