"""How right a fitted estimator is, from questions about a random sample."""

import math
import os
from contextlib import closing, suppress
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
from sklearn.exceptions import NotFittedError
from sklearn.utils.validation import check_is_fitted

from skmemc._checks import RandomState, check_count, draw_seed
from skmemc.active._audit_interval import estimate, lower_bound
from skmemc.active._audit_sample import draw_sample
from skmemc.active._interview import Interview, TakeBack, identify_graph
from skmemc.active._oracle import read_oracle
from skmemc.files._journal_values import NodeNames
from skmemc.files._messages import warn
from skmemc.graph._labels import read_labels
from skmemc.graph._names import Names
from skmemc.query._unwrap import unwrap


@dataclass(frozen=True)
class AuditResult:
    """What `audit` has found, with the questions of its journal included.

    Attributes
    ----------
    accuracy : float
        The estimated share of all nodes that are right. NaN if no question got a label.
    low, high : float
        The ends of the interval.
    nodes : list
        The ids of the nodes that got a label, in the order of asking.
    answers : list
        The label of each, as the oracle gave it.
    skipped : list
        The ids of the nodes that the oracle did not know.
    """

    accuracy: float
    low: float
    high: float
    nodes: list[Any]
    answers: list[Any]
    skipped: list[Any]


def audit(
    estimator: Any,
    oracle: Any,
    budget: int,
    *,
    confidence: float = 0.95,
    journal: str | os.PathLike[str] | None = None,
    random_state: RandomState = None,
) -> AuditResult:
    """Ask about a random sample of unlabelled nodes, and bound the share of all that is right.

    The interval holds whatever the model believes. It takes the oracle for the truth, and counts
    the nodes that the estimator was told as right.

    Parameters
    ----------
    estimator : fitted SemiSupervisedSDPClassifier, or a Pipeline or learner around one
        It is left as it is.
    oracle : callable, mapping or array-like
        As in `run_active_learning`. A person should not see the estimator's guess. A skipped node
        counts as wrong for `low` and as right for `high`, because those that are hard to answer
        may be hard to predict. So each one widens the interval by about ``1 / budget``.
    budget : int
        The most questions, counting skipped ones and those of this audit in the journal.
    confidence : float, default=0.95
        The share of audits whose interval should hold the true accuracy.
    journal : path-like, optional
        As in `run_active_learning`. It also keeps the seed, so the same call resumes the same
        sample, and a greater budget extends it. An estimator with other labels gets a new sample.
    random_state : int, Generator or RandomState, optional
        Seeds the sample, unless the journal holds a seed.

    Returns
    -------
    AuditResult

    Notes
    -----
    The unlabelled nodes are sorted by the probability of their predicted class and cut into five
    strata of equal size. Questions take turns among the strata, so every node is as likely to be
    asked as any other, however many questions there are. The interval inverts a stratified score
    test, with binomial tails and a correction for a finite population. It is narrower than
    Clopper and Pearson's where the probabilities tell right from wrong, and about as wide where
    they do not. With fewer than 40 questions the strata are pooled.

    The oracle may end the audit early with `StopIteration`, which only widens the interval. But
    do not choose when to stop, or which of several audits to report, by how the answers look.
    Any other exception is passed on, with the result so far as its ``partial_result``.

    The interval is about this estimator. One that was taught the answers needs a new audit.

    Examples
    --------
    >>> from skmemc import SemiSupervisedSDPClassifier, audit, datasets
    >>> adjacency, truth = datasets.make_sbm(400, 2, 12, 4, random_state=0)
    >>> known = list(range(0, 400, 20))
    >>> model = SemiSupervisedSDPClassifier(adjacency, random_state=0).fit(known, truth[known])
    >>> check = audit(model, truth, 50, random_state=0)
    >>> len(check.nodes), check.low <= check.accuracy <= check.high
    (50, True)
    """
    budget = check_count("budget", budget, minimum=0)
    if not (isinstance(confidence, Real) and 0.5 <= float(confidence) < 1):
        raise ValueError(f"confidence must be at least 0.5 and below 1, got {confidence!r}.")
    classifier, _ = unwrap(estimator)
    check_is_fitted(classifier)
    if len(classifier.classes_) == 0:
        raise NotFittedError("The estimator has seen no class yet, so there is nothing to audit.")

    graph, seed = classifier.graph_, draw_seed(random_state)
    ask = read_oracle(oracle, graph._names, classifier.graph is not None, _row_names(classifier))
    interview = Interview(ask, classifier.missing_label, journal, lambda: identify_graph(graph))
    with closing(interview):
        if interview.journal:
            seed = interview.journal.keep_audit_seed(seed)
        sample = _Sample(classifier, interview, seed, budget)
        try:
            with suppress(StopIteration):
                sample.ask()
        except BaseException as error:
            vars(error)["partial_result"] = sample.result(confidence)
            raise
    return sample.result(confidence)


