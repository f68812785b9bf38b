"""What a person can do, and take back: reply about a node, or rename a class."""

from typing import Any, NamedTuple

from skmemc._tables.frames import as_text


class Reply(NamedTuple):
    """One person's answer about one node."""

    node: Any
    answer: Any  # As it was given. It may be a mark for "I don't know", such as NaN.
    label: Any  # The class that it stands for, or None for "I don't know".
    person: str | None = None
    final: bool = False  # A correction, or the settling of a disagreement: it overrules all votes.
    estimate: float | None = None  # The model's estimate of its accuracy at the time.
    id: str | None = None  # Of the page's action, so that one which is sent twice counts once.


class Rename(NamedTuple):
    """A new name for a class, which holds for all that was said before."""

    old: tuple[str, ...]  # The class's name, and then any other spellings that stood for it.
    new: str
    merges: bool = False  # Whether `new` was a class already.
    person: str | None = None
    id: str | None = None

    def of(self, label: Any) -> Any:
        """Return the label under its new name. As text, since 1 and "1" are one class."""
        return self.new if label is not None and as_text(label) in self.old else label

    def applied_to(self, entry: "Entry") -> "Entry":
        """Return an entry as it would read if the class had always had its new name."""
        if isinstance(entry, Reply):
            return entry._replace(label=self.of(entry.label))
        return entry._replace(old=tuple(map(self.of, entry.old)), new=self.of(entry.new))


Entry = Reply | Rename
