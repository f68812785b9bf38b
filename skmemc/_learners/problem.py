"""What a model is fitted to."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from skmemc._learners.hints.votes import Hints
from skmemc._learners.labels import Labels
from skmemc._sdp.order import node_order
from skmemc._sdp.settings import Settings
from skmemc._tuning import Tuning
from skmemc.graph import Graph

# The text that describes each of the first communities, or None for one that has no such text.
Descriptions = tuple[str | None, ...]
# None, "balanced", or the weight of each community.
ClassWeight = str | np.ndarray | None

_SAMPLE = 1000


@dataclass(frozen=True, eq=False)
class Problem:
    """A graph, its labels, and how to fit.

    The labels' classes are communities. Those that have a label are numbered first, in the order
    of their labelled nodes' keys. `is_target` marks the nodes that have a class, if not all do.
    """

    graph: Graph
    labels: Labels
    settings: Settings
    tuning: Tuning
    names: Descriptions = ()
    is_target: np.ndarray | None = None
    class_weight: ClassWeight = None
    hints: Hints | None = None

    @property
    def n_guessed(self) -> int:
        """The number of classes if names or hints can guess them with no label, and else 0."""
        return self.hints.n_classes if self.hints and self.hints.name_a_class else len(self.names)

    @property
    def n_classes(self) -> int:
        """The number of communities that stand for a class, by a label, a name or a hint."""
        return max(self.labels.n_classes, self.n_guessed)

    def extended_to(self, graph: Graph) -> "Problem":
        """Return the problem on a graph with more nodes at its end, which are targets."""
        is_target = self.is_target
        if is_target is not None:
            is_target = np.pad(is_target, (0, graph.n_nodes - len(is_target)), constant_values=True)
        labels = replace(self.labels, n_nodes=graph.n_nodes)
        hints = self.hints and self.hints.extended_to(graph.n_nodes)
        return replace(self, graph=graph, labels=labels, is_target=is_target, hints=hints)

    @cached_property
    def targets(self) -> np.ndarray:
        """The nodes that have a class, in rising order."""
        if self.is_target is None:
            return np.arange(self.graph.n_nodes)
        return np.flatnonzero(self.is_target)

    @cached_property
    def is_open(self) -> np.ndarray:
        """A mask of the targets that have no label yet."""
        is_open = ~self.labels.is_given
        return is_open if self.is_target is None else is_open & self.is_target

    @cached_property
    def sample(self) -> np.ndarray:
        """Some random targets with no label, or labelled ones if there are no others."""
        order = node_order(self.graph)
        nodes = order[(self.is_open if self.is_open.any() else self.labels.is_given)[order]]
        return np.random.default_rng(0).choice(nodes, min(len(nodes), _SAMPLE), replace=False)
