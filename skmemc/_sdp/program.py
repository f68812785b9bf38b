"""The paper's semidefinite program, solved and turned to face its simplex."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy.sparse as sp

from skmemc._kernels.lanes import LANES, padded_copy, padded_zeros
from skmemc._kernels.products import transformed
from skmemc._sdp import certificate, conic, lowrank
from skmemc._sdp.assortativity import is_assortative
from skmemc._sdp.coupling import Coupling
from skmemc._sdp.order import node_order
from skmemc._sdp.rates import density, estimate_rates, neutral_coupling
from skmemc._sdp.settings import Settings
from skmemc._sdp.simplex import best_fit_rotation, find_centres, padded_vertices, vertices
from skmemc.graph import Graph

PILOT_SWEEPS = 32
_PILOT_TOLERANCE = 1e-3
_SPARE_RANK = 9
_NEW_AXES_NOISE = 0.2
_WARM_NOISE = 0.1
_WHAT_IF_NOISE = 0.05
# A "what if" is a small change to a large objective, so it needs a finer tolerance than a fit.
_WHAT_IF_TOLERANCE = 1e-2


@dataclass(frozen=True)
class SDP:
    """A solution: unit rows in a padded array, whose first r - 1 axes hold the simplex."""

    coupling: Coupling
    labels: np.ndarray
    settings: Settings
    rows: np.ndarray
    rank: int
    n_iter: int = 0
    converged: bool = False

    def alignments(self, width: int = 0) -> np.ndarray:
        """Return each row's inner product with each vertex; as a padded array, if given a width."""
        return self._on_vertices(self.rows, width)

    @cached_property
    def embedding(self) -> np.ndarray:
        """The rows in float64, without their padding."""
        rows = self.rows[:, : self.rank].astype(float)
        _pin(rows, self.labels, self.settings.n_communities)
        return rows / np.linalg.norm(rows, axis=1, keepdims=True)

    @cached_property
    def objective(self) -> float:
        """Tr(M X)."""
        return float(np.einsum("ij,ij", self.embedding, self.coupling @ self.embedding))

    @property
    def simplex(self) -> np.ndarray:
        """The communities' vertices, in the space of `embedding`."""
        return padded_vertices(self.settings.n_communities, self.rank)

    def duality_gap(self) -> float:
        """Return a bound on the distance to the optimum, relative to the objective."""
        n_axes = self.settings.n_communities - 1
        gap = certificate.absolute_gap(self.coupling, self.embedding, self.labels, n_axes)
        return gap / (abs(self.objective) or 1)

    def logits(self, links: sp.csr_array | None = None) -> np.ndarray:
        """Return Lemma 1's exponents for the nodes, or for new nodes that have these links."""
        r = self.settings.n_communities
        axes = padded_copy(self.rows[:, : r - 1])
        if links is None:
            fields = self.coupling.fields(axes, np.arange(len(axes)))
        else:
            fields = padded_copy(self.coupling.new_fields(axes, links))
        return (r - 1) / r * self._on_vertices(fields)

    def solved(self, tol: float, max_sweeps: int, noise: float = 0, rank: int = 0) -> "SDP":
        """Return the solution that the chosen solver reaches from these rows."""
        settings = self.settings
        if settings.solver == "lowrank":
            return self.swept(tol, max_sweeps, noise, rank)
        rows, n_iter, converged = conic.solve(
            self.coupling,
            self.labels,
            settings.n_communities,
            settings.solver,
            tol,
            settings.max_iter,
        )
        rank = max(rows.shape[1], settings.n_communities)
        return replace(
            self, rows=padded_copy(rows, rank), rank=rank, n_iter=n_iter, converged=converged
        )

    def swept(self, tol: float, max_sweeps: int, noise: float = 0, rank: int = 0) -> "SDP":
        """Return the result of low-rank sweeps from these rows, moved off any saddle first."""
        rank = rank or self.rank
        rows = padded_zeros(len(self.rows), rank)
        rows[:, : min(rank, self.rank)] = self.rows[:, : min(rank, self.rank)]
        if noise:
            lowrank.perturb(rows, self.coupling.graph, rank, noise, self.settings.seed)
        _pin(rows, self.labels, self.settings.n_communities)
        progress = lowrank.solve(
            self.coupling, rows, self.labels, rank, tol, max_sweeps, self.settings.verbose
        )
        n_iter = self.n_iter + progress.n_sweeps
        return replace(self, rows=rows, rank=rank, n_iter=n_iter, converged=progress.converged)

    def facing_simplex(self) -> "SDP":
        """Return the same solution, turned so that the best-fit simplex is the standard one."""
        r, n_seen = self.settings.n_communities, int(self.labels.max()) + 1
        if n_seen >= r - 1:
            return self
        order = node_order(self.coupling.graph)
        linked = order[self.coupling.graph.degrees[order] > 0]
        points = self.rows[linked if len(linked) else slice(None), : self.rank]
        centres = find_centres(points, r, n_seen, np.random.default_rng(self.settings.seed))
        # The rotation keeps the vertices that have a label, and so the labelled rows.
        rows = transformed(self.rows, best_fit_rotation(centres, n_seen))
        return replace(self, rows=rows)

    def with_labels(self, labels: np.ndarray) -> "SDP":
        """Solve again with more labels, at the same rates."""
        start = replace(self, labels=labels, settings=replace(self.settings, verbose=False))
        tol = self.settings.tol * _WHAT_IF_TOLERANCE
        return start.solved(tol, self.settings.max_iter, _WHAT_IF_NOISE)

    def _on_vertices(self, rows: np.ndarray, width: int = 0) -> np.ndarray:
        r = self.settings.n_communities
        out = transformed(rows, vertices(r).T, width)
        return out if width else out[:, :r]


