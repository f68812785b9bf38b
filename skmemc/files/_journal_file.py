"""A file that only grows, has one writer, and is on the disk after every write."""

import errno
import io
import os
import sys
import warnings
import weakref
from contextlib import suppress
from pathlib import Path

if sys.platform == "win32":
    import msvcrt
else:
    import fcntl

# Windows bars readers from a locked byte, so the lock is on one that no journal reaches.
_LOCKED_BYTE = 2**31 - 2


class JournalFile:
    """Opening it takes a lock, which the system gives back when the process ends.

    Attributes
    ----------
    content : bytearray
        All that the file holds.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self._file = _open_locked(path)
        self.content = _read(self._file)

    def append(self, data: bytes) -> None:
        if not self._is_as_left():
            self._reopen()
        _write(self._file, data)
        self.content += data

    def cut(self, size: int) -> Path:
        """Move all after `size` bytes to a file beside this one, and return its path."""
        beside = self.path.with_name(f"{self.path.name}.torn")
        with io.FileIO(beside, "a") as file:
            _write(file, self.content[size:].rstrip(b"\r\n") + b"\n")
        _sync_folder(beside.parent)
        self._file.truncate(size)
        self.content = self.content[:size]
        return beside

    def close(self) -> None:
        self._file.close()

    def _is_as_left(self) -> bool:
        try:
            named = self.path.stat()
        except FileNotFoundError:
            return False
        same_file = os.path.samestat(named, os.fstat(self._file.fileno()))
        return same_file and named.st_size == len(self.content)

    def _reopen(self) -> None:
        """Go on under the same name, after the file was moved, deleted, emptied or edited."""
        self._file.close()
        self._file = _open_locked(self.path)
        found = _read(self._file)
        if self.content.startswith(found):
            if found != self.content:
                _write(self._file, self.content[len(found) :])
                warnings.warn(
                    f"{self.path} was moved, deleted or cut short during the run. It has been "
                    "written again, with every answer.",
                    stacklevel=2,
                )
        elif self.content.splitlines()[0].decode("utf-8-sig").encode() in found:
            ending = b"" if found.endswith(b"\n") else b"\n"
            _write(self._file, ending)
            self.content = found + ending
        else:
            raise ValueError(f"Another file took the place of {self.path} during the run.")


def _open_locked(path: Path) -> io.FileIO:
    path.parent.mkdir(parents=True, exist_ok=True)
    file = io.FileIO(path, "a+")
    try:
        if sys.platform == "win32":
            file.seek(_LOCKED_BYTE)
            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        if error.errno in (errno.EWOULDBLOCK, errno.EACCES):
            file.close()
            raise BlockingIOError(
                f"{path} is in use by another run. End that one, or give another journal."
            ) from None
        warnings.warn(f"{path} cannot be locked ({error}): start no second run.", stacklevel=2)
    _open_files.add(file)
    _sync_folder(path.parent)
    return file


def _read(file: io.FileIO) -> bytearray:
    file.seek(0)
    return bytearray(file.readall())


def _write(file: io.FileIO, data: bytes | bytearray) -> None:
    while data:
        data = data[file.write(data) :]
    if sys.platform == "darwin":
        # There fsync leaves the data in the drive's cache. Some file systems offer no more.
        with suppress(OSError):
            fcntl.fcntl(file, fcntl.F_FULLFSYNC)
            return
    os.fsync(file.fileno())


def _sync_folder(folder: Path) -> None:
    """Make a new file's name survive a power cut, on the systems that can."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def _close_inherited() -> None:
    """Keep a forked worker from holding the lock after the run has ended."""
    for file in _open_files:
        file.close()


_open_files: weakref.WeakSet[io.FileIO] = weakref.WeakSet()
if sys.platform != "win32":
    os.register_at_fork(after_in_child=_close_inherited)
