"""Who said what about which node, and the label that follows from it."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator
from typing import Any, NamedTuple


class Reply(NamedTuple):
    """One person's answer about one node."""

    node: Any
    answer: Any  # As it was given. It may be a mark for "I don't know", such as NaN.
    label: Any  # The class that it stands for, or None for "I don't know".
    person: str | None = None
    final: bool = False  # A correction, or the settling of a disagreement: it overrules all votes.
    estimate: float | None = None  # The model's estimate of its accuracy at the time.


class Replies:
    """The replies that were not taken back. As a collection, the nodes in the order of asking.

    Attributes
    ----------
    log : list of Reply
        In the order in which they were given.
    """

    def __init__(self, log: Iterable[Reply] = ()) -> None:
        self.log: list[Reply] = []
        self._about: dict[Hashable, list[Reply]] = {}
        for reply in log:
            self.add(reply)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._about)

    def __len__(self) -> int:
        return len(self._about)

    def __contains__(self, node: Hashable) -> bool:
        return node in self._about

    def add(self, reply: Reply) -> None:
        self.log.append(reply)
        self._about.setdefault(reply.node, []).append(reply)

    def take_back(self, node: Hashable, person: str | None) -> None:
        """Remove the person's last reply about the node, so that an earlier one counts again."""
        if last := self.last(person, node):
            self.log = [reply for reply in self.log if reply is not last]
            self._about[node] = [reply for reply in self._about[node] if reply is not last]
            if not self._about[node]:
                del self._about[node]

    def last(self, person: str | None, node: Hashable = None) -> Reply | None:
        """Return the person's last reply, about this node or about any."""
        replies = self.log if node is None else self._about.get(node, [])
        return next((reply for reply in reversed(replies) if reply.person == person), None)

    def final(self, node: Hashable) -> Reply | None:
        """Return the last correction of the node, if it has one."""
        return next((reply for reply in reversed(self._about.get(node, [])) if reply.final), None)

    def votes(self, node: Hashable) -> dict[str | None, Any]:
        """Return the label that each person last gave the node, without skips and corrections."""
        last = {reply.person: reply.label for reply in self._about[node] if not reply.final}
        return {person: label for person, label in last.items() if label is not None}

    def label(self, node: Hashable) -> Any:
        """Return the last correction, or else the majority's label. A tie or a skip gives None."""
        if len(self._about[node]) == 1:
            return self._about[node][0].label
        if final := self.final(node):
            return final.label
        counts = Counter(self.votes(node).values())
        leaders = [label for label, count in counts.items() if count == max(counts.values())]
        return leaders[0] if len(leaders) == 1 else None

    def disagreements(self) -> dict[Any, dict[str | None, Any]]:
        """Return the votes on each node on which people differ, unless that was settled."""
        unsettled = {node: self.votes(node) for node in self if not self.final(node)}
        return {node: votes for node, votes in unsettled.items() if len(set(votes.values())) > 1}

    def agreement(self) -> float | None:
        """Return Krippendorff's alpha for nominal data: 1 is full agreement, and 0 is chance.

        It is None until the nodes with two votes or more have two classes among their votes.
        """
        units = [Counter(votes.values()) for votes in map(self.votes, self) if len(votes) > 1]
        totals: Counter = sum(units, Counter())
        if len(totals) < 2:
            return None
        return 1 - sum(map(_disagreement, units)) / _disagreement(totals)


def _disagreement(counts: Counter) -> float:
    """Count the ordered pairs of differing votes, each weighted by 1 / (votes - 1)."""
    return (counts.total() ** 2 - sum(count**2 for count in counts.values())) / (counts.total() - 1)
