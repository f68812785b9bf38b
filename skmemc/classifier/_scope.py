"""The parameters ``targets`` and ``class_weight``: which nodes count, and how much."""

from collections.abc import Collection, Mapping
from numbers import Real
from typing import Any

import numpy as np

from skmemc._learners.labels import Labels
from skmemc._learners.problem import ClassWeight
from skmemc._messages import InputError, Option, parts_of, warn
from skmemc._names.names import Names
from skmemc._tables.tensors import untensored
from skmemc.graph import Graph

_TARGETS, _CLASS_WEIGHT = Option("targets"), Option("class_weight")


def target_mask(targets: Any, names: Names, labels: Labels, graph: Graph) -> np.ndarray | None:
    """Return a mask of the nodes that have a class, or None if all have."""
    if targets is None:
        return None
    if isinstance(targets, str) and graph.sides:
        targets = names.keys[graph.side_rows(targets)]
    if isinstance(targets, str | bytes | Mapping) or not isinstance(targets, Collection):
        raise InputError(
            _TARGETS,
            f" must be a list of node ids, or a side of a two-mode network, got {targets!r:.80}.",
        )
    if len(targets) == 0:
        raise InputError(_TARGETS, " is empty. List the nodes that have a class, or leave it out.")
    ids = untensored(targets) if hasattr(targets, "__array__") else list(targets)
    if all(isinstance(each, bool | np.bool_) for each in ids):
        raise InputError(_TARGETS, " must hold node ids, not booleans: pass graph.nodes[mask].")
    is_target = np.zeros(labels.n_nodes, bool)
    try:
        is_target[names.rows_of(ids)] = True
    except ValueError as error:
        raise InputError(_TARGETS, " must be nodes of the graph. ", *parts_of(error)) from None
    if len(outside := labels.nodes[~is_target[labels.nodes]]):
        raise InputError(
            f"Node {names.keys[outside[:1]].tolist()[0]!r} has a label, but is not among ",
            _TARGETS,
            f" ({len(outside):,} of the {len(labels):,} labelled nodes are not).",
        )
    return is_target


def read_class_weight(class_weight: Any, classes: list[Any]) -> ClassWeight:
    """Return "balanced", None, or the weight of each of `classes`.

    A dict may name classes that have no label yet, as it must at the start of a loop.
    """
    if class_weight is None or (isinstance(class_weight, str) and class_weight == "balanced"):
        return class_weight
    if not isinstance(class_weight, Mapping):
        wanted = ' must be None, "balanced" or a dict from each class to its weight'
        raise InputError(_CLASS_WEIGHT, f"{wanted}, got {class_weight!r:.80}.")
    for label, weight in class_weight.items():
        if not isinstance(weight, Real) or not 0 <= float(weight) < np.inf:
            raise InputError(_CLASS_WEIGHT, f" gives {label!r} {weight!r:.80}, which is no weight.")
    unknown = [label for label in class_weight if label not in classes]
    if len(classes) > 1 and unknown and len(unknown) == len(class_weight):
        warn(_CLASS_WEIGHT, f" names {unknown!r:.200}, but the classes are {classes!r:.200}.")
    weights = np.array([class_weight.get(label, 1) for label in classes], float)
    if len(weights) > 1 and not weights.any():
        raise InputError(_CLASS_WEIGHT, " gives every class a weight of 0.")
    return weights / (weights.max(initial=0) or 1)
