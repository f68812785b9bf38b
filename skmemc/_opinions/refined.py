"""The default model: the program's solution and a diffusion, refined and blended."""

import warnings
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy.sparse as sp
from sklearn.exceptions import ConvergenceWarning

from skmemc._model.coupling import Coupling
from skmemc._model.softmax import exact_softmax
from skmemc._opinions.calibration import Blend, calibrate
from skmemc._opinions.diffusion import diffusing
from skmemc._opinions.meanfield import MeanField
from skmemc._opinions.opinions import form_opinions, refine_alone, usual_weights
from skmemc._solvers.fitted import FittedModel
from skmemc._solvers.program import Program, finish, solve_pilot
from skmemc._solvers.settings import Settings

_SPARE_RANK = 2
# No label is quite certain until it is given.
_SLIP = 0.001
# With this many labels a community, one that has none is as likely not to exist.
_LABELS_TO_DOUBT = 8


@dataclass(frozen=True)
class RefinedModel(FittedModel):
    """Φ blends `opinions` on the classes seen, less the chance of a community with no label.

    `program` is the rough solution that the opinions began from. The next question needs no more
    than these, so the rest waits until it is read: the calibration of Φ, and the program solved to
    the tolerance.
    """

    given: Settings
    opinions: np.ndarray

    @classmethod
    def fit(
        cls, coupling: Coupling, labels: np.ndarray, settings: Settings, warm: Program | None
    ) -> "RefinedModel":
        """Fit to the classes seen, so that too high a number of communities costs nothing."""
        n_seen = int(labels.max()) + 1
        if n_seen < 2:
            program = _solve_roughly(coupling, labels, settings, warm)
            return cls(program, settings, np.stack([refine_alone(program)] * 3))
        seen = replace(settings, n_communities=n_seen)
        with diffusing(coupling, labels, n_seen + 1) as diffusion:
            program = _solve_roughly(coupling, labels, seen, warm)
            return cls(program, settings, form_opinions(program, diffusion()))

    @property
    def settings(self) -> Settings:
        """The parameters of the fit."""
        return self.given

    @property
    def converged(self) -> bool:
        """Whether the solver went as far as the refinement needs, before `max_iter`."""
        if self.settings.solver != "lowrank":
            return self.program.converged
        return self.program.converged or self.n_iter < self.settings.max_iter

    @cached_property
    def solution(self) -> Program:
        """The program for all the communities, solved to the tolerance."""
        if self.settings.solver != "lowrank":
            return self._for_all
        solution = finish(self._for_all, self.communities)
        if self.converged and not solution.converged:
            warnings.warn(
                f"The embedding did not reach tol={self.settings.tol} in "
                f"max_iter={self.settings.max_iter} sweeps. Raise either.",
                ConvergenceWarning,
                stacklevel=1,
            )
        return solution

    @cached_property
    def draft(self) -> np.ndarray:
        """Φ before its calibration, which takes several more fits."""
        return self._with_certain_labels(self._blended(self._usual, self._existence))

    @cached_property
    def communities(self) -> np.ndarray:
        """Each node's likeliest community, if all the communities exist."""
        return self._with_certain_labels(self._blended(self._blend, 1)).argmax(axis=1)

    def extend(self, links: sp.csr_array) -> np.ndarray:
        """Return Φ for new nodes that have these links to the graph."""
        mean_field = MeanField(self.program.coupling, self.labels, self.n_communities)
        logits = mean_field.new_logits(self.probabilities, links)
        return _slip(exact_softmax(logits))

    def solved_again(self, labels: np.ndarray) -> "RefinedModel":
        """Return the model for these labels from a cold start, with the same seed."""
        settings = replace(self.settings, verbose=False)
        return RefinedModel.fit(self.program.coupling, labels, settings, None)

    def _beliefs(self) -> np.ndarray:
        return self._blended(self._blend, self._existence)

    @property
    def _usual(self) -> Blend:
        return Blend(usual_weights(self.graph))

    @cached_property
    def _blend(self) -> Blend:
        if self.n_seen < 2:
            return self._usual
        coupling, settings = self.program.coupling, replace(self.settings, solver="lowrank")
        return calibrate(
            self._usual,
            self.opinions,
            self.labels,
            lambda labels: RefinedModel.fit(coupling, labels, settings, None).opinions,
            np.random.default_rng(settings.seed),
        )

    @property
    def _existence(self) -> float:
        """The chance that the communities with no label exist at all."""
        labels_each = self.n_labels / self.n_communities
        return 1 / (1 + (labels_each / _LABELS_TO_DOUBT) ** 4)

    @cached_property
    def _for_all(self) -> Program:
        """The rough solution with a vertex for each community, labelled or not."""
        if self.opinions.shape[2] == self.n_communities:
            return self.program
        return _solve_roughly(self.program.coupling, self.labels, self.settings, None)

    @cached_property
    def _unseen(self) -> np.ndarray:
        return refine_alone(self._for_all)[:, self.n_seen :]

    def _blended(self, blend: Blend, existence: float) -> np.ndarray:
        beliefs = _slip(blend(self.opinions))
        if beliefs.shape[1] == self.n_communities:
            return beliefs
        unseen = existence * (1 - _SLIP) * self._unseen.astype(float)
        return np.hstack([beliefs * (1 - unseen.sum(axis=1, keepdims=True)), unseen])


def _solve_roughly(
    coupling: Coupling, labels: np.ndarray, settings: Settings, warm: Program | None
) -> Program:
    rank = settings.rank or settings.n_communities + _SPARE_RANK
    pilot = solve_pilot(coupling, labels, settings, rank, warm)
    return pilot.facing_simplex() if settings.solver == "lowrank" else finish(pilot)


def _slip(probabilities: np.ndarray) -> np.ndarray:
    """Spread a little of each row evenly, in place; ties then go to the first column."""
    even = 1 - 1e-6 * np.arange(probabilities.shape[1])
    probabilities *= ((1 - _SLIP) / np.einsum("ij->i", probabilities))[:, None]
    probabilities += _SLIP * even / even.sum()
    return probabilities
