"""Jobs on several cores, within the limits that the user has set."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from threading import Thread
from typing import Any

import numba
from threadpoolctl import threadpool_info

# With fewer, a thread costs about as much as it saves.
_NODES_FOR_A_THREAD = 20_000


def count_threads(n_nodes: int) -> int:
    """Return how many threads work on so many nodes may take. joblib lowers this in its workers."""
    if n_nodes < _NODES_FOR_A_THREAD:
        return 1
    limits = [numba.config.NUMBA_NUM_THREADS]  # type: ignore[attr-defined]
    # Asking for Numba's present limit would start its threads, which a later fork cannot survive.
    with suppress(ValueError):
        numba.threading_layer()
        limits.append(numba.get_num_threads())
    return min(limits + [pool["num_threads"] for pool in threadpool_info()])


def together(jobs: Sequence[Callable[[], Any]], n_threads: int) -> list[Any]:
    """Return the result of each job. This thread takes part, so that Ctrl-C is heard."""
    waiting = list(enumerate(jobs))
    results: list[Any] = [None] * len(jobs)
    errors: list[BaseException] = []

    def work() -> None:
        while not errors:
            try:
                place, job = waiting.pop(0)
            except IndexError:
                return
            try:
                results[place] = job()
            except BaseException as error:
                errors.append(error)

    # Not an executor: those refuse work once the main thread has ended.
    threads = [Thread(target=work, daemon=True) for _ in range(min(n_threads, len(jobs)) - 1)]
    with suppress(RuntimeError):
        for thread in threads:
            thread.start()
    work()
    for thread in threads:
        if thread.is_alive() and not errors:
            thread.join()
    if errors:
        raise errors[0]
    return results
