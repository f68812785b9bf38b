"""Timing on a noisy machine, and the unit that the default model's times are given in."""

import multiprocessing
import resource
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import scipy.sparse as sp


def seconds(work: Callable[[], object], clock: Callable = time.perf_counter) -> float:
    start = clock()
    work()
    return clock() - start


def medians(
    works: dict[str, Callable[[], object]], repeats: int, clock: Callable = time.perf_counter
) -> dict[str, float]:
    """Run the works in turns, so that noise hits them alike; the first turn is a warm-up."""
    times = [[seconds(work, clock) for work in works.values()] for _ in range(repeats + 1)]
    return dict(zip(works, np.median(times[1:], axis=0), strict=True))


def unit(adjacency: sp.csr_array, y: np.ndarray, known: np.ndarray) -> Callable[[], object]:
    """Return one fit of scikit-network's diffusion, with a sort of its scores."""
    from sknetwork.classification import DiffusionClassifier

    matrix, labels = sp.csr_matrix(adjacency.astype(float)), np.full(len(y), -1)
    labels[known] = y[known]
    return lambda: np.sort(DiffusionClassifier().fit(matrix, labels).predict_proba(), axis=1)


def in_new_process(function: Callable, *arguments: object, **options: object):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments, **options).result()


def peak_gigabytes() -> float:
    """Return this process's peak memory. On Linux, getrusage would count its parent's too."""
    status = Path("/proc/self/status")
    if status.exists():
        return int(status.read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e9
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e9
