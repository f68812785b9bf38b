"""The diffusion's second thread changes no result, and never outlives its fit."""

import threading

import numba
import numpy as np
import pytest

from skmemc import Graph, SemiSupervisedSDPClassifier
from skmemc._model.rates import neutral_coupling
from skmemc._opinions.diffusion import diffusing
from skmemc.datasets import make_sbm


@pytest.fixture(scope="module")
def large():
    adjacency, y = make_sbm(20_000, 3, 30, 5, random_state=0)
    return Graph(adjacency), np.where(np.arange(len(y)) < 60, y, -1)


def test_two_threads_give_the_result_of_one(large, monkeypatch):
    graph, labels = large
    results = []
    for n_threads in 1, 2:
        monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", n_threads)
        classifier = SemiSupervisedSDPClassifier(graph, random_state=0)
        results.append(classifier.fit(graph.nodes, labels).label_distributions_)
    np.testing.assert_array_equal(*results)


@pytest.mark.parametrize("n_threads", [1, 2])
def test_threads_keep_to_numbas_limit_and_end_on_an_interruption(large, monkeypatch, n_threads):
    graph, labels = large
    monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", n_threads)
    before, started = set(threading.enumerate()), set()

    def interrupted():
        with diffusing(neutral_coupling(graph, True, True), labels, 4):
            started.update(set(threading.enumerate()) - before)
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        interrupted()
    assert len(started) == n_threads - 1
    assert not any(thread.is_alive() for thread in started)
