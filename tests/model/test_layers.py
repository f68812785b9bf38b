import numpy as np
import pandas as pd
import pytest

from skmemc import Graph, SemiSupervisedSDPClassifier
from skmemc.datasets import make_sbm

N = 900
CLASSES = np.arange(N) % 3


def edges_between(rng, count, step=None, **columns):
    """Random edges, which lead `step` classes further if that is given."""
    sources, targets = rng.integers(N, size=(2, count))
    if step is not None:
        targets += (sources + step) % 3 - targets % 3
    edges = pd.DataFrame({"source": sources, "target": targets, **columns})
    return edges[sources != targets]


def fitted(edges, y=CLASSES, **options):
    graph = Graph.from_edges(edges, nodes=range(N), **{"directed": False} | options)
    known = np.random.default_rng(0).permutation(N)[:60]
    model = SemiSupervisedSDPClassifier(graph, random_state=0).fit(known, y[known])
    return model, model.score(range(N), y)


def test_direction_tells_senders_from_receivers():
    edges, y = edges_between(np.random.default_rng(0), 6000), np.arange(N) % 2
    backwards = y[edges.source] > y[edges.target]
    edges.loc[backwards] = edges.loc[backwards].to_numpy()[:, ::-1]
    model, accuracy = fitted(edges, y, directed=True)
    assert fitted(edges, y, directed=False)[1] < 0.6 < 0.9 < accuracy
    assert model.reliance_.idxmax() == "direction"


@pytest.mark.parametrize("n_kinds", [2, 5, 12])
def test_kinds_that_say_nothing_do_not_hide_the_direction(n_kinds):
    rng = np.random.default_rng(0)
    edges = pd.concat([edges_between(rng, 3200, 1), edges_between(rng, 1700)])
    edges["kind"] = rng.integers(n_kinds, size=len(edges)).astype(str)
    alone = fitted(edges, kind=False, directed=True)[1]
    model, accuracy = fitted(edges, kind="kind", directed=True)
    assert accuracy > alone - 0.03 > fitted(edges, kind=False)[1] + 0.1
    assert model.reliance_.idxmax() == "direction"


def test_the_labels_find_the_kind_that_matters():
    rng = np.random.default_rng(0)
    funds, follows = edges_between(rng, 2500, 0, kind="funds"), edges_between(rng, 20_000)
    edges = pd.concat([funds, follows.assign(kind="follows")])
    model, accuracy = fitted(edges, kind="kind", directed=False)
    assert accuracy > max(0.95, fitted(edges, kind=False, directed=False)[1] + 0.2)
    assert model.reliance_["kind: funds"] > 0.7 > 0.1 > model.reliance_["kind: follows"]


def test_reliance_names_the_kind_that_makes_the_communities():
    rng = np.random.default_rng(0)
    funds, follows = edges_between(rng, 6000, 0, kind="funds"), edges_between(rng, 2000)
    shares = fitted(pd.concat([funds, follows.assign(kind="follows")]), kind="kind")[0].reliance_
    assert shares["kind: funds"] > 0.8 > 0.05 > shares["kind: follows"]
    funds["kind"] = rng.choice(["odd", "even"], len(funds))
    assert fitted(funds, kind="kind")[0].reliance_.idxmax() == "links"


def test_signs_tell_friends_from_foes():
    edges = edges_between(np.random.default_rng(0), 10_000).drop_duplicates()
    edges = edges[edges.source < edges.target]
    edges["weight"] = np.where(edges.source % 3 == edges.target % 3, 1, -1)
    assert fitted(edges, weight="weight")[1] > 0.9


@pytest.mark.parametrize("n_kinds", [1, 5, 200])
def test_random_direction_and_kinds_cost_little(n_kinds):
    rng, losses = np.random.default_rng(0), []
    for seed in range(3):
        adjacency, y = make_sbm(N, 3, 16, 3, random_state=seed)
        ends = np.transpose(adjacency.nonzero())
        edges = pd.DataFrame(rng.permuted(ends[ends[:, 0] < ends[:, 1]], axis=1))
        edges.columns = ["source", "target"]
        plain = fitted(edges, y)[1]
        edges["kind"] = rng.integers(n_kinds, size=len(edges))
        losses.append(plain - fitted(edges, y, directed=True, kind="kind")[1])
    assert np.mean(losses) < 0.015
