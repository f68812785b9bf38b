"""The given labels as one value."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np


@dataclass(frozen=True, eq=False)
class Labels:
    """The labelled nodes in rising order, with the class and the weight of each."""

    n_nodes: int
    nodes: np.ndarray
    classes: np.ndarray
    weights: np.ndarray

    @classmethod
    def of(cls, by_node: np.ndarray) -> "Labels":
        """Read each node's class, or -1 where it has no label. Every weight is 1."""
        nodes = np.flatnonzero(by_node >= 0)
        return cls(len(by_node), nodes, by_node[nodes], np.ones(len(nodes)))

    def __len__(self) -> int:
        return len(self.nodes)

    def __getitem__(self, kept: np.ndarray) -> "Labels":
        """Return the labels that a mask, or rising positions, select."""
        return Labels(self.n_nodes, self.nodes[kept], self.classes[kept], self.weights[kept])

    @cached_property
    def n_classes(self) -> int:
        """One more than the highest class."""
        return int(self.classes.max(initial=-1)) + 1

    @cached_property
    def by_node(self) -> np.ndarray:
        """Each node's class or -1, as the kernels and the pickles have it."""
        by_node = np.full(self.n_nodes, -1, np.int32)
        by_node[self.nodes] = self.classes
        return by_node

    @cached_property
    def is_given(self) -> np.ndarray:
        """A mask of the nodes that have a label."""
        is_given = np.zeros(self.n_nodes, bool)
        is_given[self.nodes] = True
        return is_given

    def with_label(self, node: int, label: int) -> "Labels":
        """Return the labels with this one set, or with -1, taken away."""
        by_node = self.by_node.copy()
        by_node[node] = label
        return Labels.of(by_node)

    def weighted(self, weights: np.ndarray) -> "Labels":
        return replace(self, weights=weights)

    def pinned(self, probabilities: np.ndarray) -> np.ndarray:
        """Make each labelled node's row certain of its label, in place."""
        probabilities[self.nodes] = 0
        probabilities[self.nodes, self.classes] = 1
        return probabilities
