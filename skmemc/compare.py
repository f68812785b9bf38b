"""Compare query strategies on graphs whose labels are known."""

from skmemc.active._compare import compare_strategies

__all__ = ["compare_strategies"]
