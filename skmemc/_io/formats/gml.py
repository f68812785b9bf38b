"""GML, as networkx, igraph, Gephi, yEd and Cytoscape write it.

networkx's reader refuses Gephi's ids without quotes, and a repeated edge as igraph writes it.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from html.entities import html5

from skmemc._io.builder import MAX_DEPTH, Builder
from skmemc._io.drawing import SHAPES, named_by, with_drawing_apart
from skmemc._io.edge_table import EdgeTable
from skmemc._io.options import Options
from skmemc._tables.numbers import count_from
from skmemc._tables.source import File

_START = re.compile(r'\s*(?:(?:#[^\r\n]*[\r\n]|\w+\s+(?:"[^"]*"|[\d.]+\s))\s*)*graph\s*\[')
_TOKEN = re.compile(r'#.*|"[^"]*"|[^][\s"]+|\S')
_DRAWN = {"x": "x", "y": "y", "z": "z", "w": "size", "fill": "colour"}  # in the list `graphics`
_NO_ATTRIBUTE = {
    "node": re.compile(r"id|root_index|\w*[gG]raphics\..*"),
    "edge": re.compile(r"source|target|directed|key|(edgeAnchor|\w*[gG]raphics)\..*"),
}


def recognise(file: File, options: Options) -> bool:
    is_named = file.has_suffix(".gml") and re.search(r"\bgraph\s*\[", file.head)
    return bool(is_named or _START.match(file.head))


def read(file: File, options: Options) -> EdgeTable:
    text = file.text.utf8.decode()
    if 'Creator "Gephi"' in file.head:  # It puts no quotes around ids, even those with blanks.
        text = re.sub(r'(?m)^( *(?:id|source|target)) ([^"\n]+)$', r'\1 "\2"', text)
    network = Builder()
    for element, pairs in _elements(text):
        values = {key: unquoted(tokens[0]) for key, tokens in pairs.items()}
        directed = values["directed"] == "1" if "directed" in values else None
        if element == "graph":
            network.current = None
            network.graph(bool(directed))
            continue
        if element == "node":
            network.node(values.get("id"))
            if values.get("graphics.type", "ellipse").lower() not in ("ellipse", "oval"):
                network.unkept.add(SHAPES)
        else:
            network.edge(values.get("source"), values.get("target"), directed)
        network.draw(**{name: values.get(f"graphics.{key}") for key, name in _DRAWN.items()})
        owner = network.nodes if element == "node" else network.edges
        for key, tokens in pairs.items():
            if not _NO_ATTRIBUTE[element].fullmatch(key):
                is_text = tokens[1:] or tokens[0][0] == '"' or key == "label"
                owner.declare(key, "string" if is_text else "integer")
                # networkx writes a list by repeating its key.
                items = [unquoted(token) for token in tokens if token != '"_networkx_list_start"']
                network.set(key, f"[{', '.join(items)}]" if tokens[1:] else "".join(items))
    edges = with_drawing_apart(network.table(options, ("kind", "interaction")))
    # networkx and igraph number the nodes anew in each file, from 0.
    return named_by(edges, "label", "name") if count_from(0, edges.names.tolist()) else edges


def unquoted(token: str) -> str:
    """Return a value without its quotes, and with characters in place of &amp; and &#233;."""

    def character(found: re.Match[str]) -> str:
        if found[1] or found[2]:
            code = int(found[1]) if found[1] else int(found[2], 16)
            return chr(code) if 0 < code < 0xD800 or 0xDFFF < code < 0x110000 else found[0]
        return html5.get(found[0][1:], found[0])

    text = token[1:-1] if token[0] == '"' else token
    return re.sub(r"&(?:#(\d{1,7})|#x([\da-fA-F]{1,6})|\w+);", character, text)


def _elements(text: str) -> Iterator[tuple[str, dict[str, list[str]]]]:
    """Yield each node, edge and graph with its keys and values. A nested key is "outer.inner"."""
    path: list[str] = []  # the keys of the lists that are open
    pairs: dict[str, dict[str, list[str]]] = defaultdict(dict)  # of the open graph, node and edge
    key = None
    for found in _TOKEN.finditer(text):
        token = found[0]
        if token[0] == "#":
            continue
        if key is None and token == "]" and path:
            if path in (["graph"], ["graph", "node"], ["graph", "edge"]):
                yield path[-1], pairs.pop(path[-1], {})
            path.pop()
        elif token in ("]", '"') or (key is None and token[0] in '["'):
            line = text.count("\n", 0, found.start()) + 1
            raise ValueError(f"line {line} is not GML: {token!r:.50} is out of place.")
        elif key is None:
            key = token
        elif token == "[":
            path, key = [*path, key], None
            if len(path) > MAX_DEPTH:
                raise ValueError(f"lists are nested deeper than the limit of {MAX_DEPTH}.")
        else:
            if path == ["graph"] or path[:2] in (["graph", "node"], ["graph", "edge"]):
                pairs[path[:2][-1]].setdefault(".".join([*path[2:], key]), []).append(token)
            key = None
    if path or key:
        raise ValueError("the GML is cut short: a list or a key is still open at its end.")
