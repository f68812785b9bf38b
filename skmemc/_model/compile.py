"""The one way in which this package compiles a loop."""

import hashlib
import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from numbers import Number
from pathlib import Path
from typing import Any, NoReturn

from numba import config, njit
from numba.core.caching import FunctionCache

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
    if config.DISABLE_JIT:  # type: ignore[attr-defined]
        return _refuse
    compiled: Any = njit(**_OPTIONS)(function)
    with suppress(RuntimeError, OSError):
        compiled._cache = _Cache(function)
    return compiled


def inline(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a small function into the kernels that call it, where a call would cost too much."""
    return njit(**_OPTIONS, **_INLINE)(function)


class _Cache(FunctionCache):
    """Numba's cache, which by itself watches only the kernel's file, and fails on a full disk."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        sources = [Path(__file__).read_bytes(), *_sources(function.__globals__, set())]
        self._cache_file._source_stamp = hashlib.sha256(b"\0".join(sources)).hexdigest()

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        with suppress(OSError):
            return super().load_overload(sig, target_context)

    def save_overload(self, sig: Any, data: Any) -> None:
        try:
            super().save_overload(sig, data)
        except OSError:
            # The index is written first, and may now point at the code of an older source.
            with suppress(OSError):
                os.remove(self._cache_file._index_path)


def _sources(module: dict[str, Any], seen: set[str]) -> Iterator[bytes]:
    """Yield a module's source, its numbers, and the same for the compiled functions it imports."""
    path = module.get("__file__", "")
    if path in seen:
        return
    seen.add(path)
    yield Path(path).read_bytes()
    for name, value in list(module.items()):
        if isinstance(value, Number):
            yield f"{name}={value!r}".encode()
        elif type(value).__module__.startswith("numba.") and hasattr(value, "__wrapped__"):
            yield from _sources(value.__wrapped__.__globals__, seen)


def _refuse(*arguments: Any) -> NoReturn:
    raise RuntimeError(
        "skmemc cannot run with NUMBA_DISABLE_JIT set: its kernels use vector instructions that "
        "have no Python form. Unset that variable."
    )
