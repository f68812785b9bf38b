"""What fixtures/write_pickles.py stored in each format, and what is stored today."""

import copy
import inspect
import io
import pickle
import subprocess
import sys
from functools import cache
from pathlib import Path

import joblib
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from sklearn.base import clone
from sklearn.pipeline import Pipeline

import skmemc
from skmemc import ActiveLearningResult, MEMCQueryStrategy, SemiSupervisedSDPClassifier
from skmemc.datasets import make_sbm

pytestmark = pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning")

FIXTURES = Path(__file__).parent / "fixtures"
FORMATS = [1, 2, 3, 4]
STRATEGIES = [name for name in skmemc.__all__ if name.endswith("Strategy")]


def opened(number):
    with open(FIXTURES / f"all_format_{number}.pickle", "rb") as file:
        return pickle.load(file), pickle.load(file)


@cache
def outcomes(number):
    return opened(number)[1]


def pytest_generate_tests(metafunc):
    if "case" in metafunc.fixturenames:
        cases = [(number, name) for number in FORMATS for name in outcomes(number) if "," in name]
        metafunc.parametrize("number, case", cases)


def predictor(stored):
    return stored.estimator if isinstance(stored, ActiveLearningResult) else stored


def classifier_in(whole):
    inner = getattr(whole, "estimator", whole)
    return inner[-1] if isinstance(inner, Pipeline) else inner


def assert_like_then(now, then):
    """New rows were not stored, so today's rule classifies them. Only a close call may turn."""
    is_clear = then.max(axis=1) > 0.75
    assert is_clear.any()
    assert_array_equal(now.argmax(axis=1)[is_clear], then.argmax(axis=1)[is_clear])


def stored_again(value):
    """Return `value` after pickling, which may name only our exported classes, and not pandas."""

    class Checking(pickle.Unpickler):
        def find_class(self, module, name):
            assert not module.startswith("pandas")
            if module.startswith("skmemc"):
                assert name in skmemc.__all__
            return super().find_class(module, name)

    return Checking(io.BytesIO(pickle.dumps(value))).load()


@pytest.mark.parametrize("again", [False, True], ids=["opened", "stored again"])
def test_it_predicts_as_it_did(number, case, again):
    stored, then = opened(number)[0][case], outcomes(number)[case]
    whole = predictor(stored_again(stored) if again else stored)
    classifier = classifier_in(whole)
    if number == 1 and classifier.refine and case.endswith("before predicting"):
        # It holds no prediction, so today's model gives them.
        fresh = clone(classifier).set_params(graph=classifier.graph_, affinity="knn")
        expected = fresh.fit(classifier.graph_.nodes, then["y"]).label_distributions_
        assert_allclose(whole.predict_proba(then["X"]), expected, atol=1e-6)
        return
    assert_allclose(whole.predict_proba(then["X"]), then["probabilities"], atol=1e-6)
    if "new_rows" in then:
        assert_like_then(whole.predict_proba(then["new_rows"]), then["new_probabilities"])
    if "communities" in then:
        assert_array_equal(classifier.communities_, then["communities"])
        assert_allclose(classifier.expected_errors_, then["expected_errors"], atol=1e-6)
    if "support" in then and not (number == 1 and classifier.refine):  # That did not store it.
        assert_allclose(classifier.suspect_labels()[1], then["support"], atol=1e-5)
    if "reliance" in then:
        assert classifier.reliance_.to_dict() == then["reliance"]
    if "interval" in then:
        assert classifier.expected_accuracy_interval_ == then["interval"]


def test_it_keeps_its_labels_and_can_be_taught(number, case):
    whole, then = predictor(opened(number)[0][case]), outcomes(number)[case]
    classifier, X, y = classifier_in(whole), then["X"], then["y"].copy()
    table = classifier.to_frame()
    assert table["label"][table["given"]].tolist() == [label for label in y if label]
    assert classifier.random_state == 0
    assert len(classifier.communities_) == len(classifier.embedding_) == 24

    (asked,), _ = MEMCQueryStrategy(n_candidates=2)(whole, X)
    assert y[asked] is None
    y[asked] = "birch"
    classifier.warm_start = True
    if hasattr(whole, "teach"):
        whole.teach(X[[asked]], y[[asked]])
    else:
        whole.fit(X, y)
    assert classifier.to_frame()["given"].sum() == table["given"].sum() + 1
    assert classifier.transduction_[asked] == "birch"


@pytest.mark.parametrize("number", FORMATS)
def test_the_other_objects(number):
    objects, then = opened(number)
    for found in objects, stored_again(objects):
        assert_allclose(found["solved"].embedding_, then["solved"]["embedding"], atol=1e-12)
        assert found["solved"].p_ == then["solved"]["p"]
        assert set(found["no label"].communities_) == {0, 1, 2}
        assert found["unfitted"].fit(["n0"], ["ash"]).tol == 0.01
        asked = found["asked"]
        assert asked.estimator.predict(asked.questions).tolist() == asked.answers
        assert (len(asked.answers), asked.skipped, asked.stop_reason) == (4, [], "budget")
        later = clone(asked.estimator).fit(["n0", "n1"], ["ash", "birch"])
        assert_array_equal(
            found["ranking"].scores(later, later.graph.nodes)[2:], then["ranking"][2:]
        )
        assert len(found["strategies"]) >= 6
        for strategy in found["strategies"]:
            assert strategy.get_params() == type(strategy)(random_state=7).get_params()


