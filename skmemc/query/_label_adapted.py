"""Ask where a label diffusion, on edges that adapt to it, is weakest."""

import math
from numbers import Real

import numpy as np
from scipy.sparse import csr_array

from skmemc._checks import RandomState, check_count
from skmemc._model.model import CurrentModel
from skmemc.query._base import QueryStrategy

# Far below any diffused label that means something.
_FAINT = 1e-12


class LabelAdaptedQueryStrategy(QueryStrategy):
    """Ask about the node whose diffused label is weakest: the paper's LAAL.

    After Kushnir, *Active-transductive learning with label-adapted kernels* (KDD 2014). The labels
    diffuse for a few steps. Edges whose ends got different soft labels are then weakened, and the
    labels diffuse again. A node's label is weak far from all labels and on a border between
    classes, so the questions first explore and then refine. From the learner it takes only the
    graph and the labels.

    Parameters
    ----------
    n_steps : int or None, default=None
        Steps of each diffusion. None takes twice ``log(n_nodes) / log(mean degree)``, which is
        about what a label needs to cross a random graph.
    bandwidth : float, default=1.0
        An edge's weight is multiplied by ``exp(-d / bandwidth)``, where d is the squared distance
        between the soft labels of its ends. Infinity turns the adaptation off.
    random_state : int, Generator, RandomState or None, default=None
        Breaks ties.

    Notes
    -----
    This is a reading of the method's idea, and has not been checked against the author's text or
    code. Ours are the form of the adaptation, the defaults, and these rules. The score is minus
    the lead of a node's strongest class over its second, which for two classes is the size of a
    diffused label of +1 and -1. Of the nodes that no label reaches, those of high degree go
    first. A component of less than 1% of the nodes, or of a single node, goes last: diffusion
    alone would spend its first questions on all such fragments.

    Examples
    --------
    >>> from skmemc import Graph, LabelAdaptedQueryStrategy, SemiSupervisedSDPClassifier
    >>> path = Graph.from_edges([("a", "b"), ("b", "c"), ("c", "d"), ("d", "e")])
    >>> model = SemiSupervisedSDPClassifier(path).fit(["a", "e"], ["left", "right"])
    >>> positions, _ = LabelAdaptedQueryStrategy()(model, ["a", "b", "c", "d", "e"])
    >>> positions.tolist()
    [2]
    """

    def __init__(
        self, n_steps: int | None = None, bandwidth: float = 1.0, random_state: RandomState = None
    ) -> None:
        super().__init__(random_state)
        self.n_steps = n_steps
        self.bandwidth = bandwidth

    def _score(
        self, model: CurrentModel, nodes: np.ndarray, rng: np.random.Generator
    ) -> np.ndarray:
        if not isinstance(self.bandwidth, Real) or not self.bandwidth > 0:
            raise ValueError(f"bandwidth must be a positive number, got {self.bandwidth!r}.")
        graph = model.graph
        if self.n_steps is None:
            mean_degree = max(2 * graph.n_edges / graph.n_nodes, 2)
            n_steps = math.ceil(2 * math.log(graph.n_nodes, mean_degree))
        else:
            n_steps = check_count("n_steps", self.n_steps)

        weights = graph.adjacency.astype(np.float64)
        sources = np.equal.outer(model.labels.by_node, np.arange(max(model.n_seen, 2))).astype(
            np.float64
        )
        mass = _diffuse(weights, sources, n_steps)
        mass = _diffuse(_adapt(weights, mass, self.bandwidth), sources, n_steps)
        second, first = np.partition(mass[nodes], -2, axis=1)[:, -2:].T

        sizes = np.bincount(graph.components)[graph.components[nodes]]
        in_fragment = sizes < max(2, graph.n_nodes / 100)
        return second - first - _FAINT / (1 + graph.degrees[nodes]) - 2 * in_fragment


def _diffuse(weights: csr_array, sources: np.ndarray, n_steps: int) -> np.ndarray:
    """Return the chance that a walk from each node first meets each class within `n_steps`."""
    labelled = np.flatnonzero(sources.any(axis=1))
    degrees = weights.sum(axis=1)[:, np.newaxis]
    degrees[degrees == 0] = 1
    mass = sources
    for _ in range(n_steps):
        mass = weights @ mass / degrees
        mass[labelled] = sources[labelled]
    return mass


def _adapt(weights: csr_array, mass: np.ndarray, bandwidth: float) -> csr_array:
    """Weaken each edge by how much the soft labels of its ends differ."""
    reached = mass.sum(axis=1, keepdims=True)
    soft = np.divide(mass, reached, out=np.full_like(mass, 1 / mass.shape[1]), where=reached > 0)
    counts = np.diff(weights.indptr)
    distance = sum((np.repeat(column, counts) - column[weights.indices]) ** 2 for column in soft.T)
    adapted = weights.data * np.exp(-distance / bandwidth)
    return csr_array((adapted, weights.indices, weights.indptr), shape=weights.shape)