def full_rank(settings: Settings) -> int:
    """Return the rank asked for, or one at which sweeps reach the optimum in practice."""
    return settings.rank or -(-(settings.n_communities + _SPARE_RANK) // LANES) * LANES


def first_coupling(graph: Graph, labels: np.ndarray, settings: Settings) -> Coupling:
    """Return M at the given rates, or else one that assumes only the sign of p - q."""
    p, q = settings.p, settings.q
    if p and q:
        return Coupling(graph, p, q, settings.degree_correction)
    if p or q:
        assortative = (p or density(graph)) > (q or density(graph))
    else:
        assortative = is_assortative(graph, labels)
    return neutral_coupling(graph, settings.degree_correction, assortative)


def solve_pilot(
    coupling: Coupling,
    labels: np.ndarray,
    settings: Settings,
    rank: int,
    previous: SDP | None,
    warm_sweeps: int = PILOT_SWEEPS,
) -> SDP:
    """Return a rough solution, after a few sweeps: at most `warm_sweeps` from a previous one."""
    n_sweeps = min(PILOT_SWEEPS, settings.max_iter)
    if previous is None or previous.coupling.pull * coupling.pull < 0:
        start = SDP(coupling, labels, settings, padded_zeros(len(labels), 0), 0)
        noise = 1.0
    else:
        start = SDP(coupling, labels, settings, previous.rows, previous.rank)
        noise = _NEW_AXES_NOISE if rank > previous.rank else _WARM_NOISE
        n_sweeps = min(n_sweeps, warm_sweeps)
    return start.swept(max(settings.tol, _PILOT_TOLERANCE), n_sweeps, noise, rank)


def finish(pilot: SDP, communities: np.ndarray | None = None) -> SDP:
    """Estimate the rates that are not given, from a labelling or the pilot, and solve with them."""
    settings, coupling = pilot.settings, pilot.coupling
    if not (settings.p and settings.q):
        if communities is None:
            communities = pilot.facing_simplex().alignments().argmax(axis=1)
        coupling = estimate_rates(coupling, communities, settings.p, settings.q)
    rank = full_rank(settings)
    noise = _NEW_AXES_NOISE if rank > pilot.rank else 0
    sweeps_left = settings.max_iter - pilot.n_iter
    start = replace(pilot, coupling=coupling)
    return start.solved(settings.tol, sweeps_left, noise, rank).facing_simplex()


def _pin(rows: np.ndarray, labels: np.ndarray, n_communities: int) -> None:
    known = np.flatnonzero(labels >= 0)
    rows[known] = padded_vertices(n_communities, rows.shape[1])[labels[known]]
