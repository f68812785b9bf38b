"""All that the estimator and the strategies know of a fitted model."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from skmemc._embedding import Embeddings
from skmemc._learners.accuracy import accuracy_interval
from skmemc._learners.hints.columns import Hinted
from skmemc._learners.labels import Labels
from skmemc._learners.problem import Problem
from skmemc._model.class_weights import class_weights, reweighted
from skmemc._sdp.program import SDP


class SDPSolution(Protocol):
    """The semidefinite program behind the attributes that the paper defines."""

    @property
    def program(self) -> SDP:
        """Solved as far as the predictions need."""

    @property
    def solution(self) -> SDP:
        """Solved to the tolerance. That may take long."""

    @property
    def known_solution(self) -> SDP | None:
        """`solution` if it has been computed."""

    @property
    def warm_start(self) -> SDP | None:
        """What a fit with more labels may start from."""


@dataclass(frozen=True)
class Solved:
    """An `SDPSolution` that is complete."""

    program: SDP

    @property
    def solution(self) -> SDP:
        return self.program

    known_solution = warm_start = solution


class Model(ABC):
    """A `Problem` with the results that a pickle keeps."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.graph, self.labels = problem.graph, problem.labels
        self.settings, self.tuning = problem.settings, problem.tuning
        self.n_labels = len(problem.labels)
        self.n_seen = problem.labels.n_classes  # Communities that have a label.
        self.n_classes = problem.n_classes  # Those that have a label, a name or a hint.
        self.n_communities = problem.settings.n_communities

    @property
    def targets(self) -> np.ndarray:
        """The nodes that have a class, in rising order."""
        return self.problem.targets

    @property
    @abstractmethod
    def sdp(self) -> SDPSolution:
        """The SDP with these labels pinned."""

    @property
    @abstractmethod
    def probabilities(self) -> np.ndarray:
        """Each node's probability of each community, without class weights. A label is certain."""

    @property
    def accuracy_interval(self) -> tuple[float, float]:
        """Bounds on the share of all targets that is right, the labelled ones included."""
        n_targets, n_open = len(self.targets), len(self.targets) - self.n_labels
        bounds = np.array([0.0, 1.0])  # The paper's probabilities are not calibrated.
        if self.settings.refine:
            accuracy = 1 - self.expected_errors / max(n_open, 1)
            bounds = accuracy_interval(accuracy, self.labels, n_open, self.tuning)
        low, high = 1 - (1 - bounds) * n_open / n_targets
        return float(low), float(high)

    def weighted(self, probabilities: np.ndarray) -> np.ndarray:
        """Apply the class weights, if there are any, to rows of probabilities."""
        if self.problem.class_weight is None:
            return probabilities
        return reweighted(probabilities, self._class_weights)

    @cached_property
    def _class_weights(self) -> np.ndarray:
        return class_weights(self.problem, self.probabilities[self.targets])

    @cached_property
    def of_targets(self) -> np.ndarray:
        """`probabilities`, with NaN for the nodes that have no class."""
        is_target = self.problem.is_target
        if is_target is None:
            return self.probabilities
        return np.where(is_target[:, None], self.probabilities, np.nan)

    @property
    @abstractmethod
    def communities(self) -> np.ndarray:
        """Each node's likeliest community."""

    @property
    @abstractmethod
    def expected_errors(self) -> float:
        """The expected number of wrongly predicted targets."""

    @property
    @abstractmethod
    def label_support(self) -> np.ndarray:
        """The probability that the other nodes give to each node's label, or NaN without one."""

    @property
    @abstractmethod
    def novelty(self) -> np.ndarray:
        """Each node's probability of belonging to no class seen."""

    @property
    @abstractmethod
    def reliance(self) -> dict[str, float]:
        """The share of each source of information in the predictions."""

    @property
    @abstractmethod
    def converged(self) -> bool:
        """Whether the solver ended before `max_iter`."""

    @property
    @abstractmethod
    def current(self) -> CurrentModel:
        """The model itself, or for one from a pickle, this release's fit to the same labels."""


class CurrentModel(Model):
    """A model that this release fitted, and so can say what other labels would do."""

    @property
    def current(self) -> CurrentModel:
        return self

    @property
    @abstractmethod
    def uncalibrated(self) -> np.ndarray:
        """`probabilities` without their calibration, which a question does not need."""

    @cached_property
    def expected_errors(self) -> float:
        chosen = self.weighted(self.probabilities)[:, : self.n_classes or None].argmax(axis=1)
        nodes = np.flatnonzero(self.problem.is_open)
        return float((1 - self.probabilities[nodes, chosen[nodes]]).sum())

    @property
    @abstractmethod
    def held_out(self) -> np.ndarray:
        """For each of the labelled nodes, the probabilities that the other nodes give it."""

    @property
    def label_support(self) -> np.ndarray:
        labels, support = self.labels, np.full(self.graph.n_nodes, np.nan)
        support[labels.nodes] = self.held_out[np.arange(len(labels)), labels.classes]
        return support

    @property
    @abstractmethod
    def embeddings(self) -> Embeddings:
        """What the model may use to describe the nodes, whatever their labels."""

    @property
    def hinted(self) -> Hinted | None:
        """The hints among those embeddings, if it has any."""
        return None

    @abstractmethod
    def solved_again(self, labels: Labels) -> CurrentModel:
        """Return the model for other labels, with the same settings and seed."""

    @abstractmethod
    def influence(self, node: int) -> np.ndarray:
        """Return what each node's label adds to the log odds of `node`'s likeliest class."""

    def influence_of_hints(self, node: int) -> float:
        """Return what the hints add to those log odds."""
        return 0

    @abstractmethod
    def coordinates(self, nodes: np.ndarray) -> np.ndarray:
        """Return a row for each of `nodes`, close together for those that the model holds alike."""


def over_classes_seen(probabilities: np.ndarray, n_seen: int) -> np.ndarray:
    """Return the probabilities given that every node belongs to a community that has a label."""
    if n_seen in (0, probabilities.shape[1]):
        return probabilities
    seen = probabilities[:, :n_seen]
    return seen / seen.sum(axis=1, keepdims=True)
