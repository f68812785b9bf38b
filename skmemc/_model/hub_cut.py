"""Whether the labels of the best-connected nodes mislead about the others."""

import numpy as np
from scipy.linalg import cholesky, solve_triangular

from skmemc._embedding.degrees import degree_quantile, evenness
from skmemc._kernels.threads import one_blas_thread
from skmemc._learners.ridge import Ridge, enough_of
from skmemc._tuning import Tuning
from skmemc.graph import Graph

_FEWEST_ORDINARY, _FEWEST_HUBS = 6, 3


@one_blas_thread
def hub_cut(ridge: Ridge, graph: Graph, tuning: Tuning) -> tuple[float, float] | None:
    """Return two degrees between which hubs begin to follow a rule of their own, if they do.

    Of all cuts by degree, the marginal likelihood picks the one whose two sides are best taken as
    independent. It stands if the labels below it are then told better from each other.
    """
    some = enough_of(ridge.embeddings, ridge.nodes)
    some = some[np.argsort(graph.degrees[ridge.nodes[some]], kind="stable")]
    nodes, targets = ridge.nodes[some], ridge.responses[some]
    # Where the degrees vary only as by chance, there are no hubs.
    least = degree_quantile(graph, 1 - tuning.most_hubs * (1 - evenness(graph)))
    rising = graph.degrees[nodes]
    is_mixed = (targets != targets[0]).any(axis=1).cumsum() > 0
    cuts = 1 + np.flatnonzero((rising[1:] > np.maximum(rising[:-1], least)) & is_mixed[:-1])
    cuts = cuts[(cuts >= _FEWEST_ORDINARY) & (cuts <= len(nodes) - _FEWEST_HUBS)]
    if len(cuts) == 0:
        return None

    rows = ridge.embeddings.values[nodes]
    targets = targets if ridge.mean is None else targets - rows @ ridge.mean
    rows = rows * np.sqrt(ridge.variances, dtype=np.float32)
    covariance = rows @ rows.T + np.eye(len(rows))
    factor = cholesky(covariance, lower=True, check_finite=False)
    backwards = cholesky(covariance[::-1, ::-1], lower=True, check_finite=False)
    squares, log_volumes = _sums(factor, targets) + _sums(backwards, targets[::-1])[:, ::-1]
    evidence = -(len(rows) * np.log(squares) + log_volumes) / 2
    cut = cuts[evidence[cuts].argmax()]
    k = targets.shape[1]  # The evidence is for one of k - 1 dimensions.
    if (k - 1) * (evidence[cut] - evidence[-1]) <= tuning.hub_evidence * (k + 3):
        return None

    whitening = solve_triangular(factor, np.eye(len(rows)), lower=True, check_finite=False)
    gains = _held_out_errors(whitening, targets)[:cut]
    gains -= _held_out_errors(whitening[:cut, :cut], targets[:cut])
    if gains.sum() <= tuning.hub_harm * np.linalg.norm(gains):
        return None
    return max(rising[cut - 1], least), rising[cut]


def _sums(factor: np.ndarray, targets: np.ndarray) -> np.ndarray:
    """Return tr(YᵀK⁻¹Y) and log det K of the first 0, 1, 2, ... labels, by Cholesky's factor."""
    surprises = solve_triangular(factor, targets, lower=True, check_finite=False)
    terms = np.square(surprises).sum(axis=1), 2 * np.log(np.diag(factor))
    return np.hstack([np.zeros((2, 1)), np.cumsum(terms, axis=1)])


def _held_out_errors(whitening: np.ndarray, targets: np.ndarray) -> np.ndarray:
    """Return each label's squared error when it is left out, given K⁻¹ = whiteningᵀ whitening."""
    duals = whitening.T @ (whitening @ targets)
    return np.square(duals).sum(axis=1) / np.square(whitening).sum(axis=0) ** 2
