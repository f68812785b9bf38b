"""The one way in which this package compiles a loop."""

from collections.abc import Callable
from typing import Any

from numba import njit

# Everything in fastmath but the promise of no NaN and no infinity, which scores do not keep.
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "fastmath": {"nsz", "arcp", "contract", "afn", "reassoc"},
    "error_model": "numpy",
}
# Without `_nrt`, each array argument has its references counted at each call.
_INLINE: dict[str, Any] = {"forceinline": True, "_nrt": False}


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile on first use, and cache the result on disk if any place is writable."""
    try:
        return njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:
        return njit(**_OPTIONS)(function)


def inline(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a small function into the kernels that call it, where a call would cost too much."""
    return njit(**_OPTIONS, **_INLINE)(function)
