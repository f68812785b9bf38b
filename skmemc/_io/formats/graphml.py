"""GraphML, as networkx, igraph, Gephi, yEd, Cytoscape, Neo4j and TinkerPop write it."""

from dataclasses import replace
from functools import partial

from skmemc._io.builder import EDGE_STYLES, Attributes, Builder
from skmemc._io.drawing import SHAPES, named_by, with_drawing_apart
from skmemc._io.edge_table import EdgeTable
from skmemc._io.options import Options
from skmemc._io.xml import Tag, TextUser, read_xml, root_of
from skmemc._tables.source import File

_IS_DIRECTED = dict.fromkeys(["directed", "true", "1"], True)
_IS_DIRECTED |= dict.fromkeys(["undirected", "false", "0"], False)
_KINDS = ("kind", "interaction", "labelE")  # The last two are Cytoscape's and TinkerPop's.


def recognise(file: File, options: Options) -> bool:
    return root_of(file) == "graphml"


def read(file: File, options: Options) -> EdgeTable:
    network = Builder()
    owners: list[Attributes] = []  # of the key that is being declared
    drawings = set()  # the keys of yEd's own data

    def key(tag: Tag) -> None:
        name, domain = tag.get("id", ""), tag.get("for", "all")
        owners[:] = (each for each in (network.nodes, network.edges) if domain in ("all", each.of))
        if "yfiles.type" in tag or "yworks" in tag.get("attr.uri", ""):
            drawings.add(name)
            owners.clear()
        for owner in owners:
            declared = "list" if "attr.list" in tag else tag.get("attr.type", "")
            owner.declare(tag.get("attr.name", name), declared, name)

    def set_default(text: str) -> None:
        for owner in owners:
            owner.set_default(text)

    def edge(tag: Tag) -> None:
        directed = _IS_DIRECTED.get(tag.get("directed", "").lower())
        network.edge(tag.get("source"), tag.get("target"), directed)
        network.set("kind", tag.get("label"))  # Neo4j's type of relationship

    def hyperedge(tag: Tag) -> None:
        raise ValueError("there is a hyperedge. Make it a node with an edge to each of its ends.")

    def data(tag: Tag) -> TextUser:
        return None if tag.get("key") in drawings else partial(network.set, tag.get("key", ""))

    starts = {
        "key": key,
        "default": lambda tag: set_default,
        "graph": lambda tag: network.graph(_IS_DIRECTED.get(tag.get("edgedefault", "").lower())),
        "node": lambda tag: network.node(tag.get("id")),
        "edge": edge,
        "hyperedge": hyperedge,
        "data": data,
        # yEd's
        "Geometry": lambda tag: network.draw(x=tag.get("x"), y=tag.get("y")),
        "Fill": lambda tag: network.draw(colour=tag.get("color")),
        "LineStyle": lambda tag: network.unkept.add(EDGE_STYLES),
        "Shape": lambda tag: network.unkept.add(SHAPES),
        "NodeLabel": lambda tag: lambda text: network.draw(label=text.strip()),
    }
    read_xml(file, network, starts)
    edges = with_drawing_apart(network.table(options, _KINDS))
    if "v_name" in network.nodes.names:  # igraph numbers the nodes anew in each file.
        return named_by(edges, "name")
    if "name" in edges.attributes and "label" not in {*edges.attributes, *edges.appearance}:
        # Cytoscape's and Neo4j's ids are serial numbers.
        labels = edges.attributes["name"].astype(object).map(str, na_action="ignore")
        return replace(edges, appearance=edges.appearance.assign(label=labels))
    return edges
