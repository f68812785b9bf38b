"""The estimator's parameters, after they were checked."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    """How to fit. The fields mean what the estimator's parameters of the same name do."""

    n_communities: int
    p: float | None
    q: float | None
    degree_correction: bool
    refine: bool
    solver: str
    rank: int | None
    tol: float
    max_iter: int
    seed: int
    verbose: bool
