"""Oracles and first labels that have names are matched by them."""

import numpy as np
import pandas as pd
import pytest
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from skmemc import (
    Graph,
    RandomQueryStrategy,
    SemiSupervisedSDPClassifier,
    audit,
    compare_strategies,
    read_nodes,
    run_active_learning,
)

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

ORDER = [3, 0, 5, 1, 4, 2]
SIDES = dict(enumerate(["left", "left", "left", "right", "right", "right"]))
IN_ORDER = [SIDES[node] for node in ORDER]
ROWS = pd.DataFrame({"x": [5.0, 0.0, 5.2, 0.1, 5.1, 0.2]}, index=[f"n{node}" for node in ORDER])


def ring(ids, **options):
    return Graph.from_edges(zip(ids, ids[1:] + ids[:1], strict=True), nodes=ids, **options)


AS_READ = ring([str(node) for node in ORDER])


def answers(oracle, graph=AS_READ, **options):
    """Ask about every node, and return the answers in the order of the nodes."""
    estimator = SemiSupervisedSDPClassifier(graph, n_neighbors=2)
    result = run_active_learning(estimator, oracle, 6, batch_size=6, **options)
    found = dict(zip(result.questions, result.answers, strict=True))
    return [found.get(node) for node in result.estimator.graph_.nodes[:, 0]]


def given(y, estimator=None, **options):
    estimator = estimator or SemiSupervisedSDPClassifier(AS_READ)
    fitted = run_active_learning(estimator, pytest.fail, 0, y=y, **options).estimator
    frame = (fitted[-1] if hasattr(fitted, "steps") else fitted).to_frame()
    return frame["label"][frame["given"]].to_dict()


@pytest.mark.parametrize("graph", [AS_READ, ring(ORDER)], ids=["text ids", "integer ids"])
@pytest.mark.parametrize(
    "oracle",
    [
        SIDES,
        {str(node): side for node, side in SIDES.items()},
        pd.Series(SIDES)[::-1],
        pd.Series(SIDES).rename(str),
        pd.Series(SIDES | {9: "elsewhere"}),
        pd.Series(SIDES, dtype="category")[::-1].to_frame(),
    ],
)
def test_a_number_finds_its_text_and_the_other_way_round(oracle, graph):
    assert answers(oracle, graph) == IN_ORDER


def test_007_and_7_stay_two_nodes():
    assert answers({7: "a", "x": "b"}, ring(["007", "7", "x"])) == [None, "a", "b"]
    assert answers({"7": "a", 7: "b"}, ring(["007", "7", "x"])) == [None, "a", None]


def test_a_column_of_a_node_table_is_an_oracle(tmp_path):
    path = tmp_path / "nodes.csv"
    path.write_text("id,side\n0,left\n1,left\n2,\n3,right\n4,right\n5,right\n")
    assert answers(read_nodes(path)["side"]) == [*IN_ORDER[:5], None]


def test_a_series_that_fits_both_ways_is_read_with_a_warning():
    with pytest.warns(UserWarning, match=r"by its index.*to_dict\(\).*to_numpy\(\)"):
        assert answers(pd.Series(list(SIDES.values()))) == IN_ORDER
    with pytest.warns(UserWarning, match="by position.*5 of the 6"):
        assert answers(pd.Series(IN_ORDER), ring(list("123456"))) == IN_ORDER
    with pytest.warns(UserWarning, match="by position.*no names"):
        assert answers(pd.Series(IN_ORDER, index=list("uvwxyz"))) == IN_ORDER
    with pytest.warns(UserWarning, match="by position.*no names"):
        assert answers(pd.Series(IN_ORDER, list("uvwxyz")), ring(list(range(6)))) == IN_ORDER
    with pytest.warns(UserWarning, match="by position.*no names"):
        assert answers(pd.Series(IN_ORDER, list("uvwxyz")), None, X=ROWS.to_numpy()) == IN_ORDER
    with pytest.warns(UserWarning, match="y is matched to X by position"):
        assert given(pd.Series(["a"] + [None] * 5)) == {"3": "a"}


