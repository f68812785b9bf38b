"""All learners as one: the ridge and the block model, corrected by the second stage."""

from functools import cached_property

import numpy as np

from skmemc._embedding.embedding import is_large
from skmemc._learners.block_model import block_logits, block_weight
from skmemc._learners.hints.columns import hinted
from skmemc._learners.hints.trust import fit_with_hints
from skmemc._learners.learner import Training
from skmemc._learners.problem import Problem
from skmemc._learners.ridge import ALL, Ridge, ridge_logits
from skmemc._learners.rough_sdp import RoughSDP
from skmemc._learners.stacking import Stack
from skmemc._learners.typical import typical_labels


class Ensemble:
    """The logits of two or more classes.

    Only the ridge is fitted at once. The rest waits until it is read, and a learner never scores
    the nodes where it would have no weight.
    """

    def __init__(self, problem: Problem, sdp: RoughSDP) -> None:
        self.problem, self.sdp = problem, sdp
        graph, labels, tuning = problem.graph, problem.labels, problem.tuning
        if isinstance(problem.class_weight, str) and len(labels):
            # Least squares lets a class with many labels hide one with few.
            scarcity = np.bincount(labels.classes)[labels.classes] ** -0.5
            labels = labels.weighted(scarcity / scarcity.mean())
        self.is_typical = typical_labels(graph, labels)
        if with_hints := hinted(problem, sdp):
            k = problem.n_classes
            self.ridge = fit_with_hints(with_hints, labels, k, self.is_typical, tuning)
        else:
            self.ridge = Ridge.fit(sdp.embeddings, labels, self.is_typical, tuning)
        self.block_weight = block_weight(graph, self.ridge, tuning) if labels.n_classes > 1 else 0.0

    @property
    def training(self) -> Training:
        """What the learners of the second stage are fitted to."""
        problem, graph, embeddings = self.problem, self.sdp.coupling.graph, self.sdp.embeddings
        labels, k = problem.labels, problem.n_classes
        return Training(graph, embeddings, labels, k, self.ridge, problem.tuning)

    @cached_property
    def stack(self) -> Stack:
        """The second stage."""
        first = ridge_logits(self.ridge.held_out, self.problem.tuning)
        return Stack(self.training, first, self.is_typical)

    @cached_property
    def logits(self) -> np.ndarray:
        """Those of all nodes."""
        first = ridge_logits(self.ridge.scores_of(ALL), self.problem.tuning)
        if self.block_weight:
            first += self.of_block_model
        return self.stack.corrected(first, np.arange(len(first)))

    @cached_property
    def of_block_model(self) -> np.ndarray:
        """The block model's part of the first stage's logits. Read it only if it has weight."""
        return block_logits(self.problem, self.sdp, self.block_weight)

    def tested_logits(self, nodes: np.ndarray) -> np.ndarray:
        """Return the logits without the block model, of which there are no held-out ones."""
        first = ridge_logits(self.ridge.scores_of(nodes), self.problem.tuning)
        return self.stack.corrected(first, nodes)

    @property
    def evidence(self) -> float:
        """About the log Bayes factor of the ensemble against chance, or 0 if that is negative."""
        return max(self.ridge.evidence, 0) + self.stack.gain

    @property
    def conviction(self) -> float:
        """From 0 to 1, how clearly the labels show that the ensemble beats chance."""
        odds = (self.evidence / self.problem.tuning.convincing_evidence) ** 2
        return odds / (odds + 1)

    @property
    def quick_block_weight(self) -> float:
        """The block model's weight in `quick_logits`."""
        return 0 if is_large(self.problem.graph) else self.block_weight

    def quick_logits(self, nodes: np.ndarray) -> np.ndarray:
        """Return logits for a question, which on a large graph cannot wait for the block model."""
        if is_large(self.problem.graph):
            return self.tested_logits(nodes)
        return self.logits if len(nodes) == len(self.logits) else self.logits[nodes]
