"""GraphML, GEXF, GML, Pajek, LGL and adjacency lists, in the forms that other programs write."""

import gzip
import io
import re

import igraph
import networkx as nx
import numpy as np
import pytest

from skmemc import Graph, read_nodes

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def read(source, format=None, **options):
    source = io.BytesIO(source.encode()) if isinstance(source, str) else source
    return Graph.read_edges(source, format=format, **options)


def listed(graph):
    """The edges in order as (source, target), with the weight and the kind if there are any."""
    table = graph.edge_table()
    weights = table.weights.round(4) if (table.weights.round(4) != 1).any() else None
    columns = [table.names[table.sources], table.names[table.targets], weights, table.kinds]
    return sorted(zip(*(column for column in columns if column is not None), strict=True))


def cells(frame, graph=None):
    """Return the filled cells by column and id. The ids may be those of a graph."""
    frame = frame if graph is None else frame.set_axis(graph.nodes.ravel())
    return {name: column.dropna().to_dict() for name, column in frame.items()}


def graphml(body, keys="", direction="undirected"):
    return f'<graphml>{keys}<graph edgedefault="{direction}">{body}</graph></graphml>'


PAIR = '<node id="a"/><node id="b"/><edge source="a" target="b"/>'
WRITERS = {
    "networkx.graphml": nx.write_graphml,
    "networkx.gexf": nx.write_gexf,
    "networkx.gml": nx.write_gml,
    "networkx.net": nx.write_pajek,
    "igraph.graphml": lambda graph, path: as_igraph(graph).write_graphml(str(path)),
    "igraph.gml": lambda graph, path: as_igraph(graph).write_gml(str(path)),
    "igraph.net": lambda graph, path: as_igraph(graph).write_pajek(str(path)),
}


def as_igraph(graph):
    return igraph.Graph.from_networkx(graph, vertex_attr_hashable="name")


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("name", WRITERS)
def test_what_networkx_and_igraph_write_is_the_same_graph(name, directed, tmp_path):
    # Names that are numbers, but not those that the writers give the nodes.
    names = ["2", "Zoë & Co", "007", "1", "a b", "<c>", "7", "alone"]
    network = nx.relabel_nodes(nx.gnm_random_graph(7, 12, 0, directed), dict(enumerate(names)))
    network.add_node("alone")
    nx.set_edge_attributes(network, {e: at + 0.5 for at, e in enumerate(network.edges)}, "weight")
    sides = {node: ["left", "right"][at % 2] for at, node in enumerate(names)}
    nx.set_node_attributes(network, sides, "side")
    WRITERS[name](network, tmp_path / name)
    (tmp_path / "packed").write_bytes(gzip.compress((tmp_path / name).read_bytes()))

    expected = Graph(network)
    for path in tmp_path / name, tmp_path / "packed":
        graph = Graph.read_edges(path)
        assert graph.nodes[:, 0].tolist() == names
        assert graph.directed == directed
        np.testing.assert_allclose(graph.adjacency.toarray(), expected.adjacency.toarray())
        assert cells(read_nodes(path)).get("side") == (None if name == "igraph.net" else sides)
    ends = tuple if directed else frozenset
    assert {(ends(edge[:2]), edge[2]) for edge in listed(read(path))} == {
        (ends(edge[:2]), edge[2]) for edge in network.edges(data="weight")
    }


GEPHI = """<?xml version='1.0' encoding='UTF-8'?>
<gexf xmlns="http://gexf.net/1.3" version="1.3" xmlns:viz="http:///www.gexf.net/1.1draft/viz">
<meta><creator>Gephi 0.10.1</creator></meta>
<graph mode="static">
  <attributes class="node">
    <attribute id="0" title="Party" type="string"/>
    <attribute id="1" title="Seats" type="integer"><default>1</default></attribute>
    <attribute id="2" title="Born" type="long"/>
    <attribute id="3" title="Active" type="boolean"/>
    <attribute id="4" title="Topics" type="listdouble"/>
    <attribute id="5" title="Unused" type="string"/>
  </attributes>
  <attributes class="edge"><attribute id="0" title="Where" type="string"/></attributes>
  <nodes>
    <node id="4" label="Fir &amp; Sons">
      <attvalues><attvalue for="0" value="1.10"/><attvalue for="2" value="9007199254740993"/>
        <attvalue for="3" value="true"/><attvalue for="4" value="[0.5, 2.0]"/></attvalues>
      <viz:size value="10.0"/><viz:position x="-1.5" y="2"/><viz:color r="255" g="0" b="16"/>
    </node>
    <node id="9" label="Larch">
      <attvalues><attvalue for="0" value="1.1"/><attvalue for="1" value="3"/></attvalues>
      <viz:color hex="#00aa00"/>
    </node>
    <node id="2"/>
  </nodes>
  <edges>
    <edge source="4" target="9" type="directed" kind="funds" weight="2.5"><viz:color r="1" g="1"
      b="1"/><attvalues><attvalue for="0" value="Oslo"/></attvalues></edge>
    <edge source="9" target="2" type="undirected" kind="knows">
      <attvalues><attvalue for="0" value="Rome"/></attvalues></edge>
  </edges>
</graph></gexf>"""


