"""The one active learning loop, under `run_active_learning`, the command and the page."""

import copy
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from skmemc.active._labelling import Labelling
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


class Loop(Labelling):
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
    interval : tuple or None
        The range of the model's `estimate` of its accuracy.
    """

    def __init__(
        self, model: WorkingModel, strategy: Any = None, skipped: Iterable[int] = (), **options: Any
    ) -> None:
        self._model = model
        self._strategy: Any = model.seeded(MEMCQueryStrategy() if strategy is None else strategy)
        self._skipped_before = [row for row in skipped if row not in model.given]
        self._askable = model.askable.copy()
        self._askable[self._skipped_before] = False
        self.interval: tuple[float, float] | None = None
        super().__init__(model, getattr(strategy, "target", None), **options)

    @property
    def estimator(self) -> Any:
        """The classifier, as it was last fitted."""
        return self._model.estimator

    @property
    def strategy(self) -> Any:
        if (target := self.target) is self.first_target:
            return self._strategy
        strategy = copy.copy(self._strategy)
        strategy.target = target
        return strategy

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

    def result(self, stop_reason: str | None = None) -> ActiveLearningResult:
        labels = self.labels
        return ActiveLearningResult(
            questions=self.ids[list(labels)].tolist(),
            answers=list(labels.values()),
            estimator=self._model.whole,
            skipped=self.ids[[row for row in self.replies if row not in labels]].tolist(),
            stop_reason=stop_reason,
        )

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