def _row_names(classifier: Any) -> Names | None:
    """The columns of a fitted matrix of links name its rows too."""
    is_links = classifier.graph is None and classifier.affinity == "precomputed"
    names = getattr(classifier, "feature_names_in_", None)
    return Names(names.copy()) if is_links and names is not None else None


class _Sample:
    """The nodes of one audit, of which the first `_n_asked` have a reply."""

    def __init__(self, classifier: Any, interview: Interview, seed: int, budget: int) -> None:
        self._classifier, self._interview = classifier, interview
        self._ids = classifier.graph_.nodes[:, 0]
        rows, strata = draw_sample(
            NodeNames(self._ids).keys,
            classifier.model_.labels >= 0,
            classifier.label_distributions_.max(axis=1),
            seed,
        )
        self._rows, self._strata = rows[:budget].tolist(), strata[:budget]
        self._sizes = np.bincount(strata)
        self._n_asked = 0

    def ask(self) -> None:
        while self._n_asked < len(self._rows):
            row = self._rows[self._n_asked]
            try:
                if row not in self._interview.replies:
                    self._interview.ask(row)
            except TakeBack:
                if self._n_asked:
                    self._n_asked -= 1
                    self._interview.take_back(self._rows[self._n_asked])
                continue
            self._n_asked += 1
            self._check_kind(row)
            self._check_spelling(row)

    def result(self, confidence: float) -> AuditResult:
        rows, labels = self._rows[: self._n_asked], self._interview.labels
        answered = [row for row in rows if row in labels]
        predicted = self._classifier.transduction_[answered].tolist()
        is_right = np.array(
            [labels[r] == p for r, p in zip(answered, predicted, strict=True)], bool
        )
        strata, n_strata = self._strata[: len(rows)], len(self._sizes)
        of_answered = strata[np.isin(rows, answered)]
        asked, right, wrong = (
            np.bincount(some, minlength=n_strata)
            for some in (strata, of_answered[is_right], of_answered[~is_right])
        )

        n_nodes, risk = len(self._ids), (1 - confidence) / 2
        n_given = n_nodes - int(self._sizes.sum())
        low = (n_given + lower_bound(right, asked, self._sizes, risk)) / n_nodes
        high = (n_nodes - lower_bound(wrong, asked, self._sizes, risk)) / n_nodes
        accuracy = 1.0 if n_given == n_nodes else math.nan
        if answered:
            credit = right + (asked - right - wrong) * is_right.mean()
            accuracy = (n_given + estimate(credit, asked, self._sizes)) / n_nodes
            accuracy = min(max(accuracy, low), high)
        return AuditResult(
            accuracy,
            low,
            high,
            nodes=self._ids[answered].tolist(),
            answers=[labels[row] for row in answered],
            skipped=self._ids[[row for row in rows if row not in labels]].tolist(),
        )

    def _check_kind(self, row: int) -> None:
        """Refuse "1" where the classes are numbers, which would count as wrong unnoticed."""
        answer, known = self._interview.labels.get(row), self._classifier.classes_.item(0)
        try:
            read_labels([known, answer], None)
        except ValueError:
            error = ValueError(
                f"The oracle labels node {self._ids.item(row)!r} as {answer!r}, which is not of "
                f"the kind of the estimator's classes, such as {known!r}."
            )
            raise self._interview.explain(error) from None

    def _check_spelling(self, row: int) -> None:
        answer, classes = self._interview.labels.get(row), self._classifier.classes_.tolist()
        if isinstance(answer, str) and answer not in classes:
            for known in classes:
                if str(known).strip().casefold() == answer.strip().casefold():
                    warn(f"The answer {answer!r} is not the class {known!r}, and counts as wrong.")
