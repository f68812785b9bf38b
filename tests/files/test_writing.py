"""What `Graph.write` writes, as networkx, igraph and our own readers see it."""

import io
import pickle
from xml.etree import ElementTree

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest

from skmemc import Graph, SemiSupervisedSDPClassifier, read_nodes

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

PROJECT = """<gexf><graph defaultedgetype="directed">
<attributes class="node"><attribute id="0" title="Side" type="string"/>
<attribute id="1" title="probability" type="integer"/></attributes>
<nodes><node id="1" label="Fir &amp; Sons"><attvalues><attvalue for="0" value="left"/>
<attvalue for="1" value="7"/></attvalues>
<viz:position x="-1.5" y="2"/><viz:size value="4"/><viz:color hex="#ff0010"/></node>
<node id="2" label="Yew"><attvalues><attvalue for="0" value="right"/></attvalues></node>
<node id="3" label="Elm"/><node id="4"/></nodes>
<edges><edge source="1" target="2" weight="2500" kind="funds"/>
<edge source="1" target="2" weight="0.125" kind="cites"/>
<edge source="3" target="2" weight="-3" kind="cites"/></edges></graph></gexf>"""
EDGES = [("1", "2", 0.125, "cites"), ("1", "2", 2500, "funds"), ("3", "2", -3, "cites")]
TEXTS = ["007", "=1+1", ' <a href="x">&amp; ]]>', "two\r\nlines\t", "松 🌲", "1.10", "NA"]


@pytest.fixture(params=["out.gexf", "out.graphml", "out.gexf.gz"])
def path(request, tmp_path):
    return tmp_path / request.param


def by_networkx(path):
    return (nx.read_gexf if ".gexf" in path.name else nx.read_graphml)(path)


def labelled(graph):
    return SemiSupervisedSDPClassifier(graph).fit({"1": "left", "2": "right"}).to_frame()


def test_a_project_comes_back_with_its_labels(path):
    graph = Graph.read_edges(io.StringIO(PROJECT))
    result = labelled(graph)
    graph.write(path, nodes=result[::-1])

    network = by_networkx(path)
    assert network.is_directed() and list(network) == ["1", "2", "3", "4"]
    assert sorted((a, b, e["weight"], e["kind"]) for a, b, e in network.edges(data=True)) == EDGES
    assert dict(network.nodes(data="class_label")) == result["label"].to_dict()
    assert dict(network.nodes(data="probability_2")) == result["probability"].to_dict()
    assert dict(network.nodes(data="given")) == result["given"].to_dict()
    fir = network.nodes["1"]
    assert (fir["label"], fir["Side"], fir["probability"]) == ("Fir & Sons", "left", 7)
    if "viz" in fir:
        fir = fir["viz"] | fir["viz"]["position"] | fir["viz"]["color"]
    assert [fir[name] for name in ("x", "y", "size", *"rgb")] == [-1.5, 2, 4, 255, 0, 16]
    assert "Side" not in network.nodes["3"]


def test_reading_and_writing_again_changes_nothing(path):
    Graph.read_edges(io.StringIO(PROJECT)).write(path)
    content = path.read_bytes()
    Graph.read_edges(path).write(path)
    assert by_networkx(path).number_of_edges() == 3
    assert path.suffix == ".gz" or path.read_bytes() == content


def test_every_edge_comes_back_with_its_attributes(path):
    network = nx.MultiDiGraph()
    network.add_edge("a", "b", value=0.1, since=1999, note="<x>", label="first")
    network.add_edge("a", "b", value=0.2, paid=True)
    network.add_edge("b", "b", value=1.0)
    network.add_edge("b", "c", value=0.0)
    nx.write_graphml(network, source := path.with_name("in.graphml"))
    table = pd.DataFrame({"age": [1, 2, 3, 4]}, list("abcz"))
    pickle.loads(pickle.dumps(Graph.read_edges(source, weight="value", features=table))).write(path)

    written = by_networkx(path)
    assert list(written) == list("abcz")
    for before, after in zip(network.edges(data=True), written.edges(data=True), strict=True):
        after[2].pop("id", None)
        assert after == (*before[:2], before[2] | {"weight": before[2]["value"]})


def test_an_undirected_edge_among_directed_ones_stays_so(path):
    Graph.read_edges(io.StringIO(PROJECT.replace('weight="-3"', 'type="undirected"'))).write(path)
    assert "4 directed edges between 2 pairs" in Graph.read_edges(path).describe()


def test_new_results_replace_earlier_ones(path):
    graph = Graph.from_edges([("1", "3"), ("3", "4"), ("4", "2")])
    graph.write(path, nodes=labelled(graph))
    Graph.read_edges(path).write(path, nodes=labelled(graph).assign(label="other"))
    table = read_nodes(path)
    assert list(table) == ["class_label", "probability", "given"]
    assert set(table["class_label"]) == {"other"}


def test_text_stays_text_and_types_stay(path):
    graph = Graph.from_edges(list(zip(TEXTS, TEXTS[1:], strict=False)), id_separator=False)
    nodes = pd.DataFrame(
        {
            TEXTS[2].strip(): TEXTS,
            "count": pd.array([2**60, None, 3, 4, 5, 6, 7], "Int64"),
            "share": [0.1, np.nan, -np.inf, 1e-30, 2, 3, 4],
            "seen": [True, False] * 3 + [True],
        },
        index=TEXTS,
    )
    graph.write(path, nodes=nodes)
    network = by_networkx(path)
    assert not network.is_directed() and list(network) == TEXTS and len(network.edges) == 6
    for name, column in nodes.items():
        assert nx.get_node_attributes(network, name) == column.dropna().to_dict()
    pd.testing.assert_frame_equal(read_nodes(path), nodes.rename_axis("id"), check_index_type=False)