def test_gephi_gexf():
    graph = read(GEPHI)
    assert listed(graph) == [
        ("2", "9", 1, "knows"),
        ("4", "9", 2.5, "funds"),
        ("9", "2", 1, "knows"),
    ]
    assert graph.directed and graph.original.mutual.tolist() == [False, True]
    assert cells(graph.original.appearance, graph) == {
        "label": {"4": "Fir & Sons", "9": "Larch"},
        "size": {"4": 10},
        "x": {"4": -1.5},
        "y": {"4": 2},
        "colour": {"4": "#ff0010", "9": "#00aa00"},
    }
    assert listed(read(GEPHI, kind="Where", weight=False)) == [
        ("2", "9", "Rome"),
        ("4", "9", "Oslo"),
        ("9", "2", "Rome"),
    ]


def test_attributes_are_typed_as_declared_and_hold_no_appearance():
    nodes = read_nodes(io.StringIO(GEPHI))
    assert cells(nodes) == {
        "Party": {"4": "1.10", "9": "1.1"},
        "Seats": {"4": 1, "9": 3, "2": 1},
        "Born": {"4": 2**53 + 1},
        "Active": {"4": True},
        "Topics": {"4": [0.5, 2]},
        "Unused": {},
    }
    assert nodes[["Seats", "Born", "Active"]].dtypes.tolist() == ["int64", "Int64", "boolean"]


def test_values_that_do_not_fit_their_type_are_kept():
    def column(*values):
        nodes = (f'<node id="{v}"><data key="n">{v}</data></node>' for v in values)
        graph = read(graphml("".join(nodes), '<key id="n" for="node" attr.type="long"/>'))
        return graph.original.attributes["n"].tolist()

    assert column("1", "2.5") == [1, 2.5]
    for values in ["1", "many"], [str(10**20), str(10**20 + 1)]:
        with pytest.warns(UserWarning, match="'n'.* all are text"):
            assert column(*values) == values


def test_a_network_in_time_is_flattened_aloud():
    text = """<gexf><graph mode="dynamic"><attributes class="edge" mode="dynamic">
    <attribute id="weight" title="Weight" type="double"/></attributes>
    <nodes><node id="a"><spells><spell start="1"/></spells></node><node id="b"/></nodes>
    <edges><edge source="a" target="b"><attvalues><attvalue for="weight" value="2" start="1"/>
    <attvalue for="weight" value="5" start="2"/></attvalues></edge></edges></graph></gexf>"""
    with pytest.warns(UserWarning, match="several values of 'weight'"):
        graph = read(text)
    assert listed(graph) == [("a", "b", 5)]
    assert "Times are ignored" in graph.describe()


def with_data(**columns):
    """GraphML whose nodes have these attributes, and edges that Gephi has coloured."""
    network = nx.path_graph(4)
    for name, values in columns.items():
        nx.set_node_attributes(network, dict(enumerate(values)), name)
    nx.set_edge_attributes(network, {edge: edge[0] for edge in network.edges}, "r")
    return read("\n".join(nx.generate_graphml(network)))


def test_gephi_graphml_keeps_its_drawing_out_of_the_attributes():
    numbers = [0, 1, 2, 255]
    graph = with_data(label="abcd", age=numbers, **dict.fromkeys([*"xyrgb", "size"], numbers))
    assert list(graph.original.attributes) == ["age"]
    drawn = {"label": "d", "colour": "#ffffff", "x": 255, "y": 255, "size": 255}
    assert graph.original.appearance.set_axis(graph.nodes.ravel()).loc["3"].to_dict() == drawn


