"""The one active learning loop, under `run_active_learning`, the command and the page."""

import copy
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import accumulate, takewhile
from typing import Any, NamedTuple

import numpy as np

from skmemc._answers.label_column import no_labels
from skmemc._messages import Option, plural, warn
from skmemc._storage.journal.entries import Rename, Reply
from skmemc._tables.frames import as_text
from skmemc._tables.spelling import folded
from skmemc.active._questions import Questions
from skmemc.active._renaming import renamed_classes, renamed_hints
from skmemc.active._skips import answerable
from skmemc.active._working_model import WorkingModel
from skmemc.query._memc import MEMCQueryStrategy

# An answer is suspect if the model gives it less than this times 1 / (number of classes).
_SHARE_OF_CHANCE = 0.25


@dataclass(frozen=True)
class ActiveLearningResult:
    """What `run_active_learning` has learned, with the questions of its journal included.

    Attributes
    ----------
    questions : list
        The ids of the nodes that got a label, in the order of asking.
    answers : list
        The label of each, as the oracle gave it.
    estimator : estimator
        A clone, fitted to all labels. During a run it is one object, refitted every round.
    skipped : list
        The ids of the nodes that the oracle did not know.
    stop_reason : {"budget", "exhausted", "target_accuracy", "patience", "quit"} or None
        "exhausted" means that no node was left to ask about. None while the run goes on.
    """

    questions: list[Any]
    answers: list[Any]
    estimator: Any = field(repr=False)
    skipped: list[Any]
    stop_reason: str | None


class Ready(NamedTuple):
    """The outcome of a plan: a fitted model, its questions, and its estimate of its accuracy."""

    model: WorkingModel
    queue: list[int]
    estimate: float | None = None
    interval: tuple[float, float] | None = None