@pytest.mark.filterwarnings("error")
def test_igraph_reads_the_graphml(tmp_path):
    graph = Graph.read_edges(io.StringIO(PROJECT))
    graph.write(tmp_path / "out.graphml", nodes=labelled(graph))
    network = igraph.Graph.Read_GraphML(str(tmp_path / "out.graphml"))
    ids = network.vs["id"]
    edges = [(ids[e.source], ids[e.target], e["weight"], e["kind"]) for e in network.es]
    assert network.is_directed() and sorted(edges) == EDGES
    assert network.vs["given"] == [True, True, False, False]
    assert network.vs["class_label"][:2] == ["left", "right"]


def test_what_xml_cannot_hold_is_spelt_out(path):
    Graph.from_edges([("bell\x07", "b")]).write(path)
    assert list(by_networkx(path)) == ["bell\\x07", "b"]


def test_a_failure_leaves_the_old_file(path):
    class Unprintable:
        def __str__(self):
            raise RuntimeError("no text")

    path.write_text("old")
    graph = Graph.from_edges([("a", "b")])
    with pytest.raises(RuntimeError, match="no text"):
        graph.write(path, nodes=pd.DataFrame({"odd": [Unprintable(), 1]}, index=["a", "b"]))
    with pytest.raises(ValueError, match="same text"):
        Graph(nx.Graph([(1, "1")])).write(path)
    with pytest.raises(ValueError, match="must end in"):
        graph.write(path.with_name("out.csv"))
    assert [each.read_text() for each in path.parent.iterdir()] == ["old"]


@pytest.mark.parametrize(
    ("text", "lost"),
    [
        (PROJECT.replace("<graph ", '<graph mode="dynamic" '), "times"),
        (PROJECT.replace('id="4"', 'id="4" pid="1"'), "groups"),
        (
            PROJECT.replace('<node id="3" label="Elm"/>', '<node id="3"><node id="5"/></node>'),
            "groups",
        ),
        (PROJECT.replace('"funds"/>', '"funds"><viz:color hex="#00ff00"/></edge>'), "colours"),
        (
            '<graphml><graph><node id="a"><graph><node id="b"/></graph></node></graph></graphml>',
            "groups",
        ),
        (
            'graph [ node [ id 7 ] edge [ source 7 target 7 graphics [ fill "#00ff00" ] ] ]',
            "colours",
        ),
        ("*Vertices 2\n*Edges\n1 2 1 c Red [1-3]", "colours and styles of edges, times"),
        (PROJECT.replace("<graph ", '<graph mode="slice" timestamp="2007" '), "times"),
        (PROJECT.replace("<viz:size", '<viz:shape value="square"/><viz:size'), "shapes"),
        (PROJECT.replace('hex="#ff0010"', 'hex="#ff0010" a="0.5"'), "transparency"),
    ],
    ids=[
        "times",
        "parent",
        "nested",
        "colour",
        "GraphML",
        "GML",
        "Pajek",
        "slice",
        "shape",
        "alpha",
    ],
)
def test_what_cannot_be_written_back_is_named(tmp_path, text, lost):
    graph = pickle.loads(pickle.dumps(Graph.read_edges(io.StringIO(text))))
    with pytest.warns(UserWarning, match=f"out.gexf is written without the original's {lost}"):
        graph.write(tmp_path / "out.gexf")


# Gephi cannot run here, so these are the rules of its importers, ImporterGEXF and ImporterGraphML.


def test_gephi_finds_no_edge_that_contradicts_the_default(tmp_path):
    mixed = Graph.read_edges(io.StringIO(PROJECT.replace('weight="-3"', 'type="undirected"')))
    mixed.write(tmp_path / "out.gexf")
    root = ElementTree.parse(tmp_path / "out.gexf")
    assert "defaultedgetype" not in root.find("{*}graph").attrib
    types = [edge.get("type") for edge in root.iterfind(".//{*}edge")]
    assert types == ["directed", "directed", "undirected"]


def test_gephi_takes_no_column_for_the_drawing(tmp_path):
    names = ["size", "Color", "xpos", *"xyzrgb"]
    nodes = pd.DataFrame(dict.fromkeys(names, [1, 2]), ["a", "b"])
    Graph.from_edges([("a", "b")]).write(tmp_path / "out.graphml", nodes=nodes)
    expected = {"label": "b"} | {f"{name}_2": 2 for name in names}
    assert nx.read_graphml(tmp_path / "out.graphml").nodes["b"] == expected


@pytest.mark.parametrize("caption", [None, "since 1999"])
def test_gephi_finds_the_kinds_in_the_edges_labels(tmp_path, caption):
    text = PROJECT.replace('kind="funds"', f'kind="funds" label="{caption or ""}"')
    Graph.read_edges(io.StringIO(text)).write(tmp_path / "out.graphml")
    edges = nx.read_graphml(tmp_path / "out.graphml")["1"]["2"].values()
    assert [(e["label"], e.get("label_2")) for e in edges] == [("funds", caption), ("cites", None)]
