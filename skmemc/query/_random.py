"""The baseline: ask about any node."""

import numpy as np

from skmemc._model.model import CurrentModel
from skmemc.query._base import QueryStrategy


class RandomQueryStrategy(QueryStrategy):
    """Ask about unlabelled nodes uniformly at random.

    Parameters
    ----------
    random_state : int, Generator, RandomState or None, default=None
        With an int, the same labelled nodes and pool give the same question, and every round
        of a run still draws afresh.

    Examples
    --------
    >>> from skmemc import Graph, RandomQueryStrategy, SemiSupervisedSDPClassifier
    >>> graph = Graph.from_edges([("a", "b"), ("b", "c")])
    >>> model = SemiSupervisedSDPClassifier(graph).fit(["a", "c"], ["left", "right"])
    >>> positions, _ = RandomQueryStrategy()(model, ["a", "b", "c"])
    >>> positions.tolist()
    [1]
    """

    def _score(
        self, model: CurrentModel, nodes: np.ndarray, rng: np.random.Generator
    ) -> np.ndarray:
        return rng.random(len(nodes))
