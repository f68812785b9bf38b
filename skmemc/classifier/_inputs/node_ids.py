"""The graph is a parameter, and X holds node ids."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from skmemc._solvers import FittedModel
from skmemc.classifier._inputs.conversions import as_graph
from skmemc.graph import Graph


@dataclass(frozen=True)
class NodeIds:
    graph: Graph

    @classmethod
    def read(cls, estimator: Any, X: Any, previous: Any) -> tuple[NodeIds, np.ndarray]:
        graph = as_graph(estimator.graph)
        return cls(graph), graph.index_of(X)

    def probabilities(self, estimator: Any, X: Any, model: FittedModel) -> np.ndarray:
        return model.probabilities.take(self.graph.index_of(X), axis=0)

    def pool(self, estimator: Any, X: Any, model: FittedModel) -> tuple[FittedModel, np.ndarray]:
        return model, self.graph.index_of(X)
