"""The kinds of value that flags take, as argparse's ``type=``."""

import codecs
from argparse import ArgumentTypeError
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any


def path(text: str) -> Path:
    return Path(text).expanduser()


def number(kind: type, is_valid: Callable[[Any], bool], wanted: str) -> Callable[[str], Any]:
    def parse(text: str) -> Any:
        with suppress(ValueError):
            if is_valid(value := kind(text)):
                return value
        raise ArgumentTypeError(f"needs {wanted}, got {text!r}")

    return parse


def at_least(minimum: int) -> Callable[[str], int]:
    return number(int, lambda value: value >= minimum, f"a whole number of at least {minimum}")


def column(text: str) -> str | int:
    return int(text) if text.isdecimal() else text


def delimiter(text: str) -> str:
    return {"tab": "\t", r"\t": "\t", "space": " ", "newline": "\n"}.get(text, text)


def encoding(text: str) -> str:
    try:
        return codecs.lookup(text).name
    except LookupError:
        raise ArgumentTypeError(f"{text!r} is not an encoding, such as cp1252") from None
