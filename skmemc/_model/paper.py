"""The paper's model: probabilities read from the SDP's solution by its Lemma 1."""

from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy.special import logit

from skmemc._embedding import Embeddings, embeddings_of
from skmemc._embedding.log_weights import log_scaled
from skmemc._kernels.softmax import exact_softmax
from skmemc._learners.labels import Labels
from skmemc._learners.problem import Problem
from skmemc._model.influence import nearness
from skmemc._model.model import CurrentModel, Solved
from skmemc._remember import remembered
from skmemc._sdp.program import SDP
from skmemc.graph import Graph

_EXPLAINED = 10


@remembered
def _links_alone(graph: Graph) -> Graph:
    return log_scaled(Graph(graph.adjacency))


class PaperModel(CurrentModel):
    """The model of ``refine=False``. `Model` describes its members."""

    def __init__(self, problem: Problem, program: SDP) -> None:
        super().__init__(problem)
        self._program = program

    @property
    def sdp(self) -> Solved:
        return Solved(self._program)

    @cached_property
    def probabilities(self) -> np.ndarray:
        return self.labels.pinned(exact_softmax(self._program.logits()))

    @property
    def uncalibrated(self) -> np.ndarray:
        return self.probabilities

    @cached_property
    def communities(self) -> np.ndarray:
        return self._program.alignments().argmax(axis=1)

    @property
    def held_out(self) -> np.ndarray:
        return exact_softmax(self._program.logits())[self.labels.nodes]

    @cached_property
    def novelty(self) -> np.ndarray:
        """Only the lack of confidence: the SDP knows no classes beyond its communities."""
        return 1 - self.probabilities[:, : self.n_seen].max(axis=1, initial=0)

    @property
    def reliance(self) -> dict[str, float]:
        return {"links": 1.0, "degrees": 0.0, "features": 0.0}

    @property
    def converged(self) -> bool:
        return self._program.converged

    @property
    def embeddings(self) -> Embeddings:
        """Those of the links alone, without direction, kinds or features."""
        return embeddings_of(_links_alone(self.graph), self._program.coupling.pull > 0, self.tuning)

    def solved_again(self, labels: Labels) -> "PaperModel":
        program = self._program.with_labels(labels.by_node)
        return PaperModel(replace(self.problem, labels=labels), program)

    def influence(self, node: int) -> np.ndarray:
        """Solve again without each of the nearest few labels. The others count as 0."""
        influence, near = np.zeros(self.graph.n_nodes), nearness(self.graph, node)
        known = self.labels.nodes[near[self.labels.nodes] > 0]
        label = self.probabilities[node, : self.n_seen or None].argmax()
        for other in known[np.argsort(-near[known], kind="stable")[:_EXPLAINED]]:
            without = self.solved_again(self.labels.with_label(other, -1))
            chances = np.array([model.probabilities[node, label] for model in (self, without)])
            influence[other] = np.subtract(*logit(chances.clip(1e-9, 1 - 1e-9)))
        return influence

    def coordinates(self, nodes: np.ndarray) -> np.ndarray:
        return self._program.rows[nodes, : self._program.rank]
