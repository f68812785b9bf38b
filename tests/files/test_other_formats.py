import gzip
import io

import numpy as np
import pytest
from scipy import sparse
from scipy.io import mmwrite

from skmemc import Graph

pytestmark = pytest.mark.filterwarnings("error")


def read(source, **options):
    source = io.StringIO(source) if isinstance(source, str) else source
    edges = Graph.read_edges(source, directed=True, **options).edge_table()
    ends = edges.names[edges.sources], edges.names[edges.targets]
    return edges.names.tolist(), list(zip(*ends, edges.weights.round(4), strict=True))


@pytest.mark.parametrize("blank", ["\t", " ", "  "])
def test_sif_has_several_targets_a_line_and_nodes_alone(blank):
    text = "a pp b\nb pd c d\ne\n".replace(" ", blank)
    names, edges = read(text)
    assert (names, sorted(edges)) == (list("abcde"), [("a", "b", 1), ("b", "c", 1), ("b", "d", 1)])


def test_sif_with_other_relations_is_known_by_its_suffix_or_format(tmp_path):
    text, expected = "Ann Lee\tlikes\t7\n", (["Ann Lee", "7"], [("Ann Lee", "7", 1)])
    (tmp_path / "a.SIF.gz").write_bytes(gzip.compress(text.encode()))
    assert read(tmp_path / "a.SIF.gz") == read(text, format="sif") == expected
    with pytest.raises(ValueError, match="line 2 .* not SIF"):
        read("a likes b\nb likes\n", format="sif")
    with pytest.raises(ValueError, match="no columns"):
        read(text, format="sif", weight=2)


@pytest.mark.parametrize("weight", [None, "combined_score"])
@pytest.mark.parametrize(
    "text",
    [
        "#node1\tnode2\tnode1_string_id\tfusion\tcombined_score\nA\tB\t1.P1\t0\t9\nB\tC\t1.P2\t1\t4",
        "protein1 protein2 fusion combined_score\nA B 0 9\nB C 1 4",
    ],
)
def test_string(text, weight):
    assert read(text, weight=weight)[1] == [("A", "B", 9), ("B", "C", 4)]


def test_konect_keeps_the_two_sides_apart():
    names, edges = read("% bip posweighted\n% 3 2 2\n1 1 5 1100000000\n2 1 3 1100000001\n")
    assert names == ["source:1", "target:1", "source:2"]
    assert edges == [("source:1", "target:1", 5), ("source:2", "target:1", 3)]
    assert read("user,item\n1,1\n2,1", two_mode=True)[0] == names


@pytest.mark.parametrize("dense", [False, True])
@pytest.mark.parametrize("symmetric", [False, True])
def test_what_scipy_writes(tmp_path, dense, symmetric):
    matrix = np.random.default_rng(0).poisson(0.5, (9, 9)) * 0.5
    matrix = matrix + matrix.T if symmetric else matrix
    mmwrite(tmp_path / "a.mtx", matrix if dense else sparse.coo_array(matrix))
    graph = Graph.read_edges(tmp_path / "a.mtx")
    assert graph.nodes.ravel().tolist() == list("123456789")
    assert graph.adjacency.toarray() == pytest.approx(Graph(matrix).adjacency.toarray())


@pytest.mark.parametrize(
    ("text", "weight"),
    [
        ("%MatrixMarket matrix coordinate pattern symmetric\n3 3 1\n2 1", 1),
        ("%%MatrixMarket matrix coordinate pattern general \n% note\n\n3 3 1\n2 1 4 ", 4),
        ("%%matrixmarket matrix coordinate integer\n3 3 1\n2\t1\t0.5\n\n", 0.5),
        ("% no banner\n3 3 1\n2 1\n", 1),
    ],
)
def test_matrix_market_as_collections_have_it(tmp_path, text, weight):
    (tmp_path / "a.mtx").write_text(text)
    assert read(tmp_path / "a.mtx") == (["1", "2", "3"], [("2", "1", weight)])


def test_an_oblong_matrix_market_file_is_two_mode():
    names, edges = read("%%MatrixMarket matrix coordinate pattern general\n1 2 1\n1 1")
    assert (names, edges) == (["row:1", "column:1", "column:2"], [("row:1", "column:1", 1)])


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("3 3 2\n1 2 1", "do not fit"),
        ("3 3 1\n1 4 1", "do not fit"),
        ("3 3 1\n1 2 1,5", "comma"),
        ("2000000000 2000000000 1\n1 2 1", "far more"),
        ("3 3 2000000000\n1 2 1", "far more"),
        ("", "sizes"),
    ],
)
def test_a_damaged_matrix_market_file(body, message):
    with pytest.raises(ValueError, match=message):
        read(f"%%MatrixMarket matrix coordinate real general\n{body}")
