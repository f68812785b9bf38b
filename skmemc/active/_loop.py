"""The active learning loop, for users without modAL."""

import os
from collections.abc import Callable
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

import numpy as np
from tqdm.auto import tqdm

from skmemc._checks import RandomState, check_count, draw_seed
from skmemc.active._interview import Interview
from skmemc.active._oracle import read_oracle
from skmemc.active._working_model import WorkingModel
from skmemc.classifier._targets import warn_if_minus_one_is_a_class
from skmemc.graph._labels import read_labels
from skmemc.query._memc import MEMCQueryStrategy

# With fewer labels than this, the model's estimate of its own accuracy means little.
_LABELS_PER_COMMUNITY, _LABELS_IN_ALL = 5, 30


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
    stop_reason : {"budget", "exhausted", "target_accuracy", "quit"} or None
        "exhausted" means that no node was left to ask about. None while the run goes on.
    """

    questions: list[Any]
    answers: list[Any]
    estimator: Any = field(repr=False)
    skipped: list[Any]
    stop_reason: str | None


def run_active_learning(
    estimator: Any,
    oracle: Any,
    budget: int,
    *,
    X: Any = None,
    y: Any = None,
    strategy: Callable[..., Any] | None = None,
    batch_size: int = 1,
    target_accuracy: float | None = None,
    journal: str | os.PathLike[str] | None = None,
    callback: Callable[[ActiveLearningResult], object] | None = None,
    progress: bool = False,
    random_state: RandomState = None,
) -> ActiveLearningResult:
    """Choose a node, ask for its label and fit again, until the budget is spent.

    With the default strategy this is the paper's MEMC-Active.

    Parameters
    ----------
    estimator : SemiSupervisedSDPClassifier, or a Pipeline that ends in one
        It is cloned, so labels that it was fitted to do not count: pass those as `y`. The steps
        of a Pipeline are fitted once. If the answers hold more classes than `n_communities`, the
        clone gets more, with a warning.
    oracle : callable, mapping or array-like
        ``oracle(node)`` gets a node's id, or its row number if there is no ``graph=``. It returns
        a label, or None for "I don't know", as do NaN and the estimator's `missing_label`. Either
        way the node is not asked about again. It may raise `StopIteration` to end the run. A
        mapping or Series is read by id, where 7 finds "7", and an array has a label for every
        node of the graph. If a Series can be read both ways, a warning says which was taken.
    budget : int
        The most questions, counting skipped ones and those in the journal, but not `y`.
    X : array-like or sparse matrix, optional
        The pool, as the estimator's ``fit`` takes it. By default all nodes of its ``graph``.
    y : array-like, mapping or Series, optional
        Labels known already: one for each row of the pool, with the others marked as missing, or
        some by node id. A Series as long as the pool, with integers as its index, is read by
        position, as in scikit-learn.
    strategy : callable, optional
        Any modAL-style strategy. By default `MEMCQueryStrategy`.
    batch_size : int, default=1
        Questions between two fits.
    target_accuracy : float, optional
        Stop when the estimator's `expected_accuracy_` reaches this, but not before every
        community has a label, there are five labels for each on average, and 30 nodes or a
        quarter of all have one. It is the model's own estimate, and cannot know of a class that it
        has neither met nor been told to expect.
    journal : path-like, optional
        A JSON Lines file that gets each answer, synced to disk, before anything else happens.
        If it exists the run resumes from it, on the same network in any order. One made for other
        data is refused and left as it is, and so is one that another run has open.
    callback : callable, optional
        Called with the result so far, before the first question and after each batch. It too may
        raise `StopIteration`.
    progress : bool, default=False
        Whether to show a progress bar.
    random_state : int, Generator or RandomState, optional
        Seeds the classifier and a strategy of skmemc, where they have no seed of their own.

    Returns
    -------
    ActiveLearningResult

    Notes
    -----
    Any other exception, Ctrl-C included, is passed on. Its attribute ``partial_result`` holds the
    answers so far, so they are not lost even without a journal.

    Examples
    --------
    >>> from skmemc import SemiSupervisedSDPClassifier, datasets, run_active_learning
    >>> adjacency, truth = datasets.make_sbm(200, 2, 20, 2, random_state=0)
    >>> result = run_active_learning(
    ...     SemiSupervisedSDPClassifier(adjacency), lambda node: truth[node], 10, random_state=0
    ... )
    >>> len(result.questions), result.stop_reason
    (10, 'budget')
    >>> result.estimator.score(range(200), truth) > 0.9
    True
    """
    budget = check_count("budget", budget, minimum=0)
    batch_size = check_count("batch_size", batch_size)
    if target_accuracy is not None and not (
        isinstance(target_accuracy, Real) and 0 < float(target_accuracy) <= 1
    ):
        raise ValueError(f"target_accuracy must be above 0 and at most 1, got {target_accuracy!r}.")
    for name, function in (("strategy", strategy), ("callback", callback)):
        if function is not None and (not callable(function) or isinstance(function, type)):
            raise ValueError(f"{name} must be a function or a callable instance, got {function!r}.")

    model = WorkingModel(estimator, X, y, draw_seed(random_state))
    ask = read_oracle(oracle, model.names, model.by_id, model.row_names)
    strategy = model.adopt(MEMCQueryStrategy() if strategy is None else strategy)
    interview = Interview(ask, model.estimator.missing_label, journal, model.identify)
    run = _Run(model, interview)
    n_asked = len(interview.replies)
    total = max(n_asked, min(budget, n_asked + len(run.unasked())))
    bar = tqdm(total=total, initial=n_asked, unit="question", disable=not progress)
    try:
        try:
            run.check_agreement()
            while True:
                run.refit()
                if callback is not None:
                    callback(run.result())
                if reason := run.reason_to_stop(budget, target_accuracy):
                    return run.result(reason)
                count = min(batch_size, budget - len(interview.replies))
                for row in model.choose(strategy, run.unasked(), count):
                    interview.ask(row)
                    bar.update()
        except StopIteration:
            run.refit()
            return run.result("quit")
    except BaseException as error:
        vars(error)["partial_result"] = run.result()
        raise
    finally:
        interview.close()
        bar.close()
        model.finish()


class _Run:
    """The steps of one run."""

    def __init__(self, model: WorkingModel, interview: Interview) -> None:
        self._model, self._interview = model, interview

    def check_agreement(self) -> None:
        for row, answer in self._interview.labels.items():
            if self._model.given.get(row, answer) != answer:
                error = ValueError(
                    f"Node {self._model.ids.item(row)!r} has two different labels: "
                    f"{self._model.given[row]!r} in y and {answer!r} in the journal."
                )
                raise self._interview.explain(error)

    def unasked(self) -> np.ndarray:
        left = self._model.askable.copy()
        left[list(self._interview.replies)] = False
        return np.flatnonzero(left)

    def refit(self) -> None:
        try:
            self._model.refit(self._interview.labels)
        except ValueError as error:
            raise self._interview.explain(error) from None

    def reason_to_stop(self, budget: int, target_accuracy: float | None) -> str | None:
        classifier = self._model.estimator
        n_communities = classifier.model_.n_communities
        fewest = min(_LABELS_IN_ALL, len(self._model.ids) // 4)
        if (
            target_accuracy is not None
            and len(classifier.classes_) == n_communities
            and len(self._model.labels) >= max(_LABELS_PER_COMMUNITY * n_communities, fewest)
            and classifier.expected_accuracy_ >= target_accuracy
        ):
            return "target_accuracy"
        if len(self._interview.replies) >= budget:
            return "budget"
        return None if len(self.unasked()) else "exhausted"

    def result(self, stop_reason: str | None = None) -> ActiveLearningResult:
        ids, labels = self._model.ids, self._interview.labels
        if stop_reason:
            self._check_skips()
        return ActiveLearningResult(
            questions=ids[list(labels)].tolist(),
            answers=list(labels.values()),
            estimator=self._model.whole,
            skipped=ids[[row for row in self._interview.replies if row not in labels]].tolist(),
            stop_reason=stop_reason,
        )

    def _check_skips(self) -> None:
        """An oracle whose classes are -1 and +1 seems to skip every node of one of them."""
        classifier, replies = self._model.estimator, self._interview.replies
        if len(classifier.classes_) == 1:
            y = [*self._model.given.values(), *replies.values()]
            labels = read_labels(y, classifier.missing_label)
            warn_if_minus_one_is_a_class(y, labels, classifier.graph_)
