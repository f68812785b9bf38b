"""AnnData, PyTorch Geometric, tensors, and names for a matrix."""

from types import SimpleNamespace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse

from skmemc import Graph, MEMCQueryStrategy, SemiSupervisedSDPClassifier, run_active_learning
from skmemc.datasets import make_sbm

pytestmark = pytest.mark.filterwarnings("error::skmemc._messages.InputWarning")

N = 90
LINKS, Y = make_sbm(N, 3, 20, 2, random_state=0)
LINKS = sparse.csr_matrix(LINKS, dtype=np.float32)
X = np.float32(3 * np.eye(3, 5)[Y] + np.random.default_rng(0).normal(size=(N, 5)))
ENDS = np.array(LINKS.nonzero())
NAMES = [f"cell-{number}" for number in range(N)][::-1]


def assert_same(graph, expected):
    assert graph.same_edges(expected)
    assert_array_equal(graph.nodes, expected.nodes)
    for block, wanted in zip(graph.features.blocks, expected.features.blocks, strict=True):
        assert abs(block - wanted).max() == 0


@pytest.fixture(params=["real", "stand-in"])
def make_cells(request):
    def make(obsp, obsm):
        if request.param == "stand-in":
            return SimpleNamespace(X=X[:, :4], obsp=obsp, obsm=obsm, obs_names=pd.Index(NAMES))
        anndata = pytest.importorskip("anndata")
        return anndata.AnnData(X[:, :4], pd.DataFrame(index=NAMES), obsp=obsp, obsm=obsm)

    return make


@pytest.fixture(params=["real", "stand-in"])
def make_data(request):
    if request.param == "stand-in":
        return lambda **fields: SimpleNamespace(**{"edge_index": None, **fields})
    torch, geometric = pytest.importorskip("torch"), pytest.importorskip("torch_geometric.data")
    return lambda **fields: geometric.Data(
        **{key: torch.tensor(value) if np.ndim(value) else value for key, value in fields.items()}
    )


def test_a_matrix_takes_names():
    graph = Graph(LINKS, nodes=pd.Index(NAMES), features=X)
    assert graph.nodes[:, 0].tolist() == NAMES and (graph.adjacency != LINKS).nnz == 0
    by_name = Graph(LINKS, nodes=NAMES, features=pd.Series(np.linspace(0, 1, N), NAMES)[::-1])
    assert (np.diff(by_name.features.blocks[0][:, 0]) > 0).all()
    for nodes, message in [(NAMES[1:], "89 names.*90 rows"), ([7] * N, "7 is there twice")]:
        with pytest.raises(ValueError, match=message):
            Graph(LINKS, nodes=nodes)


def test_anndata(make_cells):
    cells = make_cells({"connectivities": LINKS}, {"X_pca": X})
    assert_same(Graph(cells), Graph(LINKS, nodes=NAMES, features=X))
    model = SemiSupervisedSDPClassifier(cells, random_state=0).fit(NAMES[::5], Y[::5])
    obs = pd.DataFrame({"truth": Y}, cells.obs_names).assign(label=model.to_frame()["label"])
    assert np.mean(obs["label"] == obs["truth"]) > 0.95
    assert model.graph_ is model.fit(NAMES[::9], Y[::9]).graph_


@pytest.mark.parametrize(("obsm", "rows"), [({"X_pca": X}, X), ({}, X[:, :4])])
def test_anndata_without_edges_is_a_table(make_cells, obsm, rows):
    graph = Graph(make_cells({}, obsm))
    assert graph.nodes[:, 0].tolist() == NAMES and graph.n_neighbors == 10
    assert (graph.adjacency != Graph.from_features(rows).adjacency).nnz == 0


def test_pytorch_geometric(make_data):
    assert_same(Graph(make_data(edge_index=ENDS, x=X)), Graph(LINKS, features=X))
    assert_same(Graph(make_data(x=X)), Graph.from_features(X))
    fields = {"edge_weight": [2.0, 5.0, 1.0], "edge_type": [1, 0, 1], "num_nodes": 5}
    graph = Graph(make_data(edge_index=[[0, 1, 3], [1, 2, 0]], **fields))
    edges = [(0, 1, 2, 1), (1, 2, 5, 0), (3, 0, 1, 1)]
    assert_same(graph, Graph.from_edges(edges, nodes=range(5), kind=3, directed=True))


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"edge_index": ENDS.T, "num_nodes": N}, r"shape \(2, m\)"),
        ({"edge_index": ENDS, "x": X[:50]}, "0 to 89, but there are 50 nodes"),
        ({"edge_index": ENDS, "x": X, "edge_weight": [1.0]}, "edge_weight has 1 values"),
        ({}, "neither edges nor features"),
    ],
)
def test_bad_data(make_data, fields, message):
    with pytest.raises(ValueError, match=message):
        Graph(make_data(**fields))


