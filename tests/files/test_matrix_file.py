import io

import numpy as np
import pandas as pd
import pytest

from skmemc import Graph

pytestmark = pytest.mark.filterwarnings("error")

TREES = {("ash", "birch"): 2, ("birch", "ash"): 2, ("birch", "elm"): 1.5, ("elm", "birch"): 1.5}
CLUBS = {("m1", "chess"): 1, ("m2", "chess"): 1, ("m2", "choir"): 1, ("m3", "golf"): 1}


def weights_in(graph):
    edges = graph.edge_table()
    pairs = zip(edges.names[edges.sources], edges.names[edges.targets], strict=True)
    return dict(zip(pairs, edges.weights.round(4), strict=True))


def read(text, **options):
    return weights_in(Graph.read_edges(io.StringIO(text), directed=True, **options))


def renamed(weights, *names):
    new = dict(zip(["ash", "birch", "elm"], names, strict=True))
    return {(new[one], new[other]): weight for (one, other), weight in weights.items()}


MATRICES = {
    "pandas": (",ash,birch,elm\nash,0,2,0\nbirch,2,0,1.5\nelm,0,1.5,0", TREES),
    "Gephi": (";ash;birch;elm\nash;0;2.0;0\nbirch;2.0;0;1.5\nelm;0;1.5;0", TREES),
    "write.csv2": ('"";"ash";"birch";"elm"\n"ash";0;2;NA\n"birch";2;0;1,5\n"elm";NA;1,5;0', TREES),
    "write.table": ('"ash" "birch" "elm"\n"ash" 0 2 0\n"birch" 2 0 1.5\n"elm" 0 1.5 0', TREES),
    "a name in the corner": ("tree,ash,birch,elm\nash,,2,\nbirch,2,,1.5\nelm,,1.5,", TREES),
    "columns in another order": (",elm,ash,birch\nash,0,0,2\nbirch,1.5,2,0\nelm,0,0,1.5", TREES),
    "names last": ("ash,birch,elm,tree\n0,2,0,ash\n2,0,1.5,birch\n0,1.5,0,elm", TREES),
    "unnamed names last": ("ash,birch,elm,\n0,2,0,ash\n2,0,1.5,birch\n0,1.5,0,elm", TREES),
    "a title": ("Trees, 2024\n\n,ASH,BIRCH,ELM\nash,-,2,0\nbirch,2,*,1.5\nelm,0,1.5,-", TREES),
    "no names for rows": ("ash,birch,elm\n0,2,0\n2,0,1.5\n0,1.5,0", TREES),
    "no names": ("0 2 0\n2 0 1.5\n0 1.5 0", renamed(TREES, "0", "1", "2")),
    "numbered": (",0,1,2\n0,0,2,0\n1,2,0,1.5\n2,0,1.5,0", renamed(TREES, "0", "1", "2")),
    "R's V1": (",V1,V2,V3\n1,0,2,0\n2,2,0,1.5\n3,0,1.5,0", renamed(TREES, "1", "2", "3")),
    "R's dots": (",X7,a.b,c\n7,0,2,0\na b,2,0,1.5\nc,0,1.5,0", renamed(TREES, "7", "a b", "c")),
    "nodes called from and to": (
        ",from,to,value\nfrom,0,2,0\nto,2,0,1.5\nvalue,0,1.5,0",
        renamed(TREES, "from", "to", "value"),
    ),
    "large counts": (",a,b,c\na,0,300,0\nb,0,0,255\nc,0,0,0", {("a", "b"): 300, ("b", "c"): 255}),
    "signs": (",a,b,c\na,0,-1,0\nb,0,0,1\nc,0,0,0", {("a", "b"): -1, ("b", "c"): 1}),
    "a triangle": (
        ",ash,birch,elm\nash\nbirch,2\nelm,0,1.5",
        {("birch", "ash"): 2, ("elm", "birch"): 1.5},
    ),
    "two-mode": ("member;chess;choir;golf\nm1;1;0;0\nm2;1;1;0\nm3;0;0;1", CLUBS),
    "two-mode with crosses": ("member,chess,choir,golf\nm1,x,,\nm2,x,x,\nm3,,,x", CLUBS),
    "two columns": (",chess,choir\nm1,1,0\nm2,0,1", {("m1", "chess"): 1, ("m2", "choir"): 1}),
    "counts": (
        "plant,bee,fly,moth\niris,0,12,0\nrose,3,0,7",
        {("iris", "fly"): 12, ("rose", "bee"): 3, ("rose", "moth"): 7},
    ),
    "numbered members": (
        "id,chess,choir,golf\n11,1,0,0\n12,0,1,1",
        {("11", "chess"): 1, ("12", "choir"): 1, ("12", "golf"): 1},
    ),
}


@pytest.mark.parametrize(("text", "expected"), MATRICES.values(), ids=MATRICES)
def test_matrices_need_no_argument(text, expected):
    assert read(text) == expected


