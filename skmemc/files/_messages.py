"""How the readers tell users of what they dropped or could not read."""

import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


def warn(message: str) -> None:
    """Warn at the user's own line, however deep in the package the cause was found."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("skmemc."):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, stacklevel=level)


def name_of(source: Any) -> str:
    """What to call a path or an open file."""
    name = source if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    return os.fspath(name) if isinstance(name, str | os.PathLike) else "the file"


@contextmanager
def naming(source: Any) -> Iterator[None]:
    """Put the file's name in front of any complaint about it."""
    try:
        yield
    except ValueError as error:
        raise ValueError(f"Cannot read {name_of(source)}: {error}") from None
