"""A model of their own for hubs whose labels mislead about the other nodes."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from skmemc._kernels.softmax import exact_softmax
from skmemc._learners.calibration import inverse_temperature
from skmemc._learners.ensemble import Ensemble
from skmemc._learners.ridge import Ridge, ridge_logits
from skmemc._learners.smoothing import smoothed
from skmemc._learners.stacking import Stack


class Hubs:
    """The nodes above a `cut` by degree, predicted mainly from their own labels.

    `others` is the problem without those labels, and `classes_of_others` its classes' numbers here.
    """

    def __init__(self, whole: Ensemble, cut: tuple[float, float]) -> None:
        problem, graph = whole.problem, whole.sdp.coupling.graph
        self._problem, self._whole, self.cut = problem, whole, cut
        self.is_hub = graph.degrees > np.sqrt(np.prod(cut))
        self.is_labelled_hub = self.is_hub[problem.labels.nodes]
        below = problem.labels[~self.is_labelled_hub]
        # The communities that other nodes show, numbered as `Problem` asks, then the named.
        kept = np.append(below.classes, np.arange(problem.n_guessed))
        self.classes_of_others = kept = kept[np.sort(np.unique(kept, return_index=True)[1])]
        numbers = np.full(problem.n_classes, -1, np.int32)
        numbers[kept] = np.arange(len(kept))
        self.others = replace(
            problem,
            labels=replace(below, classes=numbers[below.classes]),
            settings=replace(problem.settings, n_communities=len(kept)),
            names=problem.names and tuple(problem.names[community] for community in kept),
            class_weight=None,
            hints=problem.hints and problem.hints.renumbered(numbers),
        )

    @cached_property
    def ridge(self) -> Ridge:
        """The fewer labels the hubs have, the more they borrow from the others."""
        whole, is_hub = self._whole.ridge, self.is_labelled_hub
        labels = self._problem.labels.weighted(np.where(is_hub, 1, 1 / max(is_hub.sum(), 1)))
        return Ridge.solve(
            whole.embeddings,
            labels.nodes,
            whole.responses,
            whole.variances,
            labels.weights,
            whole.mean,
        )

    def merged(self, of_others: np.ndarray, nodes: np.ndarray) -> np.ndarray:
        """Return the probabilities of `nodes`, given those that the model of `others` gives."""
        beliefs = np.zeros((len(nodes), self._problem.n_classes))
        beliefs[:, self.classes_of_others] = of_others
        is_hub = self.is_hub[nodes]
        beliefs[is_hub] = self._beliefs[np.cumsum(self.is_hub)[nodes[is_hub]] - 1]
        return smoothed(beliefs)

    def merged_held_out(self, of_others: np.ndarray) -> np.ndarray:
        """Return held-out probabilities of all labelled nodes, given those of the others."""
        beliefs = exact_softmax(self._stack.held_out) * self.is_labelled_hub[:, None]
        beliefs[np.ix_(~self.is_labelled_hub, self.classes_of_others)] = of_others
        return beliefs

    @cached_property
    def _stack(self) -> Stack:
        """The second stage learns from all labels, and the hubs' own decide what it is worth."""
        first = ridge_logits(self.ridge.held_out, self._problem.tuning)
        training = replace(self._whole.training, ridge=self.ridge)
        return Stack(training, first, self.is_labelled_hub)

    @cached_property
    def _beliefs(self) -> np.ndarray:
        """As confident as the hubs' labels are told from each other, by the rule of succession."""
        hits = (self._stack.held_out.argmax(axis=1) == self._problem.labels.classes)[
            self.is_labelled_hub
        ]
        logits = ridge_logits(self.ridge.scores_of(self.is_hub), self._problem.tuning)
        logits = self._stack.corrected(logits, np.flatnonzero(self.is_hub))
        factor = inverse_temperature(logits, (hits.sum() + 0.5) / (len(hits) + 2))
        return exact_softmax(np.float32(factor) * logits)
