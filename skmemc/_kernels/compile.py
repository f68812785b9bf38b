"""The one way in which this package compiles a loop."""

import hashlib
import pickle
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from numbers import Number
from pathlib import Path
from typing import Any, NoReturn

from numba import __version__, config, njit
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.runtime import rtsys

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
    """Numba's cache, which by itself watches only the kernel's file, and trusts what it finds."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        sources = [Path(__file__).read_bytes(), *_sources(function.__globals__, set())]
        stem = Path(self.cache_path, self._impl.filename_base)
        self._cache_file = _CheckedFiles(stem, b"\0".join([__version__.encode(), *sources]))

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        # Numba would first import all that it needs to compile, which takes longer than a small
        # fit. Code that is compiled already needs only the allocator.
        rtsys.initialize(target_context)
        return self._load_overload(sig, target_context)

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):  # A full or read-only disk only costs the next run its time.
            super().save_overload(sig, data)


class _CheckedFiles(IndexDataCacheFile):
    """One file for each signature, which starts with a checksum of the sources and of its code.

    Numba writes an index and then the code, so an interrupt can leave a new index on old code.
    Here there is no index, and a file that is stale or damaged counts as missing.
    """

    def __init__(self, stem: Path, sources: bytes) -> None:
        super().__init__(str(stem.parent), stem.name, hashlib.sha256(sources).digest())

    def load(self, key: tuple[Any, ...]) -> Any:
        with suppress(OSError):
            checksum, _, content = Path(self._path(key)).read_bytes().partition(b"\n")
            if checksum == self._checksum(content):
                saved_key, code = pickle.loads(content)
                return code if saved_key == key else None
        return None

    def save(self, key: tuple[Any, ...], data: Any) -> None:
        content = self._dump((key, data))
        with self._open_for_write(self._path(key)) as file:
            file.write(self._checksum(content) + b"\n" + content)

    def _path(self, key: tuple[Any, ...]) -> str:
        signature_and_processor = repr(key[:2]).encode()
        return self._data_path(self._data_name(zlib.crc32(signature_and_processor)))

    def _checksum(self, content: bytes) -> bytes:
        return hashlib.sha256(self._source_stamp + content).hexdigest().encode()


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
