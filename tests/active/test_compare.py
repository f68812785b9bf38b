import joblib
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from modAL.uncertainty import margin_sampling
from sklearn.metrics import log_loss
from sklearn.svm import SVC

from skmemc import (
    Graph,
    MEMCQueryStrategy,
    MinDegreeQueryStrategy,
    RandomQueryStrategy,
    SemiSupervisedSDPClassifier,
    compare_strategies,
    metrics,
)
from skmemc.datasets import make_sbm

DATA = make_sbm(80, 2, 10, 4, random_state=0)
RANDOM = RandomQueryStrategy()
PAPER_MODE = SemiSupervisedSDPClassifier(degree_correction=False, refine=False)


def compare(strategies=(RANDOM,), data=DATA, budget=4, seeds=2, **options):
    return compare_strategies(strategies, data, budget, seeds=seeds, progress=False, **options)


def labelled(estimator, X, y):
    return {"labelled": frozenset(np.flatnonzero(estimator.model_.labels.is_given).tolist())}


def first_in_pool(learner, X_pool):
    return [0]


def test_the_table_has_a_row_for_each_step_of_each_run():
    table = compare([MEMCQueryStrategy(), margin_sampling, first_in_pool], budget=5, batch_size=1)
    assert list(table) == ["graph", "strategy", "seed", "n_labels", "share_labelled", "accuracy"]
    steps = table.groupby(["strategy", "seed"])["n_labels"].agg(list).to_dict()
    names = ["MEMC", "margin_sampling", "first_in_pool"]
    assert steps == {(name, seed): [2, 3, 4, 5, 6, 7] for name in names for seed in (0, 1)}


def test_strategies_start_from_the_same_labels_and_seeds_from_others():
    table = compare([RandomQueryStrategy(), first_in_pool], labels_per_class=3, scoring=labelled)
    starts = table[table["n_labels"] == 6].pivot(index="seed", columns="strategy")["labelled"]
    assert starts["Random"].equals(starts["first_in_pool"])
    assert starts["Random"][0] != starts["Random"][1]
    assert np.bincount(DATA[1][list(starts["Random"][0])]).tolist() == [3, 3]


@pytest.mark.parametrize("score_on", ["all", "unlabelled"])
def test_scores_are_those_of_a_separate_fit(score_on):
    adjacency, truth = DATA
    model = SemiSupervisedSDPClassifier(
        adjacency, p=10 / 80, q=4 / 80, degree_correction=False, refine=False, tol=1e-9
    )
    scoring = {"right": "accuracy", "loss": "neg_log_loss", "": labelled}
    last = compare(estimator=model, budget=20, scoring=scoring, score_on=score_on).iloc[-1]
    known = sorted(last["labelled"])
    scored = np.arange(80) if score_on == "all" else np.setdiff1d(range(80), known)
    model.set_params(random_state=0).fit(known, truth[known])
    assert last["right"] == pytest.approx(np.mean(model.predict(scored) == truth[scored]))
    assert -last["loss"] == pytest.approx(
        log_loss(truth[scored], model.predict_proba(scored)), 0.01
    )


def test_a_strategy_may_bring_its_own_estimator():
    strategies = {"paper": (PAPER_MODE, first_in_pool), "defaults": first_in_pool}
    table = compare(strategies, scoring=lambda estimator, X, y: estimator.refine)
    assert table.groupby("strategy")["score"].mean().to_dict() == {"paper": 0, "defaults": 1}
    assert PAPER_MODE.graph is None


def test_a_family_of_graphs_and_a_budget_that_is_a_share():
    data = {"fixed": DATA, "drawn": lambda seed: make_sbm(40, 2, 9, 2, random_state=seed)}
    table = compare(data=data, budget=0.1, batch_size=3, scoring=lambda m, X, y: m.graph_.n_edges)
    graphs = table.groupby("graph")
    assert graphs["score"].nunique().to_dict() == {"fixed": 1, "drawn": 2}
    assert graphs["n_labels"].unique().map(list).to_dict() == {
        "fixed": [2, 5, 8, 10],
        "drawn": [2, 5, 6],
    }


