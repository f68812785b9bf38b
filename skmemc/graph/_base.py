"""The read-only properties and methods of a `Graph`."""

from __future__ import annotations

import hashlib
import os
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from skmemc._features.blocks import FeatureBlocks
from skmemc._io.edge_table import EdgeTable
from skmemc._io.original import captions_of, write_graph
from skmemc._messages import InputError, advice, plural
from skmemc._names.names import Names
from skmemc._storage.pickles.migrations import migrated_graph, stamped
from skmemc.graph._arcs import Arcs, kind_labels
from skmemc.graph._parts import Parts
from skmemc.graph._report import printable, some

Self = TypeVar("Self", bound="GraphBase")


class GraphBase:
    """`Graph` without the ways to make one."""

    def __init__(self, parts: Parts) -> None:
        if not len(parts.names.keys):
            raise ValueError("A graph needs at least one node, got none.")
        self._parts = parts

    @property
    def adjacency(self) -> sparse.csr_array:
        """The sizes of the weights, scaled to a mean of 1: a symmetric, read-only CSR array."""
        return self._parts.adjacency

    @property
    def directed(self) -> bool:
        """Whether the edges have a direction. `adjacency` is symmetric either way."""
        return self._parts.directed

    @property
    def kinds(self) -> list[Any]:
        """The kinds of edge, sorted as text, or an empty list.

        Signs show as "positive" and "negative", and edges without a kind as "(no kind)".
        """
        return kind_labels(self._parts.kinds)

    @property
    def n_nodes(self) -> int:
        """The number of nodes."""
        return self.adjacency.shape[0]

    @property
    def n_edges(self) -> int:
        """The number of linked pairs of nodes, whatever their edges' direction and kinds."""
        return self.adjacency.nnz // 2

    @property
    def n_neighbors(self) -> int | None:
        """How many similar rows `from_features` linked each row to. None if edges were given."""
        return self._parts.n_neighbors

    @property
    def sides(self) -> dict[str, np.ndarray]:
        """The ids on each side of a two-mode network, by the side's name. Empty for any other."""
        names = self._parts.sides.names if self._parts.sides else ()
        return {name: self.names.keys[self.side_rows(name)] for name in names}

    @property
    def nodes(self) -> np.ndarray:
        """The ids of all nodes, of shape (n_nodes, 1): the ``X`` that goes with this graph."""
        return self.names.keys.reshape(-1, 1)

    @property
    def feature_columns(self) -> pd.DataFrame:
        """What each column of a table of features was read as, and how many nodes lack a value."""
        fields = ["column", "read_as", "missing"]
        return pd.DataFrame(list(self.features.columns), columns=fields).set_index("column")

    @cached_property
    def weighted(self) -> bool:
        """Whether the edges differ in weight."""
        return bool((self.adjacency.data != 1).any())

    @cached_property
    def degrees(self) -> np.ndarray:
        """The row sums of `adjacency`."""
        if self.weighted:
            return _frozen(self.adjacency @ np.ones(self.n_nodes))
        return _frozen(np.diff(self.adjacency.indptr).astype(np.float64))

    @cached_property
    def components(self) -> np.ndarray:
        """The number of each node's connected component."""
        # Strong components need no transpose, and are the same thing in a symmetric matrix.
        _, numbers = connected_components(self.adjacency, connection="strong")
        return _frozen(numbers)

    @cached_property
    def fingerprint(self) -> str:
        """A hash of the nodes and `adjacency` alone, which is the same in every process."""
        digest = hashlib.sha256(self.n_nodes.to_bytes(8, "little"))
        digest.update(np.ascontiguousarray(self.adjacency.indptr, "<i4").data)
        digest.update(np.ascontiguousarray(self.adjacency.indices, "<i4").data)
        digest.update(np.ascontiguousarray(self.adjacency.data, "<f4").data)
        if not self.names.are_rows:
            digest.update(self.names.as_text().encode())
        return digest.hexdigest()

    def index_of(self, X: Any) -> np.ndarray:
        """Find nodes by their ids.

        Parameters
        ----------
        X : array-like of shape (m, 1) or (m,)
            Node ids. A number also finds the node whose id is its text, and the other way round.

        Returns
        -------
        ndarray of shape (m,)
            Their rows in `adjacency`, and in an estimator's fitted attributes.
        """
        return self.names.rows_of(X)

    def side_rows(self, name: str) -> np.ndarray:
        """Return the sorted rows of the nodes on one side of a two-mode network."""
        sides = self._parts.sides
        if sides is None:
            raise InputError(
                f"{name!r} would name a side of the network, but it has none.",
                *advice("Read it with {two_mode}, or list the nodes' ids.", True),
            )
        if (side := sides.position(name)) is None:
            raise ValueError(f"{name!r} is no side of the network. Those are {list(sides.names)}.")
        return sides.rows(side)

    def describe(self) -> str:
        """Say what was read from where, what was guessed, and what was left out.

        Returns
        -------
        str
            A few lines, which end with the warnings that reading gave.

        Examples
        --------
        >>> from skmemc import Graph
        >>> edges = [("ann", "bo", 2), ("bo", "cy", -1), ("cy", "cy", 1)]
        >>> print(Graph.from_edges(edges, directed=True).describe())
        Edges in a list: 3 nodes, 2 directed edges, weighted.
        Nodes: 'ann', 'bo', 'cy'.
        Kinds: positive (1), negative (1).
        Left out: 1 self-loop.
        """
        warned = (f"Warning: {text}" for text in self._parts.report.warnings)
        return "\n".join([*self.summary(), *warned])

    def write(self, path: str | os.PathLike[str], nodes: pd.DataFrame | None = None) -> None:
        """Save the network for Gephi, Cytoscape, networkx and the like.

        Direction, kinds and weights are kept. A graph from a GEXF, GraphML, GML or Pajek file is
        written as it came: with every edge, the attributes, and the nodes' positions and colours.
        Only its times, groups and edges' styles are left out, with a warning.

        Parameters
        ----------
        path : path-like
            It ends in ``.gexf`` or ``.graphml``, with or without ``.gz``.
        nodes : DataFrame, optional
            More attributes, indexed by node, such as an estimator's ``to_frame()``. A column
            called ``label`` is written as ``class_label``, since Gephi shows a label as the name.
        """
        write_graph(self.original or self.edge_table(), self.names, self.directed, path, nodes)

    def summary(self) -> list[str]:
        """Return the lines of `describe` without the warnings, and so without advice."""
        report, arcs, keys = self._parts.report, self.arcs, self.names.keys
        n_edges = self.n_edges if arcs is None else len(arcs.targets)
        size = plural(n_edges, "directed edge" if self.directed else "undirected edge")
        size += f" between {plural(self.n_edges, 'pair')}" * (n_edges != self.n_edges)
        weighted = self.weighted if arcs is None else arcs.weights is not None
        first = [f"{key!r:.40}" for key in keys[:5].tolist()]
        for row in self.captions.keys() & range(5):
            first[row] += f" ({printable(self.captions[row]):.40})"
        lines = [
            f"{report.origin or 'A stored graph'}: {plural(self.n_nodes, 'node')}, {size}, "
            f"{'weighted' if weighted else 'unweighted'}.",
            f"Nodes: {some(first, len(keys))}.",
        ]
        if alone := np.count_nonzero(np.diff(self.adjacency.indptr) == 0):
            lines[-1] += f" Without an edge: {alone:,}."
        if kinds := self.kinds:
            counts = np.array([n_edges]) if arcs is None else arcs.kind_sizes()
            largest = np.argsort(-counts, kind="stable")[:8]
            shown = [f"{printable(kinds[at]):.40} ({counts[at]:,})" for at in largest]
            lines.append(f"Kinds: {some(shown, len(kinds))}.")
        if sides := [f"{printable(name):.40} ({len(ids):,})" for name, ids in self.sides.items()]:
            lines.append(f"Sides: {', '.join(sides)}.")
        lines += [*report.notes, *filter(None, [report.table])]
        drawing = [name for name, read_as, _ in self.features.columns if read_as == "drawing"]
        if columns := [column for column in self.features.columns if column[0] not in drawing]:
            shown = [f"{printable(str(name)):.40} ({read_as})" for name, read_as, _ in columns[:12]]
            lines.append(f"Features: {some(shown, len(columns))}.")
        if drawing:
            lines.append(f"Columns that draw the nodes, and so are no features: {drawing}.")
        own = list(self.original.attributes) if self.original else []
        if own and {name for name, *_ in columns}.isdisjoint(own):
            lines.append(f"Attributes of the nodes that are not used as features: {own!s:.300}.")
        return lines

    @cached_property
    def captions(self) -> dict[int, str]:
        """A network file's display labels by row, for the nodes whose ids are serial numbers."""
        return captions_of(self.original, self.names.keys) if self.original else {}

    @property
    def original(self) -> EdgeTable | None:
        """The network as its file has it, if that declares its nodes, which come first here."""
        return self._parts.original

    def edge_table(self) -> EdgeTable:
        """Return each edge once, with its kind, and its weight as given, sign included."""
        return self._parts.edges()

    @property
    def row_hashes(self) -> np.ndarray | None:
        """A hash of each row that `from_features` was given. None if edges were given."""
        return self._parts.row_hashes

    @property
    def arcs(self) -> Arcs | None:
        """The edges with their direction and kinds, or None if they have neither."""
        return self._parts.arcs

    @property
    def names(self) -> Names:
        """The nodes' ids, and the rule that finds a node by its id."""
        return self._parts.names

    @property
    def weight_unit(self) -> float:
        """The given weight that is 1 in `adjacency`."""
        return self._parts.unit

    @property
    def features(self) -> FeatureBlocks:
        """The encoded features, in blocks of columns."""
        return self._parts.features

    def same_edges(self, other: GraphBase) -> bool:
        """Tell whether another graph has the same edges, down to their direction and kinds."""
        own, others = ((graph.fingerprint, graph.directed, graph.kinds) for graph in (self, other))
        arrays: Any = zip(self.arcs or (), other.arcs or (), strict=False)
        return own == others and all(np.array_equal(one, two) for one, two in arrays)

    def __repr__(self) -> str:
        facts = f"n_nodes={self.n_nodes}, n_edges={self.n_edges}, weighted={self.weighted}"
        facts += ", directed=True" if self.directed else ""
        facts += f", n_kinds={len(self.kinds)}" if self.kinds else ""
        return f"Graph({facts})"

    def __setattr__(self, name: str, value: Any) -> None:
        if hasattr(self, "_parts"):
            raise AttributeError(f"A Graph cannot be changed: {name} is read-only.")
        super().__setattr__(name, value)

    def __copy__(self: Self) -> Self:
        return self

    def __deepcopy__(self: Self, memo: dict) -> Self:
        return self

    def __getstate__(self) -> dict[str, Any]:
        return stamped(self._parts.to_state())

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._parts = Parts.from_state(migrated_graph(state))


def _frozen(array: np.ndarray) -> np.ndarray:
    array.flags.writeable = False
    return array
