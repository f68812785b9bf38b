"""Jobs on several cores, within the limits that the user has set."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ContextDecorator, suppress
from contextvars import ContextVar
from functools import cache, partial
from itertools import pairwise
from threading import Lock, main_thread
from typing import Any

import numba
from threadpoolctl import ThreadpoolController

# With fewer, a thread costs about as much as it saves.
_NODES_FOR_A_THREAD = 5_000
# A job that runs beside others starts no threads of its own, which would exceed the limits.
_in_pool = ContextVar("in_pool", default=False)


@cache
def _blas() -> list[Any]:
    return ThreadpoolController().select(user_api="blas").lib_controllers


class _OneBlasThread(ContextDecorator):
    """Keeps BLAS to one thread meanwhile, and gives its limit back when the last user leaves.

    Our products are small. NumPy's and SciPy's idle threads spin, which makes them far slower.
    """

    def __init__(self) -> None:
        self._lock, self._users = Lock(), 0

    def __enter__(self) -> None:
        with self._lock:
            if not self._users:
                self._limits = [(pool, pool.get_num_threads()) for pool in _blas()]
                for pool in _blas():
                    pool.set_num_threads(1)
            self._users += 1

    def __exit__(self, *error: object) -> None:
        with self._lock:
            self._users -= 1
            if not self._users:
                for pool, limit in self._limits:
                    pool.set_num_threads(limit)

    def given_limits(self) -> list[int]:
        """Return the limits that BLAS has outside this block."""
        with self._lock:
            if self._users:
                return [limit for _, limit in self._limits]
            return [pool.get_num_threads() for pool in _blas()]


one_blas_thread = _OneBlasThread()


def count_threads(n_nodes: int) -> int:
    """Return how many threads work on so many nodes may take. joblib lowers this in its workers."""
    if n_nodes < _NODES_FOR_A_THREAD or _in_pool.get():
        return 1
    limits = [numba.config.NUMBA_NUM_THREADS]  # type: ignore[attr-defined]
    # Asking for Numba's present limit would start its threads, which a later fork cannot survive.
    with suppress(ValueError):
        numba.threading_layer()
        limits.append(numba.get_num_threads())
    return min(limits + one_blas_thread.given_limits())


def in_parts(work: Callable[[slice], object], n_rows: int) -> None:
    """Call `work` on slices that cover the rows, with one for each thread."""
    n_threads = count_threads(n_rows)
    ends = [n_rows * part // n_threads for part in range(n_threads + 1)]
    together([partial(work, slice(*pair)) for pair in pairwise(ends)], n_threads)


def together(jobs: Sequence[Callable[[], Any]], n_threads: int) -> list[Any]:
    """Return the result of each job, with up to `n_threads` of them running at once."""
    # An executor refuses work once the main thread has ended.
    if min(n_threads, len(jobs)) <= 1 or not main_thread().is_alive():
        return [job() for job in jobs]
    pool = ThreadPoolExecutor(n_threads, initializer=_in_pool.set, initargs=(True,))
    try:
        return list(pool.map(lambda job: job(), jobs))
    finally:
        pool.shutdown(wait=False)  # Ctrl-C need not wait for the jobs that are running.
