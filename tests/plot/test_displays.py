import pickle
import sys

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import pdist
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import cross_val_score
from sklearn.neighbors import KNeighborsClassifier

from skmemc import Graph, SemiSupervisedSDPClassifier, run_active_learning
from skmemc.datasets import make_sbm
from skmemc.plot import EmbeddingDisplay, ErrorTypeDisplay, GraphDisplay, LearningCurveDisplay

plt = pytest.importorskip("matplotlib.pyplot")


@pytest.fixture(autouse=True)
def figures():
    plt.switch_backend("Agg")
    yield
    for number in plt.get_fignums():
        plt.figure(number).canvas.draw()
    plt.close("all")


def table(curves):
    return pd.DataFrame(
        {"graph": 0, "strategy": name, "seed": seed, "n_labels": x, "share_labelled": x / 10}
        | {"accuracy": value, "type_1": value / 2, "type_2": value / 4, "minority": 0.2}
        for (name, seed), points in curves.items()
        for x, value in points.items()
    )


RESULTS = table(
    {
        ("b", 0): {2: 0.5, 4: 0.7},
        ("b", 1): {2: 0.7, 4: 0.9},
        ("a", 0): {2: 0.4, 4: 0.6},
    }
)


def fitted(r, n_labels=20, a=16):
    adjacency, truth = make_sbm(90, r, a, 2, random_state=0)
    known = np.random.default_rng(0).permutation(90)[:n_labels]
    model = SemiSupervisedSDPClassifier(adjacency, n_communities=r, random_state=0)
    return (model.fit(known, truth[known]) if n_labels else model.fit(range(90))), known


def test_learning_curves_are_means_in_a_band_of_one_standard_error():
    _, ax = plt.subplots()
    display = LearningCurveDisplay.from_results(RESULTS, ax=ax, linestyle="--")
    assert display.ax_ is ax and ax.get_ylabel() == "Accuracy"
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["b", "a"]
    np.testing.assert_allclose(display.lines_["b"].get_xydata(), [[2, 0.6], [4, 0.8]])
    heights = display.bands_["b"].get_paths()[0].vertices[:, 1]
    np.testing.assert_allclose([heights.min(), heights.max()], [0.5, 0.9])


def test_runs_that_are_scored_at_different_points_do_not_zigzag():
    results = table({("a", 0): {0: 0.0, 4: 0.4}, ("a", 1): {0: 0.5, 2: 0.7, 4: 0.9}})
    line = LearningCurveDisplay.from_results(results).lines_["a"]
    np.testing.assert_allclose(line.get_ydata(), [0.25, 0.45, 0.65])


def test_errors_by_type_and_the_optimal_line():
    display = ErrorTypeDisplay.from_results(RESULTS)
    np.testing.assert_allclose(display.lines_["b"].get_xydata(), [[0.2, 0.45], [0.4, 0.6]])
    np.testing.assert_allclose(display.type_2_lines_["b"].get_ydata(), [0.15, 0.2])
    np.testing.assert_allclose(display.optimal_line_.get_xydata(), [[0, 0.2], [0.2, 0]])


def test_a_missing_column_is_named():
    with pytest.raises(ValueError, match="'f1'"):
        LearningCurveDisplay.from_results(RESULTS, score="f1")
    with pytest.raises(ValueError, match="error_type_scorer"):
        ErrorTypeDisplay.from_results(RESULTS.drop(columns="type_1"))


@pytest.mark.parametrize("r", [2, 3, 5])
def test_labelled_nodes_are_drawn_at_their_vertices(r):
    model, known = fitted(r, a=6)
    display = EmbeddingDisplay.from_estimator(model)
    np.testing.assert_allclose(np.linalg.norm(display.vertices, axis=1), 1, atol=1e-5)
    at_vertices = display.vertices[model.communities_[known]]
    np.testing.assert_allclose(display.scatter_.get_offsets()[known], at_vertices, atol=1e-5)
    assert np.ptp(display.points, axis=0).min() > 0.5


def test_the_layout_keeps_neighbours_close():
    model, known = fitted(3)
    display = GraphDisplay.from_estimator(model)
    starts, ends = model.graph_.adjacency.nonzero()
    lengths = np.linalg.norm(display.positions[starts] - display.positions[ends], axis=1)
    assert lengths.mean() < 0.6 * pdist(display.positions).mean()
    np.testing.assert_allclose(display.rings_.get_offsets(), display.positions[np.sort(known)])


def visible(positions, classes):
    """The share of the nodes whose class can be read off their neighbours on the map."""
    return cross_val_score(KNeighborsClassifier(), positions, classes).mean()


def test_the_map_shows_classes_that_only_the_features_tell():
    rng = np.random.default_rng(0)
    adjacency, _ = make_sbm(300, 2, 12, 2, random_state=0)
    truth = rng.integers(3, size=300)
    graph = Graph(adjacency, features=4 * np.eye(3)[truth] + rng.normal(size=(300, 3)))
    model = SemiSupervisedSDPClassifier(graph, random_state=0).fit(range(30), truth[:30])
    assert visible(GraphDisplay.from_estimator(model).positions, truth) > 0.9


def test_one_more_label_leaves_the_map_much_as_it_was():
    adjacency, truth = make_sbm(600, 4, 20, 2, random_state=0)
    known = np.random.default_rng(0).permutation(np.arange(100, 600))[:40]
    # The model numbers its communities by their lowest labelled node, which this one changes.
    first = np.flatnonzero(truth != truth[known.min()])[0]
    before, after = (
        GraphDisplay.from_estimator(
            SemiSupervisedSDPClassifier(adjacency, random_state=0).fit(nodes, truth[nodes])
        ).positions
        for nodes in (known, np.append(known, first))
    )
    assert np.median(np.linalg.norm(after - before, axis=1)) < 0.1 * np.ptp(before)