def test_a_series_that_fits_one_way_is_read_in_silence():
    assert answers(pd.Series(IN_ORDER), ring(list("abcdef"))) == IN_ORDER
    assert answers(pd.Series(["same"] * 6)) == ["same"] * 6


@pytest.mark.parametrize(
    "y",
    [
        {0: "left", "5": "right"},
        pd.Series({5: "right", 0: "left"}),
        pd.Series({"0": "left", "5": "right", "no node": None}),
        pd.Series(["left", None, None, None, None, "right"], index=list("012345")),
    ],
)
def test_first_labels_by_name(y):
    assert given(y) == {"0": "left", "5": "right"}
    assert given(y, X=["0", "1", "2"]) == {"0": "left", "5": "right"}


def test_feature_rows_with_names_are_matched_too():
    truth = pd.Series(SIDES).rename("n{}".format)
    assert answers(truth, None, X=ROWS) == answers(truth.to_dict(), None, X=ROWS) == IN_ORDER
    pipeline = make_pipeline(StandardScaler(), SemiSupervisedSDPClassifier(n_neighbors=2))
    assert given(truth, pipeline, X=ROWS) == dict(enumerate(IN_ORDER))


def test_names_that_do_not_fit_are_refused():
    with pytest.raises(ValueError, match="Unknown node '33'.*'3'"):
        given({"33": "left"})
    with pytest.raises(ValueError, match="two different values in y"):
        given({"3": "left", 3: "right"})
    with pytest.raises(ValueError, match="6 and 2.*to_dict"):
        given(pd.Series(["left", "right"]))
    with pytest.raises(ValueError, match="3 has two different values in oracle"):
        answers(pd.Series(["left", "right"], index=[3, 3]))


def test_comparisons_match_by_name_and_keep_the_features():
    features = np.arange(12.0).reshape(6, 2)
    graph = ring(AS_READ.nodes[:, 0].tolist(), features=features)

    def score(estimator, X, y):
        np.testing.assert_array_equal(estimator.graph_.features.blocks[0], features)
        return y.tolist() == IN_ORDER

    data = graph, pd.Series(SIDES)[::-1]
    table = compare_strategies([RandomQueryStrategy()], data, 2, scoring=score, progress=False)
    assert len(table) == 15 and table["score"].all()


def test_an_oracle_of_minus_and_plus_one_gets_a_warning():
    with pytest.warns(UserWarning, match="missing_label=None"):
        assert answers(dict(zip(ORDER, [1, -1] * 3, strict=True))) == [1, None] * 3
    assert answers(dict(zip(ORDER, [1, 1, 1, 0, -1, 0], strict=True))) == [1, 1, 1, 0, None, 0]


def test_an_array_for_shuffled_numbers_gets_a_warning():
    with pytest.warns(UserWarning, match="read by position"):
        assert answers(IN_ORDER) == IN_ORDER


def test_an_audit_knows_the_names_of_a_matrix_of_links():
    links = pd.DataFrame(AS_READ.adjacency.toarray(), ROWS.index, ROWS.index)
    truth = pd.Series(SIDES).rename("n{}".format)
    model = SemiSupervisedSDPClassifier(affinity="precomputed").fit(links, truth[["n0", "n5"]])
    check = audit(model, truth, 4)
    assert check.answers == [IN_ORDER[row] for row in check.nodes] and len(check.nodes) == 4


def test_an_audit_tells_of_answers_that_are_spelt_otherwise():
    model = SemiSupervisedSDPClassifier(AS_READ).fit({0: "left", 5: "right"})
    with pytest.warns(UserWarning, match="'Left ' is not the class 'left'"):
        assert audit(model, lambda node: "Left ", 4).accuracy == pytest.approx(2 / 6)
