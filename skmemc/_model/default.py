"""The default model: the ensemble's logits as probabilities of all communities."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from skmemc._embedding import Embeddings, sources_of
from skmemc._kernels.softmax import exact_softmax
from skmemc._learners.block_model import all_communities
from skmemc._learners.calibration import calibrated, uncalibrated
from skmemc._learners.ensemble import Ensemble
from skmemc._learners.hints.columns import Hinted, hinted
from skmemc._learners.labels import Labels
from skmemc._learners.problem import Problem
from skmemc._learners.ridge import Ridge
from skmemc._learners.rough_sdp import RoughSDP
from skmemc._learners.smoothing import SMOOTHING, smoothed
from skmemc._model.hub_cut import hub_cut
from skmemc._model.hubs import Hubs
from skmemc._model.influence import ridge_influence, source_influence
from skmemc._model.model import CurrentModel
from skmemc._model.novelty import novelty
from skmemc._model.reliance import reliance
from skmemc._sdp.program import SDP


class DefaultModel(CurrentModel):
    """The model of ``refine=True``. `Model` describes its members.

    It has an `ensemble` once there are two classes. Where the labels of the best-connected nodes
    mislead, those nodes get a model of their own, `hubs`, and the ensemble sees only the others'.
    """

    def __init__(self, problem: Problem, warm: SDP | None = None) -> None:
        super().__init__(problem)
        self.rough = RoughSDP(problem, warm)
        self.known_solution: SDP | None = None
        self.hubs: Hubs | None = None
        if self.n_classes < 2:
            return
        self.ensemble = whole = Ensemble(problem, self.rough)
        self._ridge = whole.ridge
        graph = self.rough.coupling.graph
        if self.n_seen > 1 and (cut := hub_cut(whole.ridge, graph, self.tuning)):
            self.hubs = Hubs(whole, cut)
            self.ensemble = Ensemble(self.hubs.others, RoughSDP(self.hubs.others, warm))

    @property
    def sdp(self) -> "_LazySolution":
        return _LazySolution(self)

    @cached_property
    def probabilities(self) -> np.ndarray:
        return self.labels.pinned(self._with_unseen(self._of_classes(), self._existence))

    @cached_property
    def uncalibrated(self) -> np.ndarray:
        if self.n_classes < 2:
            return self.probabilities
        of_classes = self.uncalibrated_of(np.arange(self.graph.n_nodes))
        return self.labels.pinned(self._with_unseen(of_classes, self._existence))

    def uncalibrated_of(self, nodes: np.ndarray) -> np.ndarray:
        """Return quick probabilities of the two or more classes."""
        beliefs = uncalibrated(self.ensemble, nodes)
        return self.hubs.merged(beliefs, nodes) if self.hubs else beliefs

    @cached_property
    def communities(self) -> np.ndarray:
        """Each node's likeliest community, if all the communities exist."""
        beliefs = self.labels.pinned(self._with_unseen(self._of_classes(), 1))
        return self.weighted(beliefs).argmax(axis=1)

    @property
    def converged(self) -> bool:
        return self.rough.converged

    @cached_property
    def novelty(self) -> np.ndarray:
        if self.n_seen == 0:
            return np.ones(self.graph.n_nodes)
        return novelty(self.embeddings, self._variances, self.problem)

    @cached_property
    def reliance(self) -> dict[str, float]:
        none = dict.fromkeys(sources_of(self.graph), 0.0)
        if self.n_classes < 2:
            return none
        if self.n_labels:
            return reliance(self.ensemble)
        hints = self.problem.hints
        return none | {"hints" if hints and hints.name_a_class else "names": 1.0}

    @property
    def held_out(self) -> np.ndarray:
        if self.n_classes < 2 or self.n_labels == 0:
            return self._with_unseen(self._of_classes(), self._existence)[self.labels.nodes]
        beliefs = exact_softmax(self.ensemble.stack.held_out)
        return smoothed(self.hubs.merged_held_out(beliefs) if self.hubs else beliefs)

    @property
    def hinted(self) -> Hinted | None:
        return hinted(self.problem, self.rough)

    @property
    def embeddings(self) -> Embeddings:
        return (self.hinted or self.rough).embeddings

    def solved_again(self, labels: Labels) -> "DefaultModel":
        quiet = replace(self.settings, verbose=False)
        return DefaultModel(replace(self.problem, labels=labels, settings=quiet))

    def influence(self, node: int) -> np.ndarray:
        if self.n_classes < 2 or self.n_labels == 0:
            return np.zeros(self.graph.n_nodes)
        return ridge_influence(*self._ridge_and_label(node), node, self.tuning)

    def influence_of_hints(self, node: int) -> float:
        if self.n_classes < 2 or self.problem.hints is None:
            return 0
        return source_influence(*self._ridge_and_label(node), node, "hints", self.tuning)

    def _ridge_and_label(self, node: int) -> tuple[Ridge, int]:
        """Return the ridge that predicts the node, and the node's likeliest class in it."""
        beliefs = self.weighted(self.probabilities[[node]])[0, : self.n_classes]
        if self.hubs and self.hubs.is_hub[node]:
            return self.hubs.ridge, int(beliefs.argmax())
        label = int(beliefs[self.hubs.classes_of_others if self.hubs else slice(None)].argmax())
        return self.ensemble.ridge, label

    def coordinates(self, nodes: np.ndarray) -> np.ndarray:
        return self.embeddings.values[nodes, :-1] * np.sqrt(self._variances[:-1], dtype=np.float32)

    @property
    def _variances(self) -> np.ndarray:
        return self._ridge.variances if self.n_seen > 1 else self.embeddings.prior

    def _of_classes(self) -> np.ndarray:
        """Return calibrated probabilities of the classes, or with fewer than two, of all."""
        if self.n_classes < 2:
            return smoothed(all_communities(self.rough.of_seen, self.labels, self.tuning))
        beliefs = calibrated(self.ensemble)
        return self.hubs.merged(beliefs, np.arange(len(beliefs))) if self.hubs else beliefs

    @property
    def _existence(self) -> float:
        """The chance that the communities with no label exist at all."""
        labels_each = self.n_labels / self.n_communities
        return 1 / (1 + (labels_each / self.tuning.labels_to_doubt) ** 4)

    @cached_property
    def _unseen(self) -> np.ndarray:
        return all_communities(self.rough.of_all, self.labels, self.tuning)[:, self.n_classes :]

    def _with_unseen(self, beliefs: np.ndarray, existence: float) -> np.ndarray:
        if beliefs.shape[1] == self.n_communities:
            return beliefs
        unseen = existence * (1 - SMOOTHING) * self._unseen
        return np.hstack([beliefs * (1 - unseen.sum(axis=1, keepdims=True)), unseen])


class _LazySolution:
    """The default model's `SDPSolution`. No prediction needs the SDP solved to the tolerance."""

    def __init__(self, model: DefaultModel) -> None:
        self._model = model

    @property
    def known_solution(self) -> SDP | None:
        return self._model.known_solution

    @property
    def program(self) -> SDP:
        return self._model.rough.of_seen

    @property
    def solution(self) -> SDP:
        model = self._model
        model.known_solution = model.known_solution or model.rough.finished(model.communities)
        return model.known_solution

    @property
    def warm_start(self) -> SDP | None:
        """The rough solution if a question needs it, so that no reading changes a later fit."""
        model = self._model
        is_needed = model.n_classes > 1 and model.ensemble.quick_block_weight
        return model.ensemble.sdp.of_seen if is_needed else None
