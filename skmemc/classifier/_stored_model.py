"""The model of an estimator that was opened from a pickle."""

import inspect
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from skmemc._opinions.fit import fit_model
from skmemc._solvers import FittedModel, Settings
from skmemc._solvers.program import Program

# The members of a model that a pickle keeps: plain values, or methods that return one.
RESULTS = (
    "communities",
    "converged",
    "expected_errors",
    "label_support",
    "n_iter",
    "novelty",
    "probabilities",
    "reliance",
)
# These follow from the fields below, as they do in `FittedModel`.
_FROM_FIELDS = {"graph", "labels", "settings", "n_communities", "n_seen", "n_labels", "warm_start"}
_FROM_SOLUTION = {"solution", "p", "q", "embedding", "simplex", "objective", "duality_gap"}


@dataclass(eq=False)
class StoredModel(FittedModel):
    """Serves the results that were stored. For anything else it fits again, once."""

    program: Program = field(repr=False)
    stored_settings: Settings
    results: dict[str, Any] = field(repr=False)
    stored_solution: Program | None = field(repr=False)

    @property
    def settings(self) -> Settings:
        """The parameters of the fit."""
        return self.stored_settings

    @property
    def solution(self) -> Program:
        """The program, solved to the tolerance."""
        return self.stored_solution or self._fallback.solution

    @cached_property
    def refitted(self) -> FittedModel:
        """This release's model of the same labels, from a cold start with the same seed."""
        return fit_model(self.graph, self.labels, replace(self.settings, verbose=False))

    @cached_property
    def _fallback(self) -> FittedModel:
        # In paper mode the program is the whole model.
        return self.refitted if self.settings.refine else FittedModel(self.program)


def _served(name: str) -> property:
    is_method = inspect.isfunction(getattr(FittedModel, name, None))

    def get(model: StoredModel) -> Any:
        if name not in model.results:
            return getattr(model._fallback, name)
        return (lambda: model.results[name]) if is_method else model.results[name]

    return property(get)


for _name in {*dir(FittedModel), *RESULTS} - _FROM_FIELDS - _FROM_SOLUTION:
    if not _name.startswith("_"):
        setattr(StoredModel, _name, _served(_name))