@pytest.mark.parametrize("number", FORMATS)
@pytest.mark.parametrize("mmap_mode", [None, "r"])
def test_joblib_files(number, mmap_mode):
    pipeline = joblib.load(FIXTURES / f"pipeline_format_{number}.joblib", mmap_mode)
    then = outcomes(number)["pipeline, after predicting"]
    assert_allclose(pipeline.predict_proba(then["X"]), then["probabilities"], atol=1e-6)
    assert_like_then(pipeline.predict_proba(then["new_rows"]), then["new_probabilities"])
    assert pipeline[-1].duality_gap() < 0.01
    pipeline[-1].warm_start = True
    assert pipeline.fit(then["X"], then["y"]).score(then["X"], then["y"]) == 1


@pytest.mark.parametrize("number", FORMATS[1:])
def test_features_and_an_audit(number):
    objects, _ = opened(number)
    for found in objects, stored_again(objects):
        heights, notes = found["features, before predicting"].graph.features.blocks
        assert heights.shape[0] == notes.shape[0] == 24
        assert heights.std() > 0 and notes.nnz > 0
        check = found["audit"]
        assert len(check.nodes) == len(check.answers) == 5
        assert check.low <= check.accuracy <= check.high
        assert check.shares.empty == (number == 2)


@pytest.mark.parametrize("number", FORMATS[2:])
def test_direction_kinds_classes_and_a_search(number, tmp_path):
    objects, then = opened(number)
    for found in objects, stored_again(objects):
        graph = found["layers, before predicting"].graph
        assert graph.directed and sorted(graph.kinds) == ["feeds", "shades"]
        graph.write(tmp_path / "trees.graphml")
        edges = nx.read_graphml(tmp_path / "trees.graphml").edges(data=True)
        assert {(a, b, data["weight"], data["kind"]) for a, b, data in edges} == then["arcs"]

        found["from a file"].write(tmp_path / "again.graphml")
        assert nx.read_graphml(tmp_path / "again.graphml").nodes["n3"]["plot"] == 3

        for way in "words", "encoder":
            guess = found[f"names by {way}"]
            assert guess.classes == then["classes"]
            assert_array_equal(guess.transduction_, then["truth"])
            assert_array_equal(clone(guess).fit({}).transduction_, then["truth"])

        assert found["search"].get_params()["target"] == "cedar"
        assert found["audit"].shares["share"].sum() == pytest.approx(1)


@pytest.mark.parametrize("number", FORMATS[3:])
def test_targets_hints_and_graphs_that_can_be_extended(number):
    objects, then = opened(number)
    late = then["late"]
    row = pd.DataFrame(late["row"], index=["n23"]).astype({"planted": "datetime64[ns]"})
    for found in objects, stored_again(objects):
        for model in found["targets"], clone(found["targets"]).fit({"n0": "ash"}):
            assert sorted(model.to_frame().index) == sorted(f"n{node}" for node in range(24))
        assert found["targets"].to_frame()["label"].tolist() == then["truth"].tolist()

        hinted = found["hints, before predicting"]
        assert_allclose(hinted.hint_accuracy_, then["hint accuracy"], atol=0.01)
        assert hinted.to_frame()["overruled"].tolist() == then["overruled"]
        assert hinted.hints_[1].tolist() == then["truth"].tolist()

        extended = found["to extend"].extend(late["edges"], row)
        assert_allclose(extended.features.blocks[0], late["block"], atol=1e-6)
        assert found["rows to extend"].extend(features=row).adjacency[[23]].nnz >= 4


@pytest.mark.parametrize("number", FORMATS[:3])
def test_an_old_estimator_has_the_later_parameters_and_results(number):
    model = opened(number)[0]["default graph, after predicting"]
    assert model.targets is model.class_weight is model.hints is None
    low, high = model.expected_accuracy_interval_
    assert low <= model.expected_accuracy_ <= high
    assert model.hint_accuracy_.empty
    assert len(model.refit(model.graph.extend([("n0", "sapling")])).to_frame()) == 25


