"""The fitted model, as the classifier and the strategies see it."""

from functools import cached_property

import numpy as np
import scipy.sparse as sp

from skmemc._model.simplex import padded_vertices
from skmemc._model.softmax import exact_softmax
from skmemc._solvers.program import Program
from skmemc._solvers.settings import Settings
from skmemc.graph import Graph


class FittedModel:
    """A graph, its labels, and the paper's model Φ of all its nodes.

    Communities that have a label come first, in order of their lowest labelled node.
    """

    def __init__(self, program: Program) -> None:
        self.program = program

    @property
    def graph(self) -> Graph:
        """The graph."""
        return self.program.coupling.graph

    @property
    def labels(self) -> np.ndarray:
        """Each node's given community, or -1."""
        return self.program.labels

    @property
    def settings(self) -> Settings:
        """The parameters of the fit."""
        return self.program.settings

    @property
    def n_communities(self) -> int:
        """The number of columns of Φ."""
        return self.settings.n_communities

    @cached_property
    def n_seen(self) -> int:
        """How many communities have a label."""
        return int(self.labels.max()) + 1

    @cached_property
    def n_labels(self) -> int:
        """How many nodes have a label."""
        return int(np.count_nonzero(self.labels >= 0))

    @property
    def n_iter(self) -> int:
        """The solver's sweeps or iterations."""
        return self.program.n_iter

    @property
    def converged(self) -> bool:
        """Whether the solver ended before `max_iter`."""
        return self.program.converged

    @property
    def warm_start(self) -> Program | None:
        """What a fit with more labels may start from."""
        return self.program

    @property
    def solution(self) -> Program:
        """The program, solved to the tolerance."""
        return self.program

    @property
    def p(self) -> float:
        """The rate of edges inside a community."""
        return self.settings.p or self.solution.coupling.p

    @property
    def q(self) -> float:
        """The rate of edges across communities."""
        return self.settings.q or self.solution.coupling.q

    @property
    def embedding(self) -> np.ndarray:
        """The program's solution, as unit rows."""
        return self.solution.embedding

    @property
    def simplex(self) -> np.ndarray:
        """The communities' vertices, in the space of the embedding."""
        return padded_vertices(self.n_communities, self.solution.rank)

    @property
    def objective(self) -> float:
        """Tr(M X) at the solution."""
        return self.solution.objective

    def duality_gap(self) -> float:
        """Return a relative bound on how far the objective is from the optimum."""
        return self.solution.duality_gap()

    @cached_property
    def probabilities(self) -> np.ndarray:
        """Φ, with one row a node; a labelled node is certain."""
        return self._with_certain_labels(self._beliefs())

    @cached_property
    def draft(self) -> np.ndarray:
        """Φ as far as choosing a question needs it; here that is all of it."""
        return self.probabilities

    @cached_property
    def communities(self) -> np.ndarray:
        """Each node's community, by rounding its row to the nearest vertex."""
        return self.program.alignments().argmax(axis=1)

    @cached_property
    def expected_errors(self) -> float:
        """How many nodes are wrong, if Φ is right."""
        return float((1 - self.probabilities[:, : self.n_seen or None].max(axis=1)).sum())

    @cached_property
    def novelty(self) -> np.ndarray:
        """How likely each node is to belong to no class seen; here, only how unsure it is."""
        return 1 - self.probabilities[:, : self.n_seen].max(axis=1, initial=0)

    @cached_property
    def reliance(self) -> dict[str, float]:
        """The shares of the links, the degrees and the features in the predictions."""
        return {"links": 1.0, "degrees": 0.0, "features": 0.0}

    def extend(self, links: sp.csr_array) -> np.ndarray:
        """Return Φ for new nodes that have these links to the graph."""
        return exact_softmax(self.program.logits(links))

    def label_support(self) -> np.ndarray:
        """Return the probability that the other nodes give to each label, and NaN without one."""
        known = np.flatnonzero(self.labels >= 0)
        support = np.full(len(self.labels), np.nan)
        support[known] = self._beliefs()[known, self.labels[known]]
        return support

    def what_if(self, node: int, community: int) -> np.ndarray:
        """Return the draft of Φ after solving again with one more label."""
        labels = self.labels.copy()
        labels[node] = community
        return self.solved_again(labels).draft

    def solved_again(self, labels: np.ndarray) -> "FittedModel":
        """Return the model for these labels at the same rates, as `what_if` finds it."""
        return FittedModel(self.program.with_labels(labels))

    def _beliefs(self) -> np.ndarray:
        """Return what the other nodes make of each node, whether it has a label or not."""
        return exact_softmax(self.program.logits())

    def _with_certain_labels(self, probabilities: np.ndarray) -> np.ndarray:
        known = np.flatnonzero(self.labels >= 0)
        probabilities[known] = 0
        probabilities[known, self.labels[known]] = 1
        return probabilities
