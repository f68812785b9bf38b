"""A file that only grows, has one writer, and is on the disk after every write."""

import io
import os
import sys
from contextlib import suppress
from pathlib import Path

from filelock import FileLock, Timeout

from skmemc._messages import warn
from skmemc._storage.journal.lines import lost_lines


class JournalFile:
    """Opening it takes a lock, which the system gives back when the process ends.

    Attributes
    ----------
    content : bytearray
        All that the file holds.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self._lock = _lock(path)
        try:
            self._file = _open(path)
        except OSError:
            self._unlock()
            raise
        self.content = _read(self._file)

    def append(self, data: bytes) -> None:
        self.restore()
        try:
            _write(self._file, data)
        except OSError:  # Half a line, as on a full disk, would spoil the next one.
            self._file.truncate(len(self.content))
            raise
        self.content += data
        self.restore()  # The file may have been replaced while it was written.

    def cut(self, size: int) -> None:
        self._file.truncate(size)
        self.content = self.content[:size]

    def keep_beside(self, ending: str, data: bytes | bytearray) -> Path:
        """Add data to a file whose name is this one's with a further ending."""
        beside = self.path.with_name(f"{self.path.name}.{ending}")
        with io.FileIO(beside, "a") as file:
            _write(file, data)
        _sync_folder(beside.parent)
        return beside

    def restore(self) -> None:
        """If the file was moved, deleted, replaced or edited, write any missing line again."""
        opened = os.fstat(self._file.fileno())
        if not (self.path.exists() and os.path.samestat(self.path.stat(), opened)):
            replacement = _open(self.path)
            self._file.close()
            self._file = replacement
        elif opened.st_size == len(self.content):
            return
        found = _read(self._file)
        if self.content.startswith(found):
            lost = bytes(self.content[len(found) :])
        elif (lines := lost_lines(bytes(self.content), bytes(found))) is not None:
            lost = lines if found.endswith(b"\n") else b"\n" + lines
        else:
            beside = self.keep_beside("rescued", self.content)
            self.close()
            raise ValueError(
                f"Another file took the place of {self.path} during the run. The journal as it "
                f"was is in {beside}."
            )
        _write(self._file, lost)
        self.content = found + lost
        warn(
            f"{self.path} was moved, deleted, replaced or edited during the run. Any answer that "
            "it lacked has been written again. Other changes count from the next run on."
        )

    @property
    def closed(self) -> bool:
        return self._file.closed

    def close(self) -> None:
        self._file.close()
        self._unlock()

    def _unlock(self) -> None:
        if self._lock.is_locked:
            with suppress(OSError):  # On Windows the release removes it.
                os.unlink(self._lock.lock_file)
            self._lock.release()


def _lock(path: Path) -> FileLock:
    """Lock a file beside the journal, since on Windows a lock on its own would bar readers."""
    path.parent.mkdir(parents=True, exist_ok=True)
    real = path.resolve()
    lock = FileLock(real.with_name(f".{real.name}.lock"), blocking=False, thread_local=False)
    try:
        lock.acquire()
    except Timeout:
        raise BlockingIOError(
            f"{path} is in use by another run. End that one, or give another journal."
        ) from None
    return lock


def _open(path: Path) -> io.FileIO:
    path.parent.mkdir(parents=True, exist_ok=True)
    file = io.FileIO(path, "a+")
    _sync_folder(path.parent)
    return file


def _read(file: io.FileIO) -> bytearray:
    file.seek(0)
    return bytearray(file.readall())


def _write(file: io.FileIO, data: bytes | bytearray) -> None:
    while data:
        data = data[file.write(data) :]
    if sys.platform == "darwin":
        import fcntl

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
