"""Handing questions to one person or several, and keeping their answers."""

import os
import time
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from skmemc._answers.labels import is_missing_label, read_labels
from skmemc._messages import InputError, advice, parts_of, warn
from skmemc._storage.journal.entries import Entry, Rename, Reply
from skmemc._storage.journal.identity import Identity
from skmemc._storage.journal.journal import Journal
from skmemc._storage.journal.replies import Replies
from skmemc._tables.frames import as_text
from skmemc._tables.missing import is_placeholder


class TakeBack(Exception):
    """Raised by an oracle in place of an answer, to undo its previous answer."""


class _Lease(NamedTuple):
    row: int
    expires: float


class Questions:
    """A queue of nodes to ask about, and the answers. It has no model, so every call is quick.

    A node is known by its row in the graph, and a person by a name, or by None if there is only
    one. Callers in several threads must share a lock.

    Parameters
    ----------
    identify : callable
        Returns the `Identity` of the data. It is called only if there is a journal.
    journal : path-like, optional
        Its answers count from the start, and it gets each new one. It is locked until `close`.
    missing_label : scalar, optional
        An answer that means "I don't know", as None and NaN always do.
    overlap : float, default=0
        The share of the questions that a second person answers too.
    lease_seconds : float, default=300
        A question returns to the queue this long after its person last called `next`.
    spell : callable, optional
        Maps a label as it was typed to its class.
    keep : iterable, optional
        Classes that would otherwise be taken for "I don't know", such as "Unknown".

    Attributes
    ----------
    queue : list of int
        The nodes to ask about, best first. Those that have an answer are passed over.
    replies : Replies
        Who said what.
    """

    def __init__(
        self,
        identify: Callable[[], Identity],
        journal: str | os.PathLike[str] | None = None,
        missing_label: Any = None,
        *,
        overlap: float = 0.0,
        lease_seconds: float = 300.0,
        spell: Any = None,
        keep: Iterable[Any] = (),
    ) -> None:
        self._missing_label, self.spell = missing_label, spell
        self._keep, self._marks_met = list(keep), set[str]()
        self._overlap, self._lease_seconds = overlap, lease_seconds
        self._leases: dict[str | None, _Lease] = {}
        self.queue: list[int] = []
        self.estimate: float | None = None
        self.journal = None if journal is None else Journal(journal, identify())
        self.replies = self.journal.replies if self.journal else Replies()
        self._read_labels()

    @property
    def classes(self) -> list[Any]:
        """The classes that an answer can give without making a new one."""
        return list(dict.fromkeys(self.labels.values()))

    @property
    def labels(self) -> dict[int, Any]:
        """The label of each answered node, in the order of asking. Skips and ties are left out."""
        labels = ((row, self.replies.label(row)) for row in self.replies)
        return {row: label for row, label in labels if label is not None}

    def next(self, person: str | None = None) -> int | None:
        """Return the person's question, the same until they answer, or None if there is none."""
        now = time.monotonic()
        for other, lease in list(self._leases.items()):
            if other != person and lease.expires <= now:
                self.release(other)
        row = self._leases[person].row if person in self._leases else self._second_opinion(person)
        if row is None:
            held = self._held()
            row = next((r for r in self.queue if r not in self.replies and r not in held), None)
        if row is not None:
            self._leases[person] = _Lease(row, now + self._lease_seconds)
        return row

    def release(self, person: str | None = None) -> None:
        """Put the person's unanswered question back, at the head of the queue."""
        if lease := self._leases.pop(person, None):
            self.queue.insert(0, lease.row)

    def holders(self) -> list[str | None]:
        """Return the people who are being asked a question."""
        return list(self._leases)

    def answer(self, row: int, answer: Any, person: str | None = None, final: bool = False) -> bool:
        """Record an answer about any node, on the disk too. Return False if it was sent before.

        It replaces the person's earlier answer about the node. A `final` one is a correction, or
        settles a disagreement: it overrules all other answers.
        """
        label, earlier = self._as_label(answer), self.replies.last(person, row)
        reply = self._completed(
            Reply(row, answer if label is None else label, label, person, final)
        )
        is_repeat = bool(earlier and (earlier.label, earlier.final) == (label, reply.final))
        is_new = not is_repeat or (reply.final and earlier is not self.replies.final(row))
        if is_new:
            self.store(reply)
        self._end_leases(reply)
        return is_new

    def store(self, reply: Reply) -> None:
        """Record a reply with its label as it is spelt, even if it repeats an earlier one."""
        reply = self._completed(reply)
        if self.journal:
            self.journal.append(reply, self.replies.last(reply.person, reply.node) is not None)
        self.replies.add(reply)
        self._end_leases(reply)

    def undo(self, person: str | None = None, action_id: str | None = None) -> Entry | None:
        """Take back the person's last entry, and return it. A question is asked again."""
        if (last := self.last(person)) is None:
            return None
        if self.journal:
            self.journal.take_back(last, action_id)
        if isinstance(last, Rename):
            self.replies.take_back_rename(person)
            return last
        self.replies.take_back(last.node, person)
        # A correction was no question, and an answer that was revised leaves the earlier one.
        if not last.final and not self.replies.last(person, last.node):
            self.release(person)
            self._leases[person] = _Lease(last.node, time.monotonic() + self._lease_seconds)
        return last

    def rename_person(self, old: str, new: str, action_id: str | None = None) -> None:
        """Give a person's entries and open question to another name, which may have some."""
        if next(self.replies.done_by(old), None):
            if self.journal:
                self.journal.rename_person(old, new, action_id)
            self.replies.rename_person(old, new)
        lease = self._leases.get(old)
        if lease and new not in self._leases and not self.replies.last(new, lease.row):
            self._leases[new] = self._leases.pop(old)
        self.release(old)

    def present(self, label: Any) -> Any:
        """Return the class that a name stands for now, which differs if it was renamed."""
        renamed = self.replies.renamed(label)
        return label if renamed is label or label in self.classes else renamed

    def ask(self, oracle: Callable[[int], Any]) -> None:
        """Put the next question to an oracle, which answers or raises `TakeBack`."""
        if (row := self.next()) is None:
            return
        try:
            answer = oracle(row)
        except TakeBack:
            self.undo()
            return
        try:
            self.answer(row, answer)
        except (OSError, ValueError):  # The journal failed, but a partial result can hold it.
            self.replies.add(Reply(row, answer, self._as_label(answer)))
            raise

    def undoable(self, person: str | None = None) -> Iterator[Entry]:
        """Yield the entries that `undo` would take back, in turn."""
        return self.replies.done_by(person)

    def last(self, person: str | None = None) -> Entry | None:
        return next(self.undoable(person), None)

    def naming_the_journal(self, error: ValueError) -> ValueError:
        """Return an error about the answers, with the path of the journal that holds them."""
        if not self.journal:
            return error
        advice = f" Every answer is in {self.journal.path}, where a wrong one can be corrected."
        return InputError(*parts_of(error), advice)

    def close(self) -> None:
        if self.journal:
            self.journal.close()

    def _completed(self, reply: Reply) -> Reply:
        """Add the estimate. Who has corrected a node goes on correcting it."""
        earlier = self.replies.last(reply.person, reply.node)
        final = reply.final or bool(earlier and earlier.final)
        return reply._replace(final=final, estimate=self.estimate)

    def _end_leases(self, reply: Reply) -> None:
        for person, lease in list(self._leases.items()):
            if lease.row == reply.node and (person == reply.person or reply.final):
                del self._leases[person]

    def _held(self) -> set[int]:
        """Return the nodes that somebody is being asked about."""
        return {lease.row for lease in self._leases.values()}

    def _second_opinion(self, person: str | None) -> int | None:
        """Return a node that only one other person has labelled, while too few have two votes."""
        if not self._overlap:
            return None
        held, votes = self._held(), {row: self.replies.votes(row) for row in self.replies}
        once = [row for row in votes if len(votes[row]) == 1 and row not in held]
        labelled = sum(map(bool, votes.values()))
        if labelled - len(once) + 1 > self._overlap * labelled + 1e-9:
            return None
        for row in reversed(once):
            if not self.replies.last(person, row) and not self.replies.final(row):
                return row
        return None

    def _read_labels(self) -> None:
        """Read the journal's answers by this run's marks of a skip and spellings of the classes."""
        # A rename knows its classes by their exact names.
        chosen = {name for rename in self.replies.renames for name in (*rename.old, rename.new)}
        if self.spell:
            # A class takes the first spelling that it meets, which must not be a corrected slip.
            for label in dict.fromkeys(self.labels.values()):
                if label not in chosen:
                    self.spell(label)

        def read(reply: Reply) -> Reply:
            # The command has no `missing_label`, so it goes by the journal's own marks of a skip.
            if self._is_skip(reply.label if self.spell else reply.answer, [reply.label]):
                return reply._replace(label=None)
            label = reply.answer if reply.label is None else reply.label
            is_spelt = self.spell is None or (isinstance(label, str) and label in chosen)
            return reply._replace(label=label if is_spelt else self.spell(label))

        self.replies.revise(read)

    def _as_label(self, answer: Any) -> Any:
        """Return the class that an answer stands for, or None if it means "I don't know"."""
        is_doubtful = isinstance(answer, str) and is_placeholder(answer)
        if self._is_skip(answer, self.classes if is_doubtful else []):
            if (
                is_doubtful
                and not is_missing_label(answer, self._missing_label)
                and answer not in self._marks_met
            ):
                self._marks_met.add(answer)
                warn(
                    f"The answer {answer!r} is taken for a skip.",
                    *advice("If it is a class, pass {classes}.", [answer]),
                )
            return None
        if self.spell is None:
            return self.present(answer)
        classes, typed = self.classes, as_text(answer)
        if typed in classes:
            return typed
        # `spell` also remembers the spellings of answers that were taken back.
        return spelt if (spelt := self.present(self.spell(answer))) in classes else typed

    def _is_skip(self, answer: Any, classes: list[Any]) -> bool:
        try:
            return (
                len(read_labels([answer], self._missing_label, [*self._keep, *classes]).rows) == 0
            )
        except ValueError:
            return False  # It is kept all the same. Whatever uses it says what is wrong with it.
