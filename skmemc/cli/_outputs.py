"""Checks of the files to be written, made before the long work and not after it."""

import os
from argparse import Namespace
from pathlib import Path

from skmemc._answers.sheet_reader import has_answers
from skmemc._storage.journal.lines import is_journal


def is_same(one: Path, other: Path) -> bool:
    if one.exists() and other.exists():
        return one.samefile(other)
    return one.resolve() == other.resolve()


def check_output(flag: str, path: Path, suffixes: tuple[str, ...], flags: Namespace) -> None:
    """Refuse a path that cannot be written, or that this command reads."""
    if suffixes and not path.name.lower().endswith(suffixes):
        raise ValueError(f"{flag}: {path} must end in one of {', '.join(suffixes)}.")
    inputs = [flags.edges, flags.nodes, *flags.answers, getattr(flags, "journal", None)]
    if any(is_same(path, other) for other in inputs if other):
        raise ValueError(f"{flag}: {path} is one of this command's inputs. Give another name.")
    if path.exists() and not path.is_file():
        raise ValueError(f"{flag}: {path} is not an ordinary file.")
    if not path.parent.is_dir() or not os.access(path.parent, os.W_OK):
        raise ValueError(f"{flag}: {path.parent} is no folder that can be written to.")


def check_holds_no_answers(flag: str, path: Path) -> None:
    """Refuse to overwrite a journal or a sheet with answers. Earlier results may be replaced."""
    if path.is_file() and (is_journal(path) or has_answers(path)):
        raise ValueError(f"{flag}: {path} holds answers. Give another name, or --force.")
