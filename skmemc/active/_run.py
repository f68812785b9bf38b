"""The loop as one function, for users without modAL."""

import os
from collections.abc import Callable
from contextlib import closing
from numbers import Real
from typing import Any

from tqdm.auto import tqdm

from skmemc._answers.labels import read_labels
from skmemc._checks import RandomState, check_count, draw_seed
from skmemc.active._loop import ActiveLearningResult, Loop
from skmemc.active._oracle import classes_in, read_oracle
from skmemc.active._working_model import WorkingModel
from skmemc.classifier._read_y import warn_if_minus_one_is_a_class

# With fewer labels than this, the model's estimate of its own accuracy means little.
_LABELS_PER_COMMUNITY, _LABELS_IN_ALL = 5, 30
_MARGIN = 5  # Over the root of the number of labels, as a share of the target's odds.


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
    patience: int | None = None,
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
        Stop when the estimator's `expected_accuracy_` passes this by a margin, which shrinks as
        the labels grow. It does not stop before every community has a label, there are five labels
        for each on average, and 30 nodes or a quarter of all have one. It is the model's own
        estimate, and cannot know of a class that it has neither met nor been told to expect.
    patience : int, optional
        With a `SearchQueryStrategy`, stop after this many answers in a row that are not its
        target. Those in the journal count, and skips do not.
    journal : path-like, optional
        A JSON Lines file that gets each answer, synced to disk, before anything else happens.
        If it exists the run resumes from it, with a warning if nodes or edges have changed. One
        of plainly different data is refused and left as it is, and so is one that is in use.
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
    if patience is not None:
        patience = check_count("patience", patience)
        if not hasattr(strategy, "target"):
            raise ValueError("patience ends a search, so strategy must be a SearchQueryStrategy.")

    model = WorkingModel(estimator, X, y, draw_seed(random_state))
    ask = read_oracle(oracle, model.names, model.by_id, model.row_names)
    loop = Loop(model, strategy, journal=journal, keep=classes_in(oracle))
    n_asked = len(loop.replies)
    total = max(n_asked, min(budget, n_asked + loop.n_left))
    bar = tqdm(total=total, initial=n_asked, unit="question", disable=not progress)
    with closing(model), closing(loop), bar:
        try:
            _refuse_conflicts(loop)
            try:
                while True:
                    loop.refit()
                    if callback is not None:
                        callback(loop.result())
                    if reason := _reason_to_stop(loop, budget, target_accuracy, patience):
                        break
                    n_patient = budget if patience is None else patience - loop.answers_since_find
                    loop.choose(min(batch_size, budget - len(loop.replies), n_patient))
                    while loop.next() is not None:
                        loop.ask(ask)
                        bar.update()
            except StopIteration:
                loop.refit()
                reason = "quit"
            _check_skips(loop)
            return loop.result(reason)
        except BaseException as error:
            error.partial_result = loop.result()  # type: ignore[attr-defined]
            raise


def _refuse_conflicts(loop: Loop) -> None:
    for row, given, answer in loop.conflicts():
        labels = f"{given!r} in y and {answer!r} in the journal"
        error = ValueError(f"Node {loop.ids.item(row)!r} has two different labels: {labels}.")
        raise loop.naming_the_journal(error)


def _reason_to_stop(
    loop: Loop, budget: int, target_accuracy: float | None, patience: int | None
) -> str | None:
    if target_accuracy is not None and _meets(loop, target_accuracy):
        return "target_accuracy"
    if patience is not None and loop.answers_since_find >= patience:
        return "patience"
    if len(loop.replies) >= budget:
        return "budget"
    return None if loop.n_left else "exhausted"


def _meets(loop: Loop, target_accuracy: float) -> bool:
    labels, n_communities = loop.known, loop.estimator.model_.n_communities
    fewest = max(
        _LABELS_PER_COMMUNITY * n_communities, min(_LABELS_IN_ALL, loop.is_target.sum() // 4)
    )
    if len(set(labels.values())) != n_communities or len(labels) < fewest:
        return False
    # The first estimate to reach a target is often a lucky one, so its odds need a margin.
    estimate, margin = loop.estimator.expected_accuracy_, 1 + _MARGIN / len(labels) ** 0.5
    return estimate * (1 - target_accuracy) >= margin * target_accuracy * (1 - estimate)


def _check_skips(loop: Loop) -> None:
    """Warn if the classes seem to be -1 and +1, so that each -1 was taken for a skip."""
    classifier = loop.estimator
    if len(classifier.classes_) == 1:
        y = [*loop.known.values(), *(r.answer for r in loop.replies.log if r.label is None)]
        warn_if_minus_one_is_a_class(
            y, read_labels(y, classifier.missing_label, classifier.classes), classifier.graph_
        )
