"""Asking an oracle: the active learning loop, the audit of its result, and comparisons."""

from skmemc.active._audit import AuditResult, audit
from skmemc.active._loop import ActiveLearningResult
from skmemc.active._run import run_active_learning

__all__ = ["ActiveLearningResult", "AuditResult", "audit", "run_active_learning"]