class Loop(Questions):
    """The active learning loop: a model chooses the questions, and is refitted to the answers.

    An answer never waits for a fit. Call `refit` and `choose` between answers, or else let `plan`
    do both in another thread while the answers go on.

    Parameters
    ----------
    model : WorkingModel
    strategy : callable, optional
        Any modAL-style strategy, by default MEMC. One with a ``target`` makes this a search.
    skipped : iterable of int
        Nodes that were asked about before. Those without a label count as skipped.
    **options
        As for `Questions`.

    Attributes
    ----------
    is_target : ndarray of bool
        Which nodes have a class.
    interval : tuple or None
        The range of the model's `estimate` of its accuracy.
    """

    def __init__(
        self, model: WorkingModel, strategy: Any = None, skipped: Iterable[int] = (), **options: Any
    ) -> None:
        self._model, self.ids = model, model.ids
        self._strategy: Any = model.seeded(MEMCQueryStrategy() if strategy is None else strategy)
        # As they were called before the journal's renames.
        self.first_target, self._declared = (
            getattr(strategy, "target", None),
            model.estimator.classes,
        )
        self._hints, self.has_hints = model.estimator.hints, model.estimator.hints is not None
        self._renamed_hints: tuple[list[Rename], Any] = [], self._hints
        self._askable = model.askable.copy()
        self._skipped_before = [row for row in skipped if row not in model.given]
        self._askable[self._skipped_before] = False
        self.is_target = np.zeros(len(self.ids), bool)
        self.is_target[model.estimator.model_.targets] = True
        self.interval: tuple[float, float] | None = None
        keep = [*options.pop("keep", ()), *model.estimator.classes_.tolist()]
        super().__init__(
            model.identify, missing_label=model.estimator.missing_label, keep=keep, **options
        )
        if others := [row for row in self.replies if not self.is_target[row]]:
            warn(
                f"The journal is about {plural(len(others), 'node')} outside ",
                Option("targets"),
                f", such as {self.ids.item(others[0])!r}. Those answers stay in the file, unused.",
            )
            self.replies.revise(lambda reply: reply if self.is_target[reply.node] else None)

    @property
    def estimator(self) -> Any:
        """The classifier, as it was last fitted."""
        return self._model.estimator

    @property
    def target(self) -> Any:
        """The class that is searched for, or None."""
        return self.replies.renamed(self.first_target)

    @property
    def strategy(self) -> Any:
        if (target := self.target) is self.first_target:
            return self._strategy
        strategy = copy.copy(self._strategy)
        strategy.target = target
        return strategy

    @property
    def given(self) -> dict[int, Any]:
        """The labels that were known before any question."""
        given = self._model.given
        if not self.replies.renames:
            return given
        present = {label: self.replies.renamed(label) for label in set(given.values())}
        return {row: present[label] for row, label in given.items()}

    @property
    def known(self) -> dict[int, Any]:
        """The label of each node that has one: given beforehand, answered or corrected."""
        known = self.given | self.labels
        for row in self._model.given.keys() & self.replies:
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
        places = self.replies.places([*lasting, *self._model.given.values(), *reserved])
        places = [label if label in in_use else None for label in places]
        return places + sorted(in_use.difference(places), key=str)

    @property
    def fitted_labels(self) -> dict[int, Any]:
        """The labels to which `estimator` was fitted."""
        return self._model.labels

    @property
    def is_stale(self) -> bool:
        """Whether the labels have changed since `estimator` was fitted."""
        return not self._model.is_fitted_to(self.known, self._parameters())

    @property
    def n_left(self) -> int:
        """How many nodes may still be asked about."""
        return len(self._unasked())

    @property
    def has_more_questions(self) -> bool:
        """Whether a node is left that nobody is being asked about."""
        return len(self._unasked(without=self._held())) > 0

    @property
    def skipped(self) -> list[int]:
        """The nodes that were asked about, and that nobody could label."""
        replies = self.replies
        return [row for row in replies if replies.label(row) is None and not replies.votes(row)]

    def is_confirmed(self, row: int) -> bool:
        """Tell whether the node's label was given twice, as when somebody has looked again."""
        said = [reply.label for reply in self.replies.about(row)]
        given = self.replies.renamed(self._model.given.get(row))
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
            and label not in (given[row], self._model.given[row])
            and not self.replies.final(row)
        ]

    def refit(self) -> None:
        """Fit `estimator` to the labels, if they have changed."""
        try:
            self._model.refit(self.known, self._parameters())
        except ValueError as error:
            raise self.naming_the_journal(error) from None

    def choose(self, count: int) -> None:
        """Replace the queue by up to `count` new questions."""
        self.queue = self._chooser(self._unasked(), count)(self._model)

    def plan(self, count: int) -> Callable[[], Ready]:
        """Return a function that refits a copy of the model and then chooses questions."""
        model, labels, held = self._model.copy(), self.known, self._held()
        choose, parameters = self._chooser(self._unasked(without=held), count), self._parameters()

        def work() -> Ready:
            model.refit(labels, parameters)
            if len(set(labels.values())) < 2:
                return Ready(model, choose(model))
            ahead = model
            if held and count and self.first_target is None:
                # Label the open questions by prediction, or the next ones would resemble them.
                ahead = model.copy()
                guesses = {row: model.estimator.transduction_.item(row) for row in held}
                ahead.refit(guesses | labels, parameters)
            estimate = round(float(model.estimator.expected_accuracy_), 4)
            interval = model.estimator.expected_accuracy_interval_
            return Ready(model, choose(ahead), estimate, interval)

        return work

    def adopt(self, ready: Ready) -> None:
        """Take over the model, the questions and the estimate that a `plan` has computed."""
        self._model, self.queue, self.estimate, self.interval = ready

    def advance(self, count: int) -> None:
        """Refit the model and queue up to `count` questions, in this thread."""
        self.adopt(self.plan(count)())

    def history(self) -> list[tuple[int, float]]:
        """Return the number of labels and the estimate of accuracy, at each answer and now."""
        labelled, estimates = set(self._model.given), {}
        for reply in self.replies.log:
            estimates[len(labelled)] = reply.estimate
            if reply.label is not None:
                labelled.add(reply.node)
        estimates[len(labelled)] = self.estimate
        return [(count, estimate) for count, estimate in estimates.items() if estimate is not None]

    def suspects(self, count: int = 10) -> list[tuple[int, Any, float]]:
        """Return the nodes whose labels look wrong, each with its label and that label's chance."""
        labels = self.fitted_labels
        counts = Counter(labels.values())
        if len(counts) < 2:
            return []
        nodes, supports = self.estimator.suspect_labels(count)
        rows = self.estimator.graph_.index_of(nodes).tolist()
        # The only answer of its class has none to agree with.
        return [
            (row, labels[row], float(support))
            for row, support in zip(rows, supports, strict=True)
            if support < _SHARE_OF_CHANCE / len(counts) and counts[labels[row]] > 1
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

    def result(self, stop_reason: str | None = None) -> ActiveLearningResult:
        labels = self.labels
        return ActiveLearningResult(
            questions=self.ids[list(labels)].tolist(),
            answers=list(labels.values()),
            estimator=self._model.whole,
            skipped=self.ids[[row for row in self.replies if row not in labels]].tolist(),
            stop_reason=stop_reason,
        )

    def _completed(self, reply: Reply) -> Reply:
        is_correction = reply.node in self._model.given and reply.answer is not None
        return super()._completed(reply._replace(final=reply.final or is_correction))

    def _parameters(self) -> dict[str, Any]:
        """Return those of the estimator's parameters that name classes, as they are called now."""
        if self.has_hints and self._renamed_hints[0] != (renames := self.replies.renames):
            self._renamed_hints = list(renames), renamed_hints(self._hints, self.replies.renamed)
        return {"classes": self.declared, "hints": self._renamed_hints[1]}

    def _chooser(self, pool: np.ndarray, count: int) -> Callable[[WorkingModel], list[int]]:
        """Return a function that chooses questions, and reads nothing that an answer changes."""
        strategy, skipped = self.strategy, [*self._skipped_before, *self.skipped]
        # Labels that were there before count only where sheets say which nodes were skipped.
        answered = list(self.known if self._skipped_before else self.labels) if skipped else []

        def choose(model: WorkingModel) -> list[int]:
            if not count:
                return []
            rows = answerable(model.estimator.model_.current, pool, skipped, answered, count)
            return model.choose(strategy, rows, count)

        return choose

    def _unasked(self, without: Iterable[int] = ()) -> np.ndarray:
        left = self._askable.copy()
        left[[*self.replies, *without]] = False
        return np.flatnonzero(left)
