"""The paper's analysis of errors: majority nodes, error types and cascades."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse.csgraph import shortest_path

from skmemc.graph import Graph
from skmemc.metrics._labellings import encode_labellings


def differential_degree(graph: Any, labels: ArrayLike) -> NDArray[np.float64]:
    """Count each node's neighbours that share its label, less those that do not.

    Parameters
    ----------
    graph : Graph, or anything that Graph takes
        An edge counts by its weight over the mean weight.
    labels : array-like of shape (n_nodes,)
        A label for every node.

    Returns
    -------
    ndarray of shape (n_nodes,)

    Examples
    --------
    >>> from skmemc.metrics import differential_degree
    >>> path = [[0, 1, 0], [1, 0, 1], [0, 1, 0]]
    >>> differential_degree(path, ["a", "a", "b"]).tolist()
    [1.0, 0.0, -1.0]
    """
    graph = Graph(graph)
    (codes,) = encode_labellings(graph, labels=labels)
    edges = graph.adjacency.tocoo()
    signed = np.where(codes[edges.row] == codes[edges.col], edges.data, -edges.data)
    degree = np.bincount(edges.row, signed, graph.n_nodes).astype(np.float64)
    # Weights are float32: without this, rounding would decide whether a tie is a majority.
    degree[np.abs(degree) < 1e-7 * graph.degrees] = 0
    return degree


def has_majority(graph: Any, labels: ArrayLike) -> NDArray[np.bool_]:
    """Tell which nodes have more neighbours with their own label than with another.

    Parameters
    ----------
    graph : Graph, or anything that Graph takes
    labels : array-like of shape (n_nodes,)

    Returns
    -------
    ndarray of bool, of shape (n_nodes,)
        True for the paper's majority nodes. Ties and isolated nodes are minority nodes.
    """
    return differential_degree(graph, labels) > 0


def error_types(graph: Any, y_true: ArrayLike, y_pred: ArrayLike) -> NDArray[np.int_]:
    """Classify each wrong prediction by whether the node's neighbours could correct it.

    Parameters
    ----------
    graph : Graph, or anything that Graph takes
    y_true, y_pred : array-like of shape (n_nodes,)

    Returns
    -------
    ndarray of shape (n_nodes,)
        0 for a right label, 1 for an error at a node most of whose neighbours share its true
        label, and 2 for any other error. These are the paper's types 1 and 2.

    Examples
    --------
    >>> from skmemc.metrics import error_types
    >>> path = [[0, 1, 0], [1, 0, 1], [0, 1, 0]]
    >>> error_types(path, ["a", "a", "b"], ["b", "a", "a"]).tolist()
    [1, 0, 2]
    """
    graph = Graph(graph)
    true, predicted = encode_labellings(graph, y_true=y_true, y_pred=y_pred)
    return np.where(true == predicted, 0, np.where(has_majority(graph, true), 1, 2))


def error_type_scorer(estimator: Any, X: ArrayLike, y: ArrayLike) -> dict[str, float]:
    """Score a fitted classifier by its errors of each type, for ``compare_strategies``.

    Parameters
    ----------
    estimator : fitted SemiSupervisedSDPClassifier
    X : array-like
        All nodes of the graph, in order.
    y : array-like of shape (n_nodes,)
        Their true labels.

    Returns
    -------
    dict
        As shares of all nodes: ``"type_1"`` and ``"type_2"`` errors, and ``"minority"``
        nodes, which are the errors that the paper's optimal learner starts with.
    """
    graph = estimator.graph_
    if estimator.graph is not None and (np.diff(graph.index_of(X)) != 1).any():
        raise ValueError("X must hold all nodes in the graph's order, as graph.nodes does.")
    types = error_types(graph, y, estimator.predict(X))
    return {
        "type_1": float(np.mean(types == 1)),
        "type_2": float(np.mean(types == 2)),
        "minority": float(np.mean(~has_majority(graph, y))),
    }


class Cascade(NamedTuple):
    """The label changes that spread along edges from one answer."""

    size: int
    """How many nodes changed, apart from the one that was asked."""
    depth: int
    """The most steps from the asked node to one of them. The paper's cascades have 2 or more."""


def cascade(graph: Any, node: Any, before: ArrayLike, after: ArrayLike) -> Cascade:
    """Measure how far the changes of label spread after the answer about one node.

    The cascade is the changed nodes that are connected to the asked node through other changed
    nodes. It is empty if the answer confirms the prediction.

    Parameters
    ----------
    graph : Graph, or anything that Graph takes
    node : node id
        The node that was asked.
    before, after : array-like of shape (n_nodes,)
        The predicted labels without the answer and with it.

    Returns
    -------
    Cascade

    Examples
    --------
    >>> from skmemc.metrics import cascade
    >>> path = [[0, 1, 0], [1, 0, 1], [0, 1, 0]]
    >>> cascade(path, 0, ["a", "a", "a"], ["b", "b", "b"])
    Cascade(size=2, depth=2)
    """
    graph = Graph(graph)
    old, new = encode_labellings(graph, before=before, after=after)
    (row,) = graph.index_of([node])
    if old[row] == new[row]:
        return Cascade(0, 0)
    changed = np.flatnonzero(old != new)
    among_changed = graph.adjacency[changed][:, changed]
    steps = shortest_path(among_changed, unweighted=True, indices=np.searchsorted(changed, row))
    reached = steps[np.isfinite(steps)]
    return Cascade(len(reached) - 1, int(reached.max()))
