"""What can be said of every node before any label, computed once for a graph."""

from collections.abc import Callable, Iterable
from contextlib import nullcontext
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from tqdm import tqdm

from skmemc._embedding.degrees import degree_embeddings
from skmemc._embedding.distances import distance_embeddings
from skmemc._embedding.edge_types import direction_embeddings, edge_type_embeddings
from skmemc._embedding.embedding import Embedding, joined_columns
from skmemc._embedding.features import feature_embeddings
from skmemc._embedding.layers import layer_sources
from skmemc._embedding.sdp import sdp_embeddings
from skmemc._embedding.spectral import spectral_embeddings
from skmemc._embedding.unweighted import unweighted_embeddings
from skmemc._features.dense import sample
from skmemc._kernels.threads import count_threads, one_blas_thread, together
from skmemc._remember import remembered
from skmemc._sdp.coupling import Coupling
from skmemc._sdp.order import node_keys
from skmemc._sdp.rates import neutral_coupling
from skmemc._tuning import Tuning
from skmemc.graph import Graph

# Each returns embeddings for a graph, given the width of the widest. The slowest come first.
MAKERS: tuple[Callable[[Coupling, int, Tuning], list[Embedding]], ...] = (
    edge_type_embeddings,
    feature_embeddings,
    sdp_embeddings,
    spectral_embeddings,
    direction_embeddings,
    unweighted_embeddings,
    distance_embeddings,
    degree_embeddings,
)
_WIDEST, _NARROWEST = 128, 16
_MOST_CELLS = 2**24


@dataclass(frozen=True, eq=False)
class Embeddings:
    """All embeddings side by side. The last column is constant, and a source of its own."""

    values: np.ndarray
    names: tuple[str, ...]  # Of the embeddings.
    sources: tuple[str, ...]
    has_unrelated_features: bool  # There are features, and no link depends on them.
    keys: np.ndarray  # Each node's random key, by which samples are drawn.
    # For each column:
    prior: np.ndarray  # The prior variance of its coefficient.
    embedding: np.ndarray  # A position in `names`.
    source: np.ndarray  # A position in `sources`.
    energy: np.ndarray  # Its mean square.
    spread: np.ndarray  # The prior standard deviation of its log weight, within its embedding.
    of_layers: np.ndarray  # Whether only direction and kinds of edge give it.

    def columns_of(self, names: tuple[str, ...]) -> np.ndarray:
        """Return a mask of the columns of the embeddings with these names."""
        return np.array([name in names for name in self.names])[self.embedding]

    def values_of(self, name: str) -> np.ndarray:
        """Return a view of the first embedding of this name, or no column if there is none."""
        columns = np.flatnonzero(self.embedding == [*self.names, name].index(name))
        return self.values[:, columns[0] : columns[-1] + 1] if len(columns) else self.values[:, :0]

    def extended(self, more: list[Embedding]) -> "Embeddings":
        """Return a copy with more embeddings, just before the constant."""
        energies = [np.square(sample(each.values)).mean(axis=0, dtype=float) for each in more]
        widths, last = list(map(len, energies)), len(self.names) - 1
        sources = tuple(dict.fromkeys([*self.sources, *(each.source for each in more)]))

        def joined(old: np.ndarray, of_more: Iterable, of_constant: float) -> np.ndarray:
            return np.append(old[:-1], np.repeat([*of_more, of_constant], [*widths, 1]))

        priors = [each.prior / (sum(of) + 1e-6) for each, of in zip(more, energies, strict=True)]
        parts = [self.values[:, :-1], *(each.values for each in more), self.values[:, -1:]]
        return replace(
            self,
            values=joined_columns(parts),
            names=(*self.names[:-1], *(each.name for each in more), self.names[-1]),
            sources=sources,
            prior=joined(self.prior, priors, self.prior[-1]),
            embedding=joined(self.embedding, range(last, last + len(more)), last + len(more)),
            source=joined(self.source, (sources.index(each.source) for each in more), len(sources)),
            energy=np.concatenate([self.energy[:-1], *energies, self.energy[-1:]]),
            spread=np.pad(self.spread, (0, sum(widths)), "edge"),
            of_layers=np.pad(self.of_layers, (0, sum(widths))),
        )


@remembered
def embeddings_of(
    graph: Graph, assortative: bool, tuning: Tuning, *, verbose: bool = False
) -> Embeddings:
    """Return the graph's embeddings, which all of its fits share."""
    coupling = neutral_coupling(graph, True, assortative)
    bar = tqdm(desc="Describing the nodes", total=len(MAKERS), leave=False) if verbose else None

    def job(maker: Callable[[Coupling, int, Tuning], list[Embedding]]) -> list[Embedding]:
        embeddings = maker(coupling, width_for(graph), tuning)
        if bar is not None:
            bar.update()
        return embeddings

    n_threads = count_threads(graph.n_nodes)
    with one_blas_thread, nullcontext() if bar is None else bar:
        made = together([partial(job, maker) for maker in MAKERS], n_threads)
        embeddings = [embedding for some in made for embedding in some if embedding.prior]
        return _side_by_side(embeddings, graph, tuning)


def sources_of(graph: Graph) -> tuple[str, ...]:
    """Return the groups of embeddings whose weights move together, and that `reliance_` lists."""
    return "links", "degrees", "features", *layer_sources(graph)


def width_for(graph: Graph) -> int:
    """Return the number of columns of the widest embedding. A large graph affords fewer."""
    width = _WIDEST
    while width > _NARROWEST and width * (graph.n_nodes + graph.n_edges // 16) > _MOST_CELLS:
        width //= 2
    return width


def _side_by_side(made: list[Embedding], graph: Graph, tuning: Tuning) -> Embeddings:
    overlap = 1 + sum(each.prior for each in made if each.is_smoothed) / tuning.sdp
    kept = [
        each if each.source == "features" else each._replace(prior=each.prior / overlap)
        for each in made
        if np.square(sample(each.values)).mean(axis=0).sum() > 1e-12
    ]
    kept.append(Embedding("sizes", "", tuning.noise, np.ones((graph.n_nodes, 1), np.float32)))
    energies = [np.square(sample(each.values)).mean(axis=0, dtype=float) for each in kept]
    numbers = np.repeat(np.arange(len(kept)), list(map(len, energies)))
    # Scaling the prior does what scaling the values would, without a pass over them.
    priors = np.array([each.prior for each in kept]) / list(map(np.sum, energies))
    sources = sources_of(graph)
    source = np.array([(*sources, "").index(each.source) for each in kept])
    is_numeric = [each.is_numeric for each in kept]
    return Embeddings(
        values=joined_columns([each.values for each in kept]),
        names=tuple(each.name for each in kept),
        sources=sources,
        keys=node_keys(graph),
        has_unrelated_features=overlap == 1
        and not graph.n_neighbors
        and any(each.source == "features" for each in kept),
        prior=priors[numbers],
        embedding=numbers,
        source=source[numbers],
        energy=np.concatenate(energies),
        spread=np.where(is_numeric, tuning.group_spread, tuning.column_spread)[numbers],
        of_layers=np.array([each.of_layers for each in kept])[numbers],
    )
