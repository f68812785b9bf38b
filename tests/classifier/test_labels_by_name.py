import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from modAL.models import ActiveLearner
from numpy.testing import assert_array_equal
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

from skmemc import Graph, RandomQueryStrategy, SemiSupervisedSDPClassifier, run_active_learning
from skmemc.datasets import make_sbm

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

A, BLOCKS = make_sbm(40, 2, 12, 1, random_state=0)
IDS = np.array([f"n{row}" for row in range(40)], dtype=object)
GRAPH = Graph.from_edges(IDS[np.transpose(A.nonzero())].tolist(), nodes=IDS)
FROM_FILE = Graph.from_edges(np.transpose(A.nonzero()).astype(str).tolist())
TRUTH = pd.Series(np.array(["left", "right"])[BLOCKS], index=IDS)
SHUFFLED = TRUTH.sample(frac=1, random_state=0)
FEW = SHUFFLED[:10]


def classifier(graph=GRAPH, **parameters):
    return SemiSupervisedSDPClassifier(graph, random_state=0, **parameters)


def given(fitted):
    table = fitted.to_frame()
    return table["label"][table["given"]].to_dict()


@pytest.mark.parametrize(
    "arguments",
    [
        (GRAPH.nodes, FEW),
        (GRAPH.nodes, FEW.to_dict()),
        (GRAPH.nodes, FEW.to_frame()),
        (GRAPH.nodes, FEW.astype("category")),
        (GRAPH.nodes, FEW.reindex(SHUFFLED.index)),
        (GRAPH.nodes, FEW.reindex([*IDS, "absent"])),
        (GRAPH.nodes, pd.concat([FEW, FEW])),
        (sorted(FEW.index), FEW),
        (FEW.index, TRUTH),
        (FEW,),
        (FEW.reindex(IDS),),
        (FEW.to_dict(),),
    ],
)
def test_labels_are_matched_by_name(arguments):
    fitted = classifier().fit(*arguments)
    assert given(fitted) == FEW.to_dict()
    assert fitted.score(*arguments) == 1


def test_score_matches_labels_and_weights_by_name():
    fitted = classifier().fit(TRUTH)
    wrong = SHUFFLED.mask(SHUFFLED.index == "n3", "neither")
    assert fitted.score(GRAPH.nodes, wrong) == 39 / 40
    assert fitted.score(IDS[:4], wrong) == 3 / 4
    weights = pd.Series(np.arange(40), index=IDS)[::-1]
    assert fitted.score(IDS[:4], wrong, sample_weight=weights) == 3 / 6
    with pytest.raises(ValueError, match="sample_weight lacks"):
        fitted.score(IDS[:4], wrong, sample_weight={"n0": 1})


def test_a_number_finds_its_text_and_tuples_stay_whole():
    assert given(classifier(FROM_FILE).fit({7: "a", 12: "b"})) == {"7": "a", "12": "b"}
    assert given(classifier(FROM_FILE).fit(pd.Series({7: "a", 12: "b"}))) == {"7": "a", "12": "b"}
    assert given(classifier(FROM_FILE).fit(pd.Series({"7": 0, "12": 1}))) == {"7": 0, "12": 1}
    assert given(classifier(A).fit(range(40), pd.Series({"7": "a"}))) == {7: "a"}
    grid, labels = nx.grid_2d_graph(2, 3), {(1, 2): 5, (0, 0): 6}
    assert given(classifier(grid).fit(Graph(grid).nodes, pd.Series(labels))) == labels
    assert given(classifier(grid).fit(grid.nodes)) == {}


def test_a_dict_of_dicts_is_not_silently_taken_for_nodes_with_no_label():
    with pytest.warns(UserWarning, match="read as node ids with no label"):
        classifier(A).fit({7: {"side": "a"}, 12: {"side": "b"}})


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (({"n1": "a", "m2": "b"},), "Unknown node 'm2'"),
        ((IDS, pd.Series({"n1": "a", "m2": "b"})), "Unknown node 'm2'"),
        ((pd.Series(["n1", "m2"]),), "Unknown node 'm2'"),
        ((IDS, pd.Series(["a", "b"], index=["n1", "n1"])), "'n1' has two different"),
    ],
)
def test_names_that_do_not_fit_are_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        classifier().fit(*arguments)


