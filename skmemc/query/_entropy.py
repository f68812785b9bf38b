"""Uncertainty sampling on the fitted model."""

import numpy as np
from scipy.special import entr

from skmemc._model.model import CurrentModel
from skmemc.query._base import QueryStrategy


class EntropyQueryStrategy(QueryStrategy):
    """Ask about the node whose community is most in doubt.

    The score is the entropy, in nats, of the node's probabilities over all communities. Unlike
    modAL's `entropy_sampling`, it counts communities that have no label yet, so it works from a
    cold start.

    Parameters
    ----------
    random_state : int, Generator, RandomState or None, default=None
        Breaks ties.

    Examples
    --------
    >>> from skmemc import EntropyQueryStrategy, SemiSupervisedSDPClassifier, datasets
    >>> adjacency, labels = datasets.make_sbm(100, 2, 12, 2, random_state=0)
    >>> model = SemiSupervisedSDPClassifier(adjacency).fit([0, 99], labels[[0, 99]])
    >>> EntropyQueryStrategy().scores(model, [0, 1, 2]) >= 0
    array([False,  True,  True])
    """

    def _score(
        self, model: CurrentModel, nodes: np.ndarray, rng: np.random.Generator
    ) -> np.ndarray:
        return entr(model.weighted(model.probabilities[nodes])).sum(axis=1)
