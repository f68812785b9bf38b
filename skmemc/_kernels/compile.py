"""The one way in which this package compiles a loop."""

import inspect
import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, NoReturn

from numba import config, njit
from numba.extending import register_jitable

_OPTIONS: dict[str, Any] = {
    "nogil": True,
    # Everything in fastmath but the promise of no NaN and no infinity, which scores do not keep.
    "fastmath": {"nsz", "arcp", "contract", "afn", "reassoc"},
    "error_model": "numpy",
    # Less to compile: no C caller needs a wrapper, and loops have no array expressions to fuse.
    "no_cfunc_wrapper": True,
    "no_rewrites": True,
}
# Without `_nrt`, each array argument has its references counted at each call.
_INLINE: dict[str, Any] = {"forceinline": True, "_nrt": False}


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile on first use, and cache the result on disk.

    A kernel may use compiled functions and constants from its own file and from this package.
    Let its caller make the arrays: each allocation in a kernel adds to the wait of a first run.
    """
    if config.DISABLE_JIT:  # type: ignore[attr-defined]
        return _refuse
    # Numba's cache watches only the kernel's own file. A new name is a new entry in it.
    function.__qualname__ += f"_{_checksum(inspect.getfile(function)):08x}"
    try:
        return njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:  # No folder is writable.
        return njit(**_OPTIONS)(function)


def inline(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a small function into the kernels that call it, where a call would cost too much."""
    return register_jitable(**_OPTIONS, **_INLINE)(function)


@cache
def _checksum(file: str) -> int:
    sources = [Path(file), *sorted(Path(__file__).parent.glob("*.py"))]
    return zlib.crc32(b"".join(source.read_bytes() for source in sources))


def _refuse(*arguments: Any) -> NoReturn:
    raise RuntimeError(
        "skmemc cannot run with NUMBA_DISABLE_JIT set: its kernels use vector instructions that "
        "have no Python form. Unset that variable."
    )
