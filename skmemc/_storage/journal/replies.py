"""Who said what about which node, and the label that follows from it."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import cache
from typing import Any

from skmemc._storage.journal.entries import Entry, Rename, Reply
from skmemc._tables.frames import as_text


class Replies:
    """The entries that were not taken back. As a collection, the nodes in the order of asking.

    Attributes
    ----------
    entries : list of Reply and Rename
        In the order in which they were made, each in the names of its time.
    log : list of Reply
        The replies among them, with their classes under the present names.
    renames : list of Rename
        The renames among them.
    """

    def __init__(self, entries: Iterable[Entry] = ()) -> None:
        # Each first use of a name, as (None, name), and each change of one. Nothing takes these
        # back, so that `places` never shift.
        self._names: list[tuple[Any, Any]] = []
        self._used: set[str] = set()
        self._restart(entries)
        for entry in self.entries:
            self._note_names(entry)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._about)

    def __len__(self) -> int:
        return len(self._about)

    def __contains__(self, node: Hashable) -> bool:
        return node in self._about

    def add(self, entry: Entry) -> None:
        self._note_names(entry)
        if isinstance(entry, Rename):
            self._restart([*self.entries, entry])
        else:
            self.entries.append(entry)
            self._file(entry)

    def take_back(self, node: Hashable, person: str | None) -> None:
        """Remove the person's last reply about the node, so that an earlier one counts again."""
        for entries in self.entries, self.log, self._about.get(node, []):
            for at in reversed(range(len(entries))):
                entry = entries[at]
                if isinstance(entry, Reply) and (entry.node, entry.person) == (node, person):
                    del entries[at]
                    break
        if not self._about.get(node, True):
            del self._about[node]

    def take_back_rename(self, person: str | None) -> None:
        """Remove the person's last rename. Later uses of a name that it made get the old one."""
        for at, entry in reversed(list(enumerate(self.entries))):
            if isinstance(entry, Rename) and entry.person == person:
                later = self.entries[at + 1 :]
                if not entry.merges:
                    back = Rename((entry.new,), entry.old[0])
                    later = list(map(back.applied_to, later))
                    self._note_names(back)
                self._restart([*self.entries[:at], *later])
                return

    def rename_person(self, old: str, new: str) -> None:
        """Make all that one person did the work of another, who may have done some already."""
        self._restart(e._replace(person=new) if e.person == old else e for e in self.entries)

    def revise(self, change: Callable[[Reply], Reply | None]) -> None:
        """Replace each reply by what `change` makes of it, and leave it out if that is None."""
        pairs = [(e, change(e) if isinstance(e, Reply) else e) for e in self.entries]
        labels = {
            a.label: b.label for a, b in pairs if isinstance(a, Reply) and isinstance(b, Reply)
        }
        self._names = [(old, labels.get(new, new)) for old, new in self._names]
        self._restart(changed for _, changed in pairs if changed is not None)

    def renamed(self, label: Any) -> Any:
        """Return the present name of a class that is older than the entries."""
        return _renamed(label, self.renames)

    def places(self, first: Iterable[Any]) -> list[Any]:
        """Return the `first` classes and all that were ever used, each in a place that it keeps.

        A class that was renamed has its place under the new name.
        """
        places = list(dict.fromkeys(first))
        place_of = {as_text(label): at for at, label in enumerate(places)}
        for old, new in self._names:
            name = as_text(new)
            if old in place_of:
                if name in place_of:  # Of a class that is no longer in use.
                    places[place_of[name]] = None
                place_of[name] = place_of.pop(old)
                places[place_of[name]] = new
            elif name not in place_of:
                place_of[name] = len(places)
                places.append(new)
        return places

    def done_by(self, person: str | None) -> Iterator[Entry]:
        """Yield the person's entries, the latest first, as they would be taken back."""
        return (entry for entry in reversed(self.entries) if entry.person == person)

    def about(self, node: Hashable) -> list[Reply]:
        return self._about.get(node, [])

    def last(self, person: str | None, node: Hashable) -> Reply | None:
        """Return the person's last reply about the node."""
        return next((reply for reply in reversed(self.about(node)) if reply.person == person), None)

    def final(self, node: Hashable) -> Reply | None:
        """Return the last correction of the node, if it has one."""
        return next((reply for reply in reversed(self.about(node)) if reply.final), None)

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
        unsettled = {node: self.votes(node) for node in self._repeated() if not self.final(node)}
        return {node: votes for node, votes in unsettled.items() if len(set(votes.values())) > 1}

    def agreement(self) -> float | None:
        """Return Krippendorff's alpha for nominal data: 1 is full agreement, and 0 is chance.

        It is None until the nodes with two votes or more have two classes among their votes.
        """
        units = [
            Counter(votes.values()) for votes in map(self.votes, self._repeated()) if len(votes) > 1
        ]
        totals: Counter = sum(units, Counter())
        if len(totals) < 2:
            return None
        return 1 - sum(map(_disagreement, units)) / _disagreement(totals)

    def _repeated(self) -> list[Any]:
        return [node for node, replies in self._about.items() if len(replies) > 1]

    def _restart(self, entries: Iterable[Entry]) -> None:
        self.entries: list[Entry] = list(entries)
        self.renames = [entry for entry in self.entries if isinstance(entry, Rename)]
        self.log: list[Reply] = []
        self._about: dict[Hashable, list[Reply]] = {}
        later = self.renames
        present = cache(lambda label: _renamed(label, later))
        for entry in self.entries:
            if isinstance(entry, Rename):
                later = later[1:]
                present.cache_clear()
            else:
                self._file(entry._replace(label=present(entry.label)) if later else entry)

    def _file(self, reply: Reply) -> None:
        self.log.append(reply)
        self._about.setdefault(reply.node, []).append(reply)

    def _note_names(self, entry: Entry) -> None:
        if isinstance(entry, Rename):
            self._used.clear()
            if not entry.merges:
                self._names.append((entry.old[0], entry.new))
        elif entry.label is not None and as_text(entry.label) not in self._used:
            self._used.add(as_text(entry.label))
            self._names.append((None, entry.label))


def _renamed(label: Any, renames: list[Rename]) -> Any:
    for rename in renames:
        label = rename.of(label)
    return label


def _disagreement(counts: Counter) -> float:
    """Count the ordered pairs of differing votes, each weighted by 1 / (votes - 1)."""
    return (counts.total() ** 2 - sum(count**2 for count in counts.values())) / (counts.total() - 1)
