"""Show a question in the terminal, and read the answer that a person types."""

import os
import select
import sys
import textwrap

from skmemc._answers.label_column import is_list, no_labels
from skmemc._answers.sheet_reader import SKIP
from skmemc._messages import warn
from skmemc._tables.spelling import folded, tidy
from skmemc.active._network import Network
from skmemc.active._questions import TakeBack
from skmemc.cli._classes import meant
from skmemc.cli._terminal import UNPRINTABLE, blaming, say, working

_COMMANDS = ("skip", "undo", "quit")
_MOST_COLUMNS_SHOWN = 20
_MOST_NEIGHBOURS_SHOWN = 10


def advance(network: Network, count: int) -> None:
    """Fit the model to the answers so far, and queue up to `count` questions."""
    with blaming("The model"), working("Choosing questions"):
        network.loop.advance(count)


def nearby(network: Network) -> str:
    """Return what to call a node's neighbours."""
    return "neighbours" if network.graph.n_neighbors is None else "similar rows"


def neighbours(network: Network, row: int) -> tuple[int, int, str]:
    """Return how many neighbours have a label, how many there are, and the first by name."""
    labels, others = network.loop.known, network.graph.adjacency[[row]].indices.tolist()
    known = [other for other in others if other in labels]
    named = (f"{network.names[row]} ({labels[row]})" for row in known[:_MOST_NEIGHBOURS_SHOWN])
    return len(known), len(others), ", ".join(named)


def guesses(network: Network, row: int) -> str:
    """Return the likeliest classes in words, or nothing while there is only one."""
    chances = [f"{label} ({chance:.0%})" for label, chance in network.chances(row)]
    return ", ".join(chances) if len(chances) > 1 else ""


def show_node(network: Network, row: int) -> None:
    say(f"Node: {network.ids[row]}")
    cells = [(name, text) for name, text in network.cells(row).items() if text]
    for name, text in cells[:_MOST_COLUMNS_SHOWN]:
        say(f"  {name}: {text[:300]}{'...' if text[300:] else ''}")
    if cells[_MOST_COLUMNS_SHOWN:]:
        say(f"  ... and {len(cells) - _MOST_COLUMNS_SHOWN} more columns")
    n_known, n_all, names = neighbours(network, row)
    say(f"  Labelled {nearby(network)}, {n_known} of {n_all}{': ' if names else ''}{names}")


def read_label(classes: list[str]) -> str | None:
    """Return a class, or None for skip. Raise `TakeBack` for undo and `StopIteration` for quit."""
    # Where classes are numbers, a number is always a name.
    is_numbered = not any(map(str.isdecimal, classes))
    numbers = {str(at): label for at, label in enumerate(classes, 1) if is_numbered}
    listed = [f"[{at}]\xa0{label}" for at, label in numbers.items()] or classes
    for line in textwrap.wrap(", ".join(listed), 88, initial_indent="Classes: "):
        say(f"  {line}".replace("\xa0", " "))

    known = {folded(label): label for label in reversed(classes)}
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
        if text in classes and key != "skip":  # Also a class "?", or "A" beside "a".
            return text
        if key in SKIP:
            return None
        if label := known.get(key) or numbers.get(key):
            return label
        if text in no_labels([text, *classes]):
            say(f'That is taken for skip. To make a class of it, type "{text}" with the quotes.')
            return None
        if is_list(text, classes):
            say(f'A node has one class. To make a class of that, type "{text}" with the quotes.')
            if not sys.stdin.isatty():  # The next line is about the next node.
                return None
            text = ""
            continue
        if not sys.stdin.isatty():  # A question would swallow the next answer.
            if near := meant(text, _COMMANDS):
                warn(f"{text!r} is taken for a new class. Is it a slip for {near!r}?")
            return text
        if numbers and key.isdecimal():
            say(f'No class has that number. To make a class of it, type "{text}" with the quotes.')
            text = ""
        elif near := meant(text, [*classes, *_COMMANDS]):
            reply = _read_line(f"Did you mean {near!r}? y, or n to make {text!r} a new class: ")
            if reply.lower() in ("n", "no"):
                return text
            text = near if reply.lower() in ("y", "yes") else reply
        else:
            return text


def _read_line(prompt: str) -> str:
    while True:
        try:
            say(prompt, end="")
            _wait_for_keys()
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


def _wait_for_keys() -> None:
    """Poll for input, since a Ctrl-C that comes just before a blocking read would not end it."""
    if os.name == "posix" and sys.stdin.isatty():
        while not select.select([sys.stdin], [], [], 0.2)[0]:
            pass
