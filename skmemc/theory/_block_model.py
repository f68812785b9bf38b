"""Exact quantities of the stochastic block model."""

import math
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.stats import skellam

from skmemc.graph import Graph
from skmemc.metrics import differential_degree
from skmemc.metrics._labellings import encode_labellings


def snr(a: float, b: float, r: int = 2) -> float:
    """Compute the signal-to-noise ratio, ``(a - b)² / (r (a + (r - 1) b))``.

    Parameters
    ----------
    a, b : float
        The rates of edges inside and between communities, times the number of nodes.
    r : int, default=2
        The number of communities.

    Returns
    -------
    float
        Above 1, the communities can be detected without labels.

    Examples
    --------
    >>> from skmemc.theory import snr
    >>> round(snr(5, 2), 2), round(snr(10, 4), 2)
    (0.64, 1.29)
    """
    check_between(0, math.inf, closed=True, a=a, b=b)
    check_between(1, math.inf, r=r)
    return (a - b) ** 2 / (r * (a + (r - 1) * b)) if a != b else 0.0


def detection_threshold(mean_degree: float, r: int = 2) -> float:
    """Compute the gap ``|a - b|`` at which the signal-to-noise ratio is 1.

    For two communities, detection without labels is possible exactly above it
    (Theorem 1).

    Parameters
    ----------
    mean_degree : float
        ``(a + (r - 1) b) / r``.
    r : int, default=2
        The number of communities.

    Examples
    --------
    >>> from skmemc.theory import detection_threshold, snr
    >>> detection_threshold(4), snr(6, 2)
    (4.0, 1.0)
    """
    check_between(0, math.inf, mean_degree=mean_degree)
    check_between(1, math.inf, r=r)
    return r * math.sqrt(mean_degree)


def log_likelihood(graph: Any, labels: ArrayLike, p: float, q: float) -> float:
    """Compute the log-probability that the block model gives this graph, given the labels.

    Up to a constant it is ``(r - 1) / (2 r) Tr(XᵀMX)``, the exponent of Theorem 2.

    Parameters
    ----------
    graph : Graph, or anything that Graph takes
        An edge counts by its weight over the mean weight.
    labels : array-like of shape (n_nodes,)
        A label for every node.
    p, q : float
        The probabilities of an edge inside and between communities.

    Examples
    --------
    >>> from skmemc.theory import log_likelihood
    >>> path = [[0, 1, 0], [1, 0, 1], [0, 1, 0]]
    >>> round(log_likelihood(path, ["a", "a", "b"], p=0.5, q=0.1), 3)  # log(0.5 * 0.1 * 0.9)
    -3.101
    """
    check_between(0, 1, p=p, q=q)
    graph = Graph(graph)
    (codes,) = encode_labellings(graph, labels=labels)
    edges_inside = (graph.degrees + differential_degree(graph, codes)).sum() / 4
    edges_between = graph.degrees.sum() / 2 - edges_inside
    pairs_inside = sum(math.comb(size, 2) for size in np.bincount(codes))
    pairs_between = math.comb(graph.n_nodes, 2) - pairs_inside
    return float(
        edges_inside * math.log(p)
        + edges_between * math.log(q)
        + (pairs_inside - edges_inside) * math.log1p(-p)
        + (pairs_between - edges_between) * math.log1p(-q)
    )


def differential_degree_law(a: float, b: float) -> Any:
    """Return the distribution of a node's differential degree, for large ``n``.

    That is its number of neighbours inside its community, less the number outside.

    Parameters
    ----------
    a, b : float

    Returns
    -------
    frozen scipy.stats.skellam
        With means ``a / 2`` and ``b / 2``, as half of the nodes lie in each community.

    Examples
    --------
    >>> from skmemc.theory import differential_degree_law
    >>> float(differential_degree_law(5, 2).mean())
    1.5
    """
    check_between(0, math.inf, a=a, b=b)
    return skellam(a / 2, b / 2)


def minority_probability(a: float, b: float) -> float:
    """Compute the chance that a node has no more neighbours inside its community than outside.

    The paper calls such a node a minority node.

    Parameters
    ----------
    a, b : float

    Examples
    --------
    >>> from skmemc.theory import minority_bounds, minority_probability
    >>> lower, upper = minority_bounds(10, 4)
    >>> [round(value, 3) for value in (lower, minority_probability(10, 4), upper)]
    [0.01, 0.169, 0.509]
    """
    return float(differential_degree_law(a, b).cdf(0))


def critical_degree(n: int, a: float, b: float, *, risk: float = 0.05) -> int:
    """Compute the lowest differential degree that any of `n` nodes is likely to have.

    Parameters
    ----------
    n : int
        The number of nodes.
    a, b : float
    risk : float, default=0.05
        An upper bound on the chance that some node's is lower. It stands for the paper's
        ``o(1)``, which has no value at a finite ``n``.

    Examples
    --------
    >>> from skmemc.theory import critical_degree
    >>> critical_degree(300, 10, 4)
    -6
    """
    check_between(1, math.inf, n=n)
    check_between(0, 1, risk=risk)
    return int(differential_degree_law(a, b).ppf(risk / n))


def check_between(low: float, high: float, *, closed: bool = False, **values: Any) -> None:
    for name, value in values.items():
        finite = isinstance(value, Real) and math.isfinite(value)
        if not finite or not (low <= value <= high if closed else low < value < high):
            interval = f"[{low}, {high}]" if closed else f"({low}, {high})"
            raise ValueError(f"{name} must be a finite number in {interval}, got {value!r}.")
