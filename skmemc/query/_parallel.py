"""Many joblib tasks, on any backend."""

import pickle
from collections.abc import Iterable
from typing import Any

from joblib.parallel import Parallel, effective_n_jobs, get_active_backend


def run_tasks(tasks: Iterable[Any], n_jobs: int | None) -> Iterable[Any]:
    """Return the results of delayed calls in order: as they come, if the backend can do that."""
    try:
        parallel = Parallel(n_jobs=n_jobs, return_as="generator")
    except ValueError:  # From multiprocessing, and from Dask before joblib 1.4.
        parallel = Parallel(n_jobs=n_jobs)
    return parallel(tasks)


def share(value: Any, n_jobs: int | None) -> Any:
    """Return what to pass to each task in place of `value`, which the task then receives.

    Under Dask the value travels once, as a task of its own. Unlike scattered data, such a task is
    run again if the worker that holds its result is lost.
    """
    client = getattr(get_active_backend()[0], "client", None)
    # With one worker joblib runs the tasks here, whatever the backend.
    if client is None or effective_n_jobs(n_jobs) == 1:
        return value
    return client.submit(pickle.loads, pickle.dumps(value), pure=False)
