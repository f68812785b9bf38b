"""The paper's SDP with its labels pinned, solved only as far as its readers need."""

import warnings
from dataclasses import replace
from functools import cached_property

import numpy as np
from sklearn.exceptions import ConvergenceWarning

from skmemc._embedding import Embeddings, embeddings_of
from skmemc._embedding.embedding import is_large
from skmemc._embedding.log_weights import log_scaled
from skmemc._learners.problem import Problem
from skmemc._sdp.program import PILOT_SWEEPS, SDP, finish, first_coupling, solve_pilot
from skmemc._sdp.settings import Settings

_SPARE_RANK = 2
# A warm start may visit this many nodes in all, or else take this many sweeps.
_WARM_VISITS, _FEWEST_SWEEPS = 160_000, 4


class RoughSDP:
    """Each solution is computed when it is first read. `warm` is one to start from."""

    def __init__(self, problem: Problem, warm: SDP | None = None) -> None:
        self._problem, self._warm = problem, warm
        graph, labels = log_scaled(problem.graph), problem.labels.by_node
        self.coupling = first_coupling(graph, labels, problem.settings)

    @property
    def embeddings(self) -> Embeddings:
        """The graph's, in which the SDP has the same sign of p - q as here."""
        problem, assortative = self._problem, self.coupling.pull > 0
        verbose = problem.settings.verbose
        return embeddings_of(self.coupling.graph, assortative, problem.tuning, verbose=verbose)

    @cached_property
    def of_seen(self) -> SDP:
        """The solution for the classes seen, so that too many communities cost nothing."""
        labels, settings, warm = self._problem.labels, self._problem.settings, self._warm
        if labels.n_classes > 1:
            settings = replace(settings, n_communities=labels.n_classes)
            if is_large(self.coupling.graph):
                # The solution with no label needs little but a turn.
                rows = self.embeddings.values_of("communities")
                warm = SDP(self.coupling, labels.by_node, settings, rows, rows.shape[1])
        return self._solve(settings, warm)

    @cached_property
    def of_all(self) -> SDP:
        """The solution with a vertex for each community, labelled or not."""
        n_seen, settings = self._problem.labels.n_classes, self._problem.settings
        return self._solve(settings, None) if 1 < n_seen < settings.n_communities else self.of_seen

    @property
    def converged(self) -> bool:
        """Whether the solver goes as far as the block model needs, before `max_iter`."""
        settings = self._problem.settings
        is_enough = settings.solver == "lowrank" and settings.max_iter > PILOT_SWEEPS
        return is_enough or self.of_seen.converged

    def finished(self, communities: np.ndarray) -> SDP:
        """Solve to the tolerance, with the weights as given and the rates of `communities`."""
        graph, settings = self._problem.graph, self._problem.settings
        if settings.solver != "lowrank" and not graph.weighted:
            return self.of_all
        coupling = first_coupling(graph, self._problem.labels.by_node, settings)
        solution = finish(replace(self.of_all, coupling=coupling), communities)
        if self.converged and not solution.converged:
            warnings.warn(
                f"The embedding did not reach tol={settings.tol} in "
                f"max_iter={settings.max_iter} sweeps. Raise either.",
                ConvergenceWarning,
                stacklevel=1,
            )
        return solution

    def _solve(self, settings: Settings, warm: SDP | None) -> SDP:
        labels = self._problem.labels.by_node
        rank = settings.rank or settings.n_communities + _SPARE_RANK
        warm_sweeps = max(_WARM_VISITS // len(labels), _FEWEST_SWEEPS)
        pilot = solve_pilot(self.coupling, labels, settings, rank, warm, warm_sweeps)
        return pilot.facing_simplex() if settings.solver == "lowrank" else finish(pilot)
