"""Summaries of a learning curve."""

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.integrate import trapezoid


def area_under_learning_curve(n_labels: ArrayLike, scores: ArrayLike) -> float:
    """Compute a learning curve's mean score: its area divided by its range of label counts.

    Parameters
    ----------
    n_labels, scores : array-like of shape (n_points,)
        The points of one run, in any order.

    Examples
    --------
    >>> from skmemc.metrics import area_under_learning_curve
    >>> area_under_learning_curve([0, 10, 40], [0.5, 1.0, 1.0])
    0.9375
    """
    counts, heights = _curve(n_labels, scores)
    if len(counts) == 1:
        return float(heights[0])
    return float(trapezoid(heights, counts) / (counts[-1] - counts[0]))


def labels_needed(n_labels: ArrayLike, scores: ArrayLike, target: float) -> float:
    """Find the fewest labels at which one learning curve reaches a score.

    Parameters
    ----------
    n_labels, scores : array-like of shape (n_points,)
        The points of one run, in any order.
    target : float

    Returns
    -------
    float
        Infinity if it never does, so that a mean over runs cannot hide a failure.

    Examples
    --------
    >>> from skmemc.metrics import labels_needed
    >>> labels_needed([0, 10, 40], [0.5, 0.92, 1.0], target=0.9)
    10.0
    """
    counts, heights = _curve(n_labels, scores)
    return float(counts[heights >= target].min(initial=np.inf))


def _curve(n_labels: ArrayLike, scores: ArrayLike) -> tuple[NDArray, NDArray]:
    """Check the points of one run, and sort them."""
    counts, heights = np.asarray(n_labels, dtype=float), np.asarray(scores, dtype=float)
    if counts.ndim != 1 or counts.shape != heights.shape or not counts.size:
        raise ValueError(
            "n_labels and scores must be 1-D, not empty and of one length, "
            f"but have shapes {counts.shape} and {heights.shape}."
        )
    distinct, order = np.unique(counts, return_index=True)
    if len(distinct) < len(counts):
        raise ValueError(
            f"n_labels has {len(distinct)} distinct values among {len(counts)}. "
            "Pass one run at a time: group the table by graph, strategy and seed."
        )
    return distinct, heights[order]
