"""A column that only labelled nodes have is left out."""

import pickle

import numpy as np
import pandas as pd
import pytest

from skmemc import Graph, SemiSupervisedSDPClassifier, run_active_learning
from skmemc.datasets import make_sbm

LINKS, GROUPS = make_sbm(200, 3, 14, 2, random_state=0)
TRUTH, KNOWN = GROUPS == 0, np.arange(40)
AGES = pd.DataFrame({"age": np.random.default_rng(0).normal(size=200)})
REASONS = {
    "category": ["design", "population"],
    "mark": ["x"],
    "number": [3.5, 7.0, 1.5],
    "text": ["the design is not that of a trial", "its population is only of children"],
}


def screened(reasons):
    cells = [None if TRUTH[at] else reasons[at % len(reasons)] for at in KNOWN]
    return AGES.assign(reason=pd.Series(cells))


def fit(features):
    graph = Graph(LINKS, features=features)
    return SemiSupervisedSDPClassifier(graph, random_state=0).fit(KNOWN, TRUTH[KNOWN])


@pytest.mark.parametrize("kind", REASONS)
def test_the_result_is_that_without_the_column(kind):
    with pytest.warns(UserWarning, match=r"Only labelled nodes .*\['reason'\]"):
        model = fit(screened(REASONS[kind]))
    clean = fit(AGES)
    assert model.label_distributions_ == pytest.approx(clean.label_distributions_, abs=1e-3)
    assert model.expected_accuracy_ == pytest.approx(clean.expected_accuracy_, abs=1e-3)
    opened = pickle.loads(pickle.dumps(model))
    assert opened.explain(50)["influence"].tolist() == model.explain(50)["influence"].tolist()


def test_a_loop_on_a_table_resumes_its_journal(tmp_path):
    table = screened(REASONS["category"]).assign(size=AGES["age"] ** 2 + 20 * TRUTH)
    model = SemiSupervisedSDPClassifier(Graph.from_features(table))
    options = {"y": dict(enumerate(TRUTH[KNOWN])), "journal": tmp_path / "answers.jsonl"}
    for budget in 2, 3:
        with pytest.warns(UserWarning, match="Only labelled nodes"):
            run = run_active_learning(model, TRUTH, budget, random_state=0, **options)
    assert len(run.answers) == 3 and run.estimator.score(np.arange(200), TRUTH) > 0.95


@pytest.mark.filterwarnings("error")
def test_a_column_stays_if_an_unlabelled_node_has_it():
    table = screened(REASONS["category"])
    table.loc[100, "reason"] = "design"
    assert not np.allclose(fit(table).label_distributions_, fit(AGES).label_distributions_)
