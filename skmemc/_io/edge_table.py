"""The one form that every source of edges is read into."""

from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, Literal

import numpy as np
import pandas as pd

from skmemc._messages import warn

_no_table = cache(pd.DataFrame)  # One for all, as making one takes longer than a small graph.


@dataclass(frozen=True)
class EdgeTable:
    """A network as it was read, before repeated edges and self-loops are dealt with."""

    names: np.ndarray  # Every node's id once, those without an edge too: int64 or objects.
    sources: np.ndarray  # Positions in `names`.
    targets: np.ndarray
    weights: np.ndarray | None = None  # They may be negative.
    kinds: pd.Categorical | None = None  # Missing for an edge of no stated kind.
    directed: bool | None = None  # None if the source does not say.
    # If a file declares its nodes, what it says of each node and edge is kept to be written back.
    attributes: pd.DataFrame = field(default_factory=_no_table)  # A row for each of `names`.
    appearance: pd.DataFrame = field(default_factory=_no_table)  # label, x, y, z, size, colour
    details: pd.DataFrame = field(default_factory=_no_table)  # A row for each edge.
    unkept: tuple[str, ...] = ()  # What else the file holds, such as "times".
    notes: tuple[str, ...] = ()  # Sentences on what was read, guessed and left out.
    mutual: np.ndarray | None = None  # Which edges go both ways, where the others have a direction.
    # Set if the source is a matrix, which is directed unless it is symmetric. So that a large one
    # is not copied, `sources` of "csr" is SciPy's `indptr`.
    layout: Literal["coo", "csr"] | None = None
    origin: str = ""  # Such as "links.csv, read as edges". The formats leave it empty.
    open_ends: bool = False  # Whether the ends were picked from a table without `columns=`.
    prefixes: tuple[str, ...] = ()  # Such as "Person:", put before ids to keep two sides apart.
    sides: tuple[str, ...] = ()  # If it is two-mode, the names of the sources' and targets' sides.

    @property
    def declares_nodes(self) -> bool:
        return len(self.attributes) > 0

    def bare_names(self) -> np.ndarray:
        """Return the ids as the source has them, without a side's prefix."""
        if not self.prefixes:
            return self.names
        bare = self.names.copy()
        for at, name in enumerate(self.names.tolist()):
            if isinstance(name, str) and name.startswith(self.prefixes):
                bare[at] = name.partition(":")[2]
        return bare


def number_nodes(sources: np.ndarray, targets: np.ndarray) -> EdgeTable:
    """Return the edges between these ids, with the nodes in order of first appearance."""
    ends = np.empty(2 * len(sources), sources.dtype if sources.dtype == targets.dtype else object)
    ends[0::2], ends[1::2] = sources, targets
    numbers, names = _factorized(ends)
    if (numbers < 0).any():
        raise ValueError(f"Edge {np.argmin(numbers) // 2} lacks a node: it has None or NaN.")
    return EdgeTable(names, numbers[0::2], numbers[1::2])


def _factorized(ids: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Do what `pandas.factorize` does, but for small integers several times as fast."""
    if (
        ids.dtype.kind != "i"
        or not 0 <= ids.min(initial=0) <= ids.max(initial=0) < len(ids) < 2**31
    ):
        return pd.factorize(ids)
    first = np.full(int(ids.max()) + 1, len(ids), np.int32)
    np.minimum.at(first, ids, np.arange(len(ids), dtype=np.int32))
    distinct = ids[np.sort(first[first < len(ids)])]
    numbers = np.empty(len(first), np.int32)
    numbers[distinct] = np.arange(len(distinct))
    return numbers[ids], distinct


def renamed(edges: EdgeTable, new_names: list[list[Any]]) -> EdgeTable:
    """Replace each node by its list of new names, and give each of those a copy of its edges.

    An empty list removes the node and its edges. Nodes that get the same name merge.
    """
    counts = np.fromiter(map(len, new_names), np.intp, len(new_names))
    flat = np.fromiter((name for names in new_names for name in names), object, counts.sum())
    (numbers, names), starts = pd.factorize(flat), counts.cumsum() - counts
    copies = counts[edges.sources] * counts[edges.targets]
    rows = np.repeat(np.arange(len(copies)), copies)
    sources, targets = edges.sources[rows], edges.targets[rows]
    turns = np.divmod(np.arange(len(rows)) - (copies.cumsum() - copies)[rows], counts[targets])
    return replace(
        edges,
        names=names,
        sources=numbers[starts[sources] + turns[0]],
        targets=numbers[starts[targets] + turns[1]],
        weights=None if edges.weights is None else edges.weights[rows],
        kinds=None if edges.kinds is None else edges.kinds[rows],
        mutual=None if edges.mutual is None else edges.mutual[rows],
    )


def warn_of_long_floats(ids: np.ndarray) -> None:
    if ids.dtype.kind == "f" and len(ids) and np.spacing(np.abs(ids).max()) > 1:
        warn(f"Ids this long lose digits as {ids.dtype}. Give them as integers or as text.")


def kept_apart(rows: list[Any], columns: list[Any]) -> tuple[list[Any], list[Any]]:
    """Return a two-mode matrix's names, as "row:7" and "column:7" if any name is on both sides."""
    if set(map(str, rows)).isdisjoint(map(str, columns)):
        return rows, columns
    return [f"row:{name}" for name in rows], [f"column:{name}" for name in columns]