@pytest.mark.parametrize("index", [[9, 4], pd.date_range("2020", periods=2)])
def test_an_index_that_names_no_node_stays_positional(index):
    fitted = classifier().fit(["n5", "n2"], pd.Series(["a", "b"], index=index))
    assert given(fitted) == {"n5": "a", "n2": "b"}


def test_two_readings_of_integers():
    y = pd.Series(["a", "b"], index=[2, 5])
    with pytest.warns(UserWarning, match=r"by position.*y\.to_dict\(\)"):
        assert given(classifier(A).fit([5, 2], y)) == {5: "a", 2: "b"}
    assert given(classifier(A).fit([5, 2], y.to_dict())) == {2: "a", 5: "b"}
    assert given(classifier(A).fit([2, 5], y)) == {2: "a", 5: "b"}
    assert given(classifier(A).fit(pd.Series([5, 2], index=y.index), y)) == {5: "a", 2: "b"}
    with pytest.raises(ValueError, match=r"inconsistent.*y\.to_dict\(\)"):
        classifier(A).fit(range(40), y)
    for series in pd.Series(BLOCKS), pd.Series({0: 0, 39: 1}):
        with pytest.warns(UserWarning, match=r"series\.to_dict\(\)"):
            assert given(classifier(A).fit(series)) == {}
    assert given(classifier(A).fit(pd.Series([5, 2]))) == {}


def test_tables_without_a_graph():
    links = pd.DataFrame(A.toarray(), index=IDS, columns=IDS)
    expected = classifier(None, affinity="precomputed").fit(A, FEW.reindex(IDS).tolist())
    fitted = classifier(None, affinity="precomputed").fit(links[SHUFFLED.index], FEW)
    assert_array_equal(fitted.predict_proba(links[IDS[::-1]]), expected.label_distributions_)
    rows = pd.DataFrame({"x": BLOCKS + np.linspace(0, 0.1, 40)}, index=IDS)
    assert classifier(None).fit(rows, SHUFFLED).transduction_.tolist() == TRUTH.tolist()
    assert given(classifier(None).fit(rows.to_numpy(), {3: "a"})) == {3: "a"}


def test_cross_validation_and_pipelines():
    pipeline = make_pipeline(FunctionTransformer(), classifier())
    assert given(pipeline.fit(GRAPH.nodes, FEW)[-1]) == FEW.to_dict()
    ids = SHUFFLED.index.tolist()
    by_position = cross_val_score(classifier(), ids, SHUFFLED.to_numpy(), cv=2)
    assert_array_equal(cross_val_score(pipeline, ids, SHUFFLED, cv=2), by_position)
    with pytest.warns(UserWarning, match="Cross-validation splits by position"):
        cross_val_score(classifier(), GRAPH.nodes, SHUFFLED, cv=2)


@pytest.mark.parametrize("bootstrap", [False, True])
def test_modal(bootstrap):
    learner = ActiveLearner(classifier(), RandomQueryStrategy(0))
    for _ in range(5):
        index, nodes = learner.query(GRAPH.nodes, n_instances=2)
        learner.teach(nodes, TRUTH.iloc[index], bootstrap=bootstrap)
    assert learner.y_training.index.nunique() == 10
    assert given(learner.estimator).items() <= learner.y_training.to_dict().items()