@pytest.mark.parametrize("names", ["x y size color", "X Y Size Color", "X Y size color"])
@pytest.mark.parametrize("kind", [float, str])
def test_a_drawing_in_capitals_or_as_text_is_no_attribute(names, kind):
    *numeric, colour = names.split()
    numbers = dict.fromkeys(numeric, list(map(kind, [0, -1.5, 2, 30])))
    graph = with_data(age=[5, 6, 7, 8], **numbers, **{colour: ["#ff0000"] * 4})
    assert list(graph.original.attributes) == ["age"]
    drawn = {"colour": "#ff0000", "x": 30, "y": 30, "size": 30}
    assert graph.original.appearance.set_axis(graph.nodes.ravel()).loc["3"].to_dict() == drawn
    assert any(all(repr(name) in note for name in names.split()) for note in graph.summary())


def test_a_users_attributes_beside_a_drawing_stay():
    graph = with_data(**dict.fromkeys([*"xyXY", "Size"], [0, 1, 2, 3]))
    assert set(graph.original.attributes) == {"X", "Y", "Size"}
    assert set(with_data(x="abcd", y="1234").original.attributes) == {"x", "y"}


def test_data_under_the_names_of_a_drawing_stay_attributes():
    graph = with_data(label="abab", y=[0, 1, 0, 1], size=[5, 6, 7, 8], color=["red"] * 4)
    assert set(graph.original.attributes) == {"label", "y", "size", "color"}


def test_yed_graphml_with_a_group():
    def shape(label, x):
        return f"""<data key="d6"><y:ShapeNode><y:Geometry x="{x}" y="1"/><y:Fill color="#FFCC00"/>
        <y:NodeLabel>{label}<y:LabelModel>\n</y:LabelModel>\n</y:NodeLabel></y:ShapeNode></data>"""

    keys = """<key for="node" id="d6" yfiles.type="nodegraphics"/>
    <key for="all" id="d5" attr.name="note"><default>none</default></key>"""
    body = f"""<data key="d5">of the graph</data><node id="n0">{shape("Fir", 3)}</node>
    <node id="n1"><graph edgedefault="directed"><node id="n1::n0">{shape("Yew", 4)}</node></graph>
    <data key="d5"><![CDATA[a <group>]]></data></node><edge source="n0" target="n1::n0"/>"""
    graph = read(graphml(body, keys, "directed"))
    assert listed(graph) == [("n0", "n1::n0")] and graph.directed
    assert cells(graph.original.attributes, graph) == {
        "note": {"n0": "none", "n1": "a <group>", "n1::n0": "none"}
    }
    assert cells(graph.original.appearance, graph)["label"] == {"n0": "Fir", "n1::n0": "Yew"}
    assert cells(graph.original.appearance, graph)["x"] == {"n0": 3, "n1::n0": 4}


@pytest.mark.parametrize(
    "rest",
    [
        ' label="{0}"><data key="label">{0}</data>',  # Neo4j
        '><data key="SUID">7{1}</data><data key="interaction">{0}</data>',  # Cytoscape
        '><data key="labelE">{0}</data>',  # TinkerPop
    ],
)
def test_kinds_in_graphml(rest):
    edges = (f'<edge source="a" target="b"{rest.format(k, ord(k))}</edge>' for k in "PQ")
    keys = '<key id="SUID" for="edge" attr.type="long"/>'
    text = graphml("".join(edges) + '<node id="a"/><node id="b"/>', keys)
    assert listed(read(text)) == [("a", "b", "P"), ("a", "b", "Q")]
    assert read(text, kind=False).kinds == []


@pytest.mark.parametrize(
    ("start", "encoding"),
    [
        ("", "utf-8-sig"),
        ('\n <?xml version="1.0" encoding="utf-16"?>', "utf-8"),
        ('<?xml version="1.0" encoding="UTF-8"?>', "utf-16"),
        ("<?xml version='1.0' encoding='Shift_JIS'?>", "shift_jis"),
        ('<!-- no <gexf> -->\n<!DOCTYPE graphml SYSTEM "absent.dtd">', "utf-8"),
    ],
)
def test_the_start_of_an_xml_file(start, encoding):
    text = start + graphml(PAIR.replace('"a"', '"松"'))
    assert listed(read(io.BytesIO(text.encode(encoding)))) == [("松", "b")]


def test_the_advice_on_an_encoding_works():
    content = graphml(PAIR.replace('"a"', '"é"')).encode("cp1252")
    with pytest.raises(ValueError, match="encoding="):
        Graph.read_edges(io.BytesIO(content))
    assert Graph.read_edges(io.BytesIO(content), encoding="cp1252").nodes[0, 0] == "é"


