"""The three ways to give a graph, each of which ties the rows of X to nodes.

Each class has the fitted ``graph``, and:

- ``read(estimator, X, previous)``: an instance, and the node of each row that ``fit`` was given;
- ``probabilities(estimator, X, model)``: the model's probabilities for the rows at ``predict``;
- ``pool(estimator, X, model)``: a model whose graph holds all rows of X, and their nodes.
"""

from typing import Any

from skmemc.classifier._inputs.features import Features
from skmemc.classifier._inputs.links import Links
from skmemc.classifier._inputs.node_ids import NodeIds

Inputs = NodeIds | Features | Links
WAYS: dict[str, type[Inputs]] = {"ids": NodeIds, "knn": Features, "precomputed": Links}


def choose_inputs(graph: Any, affinity: Any) -> type[Inputs]:
    """Return the class that reads X for these values of the estimator's parameters."""
    if not isinstance(affinity, str) or affinity not in ("knn", "precomputed"):
        raise ValueError(f"affinity must be 'knn' or 'precomputed', got {affinity!r}.")
    if graph is None:
        return WAYS[affinity]
    if affinity == "precomputed":
        raise ValueError(
            "Give the graph one way: as graph=, with node ids in X, or as X, with "
            "affinity='precomputed'. Got both."
        )
    return NodeIds
