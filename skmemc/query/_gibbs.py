"""Gibbs sampling of a general block model, with each block's edge rate integrated out.

With a uniform prior on its rate, a block with e edges among N pairs has likelihood
e! (N - e)! / (N + 1)!. Any two communities may have a rate of their own.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln

from skmemc._kernels.compile import inline, kernel
from skmemc.graph import Graph

_LOG_FACTORIALS = gammaln(np.arange(1, 4097))
_HALF_LOG_TAU = 0.5 * math.log(math.tau)


class _Chain(NamedTuple):
    group: np.ndarray  # of each node
    community: np.ndarray  # that each group stands for
    sizes: np.ndarray  # of each group
    edges: np.ndarray  # between each two groups
    links: np.ndarray  # from each node to each group


def average_conditionals(
    graph: Graph,
    labels: np.ndarray,
    n_communities: int,
    n_chains: int,
    n_sweeps: int,
    rng: np.random.Generator,
) -> tuple[np.ndarray, np.ndarray]:
    """Return each unlabelled node's mean conditional, and the mean entropy of its conditional.

    Chains start at random, and the first half of each is thrown away.
    """
    n, r = graph.n_nodes, n_communities
    indptr, indices = graph.adjacency.indptr, graph.adjacency.indices
    free, pinned = np.flatnonzero(labels < 0), np.flatnonzero(labels >= 0)
    conditionals, entropies = np.zeros((n, r)), np.zeros(n)
    kept = n_sweeps - n_sweeps // 2
    for _ in range(n_chains):
        group = np.where(labels < 0, rng.integers(r, size=n), labels)
        sizes = np.bincount(group, minlength=r)
        edges, links = np.zeros((r, r), np.int64), np.zeros((n, r), np.int32)
        chain = _Chain(group, np.arange(r), sizes, edges, links)
        _count(indptr, indices, chain)
        for sweep in range(n_sweeps):
            weight = 1 / (kept * n_chains) if sweep >= n_sweeps - kept else 0.0
            draws = rng.random(len(free))
            _sweep(indptr, indices, chain, free, draws, weight, conditionals, entropies)
            _try_renaming(indptr, indices, chain, pinned, rng.random((r, 3)))
    return conditionals, entropies


@inline
def _log_factorial(k: int) -> float:
    if k < len(_LOG_FACTORIALS):
        return _LOG_FACTORIALS[k]
    # Stirling's series is exact to rounding here, and much quicker than lgamma.
    return (k + 0.5) * math.log(k) - k + _HALF_LOG_TAU + 1 / (12 * k)


@inline
def _log_block(edges: int, pairs: int) -> float:
    return _log_factorial(edges) + _log_factorial(pairs - edges) - _log_factorial(pairs + 1)


@inline
def _pairs(sizes: np.ndarray, a: int, b: int) -> int:
    return sizes[a] * (sizes[a] - 1) // 2 if a == b else sizes[a] * sizes[b]


@inline
def _shift(chain: _Chain, node: int, group: int, sign: int) -> None:
    """Add a node to the block counts of a group, or take it out."""
    chain.sizes[group] += sign
    for other in range(len(chain.sizes)):
        chain.edges[group, other] += sign * chain.links[node, other]
        chain.edges[other, group] = chain.edges[group, other]


@inline
def _place(indptr: np.ndarray, indices: np.ndarray, chain: _Chain, node: int, new: int) -> None:
    """Put a node that has been taken out into a group."""
    _shift(chain, node, new, 1)
    old = chain.group[node]
    if new != old:
        chain.group[node] = new
        for entry in range(indptr[node], indptr[node + 1]):
            chain.links[indices[entry], old] -= 1
            chain.links[indices[entry], new] += 1


@inline
def _refresh(chain: _Chain, blocks: np.ndarray, a: int) -> None:
    for b in range(len(blocks)):
        blocks[a, b] = blocks[b, a] = _log_block(chain.edges[a, b], _pairs(chain.sizes, a, b))


@kernel
def _count(indptr: np.ndarray, indices: np.ndarray, chain: _Chain) -> None:
    # links_ia = Σ_j A_ij [g_j = a], and edges_ab counts the edges between groups a and b
    for node, group in enumerate(chain.group):
        for entry in range(indptr[node], indptr[node + 1]):
            other = chain.group[indices[entry]]
            chain.links[node, other] += 1
            if other != group or indices[entry] < node:
                chain.edges[group, other] += 1


@kernel
def _sweep(
    indptr: np.ndarray,
    indices: np.ndarray,
    chain: _Chain,
    free: np.ndarray,
    draws: np.ndarray,
    weight: float,
    conditionals: np.ndarray,
    entropies: np.ndarray,
) -> None:
    """Draw each free node's group from its conditional, and add that to the running means."""
    # P(g_i = a) ∝ exp Σ_b [log P(block ab with i in a) − log P(block ab without i)]
    r = len(chain.sizes)
    blocks, gain, odds = np.empty((r, r)), np.empty(r), np.empty(r)
    for a in range(r):
        _refresh(chain, blocks, a)
    for turn, node in enumerate(free):
        _shift(chain, node, chain.group[node], -1)
        _refresh(chain, blocks, chain.group[node])
        best = -np.inf
        for a in range(r):
            gain[a] = 0.0
            for b in range(r):
                edges = chain.edges[a, b] + chain.links[node, b]
                pairs = _pairs(chain.sizes, a, b) + chain.sizes[b]
                gain[a] += _log_block(edges, pairs) - blocks[a, b]
            best = max(best, gain[a])
        total = 0.0
        for a in range(r):
            odds[a] = math.exp(gain[a] - best)
            total += odds[a]
        log_total, new, below = best + math.log(total), 0, 0.0
        for a in range(r):
            probability = odds[a] / total
            conditionals[node, chain.community[a]] += weight * probability
            entropies[node] += weight * probability * (log_total - gain[a])
            if below <= draws[turn]:
                new = a
            below += probability
        _place(indptr, indices, chain, node, new)
        _refresh(chain, blocks, new)


@kernel
def _try_renaming(
    indptr: np.ndarray, indices: np.ndarray, chain: _Chain, pinned: np.ndarray, draws: np.ndarray
) -> None:
    """Metropolis moves that swap the meaning of two groups, by moving only their pinned nodes.

    A chain that finds the right groups under the wrong names would never get out node by node.
    """
    for draw in draws:
        a, b = int(draw[0] * len(chain.sizes)), int(draw[1] * len(chain.sizes))
        if a != b:
            before = _log_likelihood(chain)
            _rename(indptr, indices, chain, pinned, a, b)
            if math.log(draw[2]) > _log_likelihood(chain) - before:
                _rename(indptr, indices, chain, pinned, a, b)


@kernel
def _rename(
    indptr: np.ndarray, indices: np.ndarray, chain: _Chain, pinned: np.ndarray, a: int, b: int
) -> None:
    chain.community[a], chain.community[b] = chain.community[b], chain.community[a]
    for node in pinned:
        old = chain.group[node]
        if old in (a, b):
            _shift(chain, node, old, -1)
            _place(indptr, indices, chain, node, a + b - old)


@kernel
def _log_likelihood(chain: _Chain) -> float:
    # Σ_a≥b log P(edges_ab | pairs_ab)
    total = 0.0
    for a in range(len(chain.sizes)):
        for b in range(a + 1):
            total += _log_block(chain.edges[a, b], _pairs(chain.sizes, a, b))
    return total
