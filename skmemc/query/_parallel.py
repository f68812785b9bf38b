"""Handing one large value to many joblib tasks."""

import pickle
from typing import Any

from joblib.parallel import effective_n_jobs, get_active_backend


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
