"""100 questions from no label, one at a time, through modAL's own ActiveLearner."""

from pathlib import Path

import pandas as pd
from graphs import fullest_inputs, load, shared_graph
from protocol import MEMC, RANDOM, percent_right
from summary import by_graph, graph_table

from skmemc import MEMCQueryStrategy, RandomQueryStrategy, SemiSupervisedSDPClassifier

GRAPHS = "fields/dblp-60", "fields/larva-brain", "wild/airports-usa", "wild/cora"


def cases() -> list[dict]:
    return [{"graph": graph, "method": method} for graph in GRAPHS for method in (MEMC, RANDOM)]


def measure(folder: Path, graph: str, method: str) -> list[dict]:
    from modAL.models import ActiveLearner

    network, rows = load(folder, graph), []
    shared = shared_graph(folder, graph, fullest_inputs(folder, graph))
    for seed in range(3):
        strategy = (MEMCQueryStrategy if method == MEMC else RandomQueryStrategy)(random_state=seed)
        model = SemiSupervisedSDPClassifier(shared, warm_start=True, random_state=seed)
        learner = ActiveLearner(model, strategy)
        # Random questions do not depend on the answers, so one batch gives the same kind of run.
        for count in [1] * 100 if method == MEMC else [100]:
            _, nodes = learner.query(network.known, n_instances=count)
            learner.teach(nodes, network.y[nodes])
        right = percent_right(learner.predict(shared.nodes), network.y)
        rows.append({"seed": seed, "right": right})
    return rows


def report(results: pd.DataFrame) -> dict:
    ours = results[results.method == MEMC].groupby("graph").right
    table = {"MEMC": ours.mean(), "worst seed": ours.min(), "best seed": ours.max()}
    table["random questions"] = by_graph(results, method=RANDOM)
    return {"learner-table": graph_table(table, mean=False)}