@pytest.mark.parametrize("form", [list, pd.Series])
@pytest.mark.parametrize("bootstrap", [False, True])
def test_modal_adds_plain_answers_to_first_labels_by_name(form, bootstrap):
    truth = TRUTH.rename(lambda name: name[1:])
    first = truth[1:21]
    start = first.index.to_numpy(object)[:, None], first[::-1].sample(frac=1, random_state=0)
    learner = ActiveLearner(classifier(FROM_FILE), RandomQueryStrategy(0), *start, bootstrap)
    assert given(learner.estimator).items() <= first.to_dict().items()
    learner.teach([["39"]], form([truth["39"]]))
    assert given(learner.estimator) == {**first, "39": truth["39"]}


@pytest.mark.parametrize("nothing", [{}, pd.Series([], dtype=object)])
def test_no_label_by_name(nothing):
    assert given(classifier().fit(nothing)) == given(classifier().fit(IDS, nothing)) == {}


def test_a_class_may_be_called_none():
    assert given(classifier(missing_label=None).fit(IDS, {"n1": "None"})) == {"n1": "None"}


@pytest.mark.parametrize("y", [[-1, 1], [-1.0, 1.0], ["-1", "+1"], {"n0": -1, "n1": 1}])
def test_labels_of_minus_and_plus_one(y):
    with pytest.warns(UserWarning, match="missing_label=None"):
        fitted = classifier().fit(["n0", "n1"], y)
    with pytest.warns(UserWarning, match="missing_label=None"):
        fitted.score(["n0", "n1"], y)
    assert len(classifier(missing_label=None).fit(["n0", "n1"], y).classes_) == 2


@pytest.mark.parametrize("y", [[-1, 0, 1], [None, 1, 1], [-1, 0, 0]])
def test_other_labels_get_no_warning(y):
    assert len(given(classifier().fit(IDS[:3], y))) == 2


@pytest.mark.parametrize(
    ("graph", "X"),
    [
        (GRAPH, GRAPH.nodes),
        (pd.DataFrame(A.toarray(), IDS, IDS), range(40)),
        (None, A.toarray()[:, :9]),
        (None, pd.DataFrame(A.toarray()[:, :9])),
    ],
)
def test_names_that_match_nothing_stay_positional_with_a_warning(graph, X):
    with pytest.warns(UserWarning, match=r"y is read by position.*to_numpy\(\)"):
        fitted = classifier(graph).fit(X, SHUFFLED.rename(str.upper))
    assert fitted.transduction_.tolist() == SHUFFLED.tolist()


@pytest.mark.parametrize(("graph", "X"), [(GRAPH, IDS), (None, A.toarray()[:, :9])])
def test_first_answers_of_class_one_among_gaps_get_no_warning(graph, X):
    assert len(given(classifier(graph).fit(X, [1] * 3 + [-1] * 37))) == 3
    for y in [1] * 15 + [-1] * 25, [1] + [-1] * 9 + [None] * 30:
        with pytest.warns(UserWarning, match="missing_label=None"):
            classifier(graph).fit(X, y)


def test_a_rare_plus_one_among_chosen_nodes_gets_a_warning():
    with pytest.warns(UserWarning, match="missing_label=None"):
        classifier().fit(IDS[:10], [1] + [-1] * 9)


@pytest.mark.parametrize("X", [igraph.Graph.Ring(4), {"n1": "left"}])
def test_what_needs_graph_says_so(X):
    with pytest.raises(ValueError, match="not a matrix.*graph="):
        classifier(None).fit(X)


def test_a_table_of_one_column_is_read_like_its_series():
    assert given(classifier().fit(FEW.to_frame())) == FEW.to_dict()
    assert given(classifier().fit(pd.DataFrame({"node": IDS}))) == {}
    with pytest.warns(UserWarning, match=r"series\.to_dict\(\)"):
        classifier(A).fit(pd.DataFrame({"class": BLOCKS}))


@pytest.mark.parametrize("nodes", [range(40), range(39, -1, -1)])
@pytest.mark.parametrize("mask", [BLOCKS == 0, (BLOCKS == 0).tolist(), pd.Series(BLOCKS == 0)])
def test_a_mask_is_not_taken_for_the_nodes_0_and_1(nodes, mask):
    fitted = classifier(Graph.from_edges(np.transpose(A.nonzero()), nodes=nodes)).fit({0: "a"})
    with pytest.raises(ValueError, match="holds booleans"):
        fitted.predict(mask)