def test_an_edge_to_an_undeclared_node_is_kept_aloud():
    with pytest.warns(UserWarning, match="does not declare, such as 'c'"):
        assert len(listed(read(graphml(PAIR + '<edge source="a" target="c"/>')))) == 2


def test_gml_with_repeated_edges_and_ids_of_its_own():
    graph = read("""Creator "A. Person" graph [ directed 1  # a comment ]
    node [ id 1 label "a.org/?x&copy=1 [old]" value 0 source "web" ]
    node [ id 2 label "Ren&#233; &amp; #2" value 1 place [ town "Oslo" ] ]
    edge [ source 1 target 2 value 3 ] edge [ source 1 target 2 ] ]""")
    assert listed(graph) == [("1", "2", 3 + 1)] and graph.directed
    assert graph.original.appearance["label"].tolist() == ["a.org/?x&copy=1 [old]", "René & #2"]
    expected = {"value": {"1": 0, "2": 1}, "source": {"1": "web"}, "place.town": {"2": "Oslo"}}
    assert cells(graph.original.attributes, graph) == expected


def test_gephi_gml_has_bare_ids_with_blanks():
    graph = read(
        'graph\n[\n  Creator "Gephi"\n  node\n  [\n    id Old Oak Tree\n    graphics\n    [\n'
        '      x 1.0E-4\n      w 4.0\n      fill "#aabbcc"\n    ]\n  ]\n  node\n  [\n    id Old\n'
        "  ]\n  edge\n  [\n    id 0\n    source Old Oak Tree\n    target Old\n  ]\n]\n"
    )
    assert listed(graph) == [("Old Oak Tree", "Old")] and graph.original.attributes.shape == (2, 0)
    assert graph.original.appearance.iloc[0].to_dict() == {
        "x": 1e-4,
        "size": 4,
        "colour": "#aabbcc",
    }


def test_files_of_igraph_that_networkx_cannot_read(tmp_path):
    """They are why GML and Pajek have readers of our own."""
    network = igraph.Graph([(0, 1), (0, 1), (1, 2)])
    network.write_gml(str(tmp_path / "a.gml"))
    network.write_pajek(str(tmp_path / "a.net"))
    assert listed(read(tmp_path / "a.gml")) == [("0", "1", 2), ("1", "2", 1)]
    assert listed(read(tmp_path / "a.net")) == [("1", "2", 2), ("2", "3", 1)]


def test_labels_that_repeat_merge_no_nodes():
    gml = 'graph [ node [ id 0 label "a" ] node [ id 1 label "a" ] edge [ source 0 target 1 ] ]'
    assert listed(read(gml)) == [("0", "1")]
    assert listed(read('*Vertices 2\n1 "a"\n2 "a"\n*Edges\n1 2')) == [("1", "2")]


def test_a_pajek_project():
    graph = read("""% A comment
    *Network Trees
    *Vertices 3
    1 "Old Oak" 0.1 0.2 0.5 box ic Red x_fact 2
    2 "*Fir"
    3 Yew ellipse
    *Arcs :1 "shades"
    1 2 -2 c Blue l "a b"
    *Edgeslist :2 "touches"
    3 1 2
    *Arcs
    1: 2 3
    *Partition Age group
    *Vertices 3
    4
    9999998
    5""")
    assert listed(graph) == [
        ("*Fir", "Yew", 1, "shades"),
        ("*Fir", "Yew", 1, "touches"),
        ("Old Oak", "*Fir", -2, "shades"),
        ("Old Oak", "Yew", 1, "touches"),
        ("Yew", "*Fir", 1, "touches"),
        ("Yew", "Old Oak", 1, "touches"),
    ]
    assert graph.original.mutual.tolist() == [False, True, True, False]
    assert cells(graph.original.attributes, graph) == {"Age group": {"Old Oak": 4, "Yew": 5}}
    assert cells(graph.original.appearance, graph)["y"] == {"Old Oak": 0.2}


@pytest.mark.parametrize(
    "text",
    [
        '*Vertices 2\n1 "a" 0.1 0.2 0.5 box\n*Edges\n1 2',
        'graph [ node [ id 1 graphics [ type "diamond" ] ] node [ id 2 ] '
        "edge [ source 1 target 2 ] ]",
    ],
)
def test_shapes_are_not_dropped_in_silence(text, tmp_path):
    with pytest.warns(UserWarning, match="shapes"):
        read(text).write(tmp_path / "a.gexf")


