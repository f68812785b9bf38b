"""What all strategies share: the call, the pool's bookkeeping and seeded ties."""

import zlib
from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from sklearn.base import BaseEstimator

from skmemc._checks import RandomState, check_count, draw_seed
from skmemc._model.model import CurrentModel
from skmemc.query._modal import repair_modal_if_loaded
from skmemc.query._picking import top
from skmemc.query._pool import Pool


class QueryStrategy(BaseEstimator, ABC):
    """A rule for choosing questions. Subclasses give `_score`, and may override `_choose`."""

    def __init__(self, random_state: RandomState = None) -> None:
        self.random_state = random_state
        repair_modal_if_loaded()

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        repair_modal_if_loaded()

    def __call__(
        self, learner: Any, X_pool: Any, n_instances: int = 1, random_tie_break: bool = True
    ) -> tuple[np.ndarray, np.ndarray]:
        """Choose the rows of the pool to ask about next.

        Parameters
        ----------
        learner : object
            A `SemiSupervisedSDPClassifier`, fitted or not: bare, or inside a modAL learner, a
            `Pipeline`, a search or scikit-activeml's wrapper. It is left as it was. In a modAL
            `Committee` the member with the most labels chooses, among the nodes for which no
            member has a label.
        X_pool : array-like, sparse matrix or DataFrame
            The rows to choose from, as the learner's `predict` takes them. Rows that have a
            label may stay in the pool. They are never chosen, and no node is chosen twice.
        n_instances : int, default=1
            How many rows to choose. If fewer are left, all of those are returned.
        random_tie_break : bool, optional
            Taken as modAL's own strategies take it. Ties are always broken by `random_state`.

        Returns
        -------
        positions : ndarray of int
            Positions in `X_pool`, best first.
        scores : ndarray of float
            The score of each.

        Raises
        ------
        ValueError
            If the pool is empty, or all of its rows have a label.
        """
        repair_modal_if_loaded()
        count = check_count("n_instances", n_instances)
        pool = Pool(learner, X_pool)
        if len(pool.nodes) == 0:
            raise ValueError(
                f"Nothing is left to ask about: all {pool.n_rows} rows of the pool have a label."
            )
        count = min(count, len(pool.nodes))
        chosen, scores = choose_nodes(self, pool.classifier, pool.model, pool.nodes, count)
        return pool.positions[chosen], np.asarray(scores, dtype=np.float64)

    def scores(self, learner: Any, X_pool: Any) -> np.ndarray:
        """Score every row of the pool. A higher score is asked sooner.

        Parameters
        ----------
        learner : object
            As in a call of the strategy.
        X_pool : array-like, sparse matrix or DataFrame
            The rows to score.

        Returns
        -------
        ndarray of shape (n_rows,)
            The scores, with minus infinity for rows that have a label.
        """
        pool = Pool(learner, X_pool)
        if len(pool.nodes) == 0:
            return pool.spread(np.empty(0))
        rng = self._generator(pool.model, pool.nodes)
        return pool.spread(self._for(pool.classifier)._score(pool.model, pool.nodes, rng))

    def _for(self, classifier: Any) -> "QueryStrategy":
        """Return the strategy for this fitted classifier. A search looks up its class here."""
        return self

    @abstractmethod
    def _score(
        self, model: CurrentModel, nodes: np.ndarray, rng: np.random.Generator
    ) -> np.ndarray:
        """Score `nodes`, which are distinct and unlabelled. There is at least one."""

    def _choose(
        self, model: CurrentModel, nodes: np.ndarray, count: int, rng: np.random.Generator
    ) -> tuple[np.ndarray, np.ndarray]:
        """Return `count` indices into `nodes`, best first, and their scores."""
        scores = self._score(model, nodes, rng)
        chosen = top(scores, count, rng)
        return chosen, scores[chosen]

    def _generator(self, model: CurrentModel, nodes: np.ndarray) -> np.random.Generator:
        # The seed alone would give every round the same draws, and a generator kept between calls
        # would give two answers to one question. So the state of the run joins the seed.
        state = zlib.crc32(np.packbits(model.labels.is_given).tobytes())
        return np.random.default_rng([draw_seed(self.random_state), state, len(nodes)])


def choose_nodes(
    strategy: QueryStrategy, classifier: Any, model: CurrentModel, nodes: np.ndarray, count: int
) -> tuple[np.ndarray, np.ndarray]:
    """Return `count` indices into `nodes`, rows of the model's graph, and their scores."""
    aimed = strategy._for(classifier)
    return aimed._choose(model, nodes, count, aimed._generator(model, nodes))
