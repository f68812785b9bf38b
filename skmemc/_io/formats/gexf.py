"""GEXF 1.1 to 1.3, the format of Gephi and Gephi Lite. Times are ignored."""

import re

from skmemc._io.builder import EDGE_STYLES, Attributes, Builder
from skmemc._io.drawing import SHAPES, hex_colour
from skmemc._io.edge_table import EdgeTable
from skmemc._io.options import Options
from skmemc._io.xml import Tag, read_xml, root_of
from skmemc._tables.source import File

_IS_DIRECTED = {"directed": True, "undirected": False, "mutual": False}
_OPAQUE = re.compile(r"1(\.0*)?")
_TIMES = {"timestamp", "timestamps", "intervals", "start", "end"}


def recognise(file: File, options: Options) -> bool:
    return root_of(file) == "gexf"


def read(file: File, options: Options) -> EdgeTable:
    network = Builder()
    owner = network.nodes  # of the attributes that are being declared

    def graph(tag: Tag) -> None:
        network.graph(_IS_DIRECTED.get(tag.get("defaultedgetype", "").lower()))
        if tag.get("mode") == "dynamic":
            network.notes.append("Times are ignored: every node and edge is there at once.")
        if tag.get("mode") == "dynamic" or tag.keys() & _TIMES:  # A slice has a time too.
            network.unkept.add("times")

    def attributes(tag: Tag) -> None:
        nonlocal owner
        owners = {"node": network.nodes, "edge": network.edges}
        owner = owners.get(tag.get("class", "node").lower(), Attributes("graph"))

    def attribute(tag: Tag) -> None:
        key = tag.get("id", "")
        is_weight = key == "weight" and owner is network.edges
        owner.declare(key if is_weight else tag.get("title", key), tag.get("type", ""), key)

    def node(tag: Tag) -> None:
        if network.current or "pid" in tag:
            network.unkept.add("groups")
        network.node(tag.get("id"))
        network.draw(label=tag.get("label"))

    def edge(tag: Tag) -> None:
        directed = _IS_DIRECTED.get(tag.get("type", "").lower())
        network.edge(tag.get("source"), tag.get("target"), directed)
        for name in "weight", "kind", "label":
            network.set(name, tag.get(name))

    def colour(tag: Tag) -> None:
        network.draw(colour=tag.get("hex", hex_colour(*map(tag.get, "rgb"))))
        if not _OPAQUE.fullmatch(tag.get("a") or tag.get("alpha") or "1"):
            network.unkept.add("transparency (alpha)")

    starts = {
        "graph": graph,
        "attributes": attributes,
        "attribute": attribute,
        "default": lambda tag: owner.set_default,
        "node": node,
        "edge": edge,
        "attvalue": lambda tag: network.set(tag.get("for") or tag.get("id", ""), tag.get("value")),
        "parent": lambda tag: network.unkept.add("groups"),
        "thickness": lambda tag: network.unkept.add(EDGE_STYLES),
        "position": lambda tag: network.draw(x=tag.get("x"), y=tag.get("y"), z=tag.get("z")),
        "size": lambda tag: network.draw(size=tag.get("value")),
        "color": colour,
        "shape": lambda tag: network.unkept.add(SHAPES),
        "spell": lambda tag: network.unkept.add("times"),
    }
    read_xml(file, network, starts)
    return network.table(options)
