"""Graphs large enough for several threads."""

import os
import subprocess
import sys

import numpy as np
import pytest

from skmemc import Graph, MEMCQueryStrategy, RandomQueryStrategy, SemiSupervisedSDPClassifier
from skmemc._kernels.products import narrow_product
from skmemc._kernels.threads import count_threads, one_blas_thread, together
from skmemc._sdp.program import solve_pilot
from skmemc.datasets import make_sbm

AFTER_THE_MAIN_THREAD = """
import hashlib, threading
import numpy as np
from skmemc import Graph, MEMCQueryStrategy, SemiSupervisedSDPClassifier, datasets
from skmemc._kernels.threads import count_threads

adjacency, y = datasets.make_sbm(20_000, 2, 8, 1, random_state=0)
graph = Graph(adjacency, features=np.random.default_rng(0).normal(y, 2)[:, None])

def work():
    threading.main_thread().join()
    model = SemiSupervisedSDPClassifier(graph, random_state=0).fit(range(0, 20_000, 99), y[::99])
    question = MEMCQueryStrategy(random_state=0)(model, graph.nodes)[0][0]
    print(count_threads(20_000), question, hashlib.sha1(model.label_distributions_).hexdigest())

threading.Thread(target=work).start()
"""


def test_threads_change_nothing_even_after_the_main_one_has_ended():
    def run(count):
        names = "NUMBA_NUM_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"
        variables = os.environ | dict.fromkeys(names, str(count))
        command = [sys.executable, "-c", AFTER_THE_MAIN_THREAD]
        return subprocess.check_output(command, env=variables, text=True).split()

    one, two = run(1), run(2)
    assert one[0] == "1"
    assert two[0] == "2" or os.cpu_count() == 1
    assert one[1:] == two[1:]


def test_twenty_thousand_labels():
    adjacency, y = make_sbm(24_000, 3, 15, 2, random_state=0)
    known = np.random.default_rng(0).permutation(24_000)[:20_000]
    fitted = SemiSupervisedSDPClassifier(Graph(adjacency), random_state=0).fit(known, y[known])
    rest = np.setdiff1d(np.arange(24_000), known)
    assert fitted.score(rest, y[rest]) > 0.93


def test_only_the_users_limits_and_other_jobs_take_threads_away():
    allowed = count_threads(20_000)
    with one_blas_thread:
        assert count_threads(20_000) == allowed
    assert together([lambda: count_threads(20_000)] * 2, 2) == [1, 1]
    assert together([lambda: count_threads(20_000)], 2) == [allowed]
    assert count_threads(20_000) == allowed


@pytest.mark.parametrize("n_rows", [0, 1, 7, 5003])
@pytest.mark.parametrize("n_columns", [1, 8, 19, 40])
def test_the_narrow_product_is_numpys(n_rows, n_columns):
    rng = np.random.default_rng(0)
    rows, matrix = rng.standard_normal((n_rows, 37), np.float32), rng.normal(size=(37, n_columns))
    np.testing.assert_allclose(narrow_product(rows, matrix), rows @ matrix, atol=1e-4)


@pytest.fixture(scope="module")
def large():
    adjacency, y = make_sbm(101_000, 3, 21, 4, random_state=0)
    known = np.random.default_rng(0).permutation(len(y))[:60]
    model = SemiSupervisedSDPClassifier(Graph(adjacency), random_state=0)
    return model.fit(known, y[known]), known, y


@pytest.mark.parametrize("pool", [range(101_000), range(100_999, 0, -900)], ids=["all", "few"])
def test_a_large_graphs_question_is_the_best_of_its_scores(large, pool):
    fitted, known, _ = large
    strategy = MEMCQueryStrategy(random_state=0)
    scores = strategy.scores(fitted, pool)
    assert strategy(fitted, pool)[0] == scores.argmax()
    np.testing.assert_array_equal(scores > 0, ~np.isin(pool, known))


def test_a_large_graphs_batch_goes_to_nodes_in_doubt(large):
    fitted, known, y = large
    pool = np.random.default_rng(0).permutation(len(y))
    chosen, random = (
        pool[strategy(random_state=0)(fitted, pool, 200)[0]]
        for strategy in (MEMCQueryStrategy, RandomQueryStrategy)
    )
    assert len(np.setdiff1d(chosen, known)) == 200
    assert fitted.score(chosen, y[chosen]) < fitted.score(random, y[random]) - 0.05


def test_a_large_graph_shows_communities_near_the_limit_of_detection():
    adjacency, y = make_sbm(101_000, 2, 9, 3, random_state=0)
    known = np.random.default_rng(0).permutation(len(y))[:200]
    fitted = SemiSupervisedSDPClassifier(Graph(adjacency), random_state=0).fit(known, y[known])
    assert fitted.score(range(len(y)), y) > 0.72


@pytest.fixture
def refitted():
    adjacency, y = make_sbm(40_000, 3, 21, 4, random_state=0)
    known = np.random.default_rng(0).permutation(len(y))[:600]
    model = SemiSupervisedSDPClassifier(Graph(adjacency), warm_start=True, random_state=0)
    return model.fit(known[:60], y[known[:60]]).fit(known, y[known]), known, y


@pytest.mark.parametrize("case", ["large", "refitted"])
def test_a_short_solve_is_as_good_as_one_from_nothing(request, case):
    fitted, known, y = request.getfixturevalue(case)
    short = fitted.model_.sdp.program
    cold = solve_pilot(short.coupling, short.labels, short.settings, short.rank, None)
    truth = short.labels[known[np.unique(y[known], return_index=True)[1]]][y]
    right = [np.mean(each.alignments().argmax(axis=1) == truth) for each in (short, cold)]
    assert short.n_iter < cold.n_iter / 2
    assert right[0] > right[1] - 0.01 > 0.7


def test_progress_is_shown_only_on_request(capsys):
    adjacency, y = make_sbm(200, 2, 8, 1, random_state=0)
    for verbose in False, True:
        SemiSupervisedSDPClassifier(Graph(adjacency), verbose=verbose).fit(range(200), y)
        assert ("Describing the nodes" in capsys.readouterr().err) == verbose


def test_one_column_that_is_the_class_is_found_among_many_nodes():
    rng = np.random.default_rng(0)
    X, y = rng.standard_normal((101_000, 70), np.float32), rng.integers(2, size=101_000)
    X[:, 9], X[::7, 3] = y, np.nan
    graph = Graph(make_sbm(len(y), 2, 3, 3, random_state=0)[0], features=X)
    fitted = SemiSupervisedSDPClassifier(graph, random_state=0).fit(range(100), y[:100])
    assert np.mean(fitted.transduction_ == y) > 0.99
