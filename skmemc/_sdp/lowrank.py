"""The SDP solved on unit rows of low rank, by sweeps over the nodes.

This is the mixing method of Wang, Chang and Kolter (arXiv:1706.00476), with over-relaxation and
a step that turns all unlabelled rows at once.
"""

from dataclasses import dataclass

import numpy as np
from tqdm import tqdm

from skmemc._kernels.compile import kernel
from skmemc._kernels.lanes import LANES, load, padded_zeros, spread, store, total
from skmemc._kernels.products import Edges, gather, transformed, weighted_sum
from skmemc._sdp.coupling import Coupling
from skmemc._sdp.order import node_keys, sweep_order
from skmemc.graph import Graph

_ROUND = 4
# Float32 rows cannot show a smaller relative gain.
_PRECISION = 1e-12


@dataclass(frozen=True)
class Progress:
    """How a run of sweeps ended."""

    n_sweeps: int
    converged: bool


def perturb(rows: np.ndarray, graph: Graph, rank: int, size: float, seed: int = 0) -> None:
    """Move each unit row by about `size`, since sweeps alone never leave the span of the rows.

    Rows of zeros become random unit rows.
    """
    mask = np.uint64(np.random.default_rng(seed).integers(2**63))
    _perturb(rows, rank, size * np.sqrt(12 / rank), node_keys(graph) ^ mask)


@kernel
def _perturb(rows: np.ndarray, rank: int, size: float, seeds: np.ndarray) -> None:
    # x_i ∝ x_i + size · u_i, with each entry of u_i uniform on (−½, ½)
    for node in range(len(rows)):
        state, square = seeds[node], 0.0
        for axis in range(rank):
            # Knuth's 64-bit linear congruence: NumPy's generators cost as much as several sweeps.
            state = state * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
            rows[node, axis] += size * (np.int32(state >> np.uint64(40)) / 2**24 - 0.5)
            square += rows[node, axis] ** 2
        scale = 1 / np.sqrt(square)
        for axis in range(rank):
            rows[node, axis] *= scale


def solve(
    coupling: Coupling,
    rows: np.ndarray,
    labels: np.ndarray,
    rank: int,
    tol: float,
    max_sweeps: int,
    verbose: bool = False,
) -> Progress:
    """Improve the unlabelled rows in place, until the relative gain to come is below `tol`."""
    order = sweep_order(coupling.graph, rows)
    free = order[labels[order] < 0]
    edges, mass = coupling.edges, coupling.mass
    # Only the sign and the ratio of the two matter, and float32 is safest near one.
    pull, push = np.float32(np.sign(coupling.pull)), np.float32(coupling.push / abs(coupling.pull))
    turn = _Turn(coupling, rows, labels, rank)
    # Sparse graphs converge slowly and so gain from a longer step, as any long run does.
    first_relaxation = 1.5 if coupling.graph.n_edges > 10 * len(rows) else 1.75
    gains: list[float] = []
    field = padded_zeros(1, rank)
    least_value = 0.1 * (coupling.graph.n_edges + 1)
    sweeps = range(max_sweeps)
    for done in tqdm(sweeps, "Solving", np.inf, leave=False) if verbose else sweeps:
        if done % _ROUND == 0:
            if done in (_ROUND, 2 * _ROUND) or done % (4 * _ROUND) == 0:
                turn.apply()
            weighted_total = weighted_sum(rows, mass)
            relaxation = np.float32(min(max(first_relaxation, 2 - 8 / (done + 1)), 1.85))
        gain, value = sweep(edges, mass, pull, push, free, rows, weighted_total, relaxation, field)
        # Where the fields cancel, as in a complete graph, the edges give the scale instead.
        value = max(value, least_value)
        gains.append(gain)
        if has_converged(gains, value, tol):
            return Progress(done + 1, True)
    return Progress(max_sweeps, False)


def has_converged(gains: list[float], value: float, tol: float) -> bool:
    """Tell whether less than `tol` times the value is still to gain, after sweeps with these."""
    gain, span = gains[-1], min(len(gains) - 1, _ROUND)
    if gain <= _PRECISION * value:
        return True
    # Gains shrink geometrically, so their rate tells what is still to come.
    return span >= 2 and gain < tol * value * (1 - (gain / gains[-1 - span]) ** (1 / span))


class _Turn:
    """Rotates all free rows to where they suit the labels best.

    A rotation keeps the terms among free rows, so the best one is a Procrustes fit. Sweeps alone
    find it slowly, because a few labels pull on a whole graph.
    """

    def __init__(self, coupling: Coupling, rows: np.ndarray, labels: np.ndarray, rank: int) -> None:
        self.coupling, self.rows, self.rank = coupling, rows, rank
        self.pinned = np.flatnonzero(labels >= 0)
        only_pins = padded_zeros(*rows.shape)
        only_pins[self.pinned] = rows[self.pinned]
        self.among_pins = coupling.fields(only_pins, self.pinned)

    def apply(self) -> None:
        rows, rank = self.rows, self.rank
        fields = self.coupling.fields(rows, self.pinned) - self.among_pins
        moment = (fields.T @ rows[self.pinned])[:rank, :rank].astype(float)
        if not moment.any():
            return
        # The added identity leaves alone the axes on which no label pulls.
        left, _, right = np.linalg.svd(moment + 1e-6 * np.abs(moment).max() * np.eye(rank))
        pins = rows[self.pinned]
        rows[:] = transformed(rows, left @ right)
        rows[self.pinned] = pins


@kernel
def sweep(
    edges: Edges,
    mass: np.ndarray,
    pull: np.float32,
    push: np.float32,
    free: np.ndarray,
    rows: np.ndarray,
    weighted_total: np.ndarray,
    relaxation: np.float32,
    field: np.ndarray,
) -> tuple[float, float]:
    """Turn each free row past its field; return the gain and the sum of the fields' lengths.

    `field` is room for one row.
    """
    # h_i = Σ_j≠i (pull · A_ij − push · t_i t_j) x_j, and x_i ∝ (1 − ω) x_i + ω h_i / |h_i|
    one = np.float32(1)
    gain = value = 0.0
    for node in free:
        own = mass[node]
        squares = products = spread(0)
        for column in range(0, rows.shape[1], LANES):
            row = load(rows, node, column)
            part = pull * gather(edges, rows, node, column, 1) + (push * own * own) * row
            part = part - (push * own) * load(weighted_total, 0, column)
            store(field, 0, column, part)
            squares = squares + part * part
            products = products + part * row
        square = total(squares)
        if square < 1e-30:
            continue
        length = np.sqrt(square)
        back, forward = (one - relaxation) * length, relaxation
        scale = one / np.sqrt(
            back * back + forward * (forward * square + np.float32(2) * back * total(products))
        )
        moves = spread(0)
        for column in range(0, rows.shape[1], LANES):
            row = load(rows, node, column)
            new = scale * (back * row + forward * load(field, 0, column))
            store(rows, node, column, new)
            store(weighted_total, 0, column, load(weighted_total, 0, column) + own * (new - row))
            moves = moves + (new - row) * (new - row)
        gain += length * total(moves)
        value += length
    return gain * float((2 - relaxation) / relaxation), value
