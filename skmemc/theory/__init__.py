"""Formulas from the paper's analysis of the stochastic block model.

In a model of ``n`` nodes, an edge has the probability ``a / n`` inside a community and ``b / n``
between two. Functions without an argument ``r`` or ``labels`` assume two communities of equal
size. A bound that is vacuous or false for the given numbers gives a `BoundWarning`.
"""

from skmemc.theory._block_model import (
    critical_degree,
    detection_threshold,
    differential_degree_law,
    log_likelihood,
    minority_probability,
    snr,
)
from skmemc.theory._bounds import BoundWarning, cascade_sizes, minority_bounds, sample_complexity

__all__ = [
    "BoundWarning",
    "cascade_sizes",
    "critical_degree",
    "detection_threshold",
    "differential_degree_law",
    "log_likelihood",
    "minority_bounds",
    "minority_probability",
    "sample_complexity",
    "snr",
]
