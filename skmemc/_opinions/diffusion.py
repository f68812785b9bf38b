"""The labels spread along the edges: the refinement's second opinion."""

from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from threading import Event
from typing import NamedTuple

import numba
import numpy as np

from skmemc._model.compile import kernel
from skmemc._model.coupling import Coupling
from skmemc._model.lanes import LANES, load, store, table
from skmemc._model.products import Edges, gather

# The sparser a graph, the longer its paths: it gets this many sweeps over its mean degree.
_EFFORT = 110
_FEWEST_SWEEPS, _MOST_SWEEPS = 8, 32
_CARRY = 0.995
_DEGREE_POWER = 0.75
_BALANCE = 0.8
_FAINT = 0.7
# With fewer, a thread costs about as much as it saves.
_NODES_FOR_A_THREAD = 20_000


class Diffusion(NamedTuple):
    """A table of evidence for each class seen, and whether any reached each node.

    A row has a length near 1 where the evidence is strong for this graph, and near 0 where it is
    faint.
    """

    evidence: np.ndarray
    reached: np.ndarray


@contextmanager
def diffusing(
    coupling: Coupling, labels: np.ndarray, width: int
) -> Iterator[Callable[[], Diffusion]]:
    """Yield a function that returns the diffusion. A large graph's starts now, on another core.

    Its sweeps mostly wait for memory, and they need nothing from the program.
    """
    abandoned = Event()
    work = partial(_diffuse, coupling, labels, width, abandoned)
    # joblib lowers Numba's limit in its workers, whose cores are taken.
    n_threads = numba.config.NUMBA_NUM_THREADS  # type: ignore[attr-defined]
    if n_threads < 2 or len(labels) < _NODES_FOR_A_THREAD:
        yield work
        return
    with ThreadPoolExecutor(1) as thread:
        try:
            yield thread.submit(work).result
        finally:
            abandoned.set()  # so that Ctrl-C waits for one sweep at most


def _diffuse(coupling: Coupling, labels: np.ndarray, width: int, abandoned: Event) -> Diffusion:
    """Run Poisson learning (Calder and others, 2020), with a slight loss at each step."""
    degrees = coupling.graph.degrees
    known = np.flatnonzero(labels >= 0)
    classes = labels[known]
    strength = (degrees[known] + 1e-6) ** _DEGREE_POWER
    strength /= np.bincount(classes, strength)[classes] ** _BALANCE
    shares = np.bincount(classes, strength) / strength.sum()
    # The sources add up to zero in each class, so no class wins by its number of labels alone.
    sources = table(len(known), width)
    sources[:, : len(shares)] = -np.outer(strength, shares)
    sources[np.arange(len(known)), classes] += strength
    source_of = np.full(len(labels), -1, np.int32)
    source_of[known] = np.arange(len(known))

    spread = table(len(labels), width)
    edges, carry = coupling.edges, np.float32(np.sign(coupling.pull) * _CARRY)
    n_sweeps = np.clip(_EFFORT / max(degrees.mean(), 1), _FEWEST_SWEEPS, _MOST_SWEEPS)
    for sweep in range(int(n_sweeps)):
        if abandoned.is_set():
            raise CancelledError
        _sweep(edges, degrees, carry, sources, source_of, spread, (-1) ** sweep)
    lengths = np.sqrt(np.einsum("ij,ij->i", spread, spread))
    reached = lengths > 0
    if reached.any():
        spread /= (lengths + _FAINT * np.exp(np.log(lengths[reached]).mean()))[:, None]
    return Diffusion(spread, reached)


@kernel
def _sweep(
    edges: Edges,
    degrees: np.ndarray,
    carry: np.float32,
    sources: np.ndarray,
    source_of: np.ndarray,
    spread: np.ndarray,
    direction: int,
) -> None:
    for step in range(len(spread)):
        node = step if direction > 0 else len(spread) - 1 - step
        scale = np.float32(1 / max(degrees[node], 1e-6)) if degrees[node] else np.float32(0)
        for column in range(0, spread.shape[1], LANES):
            inflow = carry * gather(edges, spread, node, column, direction)
            if source_of[node] >= 0:
                inflow = inflow + load(sources, source_of[node], column)
            store(spread, node, column, scale * inflow)
