"""Between the user's classes and the model's communities."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from skmemc._solvers import FittedModel
from skmemc.graph import Graph
from skmemc.graph._labels import Labels


def number_communities(
    graph: Graph, nodes: np.ndarray, labels: Labels
) -> tuple[np.ndarray, np.ndarray]:
    """Return the community of each node or -1, and the community of each class.

    Communities are numbered in the order of their lowest labelled node, so that neither the names
    of the classes nor the order of the rows can change the result.
    """
    nodes, codes = nodes[labels.rows], labels.codes
    lowest = np.full(len(labels.classes), graph.n_nodes)
    np.minimum.at(lowest, codes, nodes)
    community_of_class = np.argsort(np.argsort(lowest))
    given = community_of_class[codes]
    communities = np.full(graph.n_nodes, -1, np.int32)
    communities[nodes] = given

    clashes = nodes[communities[nodes] != given]
    if len(clashes):
        first, second = labels.classes[np.unique(codes[nodes == clashes[0]])[:2]].tolist()
        raise ValueError(
            f"Node {graph.nodes[clashes[0]].tolist()[0]!r} has two different labels, "
            f"{first!r} and {second!r}."
        )
    return communities, community_of_class


@dataclass(frozen=True)
class ClassView:
    """A model seen through the user's classes. Whatever has a row for each node is lazy."""

    model: FittedModel
    classes: np.ndarray
    community_of_class: np.ndarray
    missing_label: Any

    def distributions(self, probabilities: np.ndarray) -> np.ndarray:
        """Turn rows of Phi into probabilities of the classes seen."""
        seen = probabilities.take(self.community_of_class, axis=1)
        return seen / probabilities[:, : len(self.classes)].sum(axis=1, keepdims=True)

    def likeliest(self, distributions: np.ndarray) -> np.ndarray:
        if len(self.classes) == 0:
            return np.full(len(distributions), self.missing_label)
        return self.classes[distributions.argmax(axis=1)]

    def to_frame(self) -> pd.DataFrame:
        ids = pd.Index(self.model.graph.nodes[:, 0], name="node", tupleize_cols=False, copy=True)
        frame = pd.DataFrame(
            {"label": None, "probability": np.nan, "given": self.model.labels >= 0}, index=ids
        )
        if len(self.classes):
            distributions = self.distributions(self.model.probabilities)
            frame["label"] = self.likeliest(distributions)
            frame["probability"] = distributions.max(axis=1)
        return frame

    @cached_property
    def label_distributions(self) -> np.ndarray:
        return self.distributions(self.model.probabilities)

    @cached_property
    def transduction(self) -> np.ndarray:
        return self.likeliest(self.distributions(self.model.probabilities))

    @cached_property
    def communities(self) -> np.ndarray:
        return np.argsort(self.order)[self.model.communities]

    @cached_property
    def embedding(self) -> np.ndarray:
        """A copy, because the model works out its objective and duality gap from its own."""
        return self.model.embedding.copy()

    @property
    def order(self) -> np.ndarray:
        """The model's communities in the order that users see: the classes, then the rest."""
        unseen = np.arange(len(self.classes), self.model.n_communities)
        return np.concatenate([self.community_of_class, unseen])
