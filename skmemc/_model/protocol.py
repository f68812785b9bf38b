"""All that the estimator and the strategies know of a fitted model."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from skmemc._model.tables import Tables
from skmemc._model.tuning import Tuning
from skmemc._sdp.program import Program
from skmemc._sdp.settings import Settings
from skmemc.graph import Graph

# The text that describes each of the first communities, or None for one that has no such text.
Names = tuple[str | None, ...]


@dataclass(eq=False, repr=False)
class Problem:
    """What a model is fitted to.

    `labels` has each node's given community, or -1. Communities that have a label are numbered
    first, in the order of their lowest labelled node.
    """

    graph: Graph
    labels: np.ndarray
    settings: Settings
    tuning: Tuning
    names: Names = ()

    @property
    def n_communities(self) -> int:
        """The number of communities, with or without a label."""
        return self.settings.n_communities

    @cached_property
    def n_seen(self) -> int:
        """The number of communities that have a label."""
        return int(self.labels.max()) + 1

    @property
    def n_classes(self) -> int:
        """The number of communities that stand for a class, by a label or by its name."""
        return max(self.n_seen, len(self.names))

    @cached_property
    def n_labels(self) -> int:
        """The number of nodes that have a label."""
        return int(np.count_nonzero(self.labels >= 0))

    def _with_certain_labels(self, probabilities: np.ndarray) -> np.ndarray:
        known = np.flatnonzero(self.labels >= 0)
        probabilities[known] = 0
        probabilities[known, self.labels[known]] = 1
        return probabilities

    def _errors_under(self, probabilities: np.ndarray) -> float:
        return float((1 - probabilities[:, : self.n_classes or None].max(axis=1)).sum())


class ChangeEstimate(Protocol):
    """A quick estimate of the expected model change of some candidate nodes."""

    scores: np.ndarray

    def batch(
        self, scores: np.ndarray, count: int, rng: np.random.Generator
    ) -> tuple[np.ndarray, np.ndarray]:
        """Return the positions and scores of `count` candidates whose answers overlap little."""


class Model(Protocol):
    """A `Problem` with its results. `PaperModel`, `BlendedModel` and `StoredModel` are models."""

    graph: Graph
    labels: np.ndarray
    settings: Settings
    tuning: Tuning
    names: Names

    @property
    def n_communities(self) -> int: ...
    @property
    def n_classes(self) -> int: ...
    @property
    def n_seen(self) -> int: ...
    @property
    def n_labels(self) -> int: ...

    # The results, which a pickle keeps.
    @property
    def probabilities(self) -> np.ndarray:
        """Each node's probability of each community. A labelled node is certain."""

    @property
    def communities(self) -> np.ndarray:
        """Each node's likeliest community."""

    @property
    def expected_errors(self) -> float:
        """The expected number of wrongly predicted nodes."""

    @property
    def label_support(self) -> np.ndarray:
        """The probability that the other nodes give to each node's label, or NaN without one."""

    @property
    def novelty(self) -> np.ndarray:
        """Each node's probability of belonging to no class seen."""

    @property
    def reliance(self) -> dict[str, float]:
        """The share of each source of information in the predictions."""

    @property
    def converged(self) -> bool:
        """Whether the solver ended before `max_iter`."""

    # The semidefinite program.
    @property
    def program(self) -> Program:
        """The program, solved as far as the predictions need."""

    @property
    def solution(self) -> Program:
        """The program, solved to the tolerance. That may take long."""

    @property
    def known_solution(self) -> Program | None:
        """`solution` if it has been computed."""

    @property
    def warm_start(self) -> Program | None:
        """What a fit with more labels may start from."""

    @property
    def current(self) -> CurrentModel:
        """The model itself, or for one from a pickle, this release's fit to the same labels."""


class CurrentModel(Model, Protocol):
    """A model that this release fitted, and so can say what other labels would do."""

    @property
    def draft(self) -> np.ndarray:
        """`probabilities` without their calibration, which a question does not need."""

    @property
    def tables(self) -> Tables:
        """What the model may use to describe the nodes, whatever their labels."""

    def solved_again(self, labels: np.ndarray) -> CurrentModel:
        """Return the model for other labels, with the same settings and seed."""

    def estimate_change(
        self, nodes: np.ndarray, count: int, rng: np.random.Generator
    ) -> ChangeEstimate:
        """Estimate the expected change from an answer at each of `nodes`, to pick `count`."""

    def influence(self, node: int) -> np.ndarray:
        """Return what each node's label adds to the log odds of `node`'s likeliest class."""

    def coordinates(self, nodes: np.ndarray) -> np.ndarray:
        """Return a row for each of `nodes`, close together for those that the model holds alike."""
