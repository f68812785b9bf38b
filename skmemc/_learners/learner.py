"""What a learner of the second stage is given, and what it gives."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from skmemc._embedding import Embeddings
from skmemc._learners.labels import Labels
from skmemc._learners.ridge import Ridge
from skmemc._sdp.order import node_keys
from skmemc._tuning import Tuning
from skmemc.graph import Graph

N_FOLDS = 5
# So few can prove a flexible learner right only where its rule is plain, and a round must be quick.
FEW_LABELS = 60
# Stands among a learner's sources for whatever the first stage rests on.
FIRST_STAGE = "first stage"


@dataclass(frozen=True, eq=False)
class Training:
    """A graph with labels of `n_classes` classes, and the first stage's regression on them."""

    graph: Graph
    embeddings: Embeddings
    labels: Labels
    n_classes: int
    ridge: Ridge
    tuning: Tuning

    @cached_property
    def folds(self) -> np.ndarray:
        """The fold of each label. Each class is dealt evenly among them."""
        shuffled = np.argsort(node_keys(self.graph)[self.labels.nodes])
        order = shuffled[np.argsort(self.labels.classes[shuffled], kind="stable")]
        return np.argsort(order) % N_FOLDS

    @cached_property
    def class_shares(self) -> np.ndarray:
        """Each class's share of the labels, none of them 0."""
        sizes = np.bincount(self.labels.classes, minlength=self.n_classes) + 0.5
        return (sizes / sizes.sum()).astype(np.float32)


class Learner(ABC):
    """Made from a `Training`. Its logits need no particular scale, as the ensemble fits one."""

    held_out: np.ndarray  # The logits of each labelled node, from a fit that did not see its label.
    source: str  # What `reliance_` counts it as.
    prior_weight = 0.0  # What it is worth before the held-out labels have spoken.

    @abstractmethod
    def logits(self, nodes: np.ndarray) -> np.ndarray:
        """Return a row of float32 logits for each of `nodes`."""

    def shares(self, nodes: np.ndarray) -> dict[str, float]:
        """Return how those logits divide among the sources."""
        return {self.source: 1}