def test_pajek_matrices():
    assert listed(read("*Vertices 2\n*Matrix\n0 2\n3 0")) == [("1", "2", 2), ("2", "1", 3)]
    assert listed(read("*Vertices 3 1\n*Matrix\n2 3")) == [("1", "2", 2), ("1", "3", 3)]


def test_lgl_is_known_by_its_content_too(tmp_path):
    edges = [("ash", "elm", 2), ("ash", "oak", 1.5), ("elm", "oak", 4)]
    network = igraph.Graph.TupleList(edges, weights=True)
    network.add_vertex("alone")
    for name in "trees.lgl", "trees.txt":
        network.write_lgl(str(tmp_path / name))
        graph = read(tmp_path / name)
        assert listed(graph) == edges and "alone" in graph.nodes
    assert listed(read("# first\n1 2\n2 3\n# second\n3 4\n")) == [
        ("1", "2"),
        ("2", "3"),
        ("3", "4"),
    ]


@pytest.mark.parametrize(
    "text",
    [
        "1 2 3\n2 3\n4\n",
        "# a note, with a comma\n1\t2 3\n2\t3\n4",
        "1: 2, 3\n2: 3\n4:\n",
        "a: b c\nb: c\nd:\n",
        "a a;b, b;c\nb, b;c;\nd;;\n",
        '"a a" b c\nb c\nd',
    ],
)
def test_adjacency_lists(text):
    graph = read(text, "adjlist")
    assert graph.n_nodes == 4 and not any(re.search("[:;]", name) for name in graph.nodes.ravel())
    assert np.argwhere(np.triu(graph.adjacency.toarray())).tolist() == [[0, 1], [0, 2], [1, 2]]


def test_an_adjacency_list_of_networkx_is_known_by_its_content(tmp_path):
    network = nx.relabel_nodes(nx.petersen_graph(), str)
    nx.write_adjlist(network, tmp_path / "graph.txt")
    assert nx.utils.graphs_equal(
        nx.Graph(listed(read(tmp_path / "graph.txt"))), nx.Graph(network.edges)
    )
    nx.write_multiline_adjlist(network, tmp_path / "graph.adjlist")
    with pytest.raises(ValueError, match="multiline"):
        read(tmp_path / "graph.adjlist")


MANY_KEYS = "".join(f'<node id="{at}"><data key="{at}">1</data></node>' for at in range(3000))
REFUSED = {
    "DOCTYPE": '<!DOCTYPE graphml [<!ENTITY e "a">]>' + graphml('<node id="&e;"/>'),
    "undefined entity": '<!DOCTYPE graphml SYSTEM "a.dtd">' + graphml('<node id="a&e;"/>'),
    "elements are nested deeper": graphml("<a>" * 200),
    "lists are nested deeper": "graph [ " + "a [ " * 200,
    "longer than the limit": graphml(f'<node id="{"a" * 2**20 * 18}"/>'),
    "nearly all of them empty": graphml(MANY_KEYS),
    "XML is damaged or cut short": graphml(PAIR)[:-5],
    "GML is cut short": "graph [ node [ id 1 ]",
    "line 2 is not GML": 'graph [\nnode [ id 1 label "a ] ]',
    "hyperedge": graphml(PAIR + "<hyperedge/>"),
    "more than one network": graphml(PAIR + "</graph><graph>" + PAIR),
    "line 2, an edge lacks": graphml(PAIR + '\n<edge source="a"/>'),
    "no nodes": "<gexf/>",
    "line 3 .*no vertex's number": "*Vertices 2\n*Edges\n1 3",
    "far more vertices": "*Vertices 9000000000",
}


@pytest.mark.parametrize("message", REFUSED)
def test_refusals_name_their_cause(message):
    with pytest.raises(ValueError, match=message):
        Graph.read_edges(io.StringIO(REFUSED[message]))


def test_the_advice_on_weights_that_are_no_numbers_works():
    text = graphml(PAIR + '<edge source="a" target="b"><data key="weight">far</data></edge>')
    with pytest.raises(ValueError, match="must be numbers.*weight=False"):
        read(text)
    assert listed(read(text, weight=False)) == [("a", "b", 2)]


def test_an_archive_past_the_limit_is_refused_before_it_is_parsed():
    megabyte = gzip.compress(b" " * 2**20)
    content = gzip.compress(b"<graphml><hyperedge/>") + 130 * megabyte
    with pytest.raises(ValueError, match="unpacks to more than"):
        Graph.read_edges(io.BytesIO(content))
