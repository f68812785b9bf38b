"""The estimator's parameters, checked and turned into the solver's settings."""

from numbers import Real
from typing import Any

import numpy as np

from skmemc._checks import check_count, draw_seed
from skmemc._memory import memory_left
from skmemc._messages import InputError, Option
from skmemc._sdp.settings import Settings

MAX_COMMUNITIES = 256
MAX_CELLS = 10**9
MAX_RANK = 1024  # The solver takes singular values of a square matrix of this size.
# The peak of a fit, its predictions and a question: for each node, and for each of its columns.
_NODE_BYTES, _COMMUNITY_BYTES, _AXIS_BYTES = 700, 56, 20
_LITTLE_MEMORY = 10**8
_SOLVERS = ("lowrank", "clarabel", "scs")


def read_settings(estimator: Any, classes: np.ndarray) -> Settings:
    """Check the parameters against each other and against the classes seen."""
    n_communities = _count_communities(estimator.n_communities, classes)
    p, q = _rate("p", estimator.p), _rate("q", estimator.q)
    if p is not None and p == q:
        raise ValueError(f"p and q must differ, but they are equal: both are {p}.")
    if not isinstance(estimator.solver, str) or estimator.solver not in _SOLVERS:
        raise ValueError(f"solver must be one of {_SOLVERS}, got {estimator.solver!r}.")
    if not isinstance(estimator.tol, Real) or not 0 <= float(estimator.tol) < np.inf:
        raise ValueError(f"tol must be a finite number of at least 0, got {estimator.tol!r}.")
    if np.ndim(estimator.missing_label) != 0:
        raise ValueError(f"missing_label must be one value, got {estimator.missing_label!r}.")
    for name in ("degree_correction", "refine", "warm_start"):
        if getattr(estimator, name) not in (True, False):
            raise ValueError(f"{name} must be True or False, got {getattr(estimator, name)!r}.")
    check_count("n_neighbors", estimator.n_neighbors)
    return Settings(
        n_communities=n_communities,
        p=p,
        q=q,
        degree_correction=bool(estimator.degree_correction),
        refine=bool(estimator.refine),
        solver=estimator.solver,
        rank=_rank(estimator.rank, n_communities),
        tol=float(estimator.tol),
        max_iter=check_count("max_iter", estimator.max_iter),
        seed=draw_seed(estimator.random_state),
        verbose=bool(estimator.verbose),
    )


def check_size(n_nodes: int, settings: Settings) -> None:
    """Refuse a problem that is over the limit, or that needs more memory than there is."""
    k, rank = settings.n_communities, settings.rank or 0
    problem = f"Too large: got {n_nodes:,} nodes, {k} communities and rank={settings.rank}"
    if n_nodes * max(k + 16, rank) > MAX_CELLS:
        raise ValueError(
            f"{problem}, but the limit of n_nodes * (n_communities + 16), and of n_nodes * rank, "
            f"is {MAX_CELLS:,}."
        )
    needed = n_nodes * (_NODE_BYTES + _COMMUNITY_BYTES * k + _AXIS_BYTES * rank)
    if needed > _LITTLE_MEMORY and needed > (left := memory_left()):
        raise ValueError(
            f"{problem}, which need about {needed / 1e9:.1f} GB, but this process has only "
            f"{max(left, 0) / 1e9:.1f} GB left."
        )


def _rank(given: Any, n_communities: int) -> int | None:
    if given is None:
        return None
    rank = check_count("rank", given, minimum=n_communities - 1)
    if rank > MAX_RANK:
        raise ValueError(
            f"Too large: rank can be at most {MAX_RANK:,}, got {rank:,}. The default is enough to "
            "reach the optimum in practice."
        )
    return rank


def _count_communities(given: Any, classes: np.ndarray) -> int:
    if len(classes) > MAX_COMMUNITIES:
        raise ValueError(
            f"y has {len(classes):,} classes, but the limit is {MAX_COMMUNITIES}. Is it a "
            "continuous regression target, or a column of ids?"
        )
    if given is None:
        return max(2, len(classes))
    option = Option("n_communities")
    count = check_count("n_communities", given, minimum=2)
    if count > MAX_COMMUNITIES:
        raise InputError(option, f" can be at most {MAX_COMMUNITIES}, got {count}.")
    if count < len(classes):
        raise InputError(
            f"There are {len(classes)} classes, more than ",
            Option("n_communities", count),
            f": {classes.tolist()!r:.200}. Raise that, or leave it out.",
        )
    return count


def _rate(name: str, value: Any) -> float | None:
    if value is None:
        return None
    if not isinstance(value, Real) or not 0 < float(value) < 1:
        raise ValueError(f"{name} must be a probability strictly between 0 and 1, got {value!r}.")
    return float(value)
