"""An `EdgeTable` collected from a file that declares its nodes and edges one by one."""

import re
from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from itertools import count
from typing import Any

import numpy as np
import pandas as pd

from skmemc._io.edge_attributes import with_attributes
from skmemc._io.edge_table import EdgeTable
from skmemc._io.options import Options
from skmemc._messages import InputError, Option, warn
from skmemc._tables.missing import is_placeholder

# Limits a table of attributes, which a small file could make huge and nearly empty.
MAX_CELLS_PER_VALUE = 1000

_TRUTHS = {"true": True, "1": True, "false": False, "0": False}
_Reading = tuple[Callable[[str], Any], Any]  # how to convert a text, and the column's dtype
_INTEGER: _Reading = (int, "Int64")
# graph-tool writes floats in hexadecimal.
_REAL: _Reading = (lambda text: float.fromhex(text) if "0x" in text else float(text), float)
_TRUTH: _Reading = (lambda text: _TRUTHS[text.strip().lower()], "boolean")
_VECTOR: _Reading = (lambda text: list(map(_REAL[0], re.findall(r"[^][(),|;\s]+", text))), object)
# By declared type, the readings to try. networkx declares a column by its first value alone.
_READINGS = {
    **dict.fromkeys(("int", "integer", "long", "short", "byte"), (_INTEGER, _REAL)),
    **dict.fromkeys(("float", "double", "bigdecimal"), (_REAL,)),
    **dict.fromkeys(("boolean", "bool"), (_TRUTH,)),
    **dict.fromkeys(("listfloat", "listdouble", "vector_float"), (_VECTOR,)),
}
EDGE_STYLES = "colours and styles of edges"
MAX_DEPTH = 100  # of nested elements or lists

# What Gephi, Cytoscape and networkx note on an edge for their own use.
_BOOKKEEPING = {"r", "g", "b", "fill", "id", "SUID", "selected", "root_index", "networkx_key"}


class Attributes:
    """Values by attribute and row. An attribute of no declared type is text."""

    def __init__(self, of: str) -> None:
        self.of = of  # "node" or "edge"
        self.names: dict[str, str] = {}  # by the key that the file uses for them
        self._last = ""
        self._types: dict[str, str] = {}
        self._defaults: dict[str, str] = {}
        self._values: dict[str, tuple[array, list[str]]] = defaultdict(lambda: (array("q"), []))

    def declare(self, name: str, declared: str, key: str | None = None) -> None:
        """Add a column. If it is declared with two types, the wider counts: int, float, text."""
        self._values[name]
        self.names[key or name] = self._last = name
        types = self._types.get(name, declared).lower(), declared.lower()
        self._types[name] = min(types, key=lambda each: len(_READINGS.get(each, ())))

    def set_default(self, text: str) -> None:
        """Give the attribute that was declared last a value for the rows without one."""
        self._defaults[self._last] = text

    def set(self, key: str, row: int, text: str) -> None:
        rows, texts = self._values[self.names.get(key, key)]
        rows.append(row)
        texts.append(text)

    def frame(self, n_rows: int) -> pd.DataFrame:
        """Return a column for each attribute, with a missing value where the text is empty."""
        n_values = sum(len(rows) for rows, _ in self._values.values())
        if len(self._values) * n_rows > MAX_CELLS_PER_VALUE * (n_rows + n_values):
            raise ValueError(
                f"its {self.of}s have {len(self._values):,} attributes, nearly all of them "
                f"empty. The limit is {MAX_CELLS_PER_VALUE:,}. Remove those that are not needed."
            )
        columns = {name: self._typed(name, self._texts(name, n_rows)) for name in self._values}
        return pd.DataFrame(columns, index=pd.RangeIndex(n_rows))

    def _texts(self, name: str, n_rows: int) -> np.ndarray:
        rows, texts = np.asarray(self._values[name][0]), np.array(self._values[name][1], object)
        column = np.full(n_rows, self._defaults.get(name, ""), object)
        column[rows] = texts
        if (column[rows] != texts).any():
            warn(f"Some {self.of}s have several values of {name!r}. Each one's last is used.")
        return column

    def _typed(self, name: str, texts: np.ndarray) -> Any:
        codes, distinct = pd.factorize(texts)
        readings = _READINGS.get(self._types.get(name, ""), ())
        for convert, dtype in readings:
            with suppress(ValueError, KeyError, OverflowError):
                values = [convert(text) if not is_placeholder(text) else None for text in distinct]
                if dtype == "Int64" and any(abs(value or 0) >= 2**63 for value in values):
                    break  # As floats, two such codes could become one.
                return pd.Series(values, dtype=dtype if None in values else None).values[codes]
        if readings and self.of == "node":  # An edge's is checked if it is used.
            warn(
                f"Not all values of {name!r} are of the type {self._types[name]}, so all are text."
            )
        return np.where(texts == "", np.nan, texts)


