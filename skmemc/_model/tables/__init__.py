"""What can be said of every node before any label, computed once for a graph."""

from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass
from functools import partial

import numpy as np
from tqdm import tqdm

from skmemc._features.dense import sample
from skmemc._kernels.threads import count_threads, in_parts, one_blas_thread, together
from skmemc._model.layers import layer_sources
from skmemc._model.tables.blocks import block_tables
from skmemc._model.tables.degrees import degree_tables
from skmemc._model.tables.distances import distance_tables
from skmemc._model.tables.features import feature_tables
from skmemc._model.tables.layers import direction_tables, layer_tables
from skmemc._model.tables.program import program_tables
from skmemc._model.tables.table import Table
from skmemc._model.tuning import Tuning
from skmemc._remember import remembered
from skmemc._sdp.coupling import Coupling
from skmemc._sdp.rates import neutral_coupling
from skmemc.graph import Graph

# Each returns tables for a graph, given the width of the widest. The slowest come first.
MAKERS: tuple[Callable[[Coupling, int, Tuning], list[Table]], ...] = (
    layer_tables,
    feature_tables,
    program_tables,
    block_tables,
    direction_tables,
    distance_tables,
    degree_tables,
)
_WIDEST, _NARROWEST = 128, 16
_MOST_CELLS = 2**24
_CACHED_ROWS = 1024


@dataclass(frozen=True, eq=False)
class Tables:
    """All tables side by side. The last column is constant, and a table and source of its own."""

    values: np.ndarray
    names: tuple[str, ...]  # Of the tables.
    sources: tuple[str, ...]
    has_unrelated_features: bool  # There are features, and no link depends on them.
    # For each column:
    prior: np.ndarray  # The prior variance of its coefficient.
    table: np.ndarray  # A position in `names`.
    source: np.ndarray  # A position in `sources`.
    energy: np.ndarray  # Its mean square.
    spread: np.ndarray  # The prior standard deviation of its log weight, within its table.
    of_layers: np.ndarray  # Whether only direction and kinds of edge give it.

    def columns_of(self, names: tuple[str, ...]) -> np.ndarray:
        """Return a mask of the columns of the tables with these names."""
        return np.array([name in names for name in self.names])[self.table]

    def values_of(self, name: str) -> np.ndarray:
        """Return a view of one table's columns, of which there may be none."""
        columns = np.flatnonzero(self.columns_of((name,)))
        return self.values[:, columns[0] : columns[-1] + 1] if len(columns) else self.values[:, :0]


@remembered
def tables_of(graph: Graph, assortative: bool, tuning: Tuning, *, verbose: bool = False) -> Tables:
    """Return the graph's tables, which all of its fits share."""
    coupling = neutral_coupling(graph, True, assortative)
    bar = tqdm(desc="Describing the nodes", total=len(MAKERS), leave=False) if verbose else None

    def job(maker: Callable[[Coupling, int, Tuning], list[Table]]) -> list[Table]:
        tables = maker(coupling, width_for(graph), tuning)
        if bar is not None:
            bar.update()
        return tables

    n_threads = count_threads(graph.n_nodes)
    with one_blas_thread, nullcontext() if bar is None else bar:
        made = together([partial(job, maker) for maker in MAKERS], n_threads)
        tables = [table for some in made for table in some if table.prior]
        return _side_by_side(tables, graph, tuning)


def sources_of(graph: Graph) -> tuple[str, ...]:
    """Return the groups of tables whose weights move together, and that `reliance_` lists."""
    return "links", "degrees", "features", *layer_sources(graph)


def width_for(graph: Graph) -> int:
    """Return the number of columns of the widest table. A large graph affords fewer."""
    width = _WIDEST
    while width > _NARROWEST and width * (graph.n_nodes + graph.n_edges // 16) > _MOST_CELLS:
        width //= 2
    return width


def _side_by_side(tables: list[Table], graph: Graph, tuning: Tuning) -> Tables:
    overlap = (
        1 + sum(table.prior for table in tables if table.is_smoothed) / tuning.smoothed_to_halve
    )
    tables = [
        table if table.source == "features" else table._replace(prior=table.prior / overlap)
        for table in tables
        if np.square(sample(table.values)).mean(axis=0).sum() > 1e-12
    ]
    tables.append(Table("sizes", "", tuning.class_sizes, np.ones((graph.n_nodes, 1), np.float32)))
    energies = [np.square(sample(table.values)).mean(axis=0, dtype=float) for table in tables]
    numbers = np.repeat(np.arange(len(tables)), list(map(len, energies)))
    # Scaling the prior does what scaling the values would, without a pass over them.
    priors = np.array([table.prior for table in tables]) / list(map(np.sum, energies))
    sources = sources_of(graph)
    source = np.array([(*sources, "").index(table.source) for table in tables])
    has_amounts = [table.has_amounts for table in tables]
    return Tables(
        values=_joined([table.values for table in tables]),
        names=tuple(table.name for table in tables),
        sources=sources,
        has_unrelated_features=overlap == 1 and any(table.source == "features" for table in tables),
        prior=priors[numbers],
        table=numbers,
        source=source[numbers],
        energy=np.concatenate(energies),
        spread=np.where(has_amounts, tuning.amount_spread, tuning.column_spread)[numbers],
        of_layers=np.array([table.of_layers for table in tables])[numbers],
    )


def _joined(tables: list[np.ndarray]) -> np.ndarray:
    """Return the tables side by side, filled so few rows at a time that they stay in the cache."""
    joined = np.empty((len(tables[0]), sum(table.shape[1] for table in tables)), np.float32)

    def fill(part: slice) -> None:
        for start in range(part.start, part.stop, _CACHED_ROWS):
            rows = slice(start, min(start + _CACHED_ROWS, part.stop))
            np.concatenate([table[rows] for table in tables], axis=1, out=joined[rows])

    in_parts(fill, len(joined))
    return joined
