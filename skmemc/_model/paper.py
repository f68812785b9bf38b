"""The paper's model: probabilities read from the program's solution by its Lemma 1."""

from functools import cached_property

import numpy as np
from scipy.special import logit

from skmemc._kernels.softmax import exact_softmax
from skmemc._model.influence import nearness
from skmemc._model.protocol import Problem
from skmemc._model.screen import Screen, over_classes_seen
from skmemc._model.tables import Tables, tables_of
from skmemc._model.taming import tamed
from skmemc._model.tuning import Tuning
from skmemc._remember import remembered
from skmemc._sdp.program import Program
from skmemc.graph import Graph

_EXPLAINED = 10


@remembered
def _links_alone(graph: Graph) -> Graph:
    return tamed(Graph(graph.adjacency))


class PaperModel(Problem):
    """The model of ``refine=False``. `Model` describes its members."""

    def __init__(self, program: Program, tuning: Tuning) -> None:
        super().__init__(program.coupling.graph, program.labels, program.settings, tuning)
        self.program = self.solution = self.known_solution = self.warm_start = program
        self.converged = program.converged
        self.reliance = {"links": 1.0, "degrees": 0.0, "features": 0.0}

    @cached_property
    def probabilities(self) -> np.ndarray:
        return self._with_certain_labels(exact_softmax(self.program.logits()))

    @cached_property
    def communities(self) -> np.ndarray:
        return self.program.alignments().argmax(axis=1)

    @cached_property
    def expected_errors(self) -> float:
        return self._errors_under(self.probabilities)

    @property
    def label_support(self) -> np.ndarray:
        support = exact_softmax(self.program.logits())[np.arange(len(self.labels)), self.labels]
        return np.where(self.labels >= 0, support, np.nan)

    @cached_property
    def novelty(self) -> np.ndarray:
        """Only the lack of confidence: the program knows no classes beyond its communities."""
        return 1 - self.probabilities[:, : self.n_seen].max(axis=1, initial=0)

    @property
    def current(self) -> "PaperModel":
        return self

    @property
    def draft(self) -> np.ndarray:
        return self.probabilities

    @property
    def tables(self) -> Tables:
        """Those of the links alone, without direction, kinds or features."""
        return tables_of(_links_alone(self.graph), self.program.coupling.pull > 0, self.tuning)

    def solved_again(self, labels: np.ndarray) -> "PaperModel":
        return PaperModel(self.program.with_labels(labels), self.tuning)

    def estimate_change(self, nodes: np.ndarray, count: int, rng: np.random.Generator) -> Screen:
        return Screen(self.graph, over_classes_seen(self.draft, self.n_seen), nodes, self.tuning)

    def influence(self, node: int) -> np.ndarray:
        """Solve again without each of the nearest few labels. The others count as 0."""
        influence, near = np.zeros(len(self.labels)), nearness(self.graph, node)
        known = np.flatnonzero((self.labels >= 0) & (near > 0))
        label = self.probabilities[node, : self.n_seen or None].argmax()
        for other in known[np.argsort(-near[known], kind="stable")[:_EXPLAINED]]:
            without = self.solved_again(np.where(np.arange(len(near)) == other, -1, self.labels))
            chances = np.array([model.probabilities[node, label] for model in (self, without)])
            influence[other] = np.subtract(*logit(chances.clip(1e-9, 1 - 1e-9)))
        return influence

    def coordinates(self, nodes: np.ndarray) -> np.ndarray:
        return self.program.rows[nodes, : self.program.rank]