def test_rows_come_first_and_nodes_without_edges_stay():
    graph = Graph.read_edges(io.StringIO(",x,y,z\nb,1,0,0\na,0,0,0"))
    assert graph.nodes.ravel().tolist() == ["b", "a", "x", "y", "z"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            ",ash,birch,elm,All\nash,0,2,0,2\nbirch,2,0,1.5,3.5\nelm,0,1.5,0,1.5\nAll,2,3.5,1.5,7",
            "All",
        ),
        (",ash,birch,elm,note\nash,0,2,0,old\nbirch,2,0,1.5,old\nelm,0,1.5,0,ill", "note"),
        (",ash,birch,elm\nash,0,2,0\nbirch,2,0,1.5\nelm,0,1.5,0\n\nSource: a walk", "Line 6"),
        (",ash,birch,elm\n,m,m,m\nash,0,2,0\nbirch,2,0,1.5\nelm,0,1.5,0", "Line 2"),
    ],
)
def test_what_is_no_node_is_dropped_with_a_warning(text, message):
    with pytest.warns(UserWarning, match=message):
        assert read(text) == TREES


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (",a,b,c\na,0,inf,0\nb,1,0,1\nc,0,1,0", "'inf' in row 'a', column 'b'"),
        (",a,b,c\na,0,1,0\nb,1,0,lots\nc,0,1,0", "'lots' in row 'b', column 'c'"),
        (",a,b,c\na,0,1,0\nb,1,0,1\nb,0,1,0", "more than one row called 'b'"),
        (",a,b,c\na,0,1,0\nb,1,0,1\nsee,0,1,0", r"\['c', 'see'\].*two_mode="),
        (",a,b,c\na,0,1,0\nb,1,0,1,1\nc,0,1,0", "line 3"),
        (";a;b;c\na;0;1.500;0\nb;1;0;1\nc;0;1;0", "decimal="),
        ("plant,bee,fly,moth\niris,4,12,9\nrose,3,5,7", "format='matrix' or format='edges'"),
    ],
)
def test_a_fault_is_named(text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


def test_arguments_settle_the_doubts():
    assert read("p,bee,fly\niris,4,12", format="matrix") == {
        ("iris", "bee"): 4,
        ("iris", "fly"): 12,
    }
    crossed = ",2,3,4\n1,1,0,0\n2,0,1,0"
    assert read(crossed, two_mode=False) == {("1", "2"): 1, ("2", "3"): 1}
    assert read(crossed, two_mode=True) == {("row:1", "column:2"): 1, ("row:2", "column:3"): 1}


@pytest.mark.parametrize("size", [4, 30, 150, 300])
@pytest.mark.parametrize("square", [True, False])
def test_a_frame_and_its_file_give_the_same_edges(size, square):
    rng = np.random.default_rng(size)
    rows = [f"n {at}" for at in range(size)]
    columns = rng.permutation(rows) if square else [f"c{at}" for at in range(size + 3)]
    frame = pd.DataFrame(rng.poisson(0.4, (size, len(columns))), rows, columns)
    expected = {
        pair: weight for pair, weight in frame.stack().items() if weight and len({*pair}) > 1
    }
    assert weights_in(Graph.from_matrix(frame, directed=True)) == expected
    assert weights_in(Graph.from_matrix(frame.reset_index(), directed=True)) == expected
    assert read(frame.to_csv()) == read(frame.to_csv(sep="\t")) == expected


@pytest.mark.parametrize(
    ("text", "sources"),
    [
        (",u,v\n0,0,3\n1,1,0\n2,2,0\n3,0,2", "0120"),
        (",0,1\n0,0,3\n1,1,0\n2,2,0\n3,0,2", "0120"),
        (",u,v,weight\n0,0,1,1\n1,1,0,1\n2,0,1,1", "010"),
        ("user,group,weight,time\na,0,1,0\nb,1,1,0\nc,0,1,1", "abc"),
    ],
)
def test_small_lists_with_many_zeros_are_no_matrices(text, sources):
    graph = Graph.read_edges(io.StringIO(text), directed=True)
    assert "read as edges" in graph.describe() and set(sources) <= set(graph.nodes.ravel())


@pytest.mark.parametrize("header", ["", "a,b,c,d\n"])
def test_rows_without_names_must_be_square_or_said_to_be_a_matrix(header):
    text = f"{header}1,0,0,1\n0,1,1,1\n0,0,1,1"
    with pytest.raises(ValueError, match="format='matrix'"):
        read(text)
    assert len(read(text, format="matrix")) == 7


@pytest.mark.parametrize("size", [12, 150])
@pytest.mark.parametrize("options", [{"index": False}, {"sep": " "}, {"sep": ";", "decimal": ","}])
def test_what_pandas_writes_of_an_array(size, options):
    cells = np.random.default_rng(0).poisson(0.4, (size, size)) * (1 - np.eye(size)) / 2
    expected = {(str(a), str(b)): cells[a, b] for a, b in zip(*cells.nonzero(), strict=True)}
    assert read(pd.DataFrame(cells).to_csv(**options)) == expected


def test_a_first_row_that_counts_may_belong_to_the_matrix():
    assert read("0 1 2\n1 0 3\n2 3 0")["1", "2"] == 3