def test_tensors_work_wherever_arrays_do():
    torch = pytest.importorskip("torch")
    x, y = torch.tensor(X, requires_grad=True), torch.tensor(Y)
    matrix, nodes = torch.tensor(LINKS.toarray()), torch.arange(N)
    expected = Graph(LINKS, features=X)
    for links in matrix, matrix.to_sparse(), matrix.bfloat16():
        assert_same(Graph(links, features=x, nodes=nodes), expected)
    edges, weights = torch.tensor(ENDS).T, torch.ones(ENDS.shape[1], requires_grad=True)
    assert_same(Graph.from_edges(edges, nodes=nodes, weight=weights, features=x), expected)
    assert_same(Graph.from_features(x[:60]).extend(features=x[60:]), Graph.from_features(X))
    assert expected.extend(torch.tensor([[0, N]]), x[:1].to_sparse()).n_nodes == N + 1

    some = torch.where(nodes % 5 == 0, y, -1)
    ways = [
        ({"graph": expected, "targets": nodes}, nodes),
        ({}, x),
        ({"affinity": "precomputed"}, matrix),
    ]
    for parameters, rows in ways:
        model = SemiSupervisedSDPClassifier(random_state=0, **parameters).fit(rows, some)
        assert model.score(rows, y) > 0.9
        assert len(MEMCQueryStrategy()(model, rows, n_instances=2)[0]) == 2
    result = run_active_learning(SemiSupervisedSDPClassifier(expected), y, 9, random_state=0)
    assert result.answers == Y[result.questions].tolist()


class Endless:
    """Like AnnData or a data set, NumPy would read it item by item."""

    def __len__(self):
        return 10**9

    def __getitem__(self, position):
        raise AssertionError("It was read.")


@pytest.mark.parametrize(
    "read", [Graph, Graph.from_features, lambda rows: Graph(LINKS, features=rows)]
)
def test_anything_else_is_refused_at_once(read):
    with pytest.raises(ValueError, match="Endless"):
        read(Endless())


def test_an_object_in_the_wrong_place_is_sent_to_graph(make_cells):
    cells = make_cells({"connectivities": LINKS}, {"X_pca": X})
    for read in Graph.from_features, Graph.from_edges, SemiSupervisedSDPClassifier().fit:
        with pytest.raises(ValueError, match=r"Graph\(\)|graph="):
            read(cells)


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array, sparse.coo_array])
def test_a_matrix_without_its_weights(form):
    graph = Graph(form([[0, -2, 0], [-2, 0, 7], [0, 7, 0]]), weight=False)
    assert graph.fingerprint == Graph.from_edges([(0, 1), (1, 2)]).fingerprint and not graph.kinds
    stored_zero = sparse.csr_array(([0.0, 3], ([0, 1], [1, 2])), (3, 3))
    assert Graph(stored_zero, weight=False).n_edges == 1


@pytest.mark.parametrize("form", [list, iter, np.array, pd.DataFrame])
def test_weights_in_an_array(form):
    pairs = [(0, 1), (1, 2), (2, 3)]
    graph = Graph.from_edges(form(pairs), weight=np.array([1, 2, 6]))
    assert_allclose(graph.adjacency.diagonal(1) * graph.weight_unit, [1, 2, 6], rtol=1e-6)
    with pytest.raises(ValueError, match=r"each of the 3 edges, got shape \(2,\)"):
        Graph.from_edges(form(pairs), weight=[1, 2])


@pytest.mark.parametrize("spell", [int, str, lambda number: number + 1])
def test_an_array_for_shuffled_numbers_is_in_doubt(spell):
    network = nx.Graph([(spell(2), spell(0)), (spell(0), spell(1))])
    values, low = np.array([[0.0], [1], [2]]), int(spell(0))
    with pytest.warns(UserWarning, match=rf"by position.*DataFrame\(features, range\({low}, "):
        assert_array_equal(Graph(network, features=values).features.blocks[0], values)
    by_id = Graph(network, features=pd.DataFrame(values + 0.5, range(low, low + 3)))
    assert by_id.features.blocks[0][:, 0].argsort().tolist() == [1, 2, 0]
    ordered = Graph(network, nodes=sorted(network), features=values)
    assert ordered.degrees.tolist() == [2, 1, 1]
    Graph(network, nodes=list(network), features=values)