@pytest.mark.parametrize("number", [1, 2])
def test_an_old_digraph_opens_undirected_as_it_was_read_then(number):
    then = pickle.loads((FIXTURES / f"digraph_format_{number}.pickle").read_bytes())
    for found in then, stored_again(then):
        estimator = found["estimator"]
        for graph in found["graph"], estimator.graph_:
            assert not graph.directed and graph.fingerprint == then["fingerprint"]
            assert_array_equal(graph.adjacency.toarray(), then["adjacency"])
        chances = estimator.predict_proba(list(estimator.graph))
        assert_allclose(chances, then["probabilities"], atol=1e-6)
        assert len(MEMCQueryStrategy()(estimator, list(estimator.graph), 6)[0]) == 4
    estimator.fit({"ann": "chess", "eve": "choir", "fay": "choir"})
    assert estimator.graph_.directed and estimator.graph_.fingerprint == then["fingerprint"]
    assert estimator.predict(["bo", "dee"]).tolist() == ["chess", "choir"]


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
def test_format_2_stored_missing_rows_as_zeros(form):
    def features(values):
        state = skmemc.Graph(np.eye(3), features=form(np.float32(values))).__getstate__()
        graph = object.__new__(skmemc.Graph)
        graph.__setstate__(state | {"_format": 2})
        return sparse.csr_array(graph.features.blocks[0]).toarray()

    assert np.isnan(features([[1000, 1], [0, 0], [1001, 0]])[1]).all()
    assert not np.isnan(features([[1, 1], [0, 0], [9, 0]])).any()


def test_format_1_in_the_oldest_protocol():
    """That one builds objects by another route. These bytes are a `Settings` with its seed."""
    old = b"ccopy_reg\n_reconstructor\n(cskmemc.solvers.settings\nSettings\nc__builtin__\nobject\n"
    assert pickle.loads(old + b"NtR(dVseed\nI7\nsb.").seed == 7


def test_format_1_opens_in_a_process_that_has_imported_nothing():
    code = "import pickle, sys; print(*pickle.load(open(sys.argv[1], 'rb'))['read'].classes_)"
    command = [sys.executable, "-c", code, FIXTURES / "estimators_format_1.pickle"]
    assert subprocess.check_output(command, text=True).split() == ["chess", "choir"]


@pytest.fixture(params=[True, False], ids=["default", "paper"])
def warm(request):
    """An estimator whose last fit was warm, so that fitting again would give other numbers."""
    adjacency, truth = make_sbm(60, 3, 10, 2, random_state=0)
    options = {"refine": request.param, "warm_start": True, "random_state": 0}
    estimator = SemiSupervisedSDPClassifier(affinity="precomputed", **options)
    for step in 8, 4:
        y = np.where(np.arange(60) % step == 0, truth, -1)
        estimator.fit(adjacency, y)
    return estimator, adjacency, y


def test_today_s_estimator_predicts_exactly_the_same(warm):
    estimator, X, _ = warm
    restored = stored_again(estimator)
    for rows in X, X[:30] + X[30:]:
        assert_array_equal(restored.predict_proba(rows), estimator.predict_proba(rows))
    assert_array_equal(restored.suspect_labels(), estimator.suspect_labels())
    assert restored.expected_errors_ == estimator.expected_errors_


@pytest.mark.parametrize("name", STRATEGIES)
def test_a_strategy_asks_what_it_asks_of_a_cold_refit(warm, name):
    estimator, X, y = warm
    strategy = getattr(skmemc, name)(*[1] * name.startswith("Search"), random_state=0)
    expected = strategy(clone(estimator).fit(X, y), X, 3)
    assert_array_equal(stored_again(strategy)(stored_again(estimator), X, 3), expected)


@pytest.mark.parametrize("form", [skmemc.Graph, copy.copy], ids=["Graph", "matrix"])
def test_a_warm_start_goes_on_as_if_nothing_had_been_stored(form):
    adjacency, truth = make_sbm(60, 3, 10, 2, random_state=0)
    estimator = SemiSupervisedSDPClassifier(form(adjacency), refine=False, warm_start=True)
    estimator.set_params(random_state=0).fit(range(0, 60, 8), truth[::8])
    fits = [one.fit(range(0, 60, 4), truth[::4]) for one in (stored_again(estimator), estimator)]
    assert_array_equal(fits[0].embedding_, fits[1].embedding_)


@pytest.mark.parametrize(
    "path",
    [
        "active._loop.ActiveLearningResult",
        "active._audit.AuditResult",
        "query._entropy.EntropyQueryStrategy",
        "graph._graph.Graph",
        "query._label_adapted.LabelAdaptedQueryStrategy",
        "query._memc.MEMCQueryStrategy",
        "query._min_degree.MinDegreeQueryStrategy",
        "query._mutual_information.MutualInformationQueryStrategy",
        "query._random.RandomQueryStrategy",
        "query._search.SearchQueryStrategy",
        "classifier._estimator.SemiSupervisedSDPClassifier",
    ],
)
def test_a_path_that_pickles_name_stays(path):
    """If a file moves, its old path must be registered, as those of format 1 are."""
    module, name = path.rsplit(".", 1)
    found = pickle.loads(f"cskmemc.{module}\n{name}\n.".encode())
    assert found is getattr(skmemc, name)
    assert f"class {name}" in inspect.getsource(found)