@pytest.mark.parametrize(("y", "respelt"), [(BLOCKS, BLOCKS.astype(str)), (TRUTH, TRUTH + " ")])
def test_a_score_against_another_spelling_of_the_classes_is_told(y, respelt):
    with pytest.warns(UserWarning, match="is not the class.*counts as wrong"):
        assert classifier().fit(IDS, y).score(IDS, respelt) == 0


def test_a_precomputed_table_whose_columns_cannot_be_put_in_order_is_told():
    model, y = classifier(None, affinity="precomputed"), TRUTH.to_numpy()
    numbered, named = pd.DataFrame(A.toarray()), pd.DataFrame(A.toarray(), IDS, IDS)
    for crossed in numbered.iloc[:, ::-1], named.iloc[:, ::-1].rename(columns={"n3": "N3"}):
        with pytest.warns(UserWarning, match="different positions.*from_matrix"):
            model.fit(crossed, y)
    for columns in range(1, 41), IDS:
        assert not model.fit(numbered.set_axis(columns, axis=1), y).graph_.directed


@pytest.fixture
def path_of_six():
    return Graph.from_edges(list(zip("abcde", "bcdef", strict=True)))


@pytest.mark.parametrize("options", [{"classes": ["Unknown"]}, {"missing_label": None}])
def test_a_word_for_no_label_is_no_class_unless_it_is_kept(path_of_six, options):
    y = {"a": "left", "c": "Unknown", "d": "Unknown", "f": "right"}
    with pytest.warns(UserWarning, match=r"'Unknown' in y.*2 of 4 rows.*classes=\['Unknown'\]"):
        model = SemiSupervisedSDPClassifier(path_of_six).fit(y)
    assert model.classes_.tolist() == ["left", "right"] and model.to_frame()["given"].sum() == 2
    kept = SemiSupervisedSDPClassifier(path_of_six, **options).fit(y)
    assert kept.predict(["c"]).tolist() == ["Unknown"] and kept.score({"c": "Unknown"}) == 1


@pytest.mark.parametrize(
    ("labels", "message"), [([0.5, 1.5, 2.5], "fractions"), (["x", "y", "x; y"], "list of classes")]
)
def test_fractions_and_lists_are_classes_only_if_declared(path_of_six, labels, message):
    with pytest.raises(ValueError, match=f"{message}.*classes="):
        SemiSupervisedSDPClassifier(path_of_six).fit(list("acf"), labels)
    model = SemiSupervisedSDPClassifier(path_of_six, classes=labels).fit(list("acf"), labels)
    assert model.predict(list("acf")).tolist() == labels


def test_a_table_of_results_gives_only_its_answers(path_of_six):
    model = SemiSupervisedSDPClassifier(path_of_six)
    results = model.fit({"a": "left", "f": "right"}).to_frame()
    results.loc["b", ["label", "given"]] = "middle", True
    for arguments in [results], [results.reset_index()], [path_of_six.nodes, results[::-1]]:
        with pytest.warns(UserWarning, match="holds predictions"):
            given = model.fit(*arguments).to_frame().query("given")["label"]
        assert given.to_dict() == {"a": "left", "b": "middle", "f": "right"}


def test_an_array_for_all_nodes_is_in_doubt_if_their_numbers_are_shuffled():
    graph, y = Graph(nx.Graph([(2, 0), (0, 3), (3, 1)])), np.array([0, 1, 0, 1])
    with pytest.warns(UserWarning, match="read by position"):
        SemiSupervisedSDPClassifier(graph).fit(graph.nodes, y)
    SemiSupervisedSDPClassifier(graph).fit(np.arange(4), y)
    run_active_learning(SemiSupervisedSDPClassifier(graph), dict(enumerate(y)), 1, y={0: 0})
