"""The model of an estimator that was opened from a pickle."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from skmemc._learners.problem import Problem
from skmemc._model.fit import fit_model
from skmemc._model.model import CurrentModel, Model
from skmemc._model.paper import PaperModel
from skmemc._sdp.program import Program

# The members of `Model` that a pickle keeps.
RESULTS = (
    "communities",
    "converged",
    "expected_errors",
    "label_support",
    "novelty",
    "probabilities",
    "reliance",
)


class StoredModel(Model):
    """Serves the stored results. One that an old format lacks comes from a new fit.

    It is its own `SDPSolution`.
    """

    def __init__(
        self, problem: Problem, program: Program, results: dict[str, Any], solution: Program | None
    ) -> None:
        super().__init__(problem)
        self.program = self.warm_start = program
        self.results, self.known_solution = results, solution

    @property
    def sdp(self) -> "StoredModel":
        return self

    @property
    def probabilities(self) -> np.ndarray:
        return self._result("probabilities")

    @property
    def communities(self) -> np.ndarray:
        return self._result("communities")

    @property
    def expected_errors(self) -> float:
        return self._result("expected_errors")

    @property
    def label_support(self) -> np.ndarray:
        return self._result("label_support")

    @property
    def novelty(self) -> np.ndarray:
        return self._result("novelty")

    @property
    def reliance(self) -> dict[str, float]:
        return self._result("reliance")

    @property
    def converged(self) -> bool:
        return self._result("converged")

    @property
    def solution(self) -> Program:
        return self.known_solution or self._fallback.sdp.solution

    @cached_property
    def current(self) -> CurrentModel:
        quiet = replace(self.settings, verbose=False)
        return fit_model(replace(self.problem, settings=quiet))

    def _result(self, name: str) -> Any:
        return self.results[name] if name in self.results else getattr(self._fallback, name)

    @cached_property
    def _fallback(self) -> Model:
        # In paper mode the stored program is the whole model.
        return self.current if self.settings.refine else PaperModel(self.problem, self.program)
