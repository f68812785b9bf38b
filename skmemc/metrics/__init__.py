"""Metrics for predicted labels, for the effect of one answer, and for learning curves.

A labelling has a label for every node, in the order of ``graph.nodes``. A Series whose index
holds the nodes' names is matched by them. Labels may be of any type, and -1 is one like any other.
"""

from skmemc.metrics._curves import area_under_learning_curve, labels_needed
from skmemc.metrics._errors import (
    Cascade,
    cascade,
    differential_degree,
    error_type_scorer,
    error_types,
    has_majority,
)
from skmemc.metrics._matching import matched_accuracy, overlap

__all__ = [
    "Cascade",
    "area_under_learning_curve",
    "cascade",
    "differential_degree",
    "error_type_scorer",
    "error_types",
    "has_majority",
    "labels_needed",
    "matched_accuracy",
    "overlap",
]
