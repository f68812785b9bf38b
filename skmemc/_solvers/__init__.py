"""The paper's program, its solvers, and the model that paper mode reads from it."""

from skmemc._solvers.fitted import FittedModel
from skmemc._solvers.settings import Settings

__all__ = ["FittedModel", "Settings"]
