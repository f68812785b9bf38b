"""What can be said of every node before any label, computed once for a graph."""

from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass
from functools import partial
from weakref import WeakKeyDictionary

import numpy as np
from tqdm import tqdm

from skmemc._model.coupling import Coupling
from skmemc._model.rates import neutral_coupling
from skmemc._model.threads import count_threads, one_blas_thread, together
from skmemc._opinions.tables._table import Table, sample
from skmemc._opinions.tables.blocks import block_tables
from skmemc._opinions.tables.degrees import degree_tables
from skmemc._opinions.tables.features import feature_tables
from skmemc._opinions.tables.program import program_tables
from skmemc.graph import Graph

# Each kind of table, and what `reliance_` counts it as.
KINDS: dict[Callable[[Coupling, int], list[Table]], str] = {
    feature_tables: "features",
    program_tables: "links",
    block_tables: "links",
    degree_tables: "degrees",
}
SOURCES = ("links", "degrees", "features")
_WIDEST, _NARROWEST = 128, 16
_MOST_CELLS = 2**24
_SIZES_PRIOR = 0.4
_SMOOTHED_PRIOR_TO_HALVE = 0.1
_known: WeakKeyDictionary[Graph, dict[bool, "Tables"]] = WeakKeyDictionary()


@dataclass(frozen=True)
class Tables:
    """All tables side by side, each with a mean square row of one. The last column is constant.

    The other fields have an entry for each column: its prior variance, and its table, kind and
    source as numbers. The constant's kind and source are the last.
    """

    values: np.ndarray
    prior: np.ndarray
    table: np.ndarray
    kind: np.ndarray
    source: np.ndarray
    energy: np.ndarray  # Each column's mean square.


def tables_of(graph: Graph, assortative: bool, verbose: bool = False) -> Tables:
    """Return the graph's tables, which all of its fits share."""
    known = _known.setdefault(graph, {})
    if assortative not in known:
        coupling = neutral_coupling(graph, True, assortative)
        bar = tqdm(desc="Describing the nodes", total=len(KINDS), leave=False) if verbose else None

        def job(kind: Callable[[Coupling, int], list[Table]]) -> list[Table]:
            tables = kind(coupling, width_for(graph))
            if bar is not None:
                bar.update()
            return tables

        n_threads = count_threads(graph.n_nodes)
        with one_blas_thread, nullcontext() if bar is None else bar:
            kinds = together([partial(job, kind) for kind in KINDS], n_threads)
            known[assortative] = _side_by_side(kinds)
    return known[assortative]


def width_for(graph: Graph) -> int:
    """Return the number of columns of the widest table. A large graph affords fewer."""
    width = _WIDEST
    while width > _NARROWEST and width * (graph.n_nodes + graph.n_edges // 16) > _MOST_CELLS:
        width //= 2
    return width


def _side_by_side(kinds: list[list[Table]]) -> Tables:
    n_nodes = len(kinds[-1][0].values)
    sources = [*map(SOURCES.index, KINDS.values()), len(SOURCES)]
    kinds = [*kinds, [Table("sizes", _SIZES_PRIOR, np.ones((n_nodes, 1), np.float32))]]
    found = [(kind, table) for kind, tables in enumerate(kinds) for table in tables]
    smoothed = sum(table.prior for _, table in found if table.is_smoothed)
    parts, priors, numbers, energies = [], [], [], []
    for kind, (_, prior, values, _) in found:
        energy = np.square(sample(values)).mean(axis=0, dtype=float)
        if energy.sum() > 1e-12:
            if 0 < kind < len(KINDS):
                prior /= 1 + smoothed / _SMOOTHED_PRIOR_TO_HALVE
            parts.append(values)
            # Scaling the prior does what scaling the values would, without a pass over them.
            priors.append(np.full(len(energy), prior / energy.sum()))
            numbers.append(np.tile([len(parts) - 1, kind, sources[kind]], (len(energy), 1)))
            energies.append(energy)
    values = np.concatenate(parts, axis=1, dtype=np.float32)
    table, kinds_of, source = np.concatenate(numbers).T
    return Tables(values, np.concatenate(priors), table, kinds_of, source, np.concatenate(energies))
