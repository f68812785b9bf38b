"""The classes that the flags declare, and the class that a typed label stands for."""

import difflib
from argparse import Namespace
from collections import Counter
from collections.abc import Callable, Collection, Iterable
from typing import Any

from skmemc._messages import warn
from skmemc._tables.frames import as_text
from skmemc._tables.numbers import is_number
from skmemc._tables.spelling import folded

_LIKENESS_OF_A_SLIP = 0.65  # "rde" for "red" has two thirds.


def declared_classes(flags: Namespace) -> dict[str, str]:
    """Return each class with its description, which is its name unless it has another."""
    for name, count in Counter(flags.classes).items():
        if count > 1:
            raise ValueError(f"--classes: {name!r} is given {count} times.")
    if len(flags.classes) == 1 and "," in flags.classes[0]:
        warn(f"--classes: {flags.classes[0]!r} is one class. Put spaces between several.")
    for name, _ in flags.describe:
        if flags.classes and name not in flags.classes:
            raise ValueError(f"--describe: {name!r} is none of the --classes {flags.classes}.")
    return {name: name for name in flags.classes} | dict(flags.describe)


def renamed_classes(classes: dict[str, str], rename: Callable[[str], str]) -> dict[str, str]:
    """Return the declared classes by their present names. A merged one has the other's text."""
    present: dict[str, str] = {}
    for label, text in classes.items():
        if (name := rename(label)) == label or name not in present:
            present[name] = name if text == label else text
    return present


class Spellings:
    """Maps a typed label to its class, whatever its case and spaces, and warns if they differ.

    The `declared` classes and those of a table's `column` are never merged or respelt. Any other
    class has its commonest spelling among the `typed` labels, or else its first. A label that is
    none of these may be a class's earlier name, which `rename` knows.
    """

    def __init__(
        self,
        declared: Iterable[str],
        column: Iterable[str],
        typed: Iterable[str],
        rename: Callable[[str], str],
    ) -> None:
        self._declared, self._rename = list(declared), rename
        column = dict.fromkeys(column)
        # A typed column has lost how its numbers were written, so there 1 is the class "1.0".
        numbers = {folded(c): c for c in self._declared if is_number(c) and c not in column}
        self._class_of = {label: label for label in self._declared}
        for label in column:
            self._class_of.setdefault(label, numbers.get(folded(label), label))
        self._usual: dict[str, str] = {}
        for label in self._class_of.values():
            if (first := self._usual.setdefault(folded(label), label)) != label:
                warn(f"{first!r} and {label!r} are two classes. If they are one, spell them alike.")
        for label, _ in Counter(typed).most_common():
            self._spelt(label)

    def __call__(self, label: Any) -> str:
        text = as_text(label)
        return self._spelt(text if text in self._class_of else self._rename(text))

    def _spelt(self, text: str) -> str:
        if text not in self._class_of:
            usual = self._class_of[text] = self._usual.setdefault(folded(text), text)
            if usual != text:
                warn(f"{text!r} and {usual!r} are taken for one class, {usual!r}.")
            elif near := meant(text, self._declared):
                warn(f"{text!r} joins the --classes as a new one. Is it a slip for {near!r}?")
        return self._class_of[text]


def meant(text: str, words: Collection[str]) -> str | None:
    """Return the word of which `text` is a likely misspelling or the beginning, if any."""
    key, word_of = folded(text), {folded(word): word for word in words}
    close = difflib.get_close_matches(key, word_of, 1, _LIKENESS_OF_A_SLIP)
    close += [word for word in word_of if word.startswith(key)]
    return word_of[close[0]] if close and not key.isdecimal() else None