class Builder:
    """The nodes and edges read so far. `set` and `draw` apply to the one that was named last."""

    def __init__(self) -> None:
        self.nodes, self.edges = Attributes("node"), Attributes("edge")
        self.edges.declare("weight", "double")
        self.current: tuple[Attributes, int] | None = None  # with its row
        self.notes: list[str] = []
        self.unkept: set[str] = set()  # What the file holds that cannot be written back.
        self._is_declared = False  # Whether the file declares its network, and so its nodes.
        self._directed: bool | None = None  # for the edges that do not say
        self._rows: dict[str, int] = defaultdict(count().__next__)
        self._declared: set[str] = set()
        self._appearance: dict[str, dict[int, str]] = defaultdict(dict)
        self._sources, self._targets, self._directions = array("i"), array("i"), array("b")

    def graph(self, directed: bool | None) -> None:
        """Declare the network. One inside a node is a group, whose nodes are like any others."""
        if self.current:
            self.unkept.add("groups")
        elif self._is_declared:
            raise ValueError("there is more than one network. Save the one to read by itself.")
        else:
            self._is_declared, self._directed = True, directed
        self.current = None

    def node(self, name: str | None) -> None:
        if not name:
            raise ValueError("a node has no id.")
        self._declared.add(name)
        self.current = self.nodes, self._rows[name]

    def edge(self, source: str | None, target: str | None, directed: bool | None = None) -> None:
        if not source or not target:
            raise ValueError("an edge lacks its source or its target.")
        self.current = self.edges, len(self._sources)
        self._sources.append(self._rows[source])
        self._targets.append(self._rows[target])
        self._directions.append(-1 if directed is None else directed)

    def set(self, key: str, text: str | None) -> None:
        if self.current and text is not None:
            self.current[0].set(key, self.current[1], text)

    def draw(self, **appearance: str | None) -> None:
        """Note a node's label, x, y, z, size or colour. The first of several values counts."""
        for name, text in appearance.items():
            if text and self.current and self.current[0] is self.nodes:
                self._appearance[name].setdefault(self.current[1], text)
            elif text and self.current:
                self.unkept.add(EDGE_STYLES)

    def table(self, options: Options, kinds: Iterable[str] = ("kind",)) -> EdgeTable:
        """Return all that was read. The first of `kinds` that the edges have holds their kinds."""
        if options.columns is not None:
            raise InputError("it has no columns of nodes. Leave out ", Option("columns"), ".")
        if not self._rows:
            raise ValueError("there are no nodes in it.")
        if self._is_declared and (unknown := self._rows.keys() - self._declared):
            warn(
                f"Edges name nodes that the file does not declare, such as {min(unknown)!r} "
                f"({len(unknown):,} in all). They are added."
            )
        directions = np.asarray(self._directions)
        one_way = np.where(directions < 0, bool(self._directed), directions > 0)
        details = self.edges.frame(len(one_way)).dropna(axis=1, how="all")
        edges = EdgeTable(
            np.array(list(self._rows), object),
            np.asarray(self._sources),
            np.asarray(self._targets),
            directed=bool(one_way.any()) if (directions >= 0).any() else self._directed,
            mutual=~one_way if one_way.any() and not one_way.all() else None,
            notes=tuple(self.notes),
            unkept=tuple(sorted(self.unkept)),
        )
        if self._is_declared:
            attributes = self.nodes.frame(len(self._rows)).drop(columns="SUID", errors="ignore")
            appearance = pd.DataFrame(self._appearance, attributes.index)
            for name in appearance.columns.intersection(["x", "y", "z", "size"]):
                appearance[name] = pd.to_numeric(appearance[name], errors="coerce").astype(float)
            edges = replace(edges, attributes=attributes, appearance=appearance, details=details)
        unwanted = _BOOKKEEPING - {options.weight, options.kind}
        columns = {name: column for name, column in details.items() if name not in unwanted}
        usual_kind = next((name for name in kinds if name in columns), None)
        return with_attributes(edges, columns, options, usual_kind)
