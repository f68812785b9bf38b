"""Everything that a graph holds, and how it is stored."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from scipy import sparse

from skmemc._features.blocks import FeatureBlocks
from skmemc._io.edge_attributes import as_kinds
from skmemc._io.edge_table import EdgeTable
from skmemc._io.original import original_from_state, original_to_state
from skmemc._names.names import Names
from skmemc._names.sides import Sides
from skmemc.graph._adjacency import assemble, clean_adjacency
from skmemc.graph._arcs import Arcs, Kind, unless_equal
from skmemc.graph._report import Report


@dataclass(frozen=True, eq=False)
class Parts:
    """A graph's data. It makes its arrays read-only, so they must not be the user's."""

    adjacency: sparse.csr_array
    unit: float  # The user's weight that became 1.
    names: Names
    features: FeatureBlocks = FeatureBlocks()
    directed: bool = False
    kinds: tuple[Kind, ...] = ()
    arcs: Arcs | None = None  # None if the graph is undirected and has fewer than two kinds.
    arc_weight: float = 1.0  # That of every arc, where `arcs.weights` is None.
    # A file that declares its nodes, as it was read, to be written back. Those nodes come first.
    original: EdgeTable | None = None
    report: Report = Report()
    n_neighbors: int | None = None  # Set if the edges link similar rows of the features.
    row_hashes: np.ndarray | None = None  # Of those rows as they were given.
    sides: Sides | None = None  # Set if the network is two-mode.
    options: dict[str, Any] = field(default_factory=dict)  # How the edges were read.

    def __post_init__(self) -> None:
        matrix = self.adjacency
        arrays = (
            matrix.data,
            matrix.indices,
            matrix.indptr,
            self.row_hashes,
            *self.features.arrays(),
        )
        for array in (*arrays, *(self.arcs or ())):
            if array is not None:
                array.flags.writeable = False

    def reweighted(self, weights: sparse.csr_array) -> Parts:
        """Return these parts with another adjacency. Each arc's weight scales as its pair's did."""
        adjacency, unit, _ = clean_adjacency(weights)
        arcs = self.arcs
        if arcs is not None and arcs.weights is not None:
            pairs = arcs.sources, arcs.targets
            ratios = np.ravel(adjacency[pairs]) / np.ravel(self.adjacency[pairs])
            arcs = arcs._replace(weights=unless_equal(arcs.weights * ratios))
        return replace(self, adjacency=adjacency, unit=unit, arcs=arcs)

    def edges(self) -> EdgeTable:
        """Return each edge once, with its weight in the user's unit and with its sign."""
        if self.arcs is None:
            upper = sparse.triu(self.adjacency, format="coo")
            sources, targets, sizes, codes = upper.row, upper.col, upper.data, None
        else:
            sources, targets, sizes, codes = self.arcs
        sizes = np.full(len(sources), self.arc_weight) if sizes is None else sizes
        weights, kinds = sizes * np.float64(self.unit), None
        if self.kinds:
            codes = np.zeros(len(sources), np.int32) if codes is None else codes
            weights *= np.array([kind.sign or 1 for kind in self.kinds])[codes]
            if any(kind.name is not None for kind in self.kinds):
                kinds = as_kinds(np.fromiter((kind.name for kind in self.kinds), object))[codes]
        return EdgeTable(self.names.keys, sources, targets, weights, kinds, self.directed)

    def to_state(self) -> dict[str, Any]:
        """Return plain arrays and values, which outlive the classes of SciPy, pandas and ours."""
        weights = self.adjacency.data
        return {
            "indptr": self.adjacency.indptr,
            "indices": self.adjacency.indices,
            "weights": weights if (weights != 1).any() else None,
            "keys": None if self.names.are_rows else self.names.keys,
            "unit": self.unit,
            **self.features.to_state(),
            "directed": self.directed,
            "kinds": list(map(tuple, self.kinds)),
            "arcs": self.arcs and tuple(self.arcs),
            "arc_weight": self.arc_weight,
            "original": self.original and original_to_state(self.original),
            "report": tuple(self.report),
            "n_neighbors": self.n_neighbors,
            "row_hashes": self.row_hashes,
            "sides": self.sides and tuple(self.sides),
            "options": self.options,
        }

    @classmethod
    def from_state(cls, state: dict[str, Any]) -> Parts:
        """Undo `to_state`."""
        weights, keys, arcs = state["weights"], state["keys"], state["arcs"]
        if weights is None:
            weights = np.ones(len(state["indices"]), np.float32)
        adjacency = assemble(weights, state["indices"], state["indptr"])
        return cls(
            adjacency,
            state["unit"],
            Names(np.arange(adjacency.shape[0]) if keys is None else np.asarray(keys)),
            FeatureBlocks.from_state(state),
            state["directed"],
            tuple(Kind(*kind) for kind in state["kinds"]),
            Arcs(*arcs) if arcs else None,
            state["arc_weight"],
            state["original"] and original_from_state(state["original"]),
            Report(*state["report"]),
            state["n_neighbors"],
            state["row_hashes"],
            Sides(*state["sides"]) if state["sides"] else None,
            state["options"],
        )
