"""A network with its nodes' attributes as GEXF or GraphML, written whole or not at all."""

import gzip
import os
import re
from collections.abc import Collection, Iterator
from contextlib import nullcontext
from dataclasses import replace
from itertools import count, repeat
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from pandas.api.types import infer_dtype

from skmemc._answers.results import find_results
from skmemc._io import NETWORK_SUFFIXES
from skmemc._io.drawing import are_captions
from skmemc._io.edge_table import EdgeTable
from skmemc._messages import warn
from skmemc._tables.whole_file import whole_file

_CLASS_LABEL = "class_label"  # Gephi reserves "label".
_RESERVED = {"id", "label", "timeset"}
# In GraphML, Gephi takes keys of these names for the drawing, and shows no column for them.
_NODE_DRAWING = {"size", "color", *"xyzrgb", "xpos", "ypos", "d3"}
_EDGE_DRAWING = {"color", *"rgb", "edgelabel", "edgeid", "d7"}
_TYPES = {"boolean": "boolean", "integer": "long", "floating": "double"}
_TYPES["mixed-integer-float"] = "double"
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_ESCAPES = {ord(mark): f"&#{ord(mark)};" for mark in '&<>"\t\n\r'}


class _Column(NamedTuple):
    type: str
    texts: list[str]  # escaped for XML, and empty for a missing value


def write_network(
    edges: EdgeTable, path: str | os.PathLike[str], nodes: pd.DataFrame | None = None
) -> None:
    """Write the format that the path's ending names. `nodes` has a row for each of the names.

    The edges' weights and kinds are taken from their `details`.
    """
    path = Path(path).expanduser()
    name = path.name.lower()
    if not name.endswith(NETWORK_SUFFIXES):
        raise ValueError(f"{path} must end in .gexf or .graphml, with or without .gz.")
    rows = range(len(edges.names))  # Nodes that joined later have none yet.
    own, drawn = (
        part.astype(object).reindex(rows) for part in (edges.attributes, edges.appearance)
    )
    if nodes is not None and "label" not in drawn and are_captions(nodes.get("Label")):
        drawn["label"], nodes = nodes["Label"], nodes.drop(columns="Label")  # As Gephi imports it.
    edges = replace(edges, attributes=own, appearance=drawn)
    ids = [_escaped(node) for node in edges.names]
    if len(set(ids) - {""}) < len(ids):
        raise ValueError("Some node's id is empty, or the same text as another's, like 1 and '1'.")
    if edges.unkept:
        warn(f"{path.name} is written without the original's {', '.join(edges.unkept)}.")
    lines = _gexf if name.removesuffix(".gz").endswith(".gexf") else _graphml
    with (
        whole_file(path) as file,
        gzip.GzipFile("", "wb", 6, file) if name.endswith(".gz") else nullcontext(file) as stream,
    ):
        stream.write(b'<?xml version="1.0" encoding="UTF-8"?>\n')
        stream.writelines(f"{line}\n".encode() for line in lines(edges, ids, nodes))


def with_details(edges: EdgeTable, rounded: bool = False) -> EdgeTable:
    """Turn the weights and kinds into columns of `details`, unless it has these already."""
    details = pd.DataFrame(edges.details, pd.RangeIndex(len(edges.targets)), copy=False)
    if edges.weights is not None and "weight" not in details:
        codes, weights = pd.factorize(edges.weights)
        weights = np.array([_as_given(weight) for weight in weights]) if rounded else weights
        details = details.assign(weight=weights[codes]) if (weights != 1).any() else details
    if edges.kinds is not None and "kind" not in details:
        details = details.assign(kind=np.asarray(edges.kinds))
    return replace(edges, weights=None, kinds=None, details=details)


