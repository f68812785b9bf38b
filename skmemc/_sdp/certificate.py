"""A bound, from the dual, on how far a solution is from the SDP's optimum."""

import numpy as np
from scipy.sparse.linalg import LinearOperator, eigsh

from skmemc._sdp.coupling import Coupling

_DENSE_SIZE = 400
_TOLERANCE = 1e-7


def absolute_gap(coupling: Coupling, rows: np.ndarray, labels: np.ndarray, n_axes: int) -> float:
    """Return at most how much any feasible point exceeds the objective of `rows`.

    The SDP is taken in its reduced form, over the simplex's axes and the unlabelled nodes.
    Its duals are h_i . x_i for the nodes and a symmetric block for the axes. With C the costs,
    Y the duals and D any positive diagonal, the gap is at most trace(D) times the largest
    eigenvalue of (C - Y) / sqrt(D D'). A D that follows the duals tightens it on uneven degrees.
    """
    free = np.flatnonzero(labels < 0)
    pins = np.where(labels[:, None] >= 0, rows[:, :n_axes], 0)
    duals = np.einsum("ij,ij->i", coupling @ rows, rows)[free]
    if not len(free):
        return 0.0
    border = (coupling @ pins)[free]
    corner = border.T @ rows[free, :n_axes]
    corner = (corner + corner.T) / 2
    diagonal = np.abs(np.concatenate([np.diag(corner), duals]))
    diagonal += diagonal[n_axes:].mean() or 1
    scale = diagonal[:, None] ** -0.5

    def slack(vectors: np.ndarray) -> np.ndarray:
        on_axes, on_free = np.split(scale * vectors.reshape(len(scale), -1), [n_axes])
        on_nodes = np.zeros((len(rows), on_free.shape[1]))
        on_nodes[free] = on_free
        lower = border @ on_axes + (coupling @ on_nodes)[free] - duals[:, None] * on_free
        return scale * np.vstack([border.T @ on_free - corner @ on_axes, lower])

    size = len(diagonal)
    if size <= _DENSE_SIZE:
        largest = np.linalg.eigvalsh(slack(np.eye(size)))[-1]
    else:
        # ARPACK's test is relative, and never passes at an eigenvalue near zero without a shift.
        shifted = LinearOperator((size, size), lambda v: slack(v).ravel() + v.ravel(), dtype=float)
        start = np.random.default_rng(0).standard_normal(size)
        found = eigsh(shifted, 1, which="LA", v0=start, ncv=64, tol=_TOLERANCE)[0][0]
        largest = found - 1 + _TOLERANCE
    return float(max(largest, 0) * diagonal.sum())