def test_a_large_graph_shows_a_sample_and_all_labelled_nodes():
    adjacency, truth = make_sbm(24_000, 3, 20, 2, random_state=0)
    known = np.arange(0, 24_000, 400)
    model = SemiSupervisedSDPClassifier(adjacency, random_state=0).fit(known, truth[known])
    display = GraphDisplay.from_estimator(model)
    is_drawn = ~np.isnan(display.positions[:, 0])
    assert is_drawn[known].all() and 20_000 <= len(display.nodes_.get_offsets()) <= 20_060
    assert visible(display.positions[is_drawn], truth[is_drawn]) > 0.9
    again = GraphDisplay.from_estimator(model, positions=display.positions)
    np.testing.assert_array_equal(again.nodes_.get_offsets(), display.nodes_.get_offsets())


@pytest.mark.parametrize("refine", [True, False])
@pytest.mark.parametrize("labels", [{}, {0: "x"}, {0: "x", 1: "y"}])
@pytest.mark.parametrize("network", [nx.path_graph(2), nx.star_graph(5), nx.empty_graph(4)])
def test_every_node_of_a_tiny_graph_has_a_place_of_its_own(network, labels, refine):
    network = nx.compose(network, nx.path_graph(2))
    model = SemiSupervisedSDPClassifier(network, refine=refine, random_state=0)
    model = pickle.loads(pickle.dumps(model.fit(list(network), list(map(labels.get, network)))))
    assert pdist(GraphDisplay.from_estimator(model).positions).min() > 0.01


def test_classes_too_many_for_a_legend_are_named_on_the_map():
    network = nx.ring_of_cliques(21, 4)
    labels = {4 * clique + 2: f"clique {clique}" for clique in range(21)}
    display = GraphDisplay.from_estimator(SemiSupervisedSDPClassifier(network).fit(labels))
    assert {text.get_text() for text in display.ax_.texts} == set(labels.values())


def test_the_classes_get_their_colours_in_the_order_given():
    model = SemiSupervisedSDPClassifier(nx.ring_of_cliques(3, 4)).fit({2: "a", 6: "b", 10: "c"})
    display = GraphDisplay.from_estimator(model, classes=["c", "unused", "a"])
    assert display.names == ["c", "a", "b"]
    assert [display.names[at] for at in display.communities] == model.transduction_.tolist()


def test_finds_against_questions():
    adjacency, truth = make_sbm(60, 3, 15, 2, random_state=0)
    run = run_active_learning(SemiSupervisedSDPClassifier(adjacency), truth, 9, random_state=0)
    line = LearningCurveDisplay.from_search(run, 2).lines_[2]
    expected = [(count, run.answers[:count].count(2)) for count in range(10)]
    np.testing.assert_array_equal(line.get_xydata(), expected)
    with pytest.warns(UserWarning, match="No answer is '2'"):
        LearningCurveDisplay.from_search(run, "2")
    display = LearningCurveDisplay.from_results(RESULTS.assign(found=RESULTS["n_labels"] / 2))
    assert display.lines_["a"].get_ydata().tolist() == [1, 2]


def test_a_networkx_layout_named_questions_and_doubt():
    network = nx.relabel_nodes(nx.barbell_graph(4, 0), dict(enumerate("abcdefgh")))
    network.add_node("alone")
    places = nx.circular_layout(network)
    model = SemiSupervisedSDPClassifier(network, random_state=0).fit(["h", "a"], ["x", "y"])
    display = GraphDisplay.from_estimator(model, questions=["h", "a"], positions=places)
    np.testing.assert_allclose(display.rings_.get_offsets(), [places["h"], places["a"]])
    assert [text.get_text() for text in display.ax_.texts] == ["1", "2"]
    assert np.isnan(display.edges_.get_xdata()).sum() == network.number_of_edges()
    assert display.nodes_.get_facecolors().sum(axis=1).argmax() == 8
    del places["alone"]
    with pytest.raises(ValueError, match="such as 'alone'"):
        GraphDisplay.from_estimator(model, positions=places)


@pytest.mark.parametrize("display", [GraphDisplay, EmbeddingDisplay])
def test_a_fit_with_no_label_is_drawn_and_no_fit_is_refused(display):
    assert display.from_estimator(fitted(3, n_labels=0)[0]).names == ["no label yet"] * 3
    with pytest.raises(NotFittedError):
        display.from_estimator(SemiSupervisedSDPClassifier())


def test_without_matplotlib_the_message_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.pyplot", None)
    with pytest.raises(ImportError, match="pip install matplotlib"):
        LearningCurveDisplay.from_results(RESULTS)


@pytest.mark.parametrize("n_classes", [2, 21])
def test_a_class_with_dollar_signs_is_no_formula(n_classes):
    labels = {node: f"${node}_$" for node in range(n_classes)}  # As formulas they are malformed.
    result = run_active_learning(SemiSupervisedSDPClassifier(nx.path_graph(21)), labels, budget=21)
    for display in (
        GraphDisplay.from_estimator(result.estimator),
        EmbeddingDisplay.from_estimator(result.estimator),
        LearningCurveDisplay.from_search(result, labels[0]),
    ):
        display.figure_.canvas.draw()


def test_a_table_of_positions_is_matched_by_name():
    model = SemiSupervisedSDPClassifier(nx.path_graph("abc")).fit({"a": 0, "c": 1})
    positions = pd.DataFrame({"x": [2, 0, 1], "y": 0}, list("cab"))
    display = GraphDisplay.from_estimator(model, positions=positions)
    assert display.positions[:, 0].tolist() == [0, 1, 2]
