"""The active learning loop, for users without modAL."""

from skmemc.active._loop import ActiveLearningResult, run_active_learning

__all__ = ["ActiveLearningResult", "run_active_learning"]
