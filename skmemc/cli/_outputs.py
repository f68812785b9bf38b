"""The files that a command writes. None replaces someone's work, unless ``--force`` says so."""

import hashlib
import os
import stat
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from skmemc._cache_folder import cache_folder
from skmemc._io import NETWORK_SUFFIXES
from skmemc._messages import warn
from skmemc._tables.whole_file import is_read_only
from skmemc.cli._terminal import blaming

SHEET_SUFFIXES = ".xlsx", ".csv"
RESULT_SUFFIXES = *SHEET_SUFFIXES, *NETWORK_SUFFIXES


def is_same(one: Path, other: Path) -> bool:
    if one.exists() and other.exists():
        return one.samefile(other)
    return one.resolve() == other.resolve()


def is_input(path: Path, flags: Namespace) -> bool:
    files = [flags.edges, flags.nodes, *flags.answers, getattr(flags, "journal", None)]
    files += [Path(name).expanduser() for name in (*flags.hints, flags.targets) if name]
    return any(is_same(path, other) for other in files if other)


def check_output(flag: str, path: Path, suffixes: tuple[str, ...], flags: Namespace) -> None:
    """Refuse a path before the long work, and not after it."""
    if not path.name.lower().endswith(suffixes):
        raise ValueError(f"{flag}: {path} must end in one of {', '.join(suffixes)}.")
    if is_input(path, flags):
        raise ValueError(f"{flag}: {path} is one of this command's inputs. Give another name.")
    if path.exists() and not path.is_file():
        raise ValueError(f"{flag}: {path} is not an ordinary file.")
    if not path.parent.is_dir() or not os.access(path.parent, os.W_OK):
        raise ValueError(f"{flag}: {path.parent} is no folder that can be written to.")
    with blaming(flag):
        _check_is_free(path, flags)


def is_free(path: Path) -> bool:
    """Tell whether there is no file, an empty one, or our own output that nobody has changed."""
    if not path.exists():
        return True
    if is_read_only(path) or not path.is_file():
        return False
    return path.stat().st_size == 0 or os.path.exists(_receipt(path))


@contextmanager
def writing(flag: str, path: Path, flags: Namespace) -> Iterator[None]:
    """Let the block write a file, and note its content as ours."""
    with blaming(flag):
        _check_is_free(path, flags)  # Again, since someone may have saved it meanwhile.
        if is_read_only(path):
            path.chmod(path.stat().st_mode | stat.S_IWUSR)
        yield
        receipt = _receipt(path)
        try:
            receipt.parent.mkdir(parents=True, exist_ok=True)
            receipt.touch()
        except OSError as error:
            warn(
                f"To replace {path} will take --force, since {receipt.parent} cannot be written: "
                f"{error.strerror}. Set SKMEMC_CACHE to another folder."
            )


def _check_is_free(path: Path, flags: Namespace) -> None:
    if flags.force or is_free(path):
        return
    fault = "exists, and is not as skmemc wrote it, so it may hold answers or other work"
    fault = "is read-only" if is_read_only(path) else fault
    raise ValueError(f"{path} {fault}. Give another name, or --force to replace it.")


def _receipt(path: Path) -> Path:
    """Return the empty file that stands for this content, since a CSV file has room for no mark."""
    return cache_folder() / "outputs" / hashlib.sha256(path.read_bytes()).hexdigest()
