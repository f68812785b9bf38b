"""The model of an estimator that was opened from a pickle."""

from dataclasses import replace
from functools import cached_property
from typing import Any

from skmemc._learners.problem import Problem
from skmemc._model.fit import fit_model
from skmemc._model.model import CurrentModel, Model
from skmemc._model.paper import PaperModel
from skmemc._sdp.program import SDP


class _Result:
    """A member of `Model` that a pickle keeps. If an old format lacks it, a new fit gives it."""

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, model: Any, owner: type | None = None) -> Any:
        if model is None:
            return self
        if self.name in model.results:
            return model.results[self.name]
        return getattr(model.refitted, self.name)


class StoredModel(Model):
    """Serves the stored results. It is its own `SDPSolution`."""

    communities: Any = _Result()
    converged: Any = _Result()
    expected_errors: Any = _Result()
    label_support: Any = _Result()
    novelty: Any = _Result()
    probabilities: Any = _Result()
    reliance: Any = _Result()

    def __init__(
        self, problem: Problem, program: SDP, results: dict[str, Any], solution: SDP | None
    ) -> None:
        super().__init__(problem)
        self.program = self.warm_start = program
        self.results, self.known_solution = results, solution

    @property
    def sdp(self) -> "StoredModel":
        return self

    @property
    def accuracy_interval(self) -> tuple[float, float]:
        """As stored, or for an older format, around the stored estimate."""
        return self.results.get("accuracy_interval") or super().accuracy_interval

    @property
    def solution(self) -> SDP:
        return self.known_solution or self.refitted.sdp.solution

    @cached_property
    def current(self) -> CurrentModel:
        quiet = replace(self.settings, verbose=False)
        return fit_model(replace(self.problem, settings=quiet))

    @cached_property
    def refitted(self) -> Model:
        # In paper mode the stored program is the whole model.
        return self.current if self.settings.refine else PaperModel(self.problem, self.program)


RESULTS = (
    *(name for name, member in vars(StoredModel).items() if isinstance(member, _Result)),
    "accuracy_interval",
)
