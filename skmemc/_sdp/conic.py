"""The SDP solved by a general conic solver, as a reference."""

import warnings
from contextlib import suppress

import numpy as np

from skmemc._sdp.coupling import Coupling
from skmemc._sdp.simplex import vertices

# Clarabel's memory grows as the fourth power of the size, and is near 4 GB at this one.
LARGEST = {"clarabel": 130, "scs": 1000}
_FINEST = 1e-9


def check_size(solver: str, labels: np.ndarray, n_communities: int) -> None:
    """Refuse an SDP that the solver would not finish."""
    n_free = int((labels < 0).sum())
    if solver in LARGEST and n_free + n_communities - 1 > LARGEST[solver]:
        raise ValueError(
            f"solver={solver!r} takes at most {LARGEST[solver] - n_communities + 1} unlabelled "
            f'nodes with {n_communities} communities, got {n_free}. Use solver="lowrank".'
        )


def solve(
    coupling: Coupling,
    labels: np.ndarray,
    n_communities: int,
    solver: str,
    tol: float,
    max_iter: int,
) -> tuple[np.ndarray, int, bool]:
    """Return the solution's unit rows, the solver's iterations, and whether it converged.

    The SDP as printed has no strictly feasible point, because its labelled block is singular.
    So the variable covers the simplex's r - 1 axes and the unlabelled nodes instead.
    """
    import cvxpy

    n_axes = n_communities - 1
    basis = reduced_basis(labels, n_communities)
    gains = basis.T @ (coupling @ basis)
    gram = cvxpy.Variable(gains.shape, PSD=True)
    problem = cvxpy.Problem(
        cvxpy.Maximize(cvxpy.sum(cvxpy.multiply(gains / (np.abs(gains).max() or 1), gram))),
        [cvxpy.diag(gram) == 1]
        + [gram[row, column] == 0 for row in range(n_axes) for column in range(row)],
    )
    eps = max(tol / 10, _FINEST)
    options = {
        "scs": {"eps": eps, "max_iters": max_iter},
        "clarabel": {"tol_gap_abs": eps, "tol_gap_rel": eps, "tol_feas": eps, "max_iter": max_iter},
    }[solver]
    with warnings.catch_warnings(), suppress(cvxpy.SolverError):
        # The classifier reports this as a ConvergenceWarning.
        warnings.filterwarnings("ignore", "Solution may be inaccurate")
        problem.solve(solver=solver.upper(), **options)
    if gram.value is None:
        raise RuntimeError(
            f"{solver} found no solution in max_iter={max_iter} iterations (status: "
            f'{problem.status or "failed"}). Raise max_iter, or use solver="lowrank".'
        )
    rows = basis @ _factor(np.asarray(gram.value), n_axes)
    rows /= np.linalg.norm(rows, axis=1, keepdims=True)
    return rows, problem.solver_stats.num_iters or 0, problem.status == cvxpy.OPTIMAL


def reduced_basis(labels: np.ndarray, n_communities: int) -> np.ndarray:
    """Return B, so that B Z B' is the paper's variable when Z is the reduced one."""
    free, n_axes = np.flatnonzero(labels < 0), n_communities - 1
    basis = np.zeros((len(labels), n_axes + len(free)))
    basis[labels >= 0, :n_axes] = vertices(n_communities)[labels[labels >= 0]]
    basis[free, n_axes + np.arange(len(free))] = 1
    return basis


def _factor(gram: np.ndarray, n_axes: int) -> np.ndarray:
    """Return a square root of `gram` whose first rows are the first axes."""
    along = gram[n_axes:, :n_axes]
    values, vectors = np.linalg.eigh(gram[n_axes:, n_axes:] - along @ along.T)
    kept = np.flatnonzero(values > 1e-9)[::-1]
    across = vectors[:, kept] * np.sqrt(values[kept])
    return np.vstack([np.eye(n_axes, n_axes + len(kept)), np.hstack([along, across])])
