"""The oracle at the keyboard."""

import difflib
import sys
import textwrap

from skmemc.active._interview import TakeBack
from skmemc.cli._answers import folded
from skmemc.cli._network import Network
from skmemc.cli._terminal import UNPRINTABLE, say
from skmemc.files._sheet_reader import SKIP
from skmemc.files._words import tidy

_COMMANDS = ("skip", "undo", "quit")
_LIKENESS_OF_A_SLIP = 0.65  # "rde" for "red" has two thirds.
_MOST_COLUMNS_SHOWN = 20


def show_node(network: Network, node: str) -> None:
    say(f"Node: {node}")
    cells = [(name, text) for name, text in network.row(node).items() if text]
    for name, text in cells[:_MOST_COLUMNS_SHOWN]:
        say(f"  {name}: {text[:300]}{'...' if text[300:] else ''}")
    if cells[_MOST_COLUMNS_SHOWN:]:
        say(f"  ... and {len(cells) - _MOST_COLUMNS_SHOWN} more columns")
    n_known, n_all, names = network.neighbours(node)
    say(f"  Labelled neighbours, {n_known} of {n_all}{': ' if names else ''}{names}")


def read_label(classes: list[str]) -> str | None:
    """Return a class, or None for skip. Raise `TakeBack` for undo and `StopIteration` for quit."""
    # Where classes are numbers, a number is always a name.
    is_numbered = not any(map(str.isdecimal, classes))
    numbers = {str(at): label for at, label in enumerate(classes, 1) if is_numbered}
    listed = [f"[{at}]\xa0{label}" for at, label in numbers.items()] or classes
    for line in textwrap.wrap(", ".join(listed), 88, initial_indent="Classes: "):
        say(f"  {line}".replace("\xa0", " "))

    known = {folded(label): label for label in classes}
    text = ""
    while True:
        text = text or _read_line(f"Label, {'number, ' if numbers else ''}skip, undo or quit: ")
        if len(text) > 2 and text[0] == text[-1] == '"' and text[1:-1].strip():
            return known.get(folded(text[1:-1]), text[1:-1].strip())
        key = folded(text)
        if key == "quit":
            raise StopIteration
        if key == "undo":
            raise TakeBack
        if key in SKIP:
            return None
        if label := known.get(key) or numbers.get(key):
            return label
        if not sys.stdin.isatty():
            return text
        if numbers and key.isdecimal():
            say(f'No class has that number. To make a class of it, type "{text}" with the quotes.')
            text = ""
        elif meant := _meant(key, [*known, *_COMMANDS]):
            meant = known.get(meant, meant)
            reply = _read_line(f"Did you mean {meant!r}? y, or n to make {text!r} a new class: ")
            if reply.lower() in ("n", "no"):
                return text
            text = meant if reply.lower() in ("y", "yes") else reply
        else:
            return text


def _meant(key: str, words: list[str]) -> str | None:
    """Return the word that `key` may be a slip or the beginning of."""
    if key.isdecimal():
        return None
    close = difflib.get_close_matches(key, words, 1, _LIKENESS_OF_A_SLIP)
    return next(iter(close + [word for word in words if word.startswith(key)]), None)


def _read_line(prompt: str) -> str:
    while True:
        try:
            say(prompt, end="")
            line = sys.stdin.readline()
        except KeyboardInterrupt:
            line = ""
        if not line or not sys.stdin.isatty():
            say()
        if not line:
            raise StopIteration
        text = " ".join(tidy(line).split())
        if UNPRINTABLE.search(text):
            say("That holds a control character, such as an arrow key, or is in another encoding.")
        elif text:
            return text
