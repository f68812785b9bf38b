import os
import threading
import time

import joblib
import numpy as np
import pytest

from skmemc import Graph, MEMCQueryStrategy, SemiSupervisedSDPClassifier, run_active_learning
from skmemc.datasets import make_sbm

PAPER = {"degree_correction": False, "refine": False, "random_state": 0}


def fitted(n, r, a, b, seed=0, each=2, **parameters):
    adjacency, y = make_sbm(n, r, a, b, random_state=seed)
    known = np.concatenate([np.flatnonzero(y == c)[:each] for c in range(r)])
    classifier = SemiSupervisedSDPClassifier(Graph(adjacency), **{"random_state": 0} | parameters)
    return classifier.fit(known, y[known]), known, y


@pytest.mark.parametrize("r", [2, 3])
def test_exact_emc_is_that_of_solving_again_with_clarabel(r):
    ours, known, y = fitted(15, r, 7, 2, seed=1, each=1, p=0.45, q=0.15, **PAPER)
    conic = SemiSupervisedSDPClassifier(ours.graph, p=0.45, q=0.15, solver="clarabel", **PAPER)
    before, expected = conic.fit(known, y[known]).label_distributions_, np.full(15, -np.inf)
    for node in np.setdiff1d(range(15), known):
        afters = [conic.fit([*known, node], [*y[known], c]).label_distributions_ for c in range(r)]
        expected[node] = before[node] @ [np.abs(after - before).sum() / 2 for after in afters]
    scores = MEMCQueryStrategy("all").scores(ours, ours.graph.nodes)
    np.testing.assert_allclose(scores, expected, rtol=0.01, atol=0.003)


@pytest.mark.parametrize(("parameters", "least"), [(PAPER, 0.85), ({}, 0.7)])
def test_the_default_pick_has_most_of_the_largest_emc(parameters, least):
    picked, usual = [], []
    for seed in range(4):
        classifier, *_ = fitted(120, 2, 6, 2, seed, each=6, **parameters)
        exact = MEMCQueryStrategy("all").scores(classifier, np.arange(120))
        position = MEMCQueryStrategy(random_state=0)(classifier, np.arange(120))[0][0]
        picked.append(exact[position] / exact.max())
        usual.append(exact[exact >= 0].mean() / exact.max())
    assert np.mean(picked) > max(least, np.mean(usual))


@pytest.mark.parametrize("parameters", [PAPER, {}])
@pytest.mark.parametrize("batch_size", [1, 8])
def test_anchor_meets_every_class_long_before_chance(batch_size, parameters):
    adjacency, y = make_sbm(800, 8, 80, 3, random_state=0)
    classifier = SemiSupervisedSDPClassifier(adjacency, n_communities=8, **parameters)
    result = run_active_learning(classifier, y, 11, batch_size=batch_size, random_state=0)
    assert len(set(result.answers)) == 8  # Chance needs 22 questions on average.


def test_an_overstated_count_does_not_spend_the_budget():
    adjacency, y = make_sbm(1500, 2, 12, 3, random_state=0)

    def accuracy(count):
        classifier = SemiSupervisedSDPClassifier(adjacency, n_communities=count)
        return run_active_learning(classifier, y, 80, random_state=0).estimator.score(
            range(1500), y
        )

    assert accuracy(6) > accuracy(2) - 0.01


def test_a_batch_spreads_over_groups_that_no_label_reaches():
    cliques = np.kron(np.eye(8), np.ones((9, 9)))
    classifier = SemiSupervisedSDPClassifier(cliques, random_state=0).fit([0, 9], ["a", "b"])
    positions, scores = MEMCQueryStrategy(0, random_state=0)(classifier, np.arange(72), 6)
    assert sorted(positions // 9) == [2, 3, 4, 5, 6, 7]
    assert (np.diff(scores) <= 0).all()


@pytest.mark.parametrize("value", ["some", -1, 2.5, None])
def test_a_bad_number_of_candidates_is_named(value):
    with pytest.raises(ValueError, match=f"n_candidates.*{value}"):
        MEMCQueryStrategy(value)(fitted(20, 2, 8, 2)[0], np.arange(20))


def test_two_processes_give_the_serial_scores():
    classifier, *_ = fitted(60, 2, 8, 2, **PAPER)
    serial, parallel = (MEMCQueryStrategy("all", n).scores(classifier, range(60)) for n in (1, 2))
    np.testing.assert_array_equal(parallel, serial)


def test_dask_solves_with_features(dask_client, monkeypatch):
    adjacency, y = make_sbm(120, 2, 6, 2, random_state=0)
    graph = Graph(adjacency, features=np.random.default_rng(0).normal(y, size=(3, 120)).T)
    classifier = SemiSupervisedSDPClassifier(graph, random_state=0).fit(range(0, 120, 6), y[::6])
    serial = MEMCQueryStrategy("all").scores(classifier, range(20))
    sent, pack = [], Graph.__getstate__
    monkeypatch.setattr(Graph, "__getstate__", lambda graph: sent.append(graph) or pack(graph))
    with joblib.parallel_config(backend="dask", n_jobs=-1):
        scores = MEMCQueryStrategy("all").scores(classifier, range(20))
    np.testing.assert_allclose(scores, serial, rtol=1e-4)
    assert len(sent) == 1


def test_dask_gets_the_graph_once_and_survives_a_lost_worker(dask_client, monkeypatch):
    classifier, *_ = fitted(500, 3, 9, 2, **PAPER)
    pool = np.arange(0, 500, 2)
    serial = MEMCQueryStrategy("all").scores(classifier, pool)
    sent, pack = [], Graph.__getstate__
    monkeypatch.setattr(Graph, "__getstate__", lambda graph: sent.append(graph) or pack(graph))
    lost = []

    def end_the_worker_that_holds_the_model():
        for _ in range(6000):
            busy = [worker for worker, tasks in dask_client.processing().items() if tasks]
            holders = [h for key, h in dask_client.who_has().items() if "loads" in key and h]
            if holders and holders[0][0] in busy:
                lost.append(holders[0][0])
                pid = dask_client.run(os.getpid, workers=lost)[lost[0]]
                return os.kill(pid, 9)
            time.sleep(0.01)
        return None

    with joblib.parallel_config(backend="dask", n_jobs=-1):
        np.testing.assert_array_equal(MEMCQueryStrategy("all").scores(classifier, pool), serial)
        assert len(sent) == 1
        killer = threading.Thread(target=end_the_worker_that_holds_the_model)
        killer.start()
        scores = MEMCQueryStrategy("all").scores(classifier, pool)
        killer.join()
    assert lost
    np.testing.assert_array_equal(scores, serial)