def _gexf(edges: EdgeTable, ids: list[str], nodes: pd.DataFrame | None) -> Iterator[str]:
    drawn, columns = _appearance(edges, ids), _attributes(edges, nodes, _RESERVED)
    # Version 1.2, which more programs read. They all take 1.3's `kind` or pass over it.
    space = "http://www.gexf.net/1.2draft"
    yield f'<gexf xmlns="{space}" xmlns:viz="{space}/viz" version="1.2">'
    # Gephi drops an edge whose type is not the default, so a mixed network declares none.
    usual = f' defaultedgetype="{"directed" if edges.directed else "undirected"}"'
    yield f"<graph{usual if edges.mutual is None else ''}>"
    details = _details(edges, ())
    is_weighted = "weight" in details and details["weight"].type in ("long", "double")
    own = {
        name: details.pop(name)
        for name in ("label", "weight")[: 1 + is_weighted]
        if name in details
    }
    own |= {"kind": details["kind"]} if "kind" in details else {}  # Gephi shows it as an attribute.
    for owner, table in ("node", columns), ("edge", details):
        yield f'<attributes class="{owner}">'
        for name, column in table.items():  # Gephi Lite shows the id, and Gephi the title.
            yield f'<attribute id="{name}" title="{name}" type="{column.type}"/>'
        yield "</attributes>"
    yield "<nodes>"
    for row, node in enumerate(ids):
        look = {name: column.texts[row] for name, column in drawn.items() if column.texts[row]}
        yield f'<node id="{node}" label="{look.get("label", node)}">'
        if values := _filled('<attvalue for="{name}" value="{text}"/>', columns, row):
            yield f"<attvalues>{values}</attvalues>"
        if "x" in look and "y" in look:
            yield f'<viz:position x="{look["x"]}" y="{look["y"]}" z="{look.get("z", 0.0)}"/>'
        if "size" in look:
            yield f'<viz:size value="{look["size"]}"/>'
        if "r" in look:
            yield '<viz:color r="{r}" g="{g}" b="{b}"/>'.format_map(look)
        yield "</node>"
    yield "</nodes>\n<edges>"
    for row, ends in enumerate(_ends(edges, ids, ' type="directed"', ' type="undirected"')):
        ends += "".join(
            f' {name}="{each.texts[row]}"' for name, each in own.items() if each.texts[row]
        )
        values = _filled('<attvalue for="{name}" value="{text}"/>', details, row)
        yield f'<edge id="{row}" {ends}>{values and f"<attvalues>{values}</attvalues>"}</edge>'
    yield "</edges>\n</graph>\n</gexf>"


def _graphml(edges: EdgeTable, ids: list[str], nodes: pd.DataFrame | None) -> Iterator[str]:
    drawn = _appearance(edges, ids)
    reserved = _RESERVED | _NODE_DRAWING
    if "label" in edges.attributes and drawn["label"].texts is ids:
        reserved.remove("label")  # It came in under this name.
    columns = drawn | _attributes(edges, nodes, reserved)
    details = _details(edges, _EDGE_DRAWING)
    if "kind" in details and details.get("label") != details["kind"]:
        # Gephi tells parallel edges apart only by this key.
        details = _details(edges, {*_EDGE_DRAWING, "label"}) | {"label": details["kind"]}
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    for owner, table in ("node", columns), ("edge", details):
        for at, (name, column) in enumerate(table.items()):
            key = f'id="{owner[0]}{at}" for="{owner}"'
            yield f'<key {key} attr.name="{name}" attr.type="{column.type}"/>'
    yield f'<graph edgedefault="{"directed" if edges.directed else "undirected"}">'
    for row, node in enumerate(ids):
        values = _filled('<data key="n{at}">{text}</data>', columns, row)
        yield f'<node id="{node}">{values}</node>'
    for row, ends in enumerate(_ends(edges, ids, "", ' directed="false"')):
        values = _filled('<data key="e{at}">{text}</data>', details, row)
        yield f"<edge {ends}>{values}</edge>"
    yield "</graph>\n</graphml>"


def _ends(edges: EdgeTable, ids: list[str], one_way: str, both_ways: str) -> Iterator[str]:
    """Yield each edge's ends, and in a mixed network the mark of its direction."""
    marks = repeat("") if edges.mutual is None else np.where(edges.mutual, both_ways, one_way)
    for source, target, mark in zip(edges.sources, edges.targets, marks, strict=False):
        yield f'source="{ids[source]}" target="{ids[target]}"{mark}'


