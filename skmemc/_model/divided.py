"""The default model where the hubs' labels mislead about the other nodes."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from skmemc._kernels.softmax import exact_softmax
from skmemc._model.blend import linear_logits, with_slip
from skmemc._model.blended import BlendedModel
from skmemc._model.calibration import boldness
from skmemc._model.influence import linear_influence
from skmemc._model.linear import LinearOpinion
from skmemc._model.protocol import ChangeEstimate
from skmemc._model.random_share import WithRandomShare
from skmemc._sdp.program import Program

_FAINT = 1e-3


class DividedModel(BlendedModel):
    """Predicts ordinary nodes from their own labels alone, and hubs mainly from theirs."""

    def __init__(self, whole: BlendedModel, cut: tuple[float, float]) -> None:
        graph, labels, settings, tuning = whole.graph, whole.labels, whole.settings, whole.tuning
        super().__init__(graph, labels, settings, tuning, whole.names, unnamed=whole.unnamed)
        self._cut = cut
        self.is_hub = is_hub = self.coupling.graph.degrees > np.sqrt(np.prod(cut))
        # The communities that ordinary nodes show, numbered as `Problem` asks, then the named.
        below = labels[(labels >= 0) & ~is_hub]
        kept = np.append(below, np.arange(len(self.names)))
        self._kept = kept[np.sort(np.unique(kept, return_index=True)[1])]
        numbers = np.full(self.n_classes + 1, -1, np.int32)
        numbers[self._kept] = np.arange(len(self._kept))
        self._ordinary = BlendedModel(
            graph,
            np.where(is_hub, -1, numbers[labels]),
            replace(settings, n_communities=len(self._kept)),
            tuning,
            self.names and tuple(self.names[community] for community in self._kept),
            whole.warm,
        )

    @property
    def warm_start(self) -> Program | None:
        return self._ordinary.warm_start

    def _draft_of(self, nodes: np.ndarray | slice) -> np.ndarray:
        return self._joined(self._ordinary.draft_of_seen)[nodes]

    @cached_property
    def reliance(self) -> dict[str, float]:
        return self._ordinary.reliance

    @property
    def label_support(self) -> np.ndarray:
        support, hubs = self._ordinary.label_support, self._of_hubs
        beliefs = with_slip(exact_softmax(linear_logits(hubs.held_out, self.tuning)))
        own = beliefs[np.arange(len(beliefs)), self.labels[hubs.nodes]]
        support[hubs.nodes] = np.where(self.is_hub[hubs.nodes], own, support[hubs.nodes])
        return support

    def solved_again(self, labels: np.ndarray) -> "DividedModel":
        return DividedModel(super().solved_again(labels), self._cut)

    def estimate_change(
        self, nodes: np.ndarray, count: int, rng: np.random.Generator
    ) -> ChangeEstimate:
        """Ask about hubs only while they have far less than their share of the labels."""
        share = self.is_hub[self.linear.nodes].mean()
        about_hubs = share < self.tuning.hub_questions * self.is_hub.mean()
        worth = np.where(self.is_hub == about_hubs, 1, _FAINT)
        model = self if about_hubs else self._ordinary
        linear = self._of_hubs if about_hubs else self._ordinary.linear
        estimate = model.change_among(nodes, count, rng, linear, worth)
        # Only answers from between the two sides can show where the hubs begin.
        degrees = self.coupling.graph.degrees[nodes]
        between = np.flatnonzero((degrees > self._cut[0]) & (degrees < self._cut[1]))
        share = min(self.tuning.cut_questions * len(between) / len(nodes), 0.5)
        return WithRandomShare(estimate, between, share, count, rng)

    def influence(self, node: int) -> np.ndarray:
        if not self.is_hub[node]:
            return self._ordinary.influence(node)
        influence, label = np.zeros(len(self.labels)), self._likeliest_class(node)
        influence[self.linear.nodes] = linear_influence(self._of_hubs, node, label, self.tuning)
        return influence

    def _of_seen(self) -> np.ndarray:
        return self._joined(self._ordinary._of_seen())

    def _joined(self, ordinary: np.ndarray) -> np.ndarray:
        beliefs = np.zeros((len(ordinary), self.n_classes))
        beliefs[:, self._kept] = ordinary
        beliefs[self.is_hub] = self._hub_beliefs
        return with_slip(beliefs)

    @cached_property
    def _of_hubs(self) -> LinearOpinion:
        whole = self.linear
        is_hub = self.is_hub[whole.nodes]
        # The fewer labels the hubs have, the more they borrow.
        precision = np.where(is_hub, 1, 1 / max(is_hub.sum(), 1))
        return LinearOpinion.solve(
            whole.tables, whole.nodes, whole.targets, whole.weights, precision
        )

    @cached_property
    def _hub_beliefs(self) -> np.ndarray:
        """As bold as the hubs' labels are told from each other, by the rule of succession."""
        hubs = self._of_hubs
        scores = hubs.scores_of(self.is_hub)
        hits = (hubs.held_out.argmax(axis=1) == self.labels[hubs.nodes])[self.is_hub[hubs.nodes]]
        logits = linear_logits(scores, self.tuning)
        factor = boldness(logits, (hits.sum() + 0.5) / (len(hits) + 2))
        return exact_softmax(np.float32(factor) * logits)
