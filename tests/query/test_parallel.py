import pytest
from joblib import delayed, parallel_config

from skmemc import MEMCQueryStrategy, SemiSupervisedSDPClassifier, compare_strategies
from skmemc.query._parallel import run_tasks


@pytest.mark.parametrize("backend", ["sequential", "threading", "loky", "multiprocessing"])
@pytest.mark.parametrize("n_jobs", [1, 2])
def test_every_backend_gives_the_results_in_order(backend, n_jobs):
    with parallel_config(backend=backend):
        results = run_tasks((delayed(pow)(base, 2) for base in range(5)), n_jobs)
        assert list(results) == [0, 1, 4, 9, 16]


def test_our_tasks_on_a_backend_that_returns_no_generator(blocks):
    graph, labels = blocks
    fitted = SemiSupervisedSDPClassifier(graph, random_state=0).fit(
        [0, 25, 50], labels[[0, 25, 50]]
    )

    def results(n_jobs):
        scores = MEMCQueryStrategy("all", n_jobs).scores(fitted, [1, 2, 3])
        table = compare_strategies(
            [MEMCQueryStrategy(0)], blocks, 2, seeds=2, n_jobs=n_jobs, progress=False
        )
        return scores.tolist(), table.to_dict()

    expected = results(1)
    with parallel_config(backend="multiprocessing"):
        assert results(2) == expected
