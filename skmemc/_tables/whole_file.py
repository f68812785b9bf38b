"""Writes a file whole or not at all."""

import errno
import os
import secrets
import shutil
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from filelock import FileLock


@contextmanager
def whole_file(path: Path) -> Iterator[IO[bytes]]:
    """Open a temporary file, which replaces `path` once it is complete and synced."""
    path = path.resolve()
    if is_read_only(path):  # Renaming would not ask the file's permission.
        raise PermissionError(errno.EACCES, "The file is read-only", str(path))
    for leftover in [*path.parent.glob(".skmemc-*.tmp"), *path.parent.glob(".skmemc-*.lock")]:
        # A run that was killed holds its lock no longer.
        with suppress(OSError), _temporary(leftover.with_suffix(".tmp"), wait=0):
            pass
    try:
        with _temporary(path.with_name(f".skmemc-{secrets.token_hex(4)}.tmp")) as temporary:
            with temporary.open("xb") as file:
                with suppress(OSError):
                    shutil.copymode(path, temporary)
                yield file
                file.flush()
                os.fsync(file.fileno())
            temporary.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None


def is_read_only(path: Path) -> bool:
    """Tell whether a file is marked so. That counts for root too, who may write any."""
    return path.exists() and not (path.stat().st_mode & stat.S_IWUSR and os.access(path, os.W_OK))


@contextmanager
def _temporary(path: Path, wait: float = -1) -> Iterator[Path]:
    """Hold the lock of a temporary file, and remove both at the end."""
    path.parent.stat()  # Or the lock would make a folder that is missing.
    lock = path.with_suffix(".lock")
    with FileLock(lock, timeout=wait):
        try:
            yield path
        finally:
            path.unlink(missing_ok=True)
            with suppress(OSError):  # On Windows it goes when it is released.
                lock.unlink()
