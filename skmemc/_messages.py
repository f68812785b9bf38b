"""Errors and warnings about input, whose advice each front end spells in its own terms."""

import os
import re
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from itertools import starmap, zip_longest
from typing import Any

_OURS = ("skmemc.", "functools")  # Frames to skip. Cached properties run through functools.
_heard: ContextVar[list[str] | None] = ContextVar("heard", default=None)


@dataclass(frozen=True)
class Option:
    """An argument that a message advises, by its name in Python. With no value, only the name."""

    name: str
    value: Any = ...

    def __str__(self) -> str:
        return f"{self.name}=" if self.value is ... else f"{self.name}={self.value!r}"


class Message(Exception):
    """Pieces of text and `Option`s, in reading order. As a string it names Python's arguments."""

    def spelled(self, spell: Callable[[Option], str]) -> str:
        """Return the text, with each option as `spell` writes it."""
        return "".join(spell(part) if isinstance(part, Option) else str(part) for part in self.args)

    def __str__(self) -> str:
        return self.spelled(str)


class InputError(Message, ValueError):
    """Input that is refused: ``InputError("Pass ", Option("header", False), ".")``."""


class InputWarning(Message, UserWarning):
    """Input that was read, but perhaps not as the user meant."""


def advice(text: str, *values: Any) -> tuple[str | Option, ...]:
    """Return the pieces that end a message: ``advice("Pass {header} or {header}.", True, False)``.

    Each name in braces becomes an `Option` with the next value, if any. Never put the user's own
    text in `text`, since it may hold braces.
    """
    pieces = re.split(r"\{(\w+)\}", f" {text}")
    pieces[1::2] = starmap(Option, zip_longest(pieces[1::2], values, fillvalue=...))
    return tuple(pieces)


def parts_of(error: BaseException) -> tuple[str | Option, ...]:
    """Return the pieces of any error's message, to build a longer one from."""
    return error.args if isinstance(error, Message) else (str(error),)


def warn(*parts: str | Option) -> None:
    """Warn at the user's own line, however deep in the package the cause was found."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(_OURS):
        level, frame = level + 1, frame.f_back
    warning = InputWarning(*parts)
    if (heard := _heard.get()) is not None:
        heard.append(str(warning))
    warnings.warn(warning, stacklevel=level)


@contextmanager
def recording() -> Iterator[list[str]]:
    """Collect the texts of this thread's warnings, which are given as usual too."""
    heard: list[str] = []
    token = _heard.set(heard)
    try:
        yield heard
    finally:
        _heard.reset(token)


def name_of(source: Any) -> str:
    """Return what to call a path or an open file."""
    name = source if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    return os.fspath(name) if isinstance(name, str | os.PathLike) else "the file"


@contextmanager
def naming(source: Any) -> Iterator[None]:
    """Put the file's name in front of any error about it."""
    try:
        yield
    except ValueError as error:
        raise InputError(f"Cannot read {name_of(source)}: ", *parts_of(error)) from None


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
