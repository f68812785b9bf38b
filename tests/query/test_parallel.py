import pytest
from joblib import delayed, parallel_config

from skmemc.query._parallel import run_tasks


@pytest.mark.parametrize("backend", ["sequential", "threading", "loky", "multiprocessing"])
@pytest.mark.parametrize("n_jobs", [1, 2])
def test_every_backend_gives_the_results_in_order(backend, n_jobs):
    with parallel_config(backend=backend):
        results = run_tasks((delayed(pow)(base, 2) for base in range(5)), n_jobs)
        assert list(results) == [0, 1, 4, 9, 16]
