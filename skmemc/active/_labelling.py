"""The labels and classes of a run: those that it began with, and what people made of them."""

from collections.abc import Iterable
from itertools import accumulate, takewhile
from typing import Any

import numpy as np

from skmemc._answers.label_column import no_labels
from skmemc._messages import Option, plural, warn
from skmemc._storage.journal.entries import Rename, Reply
from skmemc._tables.frames import as_text
from skmemc._tables.spelling import folded
from skmemc.active._questions import Questions
from skmemc.active._renaming import renamed_classes, renamed_hints
from skmemc.active._working_model import WorkingModel


class Labelling(Questions):
    """Questions whose answers join the labels, classes and hints of a model. It fits nothing.

    Attributes
    ----------
    is_target : ndarray of bool
        Which nodes have a class.
    first_target : label or None
        The class that is searched for, as it was called before any rename.
    """

    def __init__(
        self, model: WorkingModel, target: Any, keep: Iterable[Any] = (), **options: Any
    ) -> None:
        estimator, self.ids = model.estimator, model.ids
        self.first_target, self._given = target, model.given
        self._declared, self._hints = estimator.classes, estimator.hints
        self._renamed_hints: tuple[list[Rename], Any] = [], self._hints
        self.is_target = np.zeros(len(self.ids), bool)
        self.is_target[estimator.model_.targets] = True
        keep = [*keep, *estimator.classes_.tolist()]
        super().__init__(
            model.identify, missing_label=estimator.missing_label, keep=keep, **options
        )
        if others := [row for row in self.replies if not self.is_target[row]]:
            warn(
                f"The journal is about {plural(len(others), 'node')} outside ",
                Option("targets"),
                f", such as {self.ids.item(others[0])!r}. Those answers stay in the file, unused.",
            )
            self.replies.revise(lambda reply: reply if self.is_target[reply.node] else None)

    @property
    def target(self) -> Any:
        """The class that is searched for, or None."""
        return self.replies.renamed(self.first_target)

    @property
    def given(self) -> dict[int, Any]:
        """The labels that were known before any question."""
        given = self._given
        if not self.replies.renames:
            return given
        present = {label: self.replies.renamed(label) for label in set(given.values())}
        return {row: present[label] for row, label in given.items()}

    @property
    def known(self) -> dict[int, Any]:
        """The label of each node that has one: given beforehand, answered or corrected."""
        known = self.given | self.labels
        for row in self._given.keys() & self.replies:
            if (final := self.replies.final(row)) and final.label is None:
                del known[row]
        return known

    @property
    def declared(self) -> Any:
        """The estimator's parameter ``classes``, with the classes under their present names.

        It gains any answer that is a class, but that a fit would take for no label.
        """
        declared = renamed_classes(self._declared, self.replies.renamed)
        marks = {}
        if self._missing_label is not None:
            words = {label for label in self.known.values() if isinstance(label, str)}
            marks = dict.fromkeys(sorted(no_labels(words) - declared.keys()))
        return declared | marks if marks or (declared and self.replies.renames) else self._declared

    @property
    def classes(self) -> list[Any]:
        """All classes in a stable order: the declared ones, then the others by first use."""
        return [label for label in self.places() if label is not None]

    def places(self, offered: Iterable[Any] = (), reserved: Iterable[Any] = ()) -> list[Any]:
        """Return the classes, each in a place that it keeps, with None for those that are gone.

        Those that are `reserved` have a place before any answer, as the declared ones do, and are
        in it while they are `offered`.
        """
        lasting = [] if self._declared is None else list(self._declared)
        lasting += [] if self.first_target is None else [self.first_target]
        votes = (vote for some in self.replies.disagreements().values() for vote in some.values())
        # A slip that was corrected is no class.
        in_use = {*map(self.replies.renamed, [*lasting, *offered]), *self.known.values(), *votes}
        places = self.replies.places([*lasting, *self._given.values(), *reserved])
        places = [label if label in in_use else None for label in places]
        return places + sorted(in_use.difference(places), key=str)

    @property
    def skipped(self) -> list[int]:
        """The nodes that were asked about, and that nobody could label."""
        replies = self.replies
        return [row for row in replies if replies.label(row) is None and not replies.votes(row)]

    def is_confirmed(self, row: int) -> bool:
        """Tell whether the node's label was given twice, as when somebody has looked again."""
        said = [reply.label for reply in self.replies.about(row)]
        given = self.replies.renamed(self._given.get(row))
        return bool(said) and [given, *said].count(self.replies.label(row)) > 1

    def rename(
        self,
        old: Any,
        new: str,
        merges: bool,
        person: str | None = None,
        action_id: str | None = None,
    ) -> None:
        """Rename a class in all answers and given labels. It `merges` if `new` is a class too."""
        spellings = (as_text(reply.answer) for reply in self.replies.log if reply.label == old)
        others = (text for text in spellings if folded(text) == folded(old) and text != new)
        names = tuple(dict.fromkeys([as_text(old), *others]))
        rename = Rename(names, new, merges, person, action_id)
        if self.journal:
            self.journal.append(rename)
        self.replies.add(rename)

    def conflicts(self) -> list[tuple[int, Any, Any]]:
        """Return each node whose given label differs from the journal's, with both labels."""
        given = self.given
        return [
            (row, given[row], label)
            for row, label in self.labels.items()
            if row in given
            and label not in (given[row], self._given[row])
            and not self.replies.final(row)
        ]

    def finds(self) -> list[int]:
        """Return the known members of the class that is searched for, the latest last."""
        target = self.target
        return [row for row, label in self.known.items() if label == target]

    def find_curve(self) -> list[int]:
        """Return how many members the questions had found, after each of them."""
        labels, target = self.labels, self.target
        return list(accumulate(int(labels.get(row, ...) == target) for row in self.replies))

    @property
    def answers_since_find(self) -> int:
        """How many answers in a row have found no member. Skips do not count."""
        latest_first = reversed(self.labels.values())
        return len(list(takewhile(lambda label: label != self.target, latest_first)))

    def _completed(self, reply: Reply) -> Reply:
        is_correction = reply.node in self._given and reply.answer is not None
        return super()._completed(reply._replace(final=reply.final or is_correction))

    def _parameters(self) -> dict[str, Any]:
        """Return those of the estimator's parameters that name classes, as they are called now."""
        if self._hints is not None and self._renamed_hints[0] != (renames := self.replies.renames):
            self._renamed_hints = list(renames), renamed_hints(self._hints, self.replies.renamed)
        return {"classes": self.declared, "hints": self._renamed_hints[1]}
