"""Timing on a noisy machine, and the unit that the default model's times are given in."""

import time
from collections.abc import Callable

import numpy as np
import scipy.sparse as sp
from sknetwork.classification import DiffusionClassifier


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def medians(works: dict[str, Callable[[], object]], repeats: int) -> dict[str, float]:
    """Run the works in turns, so that noise hits them alike; the first turn is a warm-up."""
    times = [[seconds(work) for work in works.values()] for _ in range(repeats + 1)]
    return dict(zip(works, np.median(times[1:], axis=0), strict=True))


def unit(adjacency: sp.csr_array, labels: np.ndarray) -> Callable[[], object]:
    """Return one fit of scikit-network's diffusion, with a sort of its scores."""
    matrix = sp.csr_matrix(adjacency.astype(float))
    return lambda: np.sort(DiffusionClassifier().fit(matrix, labels).predict_proba(), axis=1)
