"""Pajek's networks (.net), and its projects (.paj) of one network with partitions and vectors.

networkx's reader fails where vertices have no lines of their own, as igraph writes them, and
silently loses the edges of *Edgeslist.
"""

import re
from collections.abc import Sequence
from itertools import count, takewhile

from skmemc._io.builder import EDGE_STYLES, Builder
from skmemc._io.drawing import SHAPES, named_by
from skmemc._io.edge_table import EdgeTable
from skmemc._io.formats.gml import unquoted
from skmemc._io.formats.matrix_market import SPARE_NODES
from skmemc._io.options import Options
from skmemc._tables.numbers import is_number
from skmemc._tables.source import File

_FIELD = re.compile(r'"(?:\\"(?!\s)|[^"])*"|\S+')
_SHAPE = re.compile(r"ellipse|box|diamond|triangle|cross|empty|house|man|woman")
_DRAWING = re.compile(  # Pajek's own parameters of vertices and of lines
    r"[xy]_fact|[ibl]c|bw|l[apr]|l?phi|[rqwcpsa]|ap|[hak][12]|fos|font|s_size|shape|\[.*"
)
_UNKEPT = {"[": "times", "ic": "colours of nodes", "c": EDGE_STYLES, "w": EDGE_STYLES}
_UNKNOWN = re.compile(r"9{6,8}[789](\.0*)?")  # Pajek's missing values


def recognise(file: File, options: Options) -> bool:
    return re.search(r"(?i)(^|[\r\n])[ \t]*\*vertices\s+\d", file.head) is not None


def read(file: File, options: Options) -> EdgeTable:
    reader = _Reader(most_nodes=len(file.text.utf8) + SPARE_NODES)
    for number, line in enumerate(file.text, 1):
        fields = [unquoted(field.replace('\\"', '"')) for field in _FIELD.findall(line)]
        try:
            if fields and fields[0].startswith("*"):
                reader.start_section(fields[0][1:].lower(), fields[1:])
            elif fields and not fields[0].startswith(("%", "#")):
                reader.read_line(fields)
        except ValueError as error:
            raise ValueError(f"line {number} ({line.strip():.80}): {error}") from None
    return named_by(reader.network.table(options), "label")


class _Reader:
    def __init__(self, most_nodes: int) -> None:
        self.network, self.most_nodes = Builder(), most_nodes
        self.n_nodes = self.n_first_mode = 0
        self.relations: dict[str, str] = {}  # their names, by number
        self.section, self.title, self.position = "", "", count()

    def start_section(self, name: str, fields: list[str]) -> None:
        if name == "vertices" and self.section in ("partition", "vector", "permutation"):
            return  # It only gives the number of their values.
        self.section, self.title, self.position = name, " ".join(fields), count()
        if name == "vertices":
            self.network.current = None
            self.network.graph(directed=False)
            self.n_nodes, self.n_first_mode, *_ = *map(int, takewhile(str.isdecimal, fields)), 0, 0
            if self.n_nodes > self.most_nodes:
                raise ValueError("these are far more vertices than the file holds.")
            for number in range(1, self.n_nodes + 1):
                self.network.node(str(number))
        elif name in ("arcs", "edges", "links", "arcslist", "edgeslist", "matrix"):
            self.title = fields[0][1:] if self.title.startswith(":") else ""
            if self.title and fields[1:]:
                self.relations[self.title] = " ".join(fields[1:])
        elif name not in ("network", "partition", "vector", "permutation", "cluster"):
            raise ValueError("this section of a Pajek file is not supported.")

    def read_line(self, fields: list[str]) -> None:
        if self.section == "vertices":
            self.vertex(*fields)
        elif self.section in ("arcs", "edges", "links"):  # The last is Infomap's.
            self.edge(fields)
        elif self.section in ("arcslist", "edgeslist"):
            for target in fields[1:]:
                self.edge([fields[0], target])
        elif self.section == "matrix":  # Of two modes, the first has the rows.
            for text in fields:
                row, column = divmod(next(self.position), max(self.n_nodes - self.n_first_mode, 1))
                if float(text):
                    self.edge([str(row + 1), str(self.n_first_mode + column + 1), text])
        elif self.section in ("partition", "vector"):
            self.network.nodes.declare(self.title or self.section, "integer")
            for text in fields:
                self.network.node(self.checked(str(next(self.position) + 1)))
                self.network.set(
                    self.title or self.section, "" if _UNKNOWN.fullmatch(text) else text
                )

    def vertex(self, number: str, label: str = "", *rest: str) -> None:
        self.network.node(self.checked(number))
        place = [text.replace(",", ".") for text in takewhile(is_number, rest[:3])]
        self.network.draw(label=label, **dict(zip("xyz", place, strict=False)))
        rest = rest[len(place) :]
        has_shape = bool(rest and _SHAPE.fullmatch(rest[0]))
        if has_shape and rest[0] != "ellipse":  # networkx writes that for every node.
            self.network.unkept.add(SHAPES)
        self.parameters(rest[has_shape:])

    def edge(self, fields: list[str]) -> None:
        relation = fields.pop(0)[:-1] if fields[0].endswith(":") else self.title
        source, target, weight, *_ = *fields, "", "", ""
        directed = not self.n_first_mode if self.section == "matrix" else "arcs" in self.section
        self.network.edge(self.checked(source), self.checked(target), directed)
        self.network.set("weight", weight.replace(",", ".") if is_number(weight) else None)
        self.network.set("kind", self.relations.get(relation) or relation or None)
        self.parameters(fields[2 + is_number(weight) :])

    def parameters(self, fields: Sequence[str]) -> None:
        """Read the pairs of name and value that end a line. networkx writes attributes there."""
        for field in fields:
            if unkept := _UNKEPT.get("[" if field.startswith("[") else field):
                self.network.unkept.add(unkept)
        for name, value in zip(fields[::2], fields[1::2], strict=False):
            if not _DRAWING.fullmatch(name):
                self.network.set("label" if name == "l" else name, value)

    def checked(self, number: str) -> str:
        if not number.isdecimal() or not 1 <= int(number) <= self.n_nodes:
            raise ValueError(f"{number!r} is no vertex's number, from 1 to {self.n_nodes}.")
        return str(int(number))