@pytest.mark.parametrize("form", [dict, pd.Series])
def test_named_nodes_some_of_which_have_no_true_label(form):
    club = nx.relabel_nodes(nx.karate_club_graph(), "member {}".format)
    truth = form(dict(list(club.nodes(data="club"))[:5:-1]))
    table = compare(data=(club, truth), budget=100, scoring={"right": "accuracy", "": labelled})
    assert table["labelled"].iloc[-1] == set(range(6, 34))
    assert table["right"].iloc[-1] == 1


def test_from_no_label_to_all_of_them_on_the_unlabelled_nodes():
    table = compare(budget=1.0, seeds=[7], labels_per_class=0, score_on="unlabelled")
    assert table["n_labels"].tolist() == list(range(1, 80))


def test_error_types_add_up_to_the_errors():
    table = compare(scoring=["accuracy", metrics.error_type_scorer])
    np.testing.assert_allclose(table["type_1"] + table["type_2"], 1 - table["accuracy"])
    assert (table["minority"] == np.mean(~metrics.has_majority(*DATA))).all()


def test_runs_are_seeded_and_leave_the_strategy_alone():
    class Wanderer:
        random_state, calls = None, 0

        def __call__(self, learner, X_pool):
            self.calls += 1
            return np.random.default_rng([self.random_state, self.calls]).integers(len(X_pool))

    wanderer = Wanderer()
    both = compare([wanderer], scoring=labelled)
    alone = compare([wanderer], seeds=[1], scoring=labelled)
    assert both[both["seed"] == 1]["labelled"].tolist() == alone["labelled"].tolist()
    assert not vars(wanderer)


def test_the_progress_bar_counts_runs(capsys):
    compare_strategies([first_in_pool], DATA, 1, seeds=3)
    assert "3/3" in capsys.readouterr().err


def test_processes_give_the_serial_table():
    strategies = {"random": RandomQueryStrategy(), "last": lambda learner, pool: [len(pool) - 1]}
    pd.testing.assert_frame_equal(compare(strategies, n_jobs=2), compare(strategies))


def test_dask_gives_the_serial_table_and_gets_the_graph_once(dask_client, monkeypatch):
    import distributed

    sent, pack = [], Graph.__getstate__
    monkeypatch.setattr(Graph, "__getstate__", lambda graph: sent.append(graph) or pack(graph))
    strategies = [MEMCQueryStrategy(), RandomQueryStrategy(), MinDegreeQueryStrategy()]
    graph = Graph(DATA[0], features=np.random.default_rng(0).normal(DATA[1], size=(3, 80)).T)
    options = {
        "estimator": SemiSupervisedSDPClassifier(graph),
        "data": (graph, DATA[1]),
        "seeds": 2,
    }
    scoring = {"accuracy": "accuracy", "worker": lambda *_: distributed.get_worker().address}
    scoring["features"] = lambda estimator, *_: estimator.graph_.features.blocks[0].sum()
    with joblib.parallel_config(backend="dask"):
        table = compare(strategies, scoring=scoring, **options)
    assert len(sent) == 1
    assert set(table.pop("features")) == {graph.features.blocks[0].sum()}
    # Whether both workers get a run is the scheduler's choice.
    assert set(table.pop("worker")) <= set(dask_client.nthreads())
    pd.testing.assert_frame_equal(table, compare(strategies, **options))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"strategies": []}, "strategies is empty"),
        ({"strategies": [RandomQueryStrategy]}, "callable instance"),
        ({"strategies": [RandomQueryStrategy(1), RandomQueryStrategy(2)]}, "repeated names"),
        ({"estimator": SVC()}, r"got SVC\(\)"),
        ({"data": DATA[0]}, r"tuple \(graph, labels\)"),
        ({"data": (DATA[0], DATA[1][:5])}, r"80 nodes.*\(5,\)"),
        ({"data": (DATA[0], np.zeros(80))}, "2 classes or more"),
        ({"budget": 20.0}, "share.*20.0"),
        ({"seeds": [1, 1]}, r"distinct.*\[1, 1\]"),
        ({"score_on": "test"}, "got 'test'"),
        ({"scoring": "acuracy"}, "acuracy"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(ValueError, match=message):
        compare(**options)
