"""A quick stand-in for the SDP's expected change, from the edges near each node."""

import numpy as np

from skmemc._kernels.compile import kernel
from skmemc._kernels.products import Edges, times_vector
from skmemc._tuning import Tuning
from skmemc.graph import Graph
from skmemc.query._picking import top

_HOPS = 3
_SHORT_LIST = 200


class Screen:
    """Scores how open each node's class is, times how much doubt its answer would reach."""

    def __init__(
        self, graph: Graph, probabilities: np.ndarray, nodes: np.ndarray, tuning: Tuning
    ) -> None:
        self._graph, self._probabilities, self._nodes = graph, probabilities, nodes
        self._tuning = tuning
        impurity, nearness = uncertainties(probabilities)
        self.scores = (nearness**tuning.screen_power * reach(graph, impurity, tuning))[nodes]

    def batch(
        self, scores: np.ndarray, count: int, rng: np.random.Generator
    ) -> tuple[np.ndarray, np.ndarray]:
        """Pick one by one, each time lowering the scores of what that answer would also settle.

        Those are the pick's neighbours, and less so any node that is torn between the same classes.
        """
        short = top(scores, _SHORT_LIST * count, rng)
        nodes, scores = self._nodes[short], scores[short].astype(float)
        links = self._graph.adjacency[nodes][:, nodes]
        beliefs = self._probabilities[nodes]
        beliefs = beliefs / np.linalg.norm(beliefs, axis=1, keepdims=True)
        picks, picked_scores = np.empty(count, int), np.empty(count)
        for turn in range(count):
            pick = picks[turn] = scores.argmax()
            picked_scores[turn] = scores[pick]
            neighbours = links.indices[links.indptr[pick] : links.indptr[pick + 1]]
            scores[neighbours] *= self._tuning.neighbour_discount
            scores *= 1 - self._tuning.alike_discount * (beliefs @ beliefs[pick])
            scores[pick] = -np.inf
        return short[picks], picked_scores


def reach(graph: Graph, impurity: np.ndarray, tuning: Tuning) -> np.ndarray:
    """Return how much doubt an answer at each node would reach along the edges.

    To first order a change passes to a neighbour in proportion to that neighbour's doubt, and
    from there on in the same way, so it dies out at labelled and at certain nodes.
    """
    passing = (tuning.reach * impurity / np.sqrt(np.maximum(graph.degrees, 1))).astype(np.float32)
    edges, reached = Edges.of(graph.adjacency, graph.weighted), np.ones(len(impurity), np.float32)
    for _ in range(_HOPS):
        reached = 1 + times_vector(edges, passing * reached)
    return reached


@kernel
def uncertainties(probabilities: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return each node's Gini impurity, and its nearness to a tie: 1 less its margin."""
    impurity, nearness = np.empty(len(probabilities)), np.empty(len(probabilities))
    for node in range(len(probabilities)):
        squares = first = second = probabilities.dtype.type(0)
        for column in range(probabilities.shape[1]):
            value = probabilities[node, column]
            squares += value * value
            # Not max and min, whose care for NaN makes this several times slower.
            lower = first if first < value else value
            first, second = (
                (first if first > value else value),
                (second if second > lower else lower),
            )
        impurity[node], nearness[node] = max(1 - squares, 0), 1 - first + second
    return impurity, nearness