def _details(edges: EdgeTable, reserved: Collection[str]) -> dict[str, _Column]:
    columns = [(name, values) for name, values in edges.details.items() if name != "id"]
    # These keep their names beside the likes of "Weight".
    columns.sort(key=lambda column: column[0] not in ("weight", "kind"))
    return _named_apart(columns, reserved)


def _as_given(weight: float) -> float:
    """Return a weight without the digits that single precision added to it."""
    shorter = (float(f"{weight:.{digits}g}") for digits in (6, 7, 8))
    return next(each for each in shorter if abs(each - weight) <= 1.2e-7 * abs(weight))


def _filled(form: str, columns: dict[str, _Column], row: int) -> str:
    cells = ((at, name, column.texts[row]) for at, (name, column) in enumerate(columns.items()))
    return "".join(form.format(at=at, name=name, text=text) for at, name, text in cells if text)


def _appearance(edges: EdgeTable, ids: list[str]) -> dict[str, _Column]:
    """Return label, x, y, z, size, r, g and b, as far as they are known."""
    table = edges.appearance
    drawn = {"label": _Column("string", ids)}
    drawn |= {name: _column(table[name]) for name in ("label", *"xyz", "size") if name in table}
    if "colour" in table:
        parts = table["colour"].astype("string").str.extract("#" + "([0-9a-fA-F]{2})" * 3)
        for name, part in zip("rgb", parts.fillna("").to_numpy().T, strict=True):
            drawn[name] = _Column("int", [text and str(int(text, 16)) for text in part])
    return drawn


def _attributes(
    edges: EdgeTable, nodes: pd.DataFrame | None, reserved: Collection[str]
) -> dict[str, _Column]:
    """Return the attributes that came in, and the columns of `nodes`, by the names to write.

    A column replaces the attribute of its name, but a result replaces only an earlier result.
    """
    own = edges.attributes
    table = pd.DataFrame() if nodes is None else nodes.rename(columns={"label": _CLASS_LABEL})
    new, earlier = (find_results(each) if _CLASS_LABEL in each else None for each in (table, own))
    replaced = set(table) - {_CLASS_LABEL, *(new.names if new else ())}
    if earlier and _CLASS_LABEL in table:
        replaced.update(earlier.names)
    kept = [(name, values) for name, values in own.items() if name not in replaced]
    return _named_apart([*kept, *table.items()], reserved)


def _named_apart(columns: list[tuple[Any, Any]], reserved: Collection[str]) -> dict[str, _Column]:
    """Give a number to each name that is taken. Gephi does not tell names apart by their case."""
    named, taken = {}, set(reserved)
    for name, values in columns:
        names = (_escaped(name) + f"_{number}" * (number > 1) for number in count(1))
        free = next(each for each in names if each.lower() not in taken)
        named[free] = _column(values)
        taken.add(free.lower())
    return named


def _column(values: Any) -> _Column:
    values = pd.Series(values).astype(object).to_numpy()
    is_there = ~pd.isna(values)
    declared = _TYPES.get(infer_dtype(values[is_there]), "string")
    if declared == "long" and max(map(abs, values[is_there])) >= 2**63:
        declared = "string"
    texts = np.full(len(values), "", object)
    if declared == "string":
        texts[is_there] = [_escaped(value) for value in values[is_there]]
    else:  # Spelt as Java, and so Gephi, reads them.
        texts[is_there] = [str(v).lower().replace("inf", "Infinity") for v in values[is_there]]
    return _Column(declared, texts.tolist())


def _escaped(value: Any) -> str:
    """Return a value as XML text. A character that XML cannot hold is spelt out, as in Python."""
    text = str(value.tolist() if isinstance(value, np.ndarray) else value)
    return _NOT_IN_XML.sub(lambda found: ascii(found[0])[1:-1], text).translate(_ESCAPES)
