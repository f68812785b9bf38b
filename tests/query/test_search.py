import pickle

import numpy as np
import pandas as pd
import pytest
from modAL.models import ActiveLearner
from sklearn.datasets import make_blobs

from skmemc import (
    Graph,
    MEMCQueryStrategy,
    RandomQueryStrategy,
    SearchQueryStrategy,
    SemiSupervisedSDPClassifier,
    compare_strategies,
    run_active_learning,
)

# A ring of 24 communities of 30 nodes, in which only adjacent ones are linked.
GROUPS = np.repeat(np.arange(24), 30)
STEPS = np.abs(GROUPS[:, None] - GROUPS)
RATES = np.select([STEPS == 0, np.isin(STEPS, [1, 23])], [0.3, 0.015])
LINKS = np.triu(np.random.default_rng(0).random(RATES.shape) < RATES, 1)
RING = Graph(LINKS + LINKS.T)
YES_NO = np.where(GROUPS == 5, "yes", "no")


def search(truth, target, known, budget, graph=RING, batch_size=5, **parameters):
    return run_active_learning(
        SemiSupervisedSDPClassifier(graph, **parameters),
        truth,
        budget,
        y={node: truth[node] for node in known},
        strategy=SearchQueryStrategy(target),
        batch_size=batch_size,
        random_state=0,
    )


@pytest.mark.parametrize("batch_size", [1, 5])
@pytest.mark.parametrize("known", [[150], [150, 151, 152], [150, 0, 400]], ids=str)
@pytest.mark.parametrize("truth", [YES_NO, GROUPS], ids=["yes and no", "many classes"])
def test_it_finds_a_community_with_or_without_counter_examples(truth, known, batch_size):
    result = search(truth, truth[150], known, 25, batch_size=batch_size)
    assert result.answers.count(truth[150]) >= 21


def test_it_finds_all_three_distant_parts_of_a_class():
    result = search(GROUPS % 8 == 5, True, [150], 140)
    assert np.bincount(GROUPS[result.questions])[[5, 13, 21]].min() >= 25


def test_with_no_member_it_roams_more_widely_than_chance():
    model = SemiSupervisedSDPClassifier(RING, random_state=0)
    positions, _ = SearchQueryStrategy("yes", random_state=0)(model, RING.nodes, n_instances=20)
    assert len(set(GROUPS[positions])) >= 18  # Random nodes meet 14.
    assert search(YES_NO, "yes", [], 65, classes=["yes", "no"]).answers.count("yes") >= 25


@pytest.mark.filterwarnings("ignore:No node has a label")
@pytest.mark.parametrize("classes", [{"yes": "glacier"}, {"yes": "glacier", "no": "town"}], ids=len)
def test_a_name_leads_to_the_first_member_and_a_wrong_one_is_given_up(classes):
    words = np.random.default_rng(0).choice(["town", "road", "farm", "mill", "lake"], (720, 4))
    words[(GROUPS == 5) & (np.arange(720) % 2 == 0), 0] = "glacier"
    graph = Graph(RING.adjacency, features=pd.DataFrame({"text": list(map(" ".join, words))}))
    assert search(YES_NO, "yes", [], 5, graph, classes=classes).answers == ["yes"] * 5
    elsewhere = np.roll(YES_NO, 360)
    assert search(elsewhere, "yes", [], 110, graph, classes=classes).answers.count("yes") >= 20


def test_a_target_that_is_no_class_is_warned_of_only_once_there_are_some(recwarn):
    model, strategy = SemiSupervisedSDPClassifier(RING), SearchQueryStrategy("Yes")
    strategy(model, RING.nodes)
    strategy(SemiSupervisedSDPClassifier(RING, classes=["Yes", "no"]).fit([0], ["no"]), RING.nodes)
    assert not recwarn
    with pytest.warns(UserWarning, match=r"'Yes' is none of the classes so far, \['no', 'yes'\]"):
        strategy(model.fit([0, 150], ["no", "yes"]), RING.nodes)
    for target in None, ["yes"], np.nan:
        with pytest.raises(ValueError, match="target must be the label of one class"):
            SearchQueryStrategy(target)(model, RING.nodes)


def test_scores_are_chances_that_rank_the_members_first_also_after_storage():
    model = search(YES_NO, "yes", [150, 0, 400], 15).estimator
    chances = SearchQueryStrategy("yes").scores(model, RING.nodes)
    members, others = (
        chances[np.isfinite(chances) & (answer == YES_NO)] for answer in ("yes", "no")
    )
    assert len(members) + len(others) == 720 - 18
    assert 0 < others.mean() < 0.1 and 0.5 < members.mean() < 1
    opened = pickle.loads(pickle.dumps(model))
    np.testing.assert_allclose(SearchQueryStrategy("yes").scores(opened, RING.nodes), chances)


@pytest.mark.parametrize("known", [[], [150]], ids=str)
@pytest.mark.parametrize("count", [1, 300, 800])
def test_a_batch_of_any_size_has_distinct_unlabelled_nodes_best_first(known, count):
    model = SemiSupervisedSDPClassifier(RING).fit(known, YES_NO[known])
    positions, chances = SearchQueryStrategy("yes")(model, RING.nodes, n_instances=count)
    assert len(set(positions) - set(known)) == len(positions) == min(count, 720 - len(known))
    assert (np.diff(chances) <= 0).all()


@pytest.mark.parametrize("links", [np.zeros((3, 3)), 1 - np.eye(2), 1 - np.eye(5)], ids=len)
def test_graphs_that_tell_nothing_are_searched_to_their_end(links):
    truth = np.arange(len(links)) % 2
    assert search(truth, 0, [0], 9, Graph(links), batch_size=1).stop_reason == "exhausted"


def test_paper_mode_searches_by_the_links_alone():
    featured = Graph(RING.adjacency, features=np.random.default_rng(0).normal(size=(720, 3)))
    plain, other = (search(YES_NO, "yes", [150], 20, g, refine=False) for g in (RING, featured))
    assert plain.questions == other.questions and plain.answers.count("yes") >= 17


def test_in_modal_with_feature_rows_that_the_fit_never_saw():
    X, y = make_blobs(400, centers=10, n_features=5, random_state=0)
    model, strategy = SemiSupervisedSDPClassifier(random_state=0), SearchQueryStrategy(y[0], 0)
    learner = ActiveLearner(model, strategy, X[:10], y[:10])
    for _ in range(4):
        asked, rows = learner.query(X, n_instances=5)
        learner.teach(rows, y[asked])
    assert len(np.unique(learner.X_training, axis=0)) == 30
    assert np.sum(learner.y_training[10:] == y[0]) >= 16


def test_a_comparison_counts_every_strategys_finds():
    strategies = [SearchQueryStrategy("yes"), MEMCQueryStrategy(), RandomQueryStrategy()]
    options = {"seeds": 1, "batch_size": 10, "progress": False}
    table = compare_strategies(strategies, (RING, YES_NO), 30, **options)
    first, last = (table.groupby("strategy").found.agg(end) for end in ("first", "last"))
    assert not first.any() and last["Search"] >= 25 and last["Search"] > last["MEMC"]
    assert last["Random"] < 6
    with pytest.raises(ValueError, match="'Yes' is none of the classes"):
        compare_strategies([SearchQueryStrategy("Yes")], (RING, YES_NO), 5, **options)
