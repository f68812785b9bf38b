"""Handing questions to one person or several, and keeping their answers."""

import os
import time
from collections.abc import Callable
from typing import Any, NamedTuple

from skmemc._answers.labels import read_labels
from skmemc._messages import InputError, parts_of
from skmemc._storage.journal.identity import Identity
from skmemc._storage.journal.journal import Journal
from skmemc._storage.journal.replies import Replies, Reply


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
    ) -> None:
        self._missing_label, self.spell = missing_label, spell
        self._overlap, self._lease_seconds = overlap, lease_seconds
        self._leases: dict[str | None, _Lease] = {}
        self.queue: list[int] = []
        self.estimate: float | None = None
        self.journal = None if journal is None else Journal(journal, identify())
        # The command has no `missing_label`, so it goes by the journal's own marks of a skip.
        self.replies = Replies(
            reply._replace(label=self._as_label(reply.label if spell else reply.answer))
            for reply in (self.journal.log if self.journal else [])
        )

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

    def answer(self, row: int, answer: Any, person: str | None = None, final: bool = False) -> bool:
        """Record an answer about any node, on the disk too. Return False if it was sent before.

        It replaces the person's earlier answer about the node. A `final` one is a correction, or
        settles a disagreement: it overrules all other answers.
        """
        label, earlier = self._as_label(answer), self.replies.last(person, row)
        final = final or bool(earlier and earlier.final)
        is_repeat = bool(earlier and (earlier.label, earlier.final) == (label, final))
        is_new = not is_repeat or (final and earlier is not self.replies.final(row))
        if is_new:
            written = answer if label is None else label
            reply = Reply(row, written, label, person, final, self.estimate)
            if self.journal:
                self.journal.append(reply, revised=earlier is not None)
            self.replies.add(reply)
        for other, lease in list(self._leases.items()):
            if lease.row == row and (other == person or final):
                del self._leases[other]
        return is_new

    def undo(self, person: str | None = None, row: int | None = None) -> int | None:
        """Take back the person's last answer, and return its node, which they are asked again.

        With `row`, do so only if the answer is about that node, so that a repeat changes nothing.
        """
        last = self.last(person)
        if last is None or row not in (None, last.node):
            return None
        if self.journal:
            self.journal.take_back(last.node, person)
        self.replies.take_back(last.node, person)
        if not last.final:  # A correction was no question.
            self.release(person)
            self._leases[person] = _Lease(last.node, time.monotonic() + self._lease_seconds)
        return last.node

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

    def last(self, person: str | None = None) -> Reply | None:
        """Return the reply that `undo` would take back."""
        return self.replies.last(person)

    def naming_the_journal(self, error: ValueError) -> ValueError:
        """Return an error about the answers, with the path of the journal that holds them."""
        if not self.journal:
            return error
        advice = f" Every answer is in {self.journal.path}, where a wrong one can be mended."
        return InputError(*parts_of(error), advice)

    def close(self) -> None:
        if self.journal:
            self.journal.close()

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

    def _as_label(self, answer: Any) -> Any:
        """Return the class that an answer stands for, or None if it means "I don't know"."""
        try:
            if len(read_labels([answer], self._missing_label).rows) == 0:
                return None
        except ValueError:
            pass  # It is kept all the same. Whatever uses it says what is wrong with it.
        return self.spell(answer) if self.spell else answer
