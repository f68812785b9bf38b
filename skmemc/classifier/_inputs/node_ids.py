"""The graph is a parameter, and X holds node ids."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from skmemc._solvers import FittedModel
from skmemc.classifier._inputs.conversions import are_same, as_graph
from skmemc.graph import Graph


@dataclass(frozen=True)
class NodeIds:
    graph: Graph

    @classmethod
    def read(cls, estimator: Any, X: Any, previous: Any) -> tuple[NodeIds, np.ndarray]:
        graph = as_graph(estimator.graph)
        # After unpickling, a matrix is converted anew. A warm start needs the fitted Graph.
        is_converted = graph is not estimator.graph and isinstance(previous, cls)
        if is_converted and graph is not previous.graph and are_same(graph, previous.graph):
            graph = previous.graph
        return cls(graph), graph.index_of(X)

    def probabilities(self, estimator: Any, X: Any, model: FittedModel) -> np.ndarray:
        return model.probabilities.take(self.graph.index_of(X), axis=0)

    def pool(self, estimator: Any, X: Any, model: FittedModel) -> tuple[FittedModel, np.ndarray]:
        return model, self.graph.index_of(X)
